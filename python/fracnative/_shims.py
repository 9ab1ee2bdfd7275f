"""The shims, which bind FracNative to SuiteSparse, Gmsh and PETSc: where they are, and compiling them anew.

The wheel's shims suit the libraries of the machine that built it. A conda environment has others, so shims for it are
compiled on first use, from the sources that the wheel carries.
"""

import os
import sys

from ._errors import MissingLibraryError, ProblemWarning, warn

HOME = os.path.join(os.path.dirname(os.path.abspath(__file__)), "lib")

_SOURCES = os.path.join(HOME, "shim-sources")
_CONDA_RECORDS = os.path.join(sys.base_prefix, "conda-meta")
_CONDA_TOOLS = "c-compiler cmake make pkg-config"

# By library: its package on Debian and Ubuntu, and on conda-forge.
_PACKAGES = {
    "SuiteSparse": ("libsuitesparse-dev libopenblas0-pthread", "suitesparse"),
    "Gmsh": ("libgmsh-dev", "gmsh"),
    "PETSc": ("libpetsc-real-dev", "petsc"),
    "MPI": ("mpi-default-dev", "mpich"),
}


def preferred() -> str | None:
    """The folder of the shims that were compiled for this Python, if any."""
    if os.environ.get("FRACNATIVE_NATIVE_DIR"):
        return None
    folder = _folder()
    if not os.path.isdir(folder) and _conda_libraries():
        try:
            rebuild(replace=False)
        except (MissingLibraryError, OSError) as failure:
            warn(ProblemWarning(f"FracNative tries the system's libraries, not this environment's: {failure}", "build"))
    return folder if os.path.isdir(folder) else None


def rebuild(replace: bool = True) -> str:
    """Compiles the shims against the libraries that are installed now, and returns their folder."""
    import fcntl
    import shutil
    import subprocess
    import tempfile

    folder = _folder()
    environment = dict(os.environ)
    if os.path.isdir(_CONDA_RECORDS):
        # As if it were activated, which a notebook's kernel often is not.
        environment["PATH"] = os.path.join(sys.base_prefix, "bin") + os.pathsep + environment.get("PATH", os.defpath)
    cmake = shutil.which("cmake", path=environment.get("PATH"))
    if cmake is None:
        raise MissingLibraryError(f"compiling the shims needs cmake and a C compiler. Run: {_install('', '')}")
    os.makedirs(os.path.dirname(folder), exist_ok=True)
    with open(folder + ".lock", "w") as lock, tempfile.TemporaryDirectory(dir=os.path.dirname(folder)) as build:
        # The workers of a pool all come here at once.
        fcntl.flock(lock, fcntl.LOCK_EX)
        if os.path.isdir(folder) and not replace:
            return folder
        print(f"fracnative: compiling its shims for {sys.base_prefix}, once", file=sys.stderr)
        command = [cmake, f"-DBINARY_DIR={build}", "-P", os.path.join(_SOURCES, "cmake", "BuildShims.cmake")]
        run = subprocess.run(command, env=environment, capture_output=True, text=True, stdin=subprocess.DEVNULL)
        shims = os.path.join(build, "lib")
        if run.returncode != 0 or os.path.getsize(os.path.join(build, "errors.txt")) > 0:
            raise MissingLibraryError(f"the shims did not compile.\n{run.stderr}\nFor a compiler: {_install('', '')}")
        if not os.path.isdir(shims) or not os.listdir(shims):
            raise MissingLibraryError(f"no library was found. Run: {_install(*_PACKAGES['SuiteSparse'])}")
        shutil.rmtree(folder, ignore_errors=True)
        os.rename(shims, folder)
    return folder


def missing(library: str, reason: str | None) -> MissingLibraryError:
    """The error for a library that does not load, with the line that installs it."""
    line = f"{_install(*_PACKAGES[library])} && {sys.executable} -m fracnative rebuild-shims"
    return MissingLibraryError(
        f"{library} is not available: {reason or 'FracNative was built without it'}. "
        f"Run this, then start Python again:\n    {line}"
    )


def _install(debian: str, conda: str) -> str:
    if os.path.isdir(_CONDA_RECORDS):
        return f"conda install -c conda-forge {conda} {_CONDA_TOOLS}".replace("  ", " ")
    return f"sudo apt install {debian} cmake gcc make pkg-config".replace("  ", " ")


def _conda_libraries() -> list[str]:
    """The versions and builds of the environment's own libraries."""
    records = os.listdir(_CONDA_RECORDS) if os.path.isdir(_CONDA_RECORDS) else []
    return sorted(name for name in records if name.rsplit("-", 2)[0] in ("suitesparse", "gmsh", "petsc"))


def _folder() -> str:
    """Named by all that the shims depend on, so that no stale one is ever loaded."""
    import hashlib

    with open(os.path.join(_SOURCES, "digest.txt")) as sources:
        name = hashlib.sha256(repr((sources.read(), sys.base_prefix, _conda_libraries())).encode()).hexdigest()[:16]
    data = os.environ.get("XDG_DATA_HOME") or os.path.expanduser("~/.local/share")
    return os.path.join(data, "fracnative", "python", name)
