"""Cholesky's method, one layer of elements after another.

A row of teeth is long and slim, so its stiffness matrix is block tridiagonal in such layers. Dense blocks let
LAPACK run at full speed, which is several times as fast here as SciPy's sparse LU.
"""

from collections.abc import Callable

import numpy as np
from scipy import linalg, sparse
from scipy.sparse.csgraph import dijkstra


def factorise(
    matrix: sparse.csc_array, free: np.ndarray, start: np.ndarray
) -> Callable[[np.ndarray], np.ndarray]:
    """A function from columns of forces to displacements. Layers count from the unknowns `start`."""
    links = sparse.csc_array((np.ones(matrix.nnz), matrix.indices, matrix.indptr))
    steps = dijkstra(links, indices=start, unweighted=True, min_only=True)[free]
    layers = [free[steps == step] for step in np.unique(steps)]
    factors: list[tuple[np.ndarray, bool]] = []
    couplings = [matrix[:, after][before].tocsr() for before, after in zip(layers, layers[1:], strict=False)]
    for index, layer in enumerate(layers):
        block = matrix[:, layer][layer].toarray(order="F")
        if index:
            passed = couplings[index - 1].toarray(order="F")
            passed = linalg.solve_triangular(
                factors[-1][0], passed, lower=True, overwrite_b=True, check_finite=False
            )
            block = linalg.blas.dsyrk(-1.0, passed, 1.0, block, trans=1, lower=1, overwrite_c=1)
        factors.append(linalg.cho_factor(block, lower=True, overwrite_a=True, check_finite=False))

    def solve(forces: np.ndarray) -> np.ndarray:
        moved = np.zeros_like(forces)
        for index, layer in enumerate(layers):
            passed = couplings[index - 1].T @ moved[layers[index - 1]] if index else 0
            moved[layer] = linalg.cho_solve(factors[index], forces[layer] - passed, check_finite=False)
        for index in reversed(range(len(couplings))):
            passed = couplings[index] @ moved[layers[index + 1]]
            moved[layers[index]] -= linalg.cho_solve(factors[index], passed, check_finite=False)
        return moved

    return solve
