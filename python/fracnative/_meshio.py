"""A meshio.Mesh as the dict that the key mesh takes."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._errors import bad

_SIMPLICES = ("vertex", "line", "triangle", "tetra")

# Where meshio's readers put the labels of cells.
_LABELS = ("gmsh:physical", "medit:ref", "nastran:ref", "su2:tag", "ugrid:ref", "avsucd:material", "netgen:index")


def tables_of(mesh: Any, key: str) -> dict[str, Any]:
    """The cells of a meshio.Mesh's highest dimension, with its labels as regions and boundaries."""
    dimension = max((block.dim for block in mesh.cells), default=0)
    others = {block.type for block in mesh.cells if block.dim == dimension} - set(_SIMPLICES[1:])
    if others or dimension == 0:
        raise bad(
            key,
            f"needs linear lines, triangles or tetrahedra, not {', '.join(sorted(others)) or 'no cells'}; "
            'or write the mesh to a file, and give {"file": path}',
        )

    def blocks(own: int) -> list[int]:
        return [i for i, block in enumerate(mesh.cells) if block.type == _SIMPLICES[own]]

    def joined(parts: Iterable[Any]) -> NDArray[Any]:
        return np.concatenate([np.asarray(part) for part in parts])

    def groups(own: int) -> dict[str, NDArray[np.bool_]]:
        """Which cells of a dimension each named set, or else each label, holds."""
        found = {}
        for name, sets in mesh.cell_sets.items():
            if not name.startswith("gmsh:"):
                members = [[] if sets[i] is None else sets[i] for i in range(len(mesh.cells))]
                found[name] = joined(np.isin(np.arange(len(mesh.cells[i].data)), members[i]) for i in blocks(own))
        labels = next((mesh.cell_data[name] for name in _LABELS if name in mesh.cell_data), None)
        if labels is not None and not any(members.any() for members in found.values()):
            tags = joined(labels[i] for i in blocks(own)).ravel()
            names = {int(tag[0]): name for name, tag in mesh.field_data.items() if np.size(tag) == 2 and tag[1] == own}
            found = {names.get(int(tag), str(int(tag))): tags == tag for tag in np.unique(tags) if tag != 0}
        return {name: members for name, members in found.items() if members.any()}

    cells = joined(mesh.cells[i].data for i in blocks(dimension))
    if cells.size == 0 or cells.min() < 0 or cells.max() >= len(mesh.points):
        raise bad(key, f"needs cells whose nodes count from 0 to {len(mesh.points) - 1}")

    # Files often have points that no cell uses, such as the centre of an arc.
    used = np.unique(cells)
    number = np.full(len(mesh.points), -1)
    number[used] = np.arange(len(used))
    tables: dict[str, Any] = {"points": mesh.points[used], "cells": number[cells]}
    if regions := groups(dimension):
        # A cell has one region: the smallest set that holds it.
        labels = np.full(len(cells), "0", object)
        for name in sorted(regions, key=lambda name: -regions[name].sum()):
            labels[regions[name]] = name
        tables["regions"] = labels
    if blocks(dimension - 1):
        facets = number[joined(mesh.cells[i].data for i in blocks(dimension - 1))]
        inside = {name: members & (facets >= 0).all(axis=1) for name, members in groups(dimension - 1).items()}
        tables["boundaries"] = {name: facets[members] for name, members in inside.items() if members.any()}
    return tables
