"""Solves small problems with the built program, and reads the results with VTK's own reader.

    python .ci/read_back.py artifacts/bin/fracnative

To cover another kind of cell, add a Case, or above degree 1 a LagrangeCase.
"""

import csv
import json
import math
import os
import random
import subprocess
import sys
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

from vtkmodules import vtkCommonDataModel as model
from vtkmodules.vtkCommonCore import VTK_DOUBLE, reference, vtkOutputWindow, vtkStringOutputWindow
from vtkmodules.vtkFiltersParallel import vtkIntegrateAttributes
from vtkmodules.vtkFiltersVerdict import vtkCellSizeFilter
from vtkmodules.vtkIOXML import vtkXMLPUnstructuredGridReader, vtkXMLUnstructuredGridReader

TIMES = [0.0, 0.1]

# Every element holds the initial value exactly, and an insulated body keeps its integral.
PROBLEM = f"""
gamma = 0.5
beta = 0.7
times = {TIMES}
initial = "1 + x + 2*y + 3*z"
boundary.default.type = "neumann"
output.formats = ["vtu", "csv"]
"""

# Open MPI's settings for a small machine, perhaps as root, with no network but the loopback.
ON_THIS_MACHINE = {
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    "OMPI_MCA_rmaps_base_oversubscribe": "1",
    "OMPI_MCA_mpi_yield_when_idle": "1",
    "OMPI_MCA_pml": "ob1",
    "OMPI_MCA_btl": "self,vader",
    "OMPI_MCA_btl_vader_single_copy_mechanism": "none",
    "OMPI_MCA_oob_tcp_if_include": "lo",
}

# The six faces of the unit cube.
SURFACE = 'SetFactory("OpenCASCADE");\nBox(1) = {0, 0, 0, 1, 1, 1};\nDelete { Volume{1}; }\n'


@dataclass(frozen=True)
class Case:
    name: str
    mesh: str
    cell_type: int
    cells: int | None  # None where Gmsh decides
    measure: float
    integral: float


CASES = [
    Case("lines", 'shape = "interval", cells = 7', model.VTK_LINE, 7, 1, 1.5),
    # Large enough for the writer to encode each array in several blocks.
    Case("triangles", 'shape = "square", cells = 90', model.VTK_TRIANGLE, 2 * 90**2, 1, 2.5),
    Case("tetrahedra", 'shape = "cube", cells = 3', model.VTK_TETRA, 6 * 3**3, 1, 4),
    Case("tetrahedra from Gmsh", 'file = "solid.geo", size = 0.4', model.VTK_TETRA, None, 1, 4),
    Case("a surface", 'file = "surface.geo", size = 0.4', model.VTK_TRIANGLE, None, 6, 24),
]


# Written in pieces by three ranks.
PIECE_CASES = [
    Case("a line, of which two ranks own no cell", 'shape = "interval", cells = 1', model.VTK_LINE, 1, 1, 1.5),
    Case("cubic triangles", 'shape = "square", cells = 5, degree = 3', model.VTK_LAGRANGE_TRIANGLE, 50, 1, 2.5),
    Case("refined tetrahedra", 'file = "solid.geo", size = 0.4, refine = 2', model.VTK_TETRA, None, 1, 4),
]


@dataclass(frozen=True)
class LagrangeCase:
    name: str
    mesh: str
    cell_type: int
    degrees: list[int]
    curved: bool = False  # Then it is the unit disk or ball.


LAGRANGE_CASES = [
    LagrangeCase("Lagrange curves", 'shape = "interval", cells = 3', model.VTK_LAGRANGE_CURVE, [2, 3, 10]),
    LagrangeCase("Lagrange triangles", 'shape = "square", cells = 2', model.VTK_LAGRANGE_TRIANGLE, [2, 3, 6, 10]),
    LagrangeCase("Lagrange tetrahedra", 'shape = "cube", cells = 1', model.VTK_LAGRANGE_TETRAHEDRON, [2, 3, 4, 7, 10]),
    LagrangeCase("a curved disk", 'shape = "disk", size = 1', model.VTK_LAGRANGE_TRIANGLE, [6], curved=True),
    LagrangeCase("a curved ball", 'shape = "ball", size = 0.7', model.VTK_LAGRANGE_TETRAHEDRON, [4], curved=True),
]


class Mismatch(Exception):
    pass


def expect(what: str, found: object, expected: object) -> None:
    if found != expected:
        raise Mismatch(f"{what}: found {found}, expected {expected}")


def expect_near(what: str, found: float, expected: float, tolerance: float) -> None:
    if not math.isclose(found, expected, rel_tol=tolerance):
        raise Mismatch(f"{what}: found {found}, expected {expected}")


def apply(algorithm: Any, grid: Any) -> Any:  # noqa: ANN401
    algorithm.SetInputData(grid)
    algorithm.Update()
    return algorithm.GetOutput()


class Result:
    """One .vtu file, or a .pvtu file with its pieces, as VTK sees it."""

    def __init__(self, path: Path) -> None:
        complaints = vtkStringOutputWindow()
        vtkOutputWindow.SetInstance(complaints)
        reader = vtkXMLPUnstructuredGridReader() if path.suffix == ".pvtu" else vtkXMLUnstructuredGridReader()
        reader.SetFileName(str(path))
        reader.Update()
        expect("the reader's complaints", complaints.GetOutput(), "")
        self.grid = reader.GetOutput()
        self.field = self.grid.GetPointData().GetArray("u")
        expect("the type of u", self.field and self.field.GetDataType(), VTK_DOUBLE)

    def nodes(self) -> list[tuple[float, ...]]:
        """x, y, z and u."""
        return [(*self.grid.GetPoint(i), self.field.GetValue(i)) for i in range(self.grid.GetNumberOfPoints())]

    def check_cells(self, case: Case) -> None:
        count = self.grid.GetNumberOfCells()
        expect("cell types", {self.grid.GetCellType(i) for i in range(count)}, {case.cell_type})
        if case.cells is not None:
            expect("cells", count, case.cells)
        name = ["Length", "Area", "Volume"][self.grid.GetCell(0).GetCellDimension() - 1]
        array = apply(vtkCellSizeFilter(), self.grid).GetCellData().GetArray(name)
        sizes = [array.GetValue(i) for i in range(count)]
        expect("inverted or flat cells", sum(size <= 0 for size in sizes), 0)
        expect_near("measure", math.fsum(sizes), case.measure, 1e-10)

    def interpolate(self, cell: Any, shares: list[float]) -> tuple[list[float], float]:  # noqa: ANN401
        """The position and u where the barycentric coordinates are in these proportions."""
        parametric = [share / sum(shares) for share in shares[1:]] + [0.0] * (4 - len(shares))
        position, weights = [0.0] * 3, [0.0] * cell.GetNumberOfPoints()
        cell.EvaluateLocation(reference(0), parametric, position, weights)
        return position, math.fsum(w * self.field.GetValue(cell.GetPointId(i)) for i, w in enumerate(weights))

    def integral(self) -> float:
        return float(apply(vtkIntegrateAttributes(), self.grid).GetPointData().GetArray("u").GetValue(0))


def solve(program: Path, mesh: str, folder: Path, *settings: str, ranks: int = 1) -> Path:
    (folder / "surface.geo").write_text(SURFACE)
    (folder / "solid.geo").write_text(SURFACE[: SURFACE.index("Delete")])
    problem, results = folder / "problem.toml", folder / "results"
    problem.write_text(f"{PROBLEM}mesh = {{ {mesh} }}\n")
    options = ["--quiet", f"--out={results}", *(f"--set={each}" for each in settings)]
    launcher = [] if ranks == 1 else ["mpirun", "-n", str(ranks)]
    command = [*launcher, str(program), "solve", str(problem), *options]
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL, env=os.environ | ON_THIS_MACHINE)
    return results


def check(program: Path, case: Case, ranks: int, folder: Path) -> None:
    in_pieces = ["output.formats=['pvtu', 'csv']", "solver.backend=petsc"]
    results = solve(program, case.mesh, folder, *(in_pieces if ranks > 1 else []), ranks=ranks)
    series = ElementTree.parse(results / "solution.pvd").findall(".//DataSet")
    expect("times", [float(entry.attrib["timestep"]) for entry in series], TIMES)
    report = json.loads((results / "report.json").read_text())
    with (results / "solution.csv").open() as file:
        table = [[float(cell) for cell in row] for row in list(csv.reader(file))[1:]]

    for index, entry in enumerate(series):
        result = Result(results / entry.attrib["file"])
        result.check_cells(case)
        nodes = result.nodes()
        expect("nodes that differ from solution.csv", set(nodes) ^ {(*row[:3], row[3 + index]) for row in table}, set())
        integral = result.integral()
        expect_near("the integral, against the report", integral, report["times"][index]["integral"], 1e-10)
        expect_near("the integral", integral, case.integral, 1e-6)
        if TIMES[index] == 0:
            for x, y, z, u in nodes:
                expect_near(f"u at {x, y, z}", u, 1 + x + 2 * y + 3 * z, 1e-6)


def check_lagrange(program: Path, case: LagrangeCase, degree: int, folder: Path) -> None:
    """At t = 0, VTK's interpolation must give back a polynomial that the cells hold: on curved ones, a linear one."""
    power = 1 if case.curved else degree
    initial = f"initial=(0.3 + x - 0.7*y + 0.4*z)^{power} + (x - z)*(y - 0.8)^{power - 1}"
    results = solve(program, f"{case.mesh}, degree = {degree}", folder, initial, "times=0", "solver.tolerance=1e-10")
    result = Result(results / "solution_0000.vtu")
    with (results / "solution.csv").open() as file:
        table = [tuple(float(cell) for cell in row) for row in list(csv.reader(file))[1:]]
    expect("the rows of solution.csv are the nodes", table == result.nodes(), True)

    scale = max(abs(row[3]) for row in table)
    generator = random.Random(degree)
    on_boundary = 0
    for index in range(result.grid.GetNumberOfCells()):
        cell = result.grid.GetCell(index)
        expect("the cell type", cell.GetCellType(), case.cell_type)
        corners = cell.GetCellDimension() + 1
        for _ in range(3):
            (x, y, z), u = result.interpolate(cell, [generator.random() for _ in range(corners)])
            exact = (0.3 + x - 0.7 * y + 0.4 * z) ** power + (x - z) * (y - 0.8) ** (power - 1)
            expect_near(f"u at {x, y, z}, plus {2 * scale}", u + 2 * scale, exact + 2 * scale, 1e-7)
        points = [cell.GetPoints().GetPoint(i) for i in range(corners)]
        if corners == 4:
            expect("a right-handed cell", model.vtkTetra.ComputeVolume(*points) > 0, True)
        outer = [abs(math.hypot(*point) - 1) < 1e-9 for point in points]
        if case.curved and sum(outer) == corners - 1:
            middle, _ = result.interpolate(cell, [float(is_outer) for is_outer in outer])
            expect_near("the radius in the middle of a boundary facet", math.hypot(*middle), 1, 1e-3)
            on_boundary += 1
    expect("some curved facet was checked", on_boundary > 0, case.curved)


def passes(name: str, test: Callable[[Path], None]) -> bool:
    with tempfile.TemporaryDirectory() as folder:
        try:
            test(Path(folder))
        except Mismatch as mismatch:
            print(f"FAILED for {name}: {mismatch}")
            return False
    print(f"VTK reads {name}")
    return True


def main() -> int:
    program = Path(sys.argv[1]).resolve()
    outcomes = [passes(case.name, partial(check, program, case, 1)) for case in CASES]
    outcomes += [passes(f"pieces of {case.name}", partial(check, program, case, 3)) for case in PIECE_CASES]
    outcomes += [
        passes(f"{case.name} of degree {degree}", partial(check_lagrange, program, case, degree))
        for case in LAGRANGE_CASES
        for degree in case.degrees
    ]
    return 0 if all(outcomes) else 1


if __name__ == "__main__":
    sys.exit(main())
