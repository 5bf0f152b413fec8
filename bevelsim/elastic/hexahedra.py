"""Quadratic serendipity elements: shape functions, and the stiffness of a mesh of 20-node hexahedra."""

import itertools

import numpy as np
from scipy import sparse

_CORNERS = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)])
QUAD = np.vstack([_CORNERS, (_CORNERS + np.roll(_CORNERS, -1, axis=0)) // 2])
# In the order of VTK and CalculiX.
HEXAHEDRON = np.array(
    [
        (*node, z)
        for nodes, levels in ((QUAD[:4], (-1, 1)), (QUAD[4:], (-1, 1)), (QUAD[:4], (0,)))
        for z in levels
        for node in nodes
    ]
)


def shape_functions(nodes: np.ndarray, at: np.ndarray) -> np.ndarray:
    """By kind, point and node. The first kind is the values, and the others their derivatives."""
    size = nodes.shape[1]
    powers = np.array([p for p in itertools.product(range(3), repeat=size) if p.count(2) <= 1])

    def monomials(points: np.ndarray, exponents: np.ndarray) -> np.ndarray:
        return np.prod(points[:, None, :].astype(float) ** np.maximum(exponents, 0), axis=-1)

    rates = [powers[:, axis] * monomials(at, powers - np.eye(size, dtype=int)[axis]) for axis in range(size)]
    return np.array([monomials(at, powers), *rates]) @ np.linalg.inv(monomials(nodes, powers))


def gradients(points: np.ndarray, elements: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The shape functions' gradients by element, Gauss point, node and axis, and each point's volume."""
    places, weights = (
        np.array(list(itertools.product(v, repeat=3))) for v in np.polynomial.legendre.leggauss(3)
    )
    rates = shape_functions(HEXAHEDRON, places)[1:].transpose(1, 0, 2)
    jacobians = rates @ points[elements][:, None]
    return np.linalg.solve(jacobians, rates).swapaxes(-1, -2), np.linalg.det(jacobians) * weights.prod(axis=1)


def stiffness(
    points: np.ndarray, elements: np.ndarray, modulus: float, poisson_ratio: float
) -> sparse.csc_array:
    """Unknown 3·node + axis is that node's displacement along that axis."""
    shear = modulus / (2 * (1 + poisson_ratio))
    lame = 2 * shear * poisson_ratio / (1 - 2 * poisson_ratio)
    total = sparse.csc_array((points.size, points.size))
    for part in np.array_split(elements, len(elements) // 1000 + 1):  # in parts, to spare memory
        slopes, volumes = gradients(points, part)
        slopes = slopes.reshape(len(part), -1, 60)
        products = (slopes.swapaxes(1, 2) @ (slopes * volumes[..., None])).reshape(-1, 20, 3, 20, 3)
        blocks = lame * products + shear * products.swapaxes(2, 4)
        blocks += shear * np.einsum("eakbk->eab", products)[:, :, None, :, None] * np.eye(3)[:, None, :]
        unknowns = (3 * part[:, :, None] + np.arange(3)).reshape(-1, 60).astype(np.int32)
        places = np.repeat(unknowns, 60, axis=1).ravel(), np.tile(unknowns, 60).ravel()
        total += sparse.csc_array((blocks.ravel(), places), shape=total.shape)
    return total
