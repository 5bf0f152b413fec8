"""A measured deviation, smoothed by a low polynomial in the shares of face and profile."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.polynomial.legendre import legval2d, legvander2d

_MOST_DEGREE = 5
_FINEST = 0.15  # µm. No machine measures a whole flank as closer than this, so such figures are in mm


@dataclass(frozen=True, eq=False)
class Deviation:
    rows: np.ndarray  # the share of the face, that of the profile, and µm
    terms: np.ndarray  # of Legendre's polynomials
    was_in_mm: bool

    @classmethod
    def of(cls, measured: Sequence[Sequence[float]]) -> "Deviation":
        """The degree is the lowest that predicts each point from the others about as well as any."""
        rows = np.array(measured)
        was_in_mm = 0 < np.abs(rows[:, 2]).max() < _FINEST
        rows[:, 2] *= 1000 if was_in_mm else 1
        fits = [_fitted(rows, degree) for degree in range(1, _MOST_DEGREE + 1)]
        least = min(miss for _, miss in fits)
        return cls(rows, next(terms for terms, miss in fits if miss <= 1.2 * least + 0.003), was_in_mm)

    def microns(self, face_shares: np.ndarray, profile_shares: np.ndarray) -> np.ndarray:
        return np.asarray(legval2d(2 * face_shares - 1, 2 * profile_shares - 1, self.terms))

    @property
    def scatter(self) -> np.ndarray:
        """What the smoothing takes off each point, in µm."""
        return np.asarray(self.rows[:, 2] - self.microns(self.rows[:, 0], self.rows[:, 1]))

    def grid(self, columns: int, lines: int) -> list[np.ndarray]:
        """The shares of face and profile, over the part that was measured."""
        (toe, low), (heel, high) = self.rows[:, :2].min(axis=0), self.rows[:, :2].max(axis=0)
        return list(
            np.meshgrid(np.linspace(toe, heel, columns), np.linspace(low, high, lines), indexing="ij")
        )


def _fitted(rows: np.ndarray, degree: int) -> tuple[np.ndarray, float]:
    """The terms, and the rms miss of each point by the fit to the others."""
    most = [min(degree, len(np.unique(np.round(15 * shares))) - 1) for shares in rows.T[:2]]
    is_used = np.add.outer(np.arange(most[0] + 1), np.arange(most[1] + 1)) <= degree
    basis = legvander2d(2 * rows[:, 0] - 1, 2 * rows[:, 1] - 1, most)[:, is_used.ravel()]
    inverse = np.linalg.pinv(basis, 1e-6)
    terms = np.zeros(is_used.shape)
    terms[is_used] = inverse @ rows[:, 2]
    leverages = np.einsum("ij,ji->i", basis, inverse)
    if leverages.max() > 0.999 or np.linalg.cond(basis) > 1e3:  # some term rests on one point, or on none
        return terms, np.inf
    return terms, float(np.sqrt(np.mean(((rows[:, 2] - basis @ terms[is_used]) / (1 - leverages)) ** 2)))
