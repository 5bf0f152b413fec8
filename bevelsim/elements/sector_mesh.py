"""Triangles over five spur teeth and their rim, fine at the middle tooth's fillets. Points are complex numbers."""

import math
from typing import NamedTuple

import numpy as np
from matplotlib.path import Path
from scipy.spatial import Delaunay, KDTree

from bevelsim.elements.spur_outlines import Outline, arc, toward
from bevelsim.errors import SolverError

_TEETH = range(-2, 3)
_ALONG_FILLET = 24
_GROWTH = 0.3  # of an element's size with its distance from those fillets
_SHORTEST = 1e-3  # modules: a shorter piece of the outline is left out


class Piece(NamedTuple):
    """A smooth stretch of the border."""

    name: str
    line: np.ndarray  # dense points


class SectorMesh(NamedTuple):
    points: np.ndarray  # the border's come first, in order
    triangles: np.ndarray
    names: np.ndarray  # of the piece of each border edge; edge i runs from point i to the next
    middles: np.ndarray  # of those edges, on the true outline


def _rows(points: np.ndarray) -> np.ndarray:
    return np.column_stack([points.real, points.imag])


def _pieces(outline: Outline) -> list[Piece]:
    """Once round, from the teeth at −X to those at +X, and back along the rim."""
    parts = ("tip", "above_load", "below_load", "fillet", "root")
    right = [Piece(part, getattr(outline, part)) for part in parts]
    left = [Piece(f"far {name}", -line[::-1].conj()) for name, line in reversed(right)]
    pitch = 2 * math.pi / outline.teeth
    pieces = [
        Piece("free" if tooth else name, line * np.exp(-1j * tooth * pitch))
        for tooth in _TEETH
        for name, line in left + right
    ]
    end = (_TEETH[-1] + 0.5) * pitch
    back = arc(outline.back * toward(end), -end)
    pieces += [
        Piece("held", np.linspace(pieces[-1].line[-1], back[0], 100)),
        Piece("held" if outline.is_external else "free", back),
        Piece("held", np.linspace(back[-1], pieces[0].line[0], 100)),
    ]
    return [piece for piece in pieces if _lengths(piece.line)[-1] > _SHORTEST]


def _lengths(line: np.ndarray) -> np.ndarray:
    return np.append(0, np.cumsum(np.abs(np.diff(line))))


class _Sizes:
    """The wanted length of an edge at any point."""

    def __init__(self, outline: Outline) -> None:
        fillet = outline.fillet[::10]
        self.fillets = KDTree(_rows(np.concatenate([fillet, -fillet.conj()])))
        self.least = _lengths(outline.fillet)[-1] / _ALONG_FILLET
        self.most = max(abs(outline.back - abs(outline.root[0])) / 4, 0.25)  # a thin rim bends

    def __call__(self, points: np.ndarray) -> np.ndarray:
        return np.asarray(np.minimum(self.least + _GROWTH * self.fillets.query(_rows(points))[0], self.most))


def _stations(line: np.ndarray, sizes: _Sizes) -> np.ndarray:
    """Lengths along a piece, from its start to its end. An edge also turns by no more than a few degrees."""
    steps = np.diff(line)
    turns = np.abs(np.angle(steps[1:] / steps[:-1]))
    counts = np.maximum(np.abs(steps) / sizes(line[1:]), np.append(turns, turns[-1]) / 0.5)
    counts = np.append(0, np.cumsum(counts))
    return np.interp(np.linspace(0, counts[-1], max(round(counts[-1]), 1) + 1), counts, _lengths(line))


def _inner_points(border: np.ndarray, sizes: _Sizes) -> np.ndarray:
    """The centres of squares that are halved until they are small enough."""
    side = max(np.ptp(border.real), np.ptp(border.imag))
    centres = np.array([complex(0, (border.imag.min() + border.imag.max()) / 2)])
    kept = []
    while len(centres):
        is_small = side < 1.3 * sizes(centres)
        kept.append(centres[is_small])
        centres = (centres[~is_small, None] + side / 4 * np.array([1 + 1j, 1 - 1j, -1 + 1j, -1 - 1j])).ravel()
        side /= 2
    points = np.concatenate(kept)
    points = points[Path(_rows(border)).contains_points(_rows(points))]
    return points[KDTree(_rows(border)).query(_rows(points))[0] > 0.7 * sizes(points)]


def mesh_sector(outline: Outline) -> SectorMesh:
    pieces = _pieces(outline)
    sizes = _Sizes(outline)
    stations = [_stations(piece.line, sizes) for piece in pieces]
    inner = _inner_points(np.concatenate([piece.line[::4] for piece in pieces]), sizes)
    for _ in range(8):
        border, middles = (
            np.concatenate(
                [
                    np.interp(own[:-1] + share * np.diff(own), _lengths(piece.line), piece.line)
                    for piece, own in zip(pieces, stations, strict=True)
                ]
            )
            for share in (0, 0.5)
        )
        points = np.concatenate([border, inner])
        triangles = Delaunay(_rows(points - points.mean())).simplices
        corners = points[triangles]
        areas = np.abs(((corners[:, 1] - corners[:, 0]).conj() * (corners[:, 2] - corners[:, 0])).imag)
        triangles = triangles[
            Path(_rows(border)).contains_points(_rows(corners.mean(axis=1))) & (areas > 1e-10)
        ]

        # Delaunay's triangles may cut across the border. An edge that they miss is halved.
        sides = {frozenset(side) for side in triangles[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2).tolist()}
        is_missed = np.array([frozenset((i, (i + 1) % len(border))) not in sides for i in range(len(border))])
        counts = [len(own) - 1 for own in stations]
        if not is_missed.any():
            return SectorMesh(points, triangles, np.repeat([piece.name for piece in pieces], counts), middles)
        stations = [
            np.union1d(own, ((own[:-1] + own[1:]) / 2)[missed])
            for own, missed in zip(stations, np.split(is_missed, np.cumsum(counts)[:-1]), strict=True)
        ]
    raise SolverError("the gear's outline could not be meshed; check its teeth, its cutter and its rim")
