"""Saves three small meshes in Samples/ with the writers that users have. Files are named BODY.WRITER-VARIANT.EXT.

    python make_samples.py gmsh      needs the gmsh module; run it first, and with each version to be covered
    python make_samples.py meshio    needs meshio, h5py and VTK 9, as in `.ci/conda run tools`
    python make_samples.py dolfinx   needs DOLFINx
    python make_samples.py dolfin    needs legacy FEniCS
    python make_samples.py h5py      needs h5py

plate is (0, 3) x (0, 1), and block is that times (0, 1). Region 1 is x < 1 and region 2 the rest. Boundary 7 is x = 3
and boundary 8 is y = 0. round is an eighth of the unit ball, of order 2. The field u is 1 + x + 2y + 3z.
"""

import os
import sys
from pathlib import Path

PLATE = """
    Point(1) = {0, 0, 0}; Point(2) = {1, 0, 0}; Point(3) = {3, 0, 0};
    Point(4) = {3, 1, 0}; Point(5) = {1, 1, 0}; Point(6) = {0, 1, 0};
    For i In {1:6}
      Line(i) = {i, i % 6 + 1};
    EndFor
    Line(7) = {2, 5}; Transfinite Curve{:} = 2; Transfinite Curve{2, 4} = 3;
    Curve Loop(1) = {1, 7, 5, 6}; Plane Surface(1) = {1};
    Curve Loop(2) = {2, 3, 4, -7}; Plane Surface(2) = {2}; Transfinite Surface{2}; Recombine Surface{2};
"""
BODIES = {
    "plate": PLATE
    + """Physical Surface("core", 1) = {1}; Physical Surface("rest", 2) = {2};
    Physical Curve("end", 7) = {3}; Physical Curve("side", 8) = {1, 2};""",
    # Prisms and hexahedra below; above them tetrahedra, which meet the hexahedra through pyramids.
    "block": PLATE
    + """low[] = Extrude {0, 0, 0.5} { Surface{1, 2}; Layers{1}; Recombine; };
    high[] = Extrude {0, 0, 0.5} { Surface{low[0], low[6]}; }; Mesh.MeshSizeMin = 2;
    Physical Volume("core", 1) = {low[1], high[1]}; Physical Volume("rest", 2) = {low[7], high[7]};
    Physical Surface("end", 7) = Surface In BoundingBox{2.9, -1, -1, 4, 2, 2};
    Physical Surface("side", 8) = Surface In BoundingBox{-1, -1, -1, 4, 0.1, 2};""",
    "round": """SetFactory("OpenCASCADE"); Sphere(1) = {0, 0, 0, 1, 0, Pi/2, Pi/2}; Physical Volume(1) = {1};
    Mesh.MeshSizeMin = 0.9; Mesh.MinimumCirclePoints = 4; Mesh.ElementOrder = 2;""",
}


def field(x):
    return 1 + x[0] + 2 * x[1] + 3 * x[2]


def with_gmsh():
    import gmsh

    for body, script in BODIES.items():
        gmsh.initialize()
        Path("body.geo").write_text(script + "\n")
        gmsh.open("body.geo")
        os.remove("body.geo")
        gmsh.model.mesh.generate(2 if body == "plate" else 3)
        stem = f"{body}.gmsh{gmsh.GMSH_API_VERSION_MINOR}"
        for option, value in [("SaveElementTagType", 2), ("SaveGroupsOfNodes", 1)]:
            gmsh.option.setNumber(f"Mesh.{option}", value)
        # Gmsh leaves pyramids out of Abaqus and Medit files.
        more = {"plate": ["inp", "mesh", "unv", "stl"], "block": [], "round": ["inp", "mesh"]}
        for extension in ["vtk", "bdf", *more[body]]:
            gmsh.write(f"{stem}.{extension}")
        if gmsh.GMSH_API_VERSION_MINOR == 8:
            save_variants(gmsh, body, stem)
        gmsh.finalize()


def save_variants(gmsh, body, stem):
    gmsh.option.setNumber("Mesh.MshFileVersion", 2.2)
    gmsh.write(f"{stem}.msh")
    if body != "plate":
        return
    for number, name in [(0, "free"), (2, "large")]:
        gmsh.option.setNumber("Mesh.BdfFieldFormat", number)
        gmsh.write(f"{stem}-{name}.bdf")
    tags, points, _ = gmsh.model.mesh.getNodes()
    view = gmsh.view.add("u")
    gmsh.view.addModelData(view, 0, "", "NodeData", tags, [[u] for u in field(points.reshape(-1, 3).T)])
    gmsh.option.setNumber("Mesh.MshFileVersion", 4.1)
    gmsh.view.write(view, f"{stem}-view.msh")
    gmsh.option.setNumber("Mesh.Binary", 1)
    gmsh.view.write(view, f"{stem}-view-binary.msh")
    for extension in ["vtk", "stl"]:
        gmsh.write(f"{stem}-binary.{extension}")


def with_meshio():
    import meshio

    for body in BODIES:
        source = meshio.read(f"{body}.gmsh8.msh")
        labels = source.cell_data["gmsh:physical"]

        def save(name, cells=source.cells, points=source.points, sets=None, data=source.cell_data, **options):
            mesh = meshio.Mesh(points.copy(), cells, {"u": field(source.points.T)}, dict(data), cell_sets=sets)
            mesh.write(f"{body}.meshio{name}", **options)

        save(".vtu")
        save("-binary.vtk")
        save(".xdmf")
        if body != "round":
            save(".mesh")
        save(".bdf", points=source.points.round(9), data={"nastran:ref": labels})
        if body == "block":
            with_vtk(body)
        if body != "plate":
            continue
        save("-text.vtu", binary=False)
        save("-lzma.vtu", compression="lzma")
        save("-plain.vtu", compression=None)
        save("-text.vtk", binary=False)
        save("-42.vtk", file_format="vtk42")
        save("-text.xdmf", data_format="XML", points=source.points[:, :2])
        save("-flat.mesh", points=source.points[:, :2])
        save(".meshb")
        save("-binary.msh", file_format="gmsh22")
        names = {"core": 1, "rest": 2, "end": 7, "side": 8}
        save(".inp", sets={name: [(block == n).nonzero()[0] for block in labels] for name, n in names.items()})
        faces = [block for block in source.cells if block.type != "line"]
        save("-binary.ply", faces, data={})
        save("-text.ply", faces, data={}, binary=False)
        save(".obj", faces, data={})
        with_vtk(body)


def with_vtk(body):
    import vtkmodules.all as vtk

    reader = vtk.vtkXMLUnstructuredGridReader(file_name=f"{body}.meshio.vtu")
    reader.Update()
    grid = reader.GetOutput()
    grid.GetPointData().SetActiveScalars("u")
    grid.GetPoints().GetData().GetRange(-1)  # Leaves METADATA in legacy files.

    def save(writer, name, data=grid, **options):
        writer(file_name=f"{body}.vtk{name}", input_data=data, **options).Write()

    save(vtk.vtkXMLUnstructuredGridWriter, ".vtu")
    save(vtk.vtkUnstructuredGridWriter, "-binary.vtk", file_type=2)
    if body != "plate":
        return
    save(vtk.vtkXMLUnstructuredGridWriter, "-lz4.vtu", compressor_type=2, encode_appended_data=False, header_type=64)
    save(vtk.vtkXMLUnstructuredGridWriter, "-lzma.vtu", compressor_type=3, data_mode=1, byte_order=0)
    save(vtk.vtkUnstructuredGridWriter, "-text.vtk")
    save(vtk.vtkUnstructuredGridWriter, "-42.vtk", file_version=42)
    surface = vtk.vtkGeometryFilter()(grid)
    save(vtk.vtkXMLPolyDataWriter, ".vtp", surface)
    save(vtk.vtkPolyDataWriter, "-polydata.vtk", surface)
    save(vtk.vtkPLYWriter, "-binary.ply", surface, data_byte_order=1)
    save(vtk.vtkOBJWriter, ".obj", surface)


def with_dolfinx():
    import numpy as np
    from dolfinx import fem, io, mesh
    from mpi4py import MPI

    world = MPI.COMM_WORLD
    for body, domain in [
        ("plate", mesh.create_rectangle(world, [[0, 0], [3, 1]], [3, 2])),
        ("block", mesh.create_box(world, [[0, 0, 0], [3, 1, 1]], [3, 1, 1], mesh.CellType.hexahedron)),
    ]:
        top = domain.topology.dim
        domain.topology.create_connectivity(top - 1, top)
        u = fem.Function(fem.functionspace(domain, ("Lagrange", 1)), name="u")
        with io.XDMFFile(world, f"{body}.dolfinx.xdmf", "w") as file:
            file.write_mesh(domain)
            for name, dimension, parts in [
                ("cells", top, {1: lambda x: x[0] < 1.1, 2: lambda x: x[0] > 0.9}),
                ("facets", top - 1, {7: lambda x: x[0] > 2.9, 8: lambda x: x[1] < 0.1}),
            ]:
                found = sorted((e, n) for n, at in parts.items() for e in mesh.locate_entities(domain, dimension, at))
                tags = mesh.meshtags(domain, dimension, *np.array(found, dtype=np.int32).T.copy())
                tags.name = name
                file.write_meshtags(tags, domain.geometry)
            file.write_function(u, 0)
            u.interpolate(field)
            file.write_function(u, 1)


def with_dolfin():
    import dolfin as d

    domain = d.RectangleMesh(d.Point(0, 0), d.Point(3, 1), 3, 2)
    formula = d.Expression("1 + x[0] + 2*x[1]", degree=1)
    regions = d.MeshFunction("size_t", domain, 2, 2)
    d.CompiledSubDomain("x[0] < 1.1").mark(regions, 1)
    with d.XDMFFile("plate.dolfin-regions.xdmf") as file:
        file.write(regions)
    with d.XDMFFile("plate.dolfin-series.xdmf") as file:
        u = d.Function(d.FunctionSpace(domain, "CG", 1), name="u")
        file.write(u, 0)
        u.interpolate(formula)
        file.write(u, 1)
    with d.XDMFFile("plate.dolfin-checkpoint.xdmf") as file:
        file.write_checkpoint(d.interpolate(formula, d.FunctionSpace(domain, "CG", 1)), "u", 0)


def with_h5py() -> None:
    """Saves the numbers 0 to 11, as six rows, in many layouts."""
    import h5py
    import numpy as np

    rows = np.arange(12.0).reshape(6, 2)
    shapes = {"fixed": None, "long": (None, 2), "wide": (6, 7), "long-wide": (None, 7), "free": (None, None)}
    for version in ["earliest", "v110"]:
        with h5py.File(f"layouts.{version}.h5", "w", libver=(version, "v110")) as file:
            for name, shape in shapes.items():
                file.create_dataset(name, data=rows, chunks=(4, 1), maxshape=shape, compression="gzip")
            if version == "v110":
                file.create_dataset("big-endian", data=rows, dtype=">f8")
                file.create_dataset("unwritten", shape=(10**8, 2), dtype="f8")
                layout = h5py.VirtualLayout((6, 2), "f8")
                layout[:] = h5py.VirtualSource("missing.h5", "rows", shape=(6, 2))
                file.create_virtual_dataset("virtual", layout)


if __name__ == "__main__":
    os.chdir(Path(__file__).parent / "Samples")
    globals()[f"with_{sys.argv[1]}"]()
