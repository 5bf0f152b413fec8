"""The finite-element mesh of a member: a finely meshed tooth between coarser neighbours, on its rim."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import sparse

from bevelsim.contact.teeth import Tooth
from bevelsim.degrees import cosd
from bevelsim.elastic.hexahedra import HEXAHEDRON, QUAD, gradients, shape_functions
from bevelsim.elastic.outline import Outline
from bevelsim.elastic.section import Divisions, evenly, finer_at_ends, row_of_teeth
from bevelsim.errors import InputError
from bevelsim.gearset.model import SIDES

NEIGHBOURS = 2  # on each side


class Resolution(NamedTuple):
    along: int  # elements
    tooth: Divisions
    neighbour: Divisions
    terms: tuple[int, int]  # of the polynomials that load the flank: along it, and up
    slices: int  # of each line of contact

    @classmethod
    def of(cls, tooth: Tooth, fineness: float) -> "Resolution":
        blank = tooth.blank
        depth = blank.gear.tip_height(blank.middle) - blank.gear.root_height(blank.middle)
        along = min(max(2.6 * blank.pair.face_width / cosd(blank.pair.spiral_angle) / depth, 8), 18)

        def scaled(*counts: float) -> list[int]:
            return [round(fineness * count) for count in counts]

        half_fillet, flank, inward, rim, elements, terms, terms_up, slices = scaled(
            3, 5, 3, 2, along, along + 1, 5, 48
        )
        coarse = Divisions(2 * round(fineness), round(2 * fineness), inward, rim)
        return cls(
            elements, Divisions(2 * half_fillet, flank, inward, rim), coarse, (terms, terms_up), slices
        )


class Face(NamedTuple):
    """A flank or a fillet: a grid of node numbers, with each row's u along the tooth and each column's v up it."""

    nodes: np.ndarray
    us: np.ndarray
    vs: np.ndarray

    def sampler(self, us: np.ndarray, vs: np.ndarray, node_count: int) -> list[sparse.csr_array]:
        """Matrices that take nodal values to those at every us[i], vs[j], and to their rates with u and v."""
        cells, local, scales = [], [], []
        for wanted, known in zip(np.meshgrid(us, vs, indexing="ij"), (self.us, self.vs), strict=True):
            cells.append(2 * np.clip(np.searchsorted(known[::2], wanted.ravel()), 1, len(known) // 2) - 1)
            scales.append(1 / (known[cells[-1] + 1] - known[cells[-1]]))
            local.append((wanted.ravel() - known[cells[-1]]) * scales[-1])
        nodes = self.nodes[cells[0][:, None] + QUAD[:, 0], cells[1][:, None] + QUAD[:, 1]]
        weights = (
            shape_functions(QUAD, np.column_stack(local))
            * np.array([np.ones(len(nodes)), *scales])[..., None]
        )
        starts = 8 * np.arange(len(nodes) + 1)
        return [
            sparse.csr_array((w.ravel(), nodes.ravel(), starts), shape=(len(nodes), node_count))
            for w in weights
        ]

    def gauss_points(self, order: int) -> list[tuple[np.ndarray, np.ndarray]]:
        """Places and weights in u, and in v."""
        places, weights = np.polynomial.legendre.leggauss(order)
        halves = [
            (shares[1::2, None], (shares[2::2] - shares[1::2])[:, None]) for shares in (self.us, self.vs)
        ]
        return [((middles + half * places).ravel(), (half * weights).ravel()) for middles, half in halves]


@dataclass(frozen=True)
class Sector:
    points: np.ndarray
    elements: np.ndarray
    held: np.ndarray  # the nodes under the rim and at its two cuts
    first_cut: np.ndarray
    flanks: dict[tuple[str, int], Face]  # by side, and the tooth's place in pitches of turn
    fillets: dict[tuple[str, int], Face]
    stations: np.ndarray
    feet: dict[str, np.ndarray]  # the heights where v is 0 on each side's flank
    tips: np.ndarray


def mesh_sector(tooth: Tooth, resolution: Resolution) -> Sector:
    blank, us = tooth.blank, finer_at_ends(resolution.along)
    outline = Outline(tooth, blank.toe + us * blank.pair.face_width)
    teeth = [(k, resolution.neighbour if k else resolution.tooth) for k in range(-NEIGHBOURS, NEIGHBOURS + 1)]
    section = row_of_teeth(outline, teeth)
    points = section.points.reshape(-1, 3)

    def swept(numbers: np.ndarray) -> np.ndarray:
        return np.add.outer(section.points.shape[1] * np.arange(len(us)), numbers)

    def hexahedra(grid: np.ndarray) -> np.ndarray:
        middles = np.meshgrid(*(np.arange(1, size, 2) for size in grid.shape), indexing="ij")
        return grid[
            tuple(middle.reshape(-1, 1) + shift for middle, shift in zip(middles, HEXAHEDRON.T, strict=True))
        ]

    for direction in (1, -1):  # whichever gives this hand positive volumes
        elements = np.vstack([hexahedra(swept(grid)[::direction]) for grid in section.grids])
        if np.isfinite(points).all() and gradients(points, elements)[1].min() > 0:
            break
    else:
        raise InputError(
            f"the {tooth.concave.member}'s tooth is too undercut or too thin to mesh; use the hertz model"
        )
    used, elements = np.unique(elements, return_inverse=True)
    renumbered = np.full(len(points), -1)  # the middles of faces and cells are not nodes
    renumbered[used] = np.arange(len(used))

    cuts = [
        section.teeth[0]["convex"][0],
        section.rims[1][0],
        section.teeth[-1]["concave"][0],
        section.rims[-2][0],
    ]
    held = np.unique(renumbered[swept(np.concatenate([*cuts, *(rim[:, -1] for rim in section.rims)]))])
    first_cut = renumbered[swept(np.concatenate(cuts[:2]))]
    flanks, fillets = {}, {}
    for (place, divisions), grids in zip(teeth, section.teeth, strict=True):
        for side in SIDES:
            nodes, foot = renumbered[swept(grids[side][:, 0])], 2 + 2 * divisions.fillet
            fillets[side, place] = Face(nodes[:, 2 : foot + 1], us, evenly(divisions.fillet))
            flanks[side, place] = Face(nodes[:, foot:], us, finer_at_ends(divisions.flank))
    feet = {side: outline.fillet(side, np.ones(1))[:, 0, 1] for side in SIDES}
    return Sector(
        points[used],
        elements.reshape(-1, 20),
        held[held >= 0],
        first_cut[first_cut >= 0],
        flanks,
        fillets,
        outline.stations,
        feet,
        outline.tips,
    )
