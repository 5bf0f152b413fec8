"""The gear of `winch` on three bodies, against a separate model of the whole wheel, and against CalculiX."""

import shutil
from dataclasses import replace

import numpy as np
import pytest
from bodies import extra_displacements, winch
from calculix import solve_in_calculix
from scipy.sparse.linalg import eigsh
from skfem import MeshTri

import bevelsim
from bevelsim.analysis.prepared import prepare
from bevelsim.contact.load.compliance.harmonics import RevolvedSection
from bevelsim.contact.load.compliance.hexahedra import HEXAHEDRON
from bevelsim.contact.load.compliance.influence import flank_loads
from bevelsim.contact.load.compliance.modes import body_frequencies
from bevelsim.contact.load.compliance.outline import OUTWARD
from bevelsim.contact.load.compliance.resolution import Divisions, coarse, fine
from bevelsim.contact.load.compliance.sector import mesh_sector
from bevelsim.contact.load.compliance.wheel import Wheel

# µm under 10 kN: toe, middle, heel; toe to heel; middle to that of teeth 1, 2 and 3; toe to the heel of +1 and −1.
DISPLACEMENTS = {
    ("disc", "convex"): (8.52, 6.80, 7.11, 4.26, 5.68, 4.47, 3.48, 3.29, 5.08),
    ("disc", "concave"): (18.2, 27.0, 41.8, 19.1, 25.1, 22.0, 18.6, 15.3, 22.4),
    ("ring", "convex"): (3.28, 2.32, 3.28, 0.78, 1.45, 0.81, 0.44, 0.39, 1.17),
    ("ring", "concave"): (2.23, 3.12, 7.73, 0.87, 2.11, 1.21, 0.66, 0.37, 1.51),
    ("web", "convex"): (25.6, 18.8, 21.2, 12.6, 15.4, 12.0, 9.33, 10.7, 13.3),
    ("web", "concave"): (133, 214, 335, 170, 205, 188, 167, 147, 188),
}
# At 900 N·m, by the pinion's flank: mean lag, x, transmission error, flank, and both roots.
LOADED = {
    ("disc", "concave"): (171.6, 0.524, 1.79, 1294, 626, 549),
    ("ring", "concave"): (139.9, 0.519, 1.97, 1281, 608, 554),
    ("web", "concave"): (239.8, 0.536, 1.46, 1344, 654, 471),
    ("disc", "convex"): (305.2, 0.438, 4.34, 1311, 665, 661),
    ("ring", "convex"): (133.9, 0.476, 3.27, 1274, 595, 676),
    ("web", "convex"): (1395, 0.252, 26.7, 1988, 1468, 938),
}
HERTZ = {"disc": (2233, 3932, 6409), "ring": (12105, 12956, 14456), "web": (942, 1944, 3336)}


@pytest.mark.slow
@pytest.mark.parametrize(("body", "side"), DISPLACEMENTS)
def test_the_displacements(body, side):
    extra = extra_displacements(body, fine, side)
    ahead = OUTWARD[side] * int(prepare(winch(body)).unrelieved.gear.sense)  # the offset of tooth +1
    found = [*np.diag(extra[0]), extra[0][2, 0], *(extra[offset][1, 1] for offset in (1, 2, 3))]
    found += [extra[ahead][2, 0], extra[-ahead][2, 0]]
    limits = {"rel": 0.05, "abs": 0.05} if body == "ring" else {"rel": 0.03}
    assert found == pytest.approx(DISPLACEMENTS[body, side], **limits)


@pytest.mark.slow
@pytest.mark.parametrize(("body", "drive"), LOADED)
def test_the_loaded_results(body, drive):
    lag, x, *others = LOADED[body, drive]
    result = bevelsim.analyze(winch(body), 900, drive, model="elastic")
    assert -result.te_curve_arcsec.mean() == pytest.approx(lag, rel=0.02)
    assert result.pattern.x == pytest.approx(x, abs=0.005)
    found = (
        result.te_arcsec,
        result.flank_stress_mpa,
        result.root_stress_mpa.pinion,
        result.root_stress_mpa.gear,
    )
    assert found == pytest.approx(others, rel=0.05)


@pytest.mark.parametrize(("body", "drive"), LOADED)
def test_the_line_model_follows(body, drive):
    lag, x, _, flank, *_ = LOADED[body, drive]
    result = bevelsim.analyze(winch(body), 900, drive)
    assert -result.te_curve_arcsec.mean() == pytest.approx(lag, rel=0.02)
    assert result.pattern.x == pytest.approx(x, abs=0.015)
    assert result.flank_stress_mpa == pytest.approx(flank, rel=0.05)


@pytest.mark.parametrize("body", HERTZ)
def test_the_modes(body):
    found = body_frequencies(prepare(winch(body)).unrelieved.gear, (2, 3, 4))
    assert found == pytest.approx(HERTZ[body], rel=0.03 if body == "ring" else 0.01)


def test_the_harmonics_of_a_thin_plate_that_is_clamped_inside():
    """These are the roots of the Bessel determinant for radii as 0.3 to 1."""
    thickness, modulus = 0.01, 206000
    mesh = MeshTri.init_tensor(np.linspace(0.3, 1, 71), np.linspace(0, thickness, 2))
    plate = RevolvedSection(mesh, np.array([(0.3, 0), (0.3, thickness)]), modulus, 0.3)
    rigidity = modulus * thickness**3 / (12 * (1 - 0.3**2))
    for waves, root in {2: 7.956, 3: 13.276, 4: 22.074}.items():
        (square,), _ = eigsh(plate.stiffness(waves), 1, plate.mass, sigma=0)
        assert np.sqrt(square * thickness / rigidity) == pytest.approx(root, rel=0.005)


def on_flat_web(rim, back, bore_radius, layers=4):
    """Draw a whole wheel's rim inward from its underside, where that lies before z = `back`, and hold the bore."""
    points, elements, numbers = list(rim.points), list(rim.elements), {}
    is_under = np.isin(np.arange(len(points)), rim.base) & (rim.points[:, 2] < back + 0.1)

    def node(on_rim, level):
        if level and (on_rim, level) not in numbers:
            x, y, z = rim.points[on_rim]
            scale = np.interp(level, (0, 2 * layers), (1, bore_radius / np.hypot(x, y)))
            numbers[on_rim, level] = len(points)
            points.append((scale * x, scale * y, z))
        return numbers[on_rim, level] if level else on_rim

    on_face = [HEXAHEDRON.tolist().index([a, b, 1]) for a, b, _ in HEXAHEDRON.tolist()]
    for element in rim.elements[is_under[rim.elements[:, on_face]].all(axis=1)]:
        for layer in range(layers):
            elements.append(
                [node(*each) for each in zip(element[on_face], 2 * layer + 1 + HEXAHEDRON[:, 2], strict=True)]
            )
    held = np.array([number for (_, level), number in numbers.items() if level == 2 * layers])
    return replace(rim, points=np.array(points), elements=np.array(elements), base=held, cuts=held[:0])


@pytest.mark.skipif(not shutil.which("ccx"), reason="needs CalculiX")
@pytest.mark.slow
def test_the_web_against_calculix_on_the_whole_wheel(tmp_path):
    tooth = prepare(winch("web")).unrelieved.gear
    resolution = coarse(tooth.blank)._replace(along=6, divisions=Divisions(2, 2, 1, 1))
    _, heights = tooth.cone.place(*np.array(tooth.body.corners)[[0, -1]].T)
    whole_rim = replace(tooth, body=tooth.body._replace(rim_heights=tuple(heights)))
    wheel = on_flat_web(mesh_sector(whole_rim, resolution, neighbours=23), back=52.87, bore_radius=43.5)
    loads = [flank_loads(wheel, side, (1, 1))[0].reshape(-1, 3) for side in OUTWARD]
    theirs = [
        np.sum(load * moved)
        for load, (moved, _) in zip(loads, solve_in_calculix(wheel, loads, tmp_path), strict=True)
    ]

    sector = mesh_sector(tooth, resolution, neighbours=0)
    rows = Wheel(tooth, sector).load_each([flank_loads(sector, side, (1, 1))[0] for side in OUTWARD])
    assert [row.work(0).item() for row in rows] == pytest.approx(theirs, rel=0.03)
