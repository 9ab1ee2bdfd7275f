"""The package leaves its host as it found it."""

import ctypes
import gc
import os
import shutil
import subprocess
import threading
import time
import weakref
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np
import pytest
from support import SQUARE, script

import fracnative as fn

LIBRARY = Path(fn.__file__).parent / "lib"

# It would step for hours.
ENDLESS: dict[str, Any] = {"gamma": 1, "times": [1e6], "initial": 1, "source": "sin(u) + sin(50*t)"}


class Own(BaseException):
    """Not even an Exception."""


@pytest.mark.parametrize("key", ["initial", "source", "reaction", "operator.diffusion", "boundary.xmin.value", "f"])
def test_an_exception_comes_back_as_itself(key: str) -> None:
    error = Own()

    def fail(x: Any) -> Any:
        raise error

    model = fn.Model(**SQUARE, initial=1)
    with pytest.raises(Own) as caught:
        if key == "f":
            model.operator.apply(fail, np.ones(121))
        else:
            model.solve(**{"source": lambda u: fail(u)} if key == "reaction" else {key: fail})
    assert caught.value is error and caught.traceback[-1].name == "fail"
    np.testing.assert_allclose(model.solve().u, fn.solve(**SQUARE, initial=1).u, atol=1e-7)


@pytest.mark.parametrize("source", [repr(ENDLESS["source"]), "lambda u, t: np.sin(u) + np.sin(50*t)", "spin"])
def test_ctrl_c_ends_a_solve_and_the_next_one_works(source: str) -> None:
    script(f"""
        import os, signal, threading
        def spin(x):
            while True:
                pass
        model = fn.Model(**SQUARE, initial=1)
        expected = model.solve().u
        threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT)).start()
        try:
            model.solve(**{ENDLESS!r} | {{"source": {source}}})
            raise AssertionError("it ended by itself")
        except KeyboardInterrupt:
            np.testing.assert_allclose(model.solve().u, expected, atol=1e-7)
    """)


def test_python_can_end_while_threads_solve() -> None:
    run = script(f"""
        import threading, time
        keys = SQUARE | {ENDLESS!r} | {{"source": lambda u, t: np.sin(u) + np.sin(50 * t)}}
        threading.Thread(target=fn.solve, kwargs=keys, daemon=True).start()
        def loop():
            while True:
                fn.solve(**SQUARE, initial=lambda x: x)
        threading.Thread(target=loop, daemon=True).start()
        time.sleep(0.3)
    """)
    assert "Traceback" not in run.stderr


def test_a_pickled_model_tells_its_functions_from_those_of_another_process(tmp_path: Path) -> None:
    (tmp_path / "data.py").write_text("def line(x):\n    return x\n")
    script("import data, pickle; pickle.dump(fn.Model(**SQUARE, initial=data.line), open('m', 'wb'))", cwd=tmp_path)
    script(
        """
        import pickle
        found = pickle.load(open("m", "rb")).solve(source=lambda x: -3 * x * x).u
        np.testing.assert_allclose(found, fn.solve(**SQUARE, initial="x", source="-3*x*x").u, atol=1e-6)
        """,
        cwd=tmp_path,
    )


def test_python_runs_during_a_solve_and_sees_its_progress() -> None:
    seen = []

    def progress(stage: str, fraction: float | None) -> None:
        seen.append(stage)
        if ", t = " in stage:
            raise Own

    with pytest.raises(Own):
        fn.solve(**SQUARE | ENDLESS, progress=progress)
    assert seen


def test_a_notebook_gets_one_line_of_progress() -> None:
    run = script(f"""
        import os, signal, sys, threading
        sys.modules["ipykernel"] = sys
        threading.Timer(2.8, os.kill, (os.getpid(), signal.SIGINT)).start()
        sys.stderr = __import__("io").StringIO()
        try:
            fn.solve(**SQUARE | {ENDLESS!r})
        except KeyboardInterrupt:
            print(repr(sys.stderr.getvalue()))
    """)
    assert run.stdout.startswith(r"'\r[2 s] ") and run.stdout.endswith(" \\r'\n") and r"\n" not in run.stdout


def test_solves_on_two_threads_overlap() -> None:
    both = threading.Barrier(2, timeout=60)

    def solve(size: float) -> Any:
        waited: list[int] = []

        def initial(x: Any) -> Any:
            waited.extend([] if waited else [both.wait()])
            return size * x

        return fn.solve(**SQUARE, initial=initial).u

    with ThreadPoolExecutor(2) as pool:
        first, second = pool.map(solve, [1, 2])
    np.testing.assert_allclose(second, 2 * first, atol=1e-8)


def test_threads_share_a_model() -> None:
    model, betas = fn.Model(**SQUARE | {"mesh": {"shape": "disk", "size": 0.2}}, initial=1), np.linspace(0.2, 1, 24)

    def solve(beta: float) -> Any:
        return model.solve(beta=beta, operator={"diffusion": 1 + beta}).u

    with ThreadPoolExecutor(6) as pool:
        np.testing.assert_allclose(list(pool.map(solve, betas)), list(map(solve, betas)), atol=1e-6)


def test_a_function_may_use_another_solution() -> None:
    first = fn.solve(**SQUARE | {"gamma": 1, "times": [0.1, 0.2]}, initial=1)
    second = fn.solve(**SQUARE | {"gamma": 1, "times": [0.1]}, initial=lambda x, y: first.at(np.c_[x, y])[0])
    np.testing.assert_allclose(second.u[0], first.u[1], atol=1e-5)


@pytest.mark.parametrize("method", ["fork", "spawn"])
def test_multiprocessing_works_after_a_solve(method: str, tmp_path: Path) -> None:
    (tmp_path / "work.py").write_text(
        f"import fracnative as fn\nmodel = fn.Model(**{SQUARE | {'mesh': {'shape': 'disk', 'size': 0.03}}!r})\n"
        "def solve(size):\n    return model.solve(initial=lambda x: size + x)\n"
    )
    script(
        f"""
        import multiprocessing, work
        expected = [work.solve(size).u for size in range(4)]
        with multiprocessing.get_context({method!r}).Pool(2) as pool:
            np.testing.assert_allclose([s.u for s in pool.map(work.solve, range(4))], expected, atol=1e-6)
        """,
        cwd=tmp_path,
    )


def test_numpy_keeps_its_blas_threads() -> None:
    script("""
        import ctypes
        np.ones((50, 50)) @ np.ones((50, 50))
        blas = ctypes.CDLL(next(line.split()[-1] for line in open("/proc/self/maps") if "libopenblas" in line))
        for threads in (2, 3):
            blas.openblas_set_num_threads(threads)
            fn.solve(**SQUARE, initial=1)
            fn.Model(**SQUARE).operator.apply(np.sqrt, np.ones(121))
            assert blas.openblas_get_num_threads() == threads
    """)


def test_the_import_loads_neither_scipy_nor_the_library() -> None:
    script("""
        import sys
        assert not {"scipy", "matplotlib"} & set(sys.modules) and "libfracnative" not in open("/proc/self/maps").read()
    """)


def test_objects_go_with_their_last_reference() -> None:
    def source(x: Any) -> Any:
        return x

    gc.disable()
    try:
        model = fn.Model(**SQUARE, source=source)
        s = model.solve()
        values = s.u
        model.operator.apply(np.sqrt, np.ones(121))
        watched = [weakref.ref(each) for each in (model, s, source)]
        expected = values.copy()
        del model, s, source
        assert [each() for each in watched[:2]] == [None, None] and (values == expected).all()
        del values
        assert watched[2]() is None
    finally:
        gc.enable()


def test_memory_goes_back() -> None:
    def resident() -> float:
        ctypes.CDLL(None).malloc_trim(0)
        return int(Path("/proc/self/statm").read_text().split()[1]) * os.sysconf("SC_PAGESIZE") / 1e6

    def work(rounds: int) -> None:
        # Each round holds about 25 MB of fields, vectors and factors.
        for _ in range(rounds):
            model = fn.Model(**SQUARE | {"times": np.arange(1, 200), "mesh": {"shape": "square", "cells": 100}})
            assert model.solve(initial={"nodes": np.ones(101**2)}, solver={"tolerance": 1e-2}).u.size

    work(2)
    before = resident()
    work(16)
    deadline = time.monotonic() + 30
    while resident() > before + 40 and time.monotonic() < deadline:
        time.sleep(0.2)
    assert resident() <= before + 40


def test_a_missing_library_gives_the_line_that_installs_it(tmp_path: Path) -> None:
    (tmp_path / "libfracnative_gmsh.so").write_text("not a library")
    run = script(
        """
        try:
            fn.solve(**SQUARE | {"mesh": {"shape": "disk", "size": 0.5}})
        except fn.MissingLibraryError as error:
            print(error)
        assert fn.solve(**SQUARE).converged
        """,
        env=os.environ | {"FRACNATIVE_NATIVE_DIR": str(tmp_path)},
    )
    assert "apt install libgmsh-dev" in run.stdout or "conda install -c conda-forge gmsh" in run.stdout


def test_a_c_program_uses_the_header(tmp_path: Path) -> None:
    source, compiler = Path(__file__).with_name("caller.c"), shutil.which("cc", path=os.defpath)
    flags = ["-std=c11", "-Wall", "-Wextra", "-Werror", f"-I{LIBRARY}", f"-L{LIBRARY}", f"-Wl,-rpath,{LIBRARY}"]
    subprocess.run([str(compiler), source, *flags, "-lfracnative", "-lm", "-o", tmp_path / "caller"], check=True)
    subprocess.run([tmp_path / "caller"], check=True, timeout=120)
