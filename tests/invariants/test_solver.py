"""The contact solver against a search of the gap, and the flank against its definition."""

import math

import numpy as np
import pytest
import sympy
from brute_force import gear_angle_at_touch
from samples import CROSSCHECK, NASA, SIDES, design

import bevelsim
from bevelsim.contact.flank_pair import Misalignment
from bevelsim.kernels import generated
from bevelsim.kernels.jit import KERNELS
from bevelsim.kernels.milling import surfaces
from bevelsim.symbolic import generate

ARCSEC = 3600 * 180 / math.pi


@pytest.mark.parametrize(
    ("source", "drive", "errors"),
    [
        (CROSSCHECK, "concave", Misalignment()),
        (CROSSCHECK, "convex", Misalignment(-0.3, -0.2, 0.2, 0.1)),
        (NASA, "concave", Misalignment(0.1, 0, 0, 0)),
        (bevelsim.new(14, 31, 3, spiral_angle=0, shaft_angle=70), "convex", Misalignment(0, 0.1, -0.1, 0)),
    ],
    ids=["centred", "on the edges", "nasa", "zerol"],
)
def test_transmission_error_matches_a_brute_force_search(source, drive, errors):
    flanks, positions = design(source).teeth.pairs[drive], 6
    result = bevelsim.analyze(source, drive=drive, positions=positions, **errors._asdict())
    touching, pinion_sense, gear_sense = gear_angle_at_touch(flanks, errors)
    mesh, pinion_teeth = result._run.running.path.mesh, flanks.blank.pinion.teeth

    def advance(pitches):
        roll = pitches * 2 * math.pi / pinion_teeth
        ideal = mesh["gear_start"] - gear_sense * roll * pinion_teeth / flanks.blank.gear.teeth
        return -gear_sense * (touching(mesh["pinion_start"] + pinion_sense * roll, ideal) - ideal) * ARCSEC

    curve = np.array(
        [max(advance(k / positions + pair) for pair in (-2, -1, 0, 1)) for k in range(positions)]
    )
    assert np.ptp(curve) > 5
    assert np.ptp(curve - result.te_curve_arcsec) < 0.1


@pytest.mark.parametrize("member", ["pinion", "gear"])
@pytest.mark.parametrize("side", SIDES)
def test_derivatives_match_finite_differences(member, side):
    flank, step = design(CROSSCHECK).teeth.tooth(member).flank(side), 1e-6
    parameters = flank.points(np.array([62, 70, 79]), np.array([-1, 0, 1]))[:, 6:]

    def at(change):
        return surfaces(flank.outline["fixed"], parameters + change).reshape(-1, 2, 3, 3)

    here = at(np.zeros(2))
    for index, change in enumerate(step * np.eye(2), start=1):
        assert here[:, :, index] == pytest.approx((at(change) - at(-change))[:, :, 0] / (2 * step), abs=1e-6)
        assert np.einsum("ij,ij->i", here[:, 1, 0], here[:, 0, index]) == pytest.approx(0, abs=1e-10)
    assert np.linalg.norm(here[:, 1, 0], axis=1) == pytest.approx(1)


@pytest.mark.parametrize("drive", SIDES)
def test_relative_curvatures_match_a_quadric_through_the_gap(drive):
    from scipy.spatial.transform import Rotation

    flanks = design(CROSSCHECK).teeth.pairs[drive]
    path = flanks.follow(Misalignment(), 32)
    contact, mesh = path.contacts[path.zero + 5], path.mesh
    pinion_angle = mesh["pinion_start"] + mesh["pinion"]["sense"] * contact["roll"]
    gear_angle = mesh["gear_start"] - mesh["gear"]["sense"] * (contact["roll"] / 2 + contact["gear_advance"])
    turns = Rotation.from_euler("z", pinion_angle), Rotation.from_euler("zy", [gear_angle, math.pi / 2])
    offsets = np.linspace(-0.02, 0.02, 5)
    patches = [
        flank.points(along + offsets[:, None], up + offsets)
        for flank, (along, up) in zip(
            (flanks.pinion, flanks.gear), contact["place"].reshape(2, 2), strict=True
        )
    ]
    centre, normal = turns[0].apply(patches[0][12, :6].reshape(2, 3))
    assert turns[1].apply(patches[1][12, :6].reshape(2, 3)) == pytest.approx(
        np.array([centre, -normal]), abs=1e-5
    )

    tangents, bends = np.linalg.svd(normal[None])[2][1:], []
    for turn, patch in zip(turns, patches, strict=True):
        points = turn.apply(patch[:, :3]) - centre
        u, v = tangents @ points.T
        terms = np.column_stack(
            [u * u / 2, u * v, v * v / 2, u, v, 1 + 0 * u, u**3, u * u * v, u * v * v, v**3]
        )
        uu, uv, vv = np.linalg.lstsq(terms, points @ normal, rcond=None)[0][:3]
        bends.append(np.array([[uu, uv], [uv, vv]]))
    expected = np.linalg.eigvalsh(bends[1] - bends[0])
    assert (contact["curvature_min"], contact["curvature_max"]) == pytest.approx(expected, rel=1e-3)


def test_generated_kernel_has_not_drifted_from_the_symbolic_model():
    fresh, committed = generate.source(), generate.TARGET.read_text(encoding="utf-8")
    if f"SymPy {sympy.__version__}." in committed:  # another version may order the terms differently
        assert fresh == committed, "run: python -m bevelsim.symbolic.generate"
    namespace = {}
    exec(fresh.replace("@inner\n", ""), namespace)
    settings = (1, 56, 0.3, 58, -0.9, 0.4, 2.2, -1.6, 0.7, -1, 0.03, 0.7, 0.003, 0.007)
    one, other = (
        np.vstack(source["flank_surface"](source["fixed_terms"](*settings), 0.9, 0.1))
        for source in (namespace, vars(generated))
    )
    assert one == pytest.approx(other, rel=1e-11, abs=1e-11)


def test_no_kernel_is_compiled_a_second_time_for_other_types():
    for torque in (0, 80):
        bevelsim.analyze(bevelsim.new(17, 29, 3), torque=torque).plot()
    assert [kernel.__name__ for kernel in KERNELS if len(kernel.signatures) > 1] == []
