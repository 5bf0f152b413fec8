"""Geometry for other programs."""

from dataclasses import dataclass

import numpy as np

from bevelsim.analysis.design import Design
from bevelsim.elastic.resolution import fine
from bevelsim.errors import SolverError
from bevelsim.files.reading import PathName
from bevelsim.files.writing import whole_file
from bevelsim.result import Result

GRID = (41, 21)  # cone distances from toe to heel, and heights up each


@dataclass(frozen=True, repr=False)
class Export(Result):
    _layout = "geometry"

    path: str
    member: str
    flank: str | None
    points: int
    warnings: list[str]


def write_flank_grid(design: Design, member: str, side: str, path: PathName) -> int:
    """The flank as cut, from the fillet to the tip. Returns the number of points."""
    blank, flank = design.blank, design.teeth.tooth(member).flank(side)
    along = np.linspace(blank.toe, blank.heel, GRID[0])
    lowest = np.maximum(np.interp(along, flank.stations, flank.form_heights), flank.lowest(along))
    heights = np.linspace(lowest, blank.member(member).tip_height(along), GRID[1], axis=1)
    rows = flank.points(along[:, None], heights)[:, :6]
    if np.isnan(rows).any():
        raise SolverError(f"some points of the {member}'s {side} flank were not found")
    with whole_file(path) as draft:
        np.savetxt(draft, rows, fmt="%.9f", delimiter=",", header="x,y,z,nx,ny,nz", comments="")
    return len(rows)


def write_solid(design: Design, member: str, path: PathName) -> int:
    """The whole member as binary STL, in mesh with its mate."""
    import meshio

    from bevelsim.elastic.solid import in_mesh, member_surface

    points, triangles = member_surface(design.teeth, member)
    with whole_file(path) as draft:
        meshio.Mesh(in_mesh(design.teeth, member, points), {"triangle": triangles}).write(
            draft, "stl", binary=True
        )
    return len(points)


def write_sector(design: Design, member: str, path: PathName) -> int:
    """The elastic model's mesh as VTU, in the member's frame."""
    import meshio

    from bevelsim.elastic.sector import mesh_sector

    tooth = design.teeth.tooth(member)
    sector = mesh_sector(tooth, fine(design.blank))
    held = np.isin(np.arange(len(sector.points)), sector.held).astype(np.uint8)
    with whole_file(path) as draft:
        meshio.Mesh(sector.points, {"hexahedron20": sector.elements}, {"held": held}).write(draft, "vtu")
    return len(sector.points)
