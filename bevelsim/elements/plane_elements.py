"""A spur gear's sector in plane stress, with quadratic triangles whose sides follow the outline."""

import functools
import math
from dataclasses import replace

import numpy as np
from skfem import Basis, ElementTriP2, ElementVector, MeshTri, MeshTri2, condense, solve
from skfem.models.elasticity import linear_elasticity

from bevelsim.elements.beam import POISSON_RATIO
from bevelsim.elements.fillet_stress import Fillet, UnitStresses
from bevelsim.elements.sector_mesh import SectorMesh, mesh_sector
from bevelsim.elements.spur_outlines import Outline

# Lamé's constants of plane stress. The modulus is 1, as it has no say in the stress.
_LAMBDA = POISSON_RATIO / (1 - POISSON_RATIO**2)
_MU = 1 / (2 + 2 * POISSON_RATIO)
_GAUSS = np.array([-1, 1]) / math.sqrt(3)


def _curved(sector: SectorMesh) -> tuple[MeshTri2, np.ndarray]:
    """The mesh, and the nodes of each border edge: its start, its middle and its end."""
    straight = MeshTri(
        np.array([sector.points.real, sector.points.imag]), np.ascontiguousarray(sector.triangles.T)
    )
    mesh = MeshTri2.from_mesh(straight)
    facets = {frozenset(ends): index for index, ends in enumerate(straight.facets.T.tolist())}
    starts = np.arange(len(sector.middles))
    ends = np.roll(starts, -1)
    middles = len(sector.points) + np.array(
        [facets[frozenset(edge)] for edge in zip(starts, ends, strict=True)]
    )
    nodes = mesh.doflocs.copy()
    nodes[:, middles] = sector.middles.real, sector.middles.imag
    return replace(mesh, doflocs=nodes), np.column_stack([starts, middles, ends])


def _along(nodes: np.ndarray, displacements: np.ndarray, edges: np.ndarray) -> Fillet:
    """On a free edge the stress is the stretch along it. It is read at the two Gauss points of each side."""
    slopes = np.array([_GAUSS - 0.5, -2 * _GAUSS, _GAUSS + 0.5])
    tangents = (nodes[edges] @ slopes).ravel()
    stresses = ((displacements[edges] @ slopes).ravel() / tangents).real
    angles = np.degrees(np.arctan2(tangents.real, np.abs(tangents.imag)))
    order = np.argsort(angles)
    return Fillet(angles[order], stresses[order])


def _greatest_principal(gradients: np.ndarray) -> np.ndarray:
    """In each triangle, with its sign."""
    (xx, xy), (yx, yy) = gradients.mean(axis=-1)
    mean = (_LAMBDA + _MU) * (xx + yy)
    return np.asarray(mean + np.copysign(_MU * np.hypot(xx - yy, xy + yx), mean))


@functools.lru_cache(maxsize=8)
def unit_stresses(outline: Outline) -> UnitStresses:
    sector = mesh_sector(outline)
    mesh, edges = _curved(sector)
    basis = Basis(mesh, ElementVector(ElementTriP2()), intorder=3)
    freedoms = np.hstack([basis.nodal_dofs, basis.facet_dofs])  # by direction and node
    forces = basis.zeros()
    loaded = edges[sector.names == "below_load"][0, 0]
    forces[freedoms[:, loaded]] = outline.load.real, outline.load.imag
    held = np.unique(freedoms[:, edges[sector.names == "held"]])
    solution = solve(*condense(linear_elasticity(_LAMBDA, _MU).assemble(basis), forces, D=held))

    nodes, displacements = (np.array([1, 1j]) @ each for each in (mesh.doflocs, solution[freedoms]))
    return UnitStresses(
        loaded_side=_along(nodes, displacements, edges[sector.names == "fillet"]),
        far_side=_along(nodes, displacements, edges[sector.names == "far fillet"]),
        points=sector.points,
        triangles=mesh.t.T,
        principal=_greatest_principal(basis.interpolate(solution).grad),
        border=nodes[edges[:, :2].ravel()],
        load=(complex(nodes[loaded]), outline.load),
    )
