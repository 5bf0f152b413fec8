"""The elastic model against Hertz, CalculiX, brute force and its own laws. Only G35 is prepared, once."""

import shutil

import numba
import numpy as np
import pytest
import xarray
from calculix import solve_in_calculix
from samples import command, design
from scipy.optimize import nnls

import bevelsim
from bevelsim.contact.flank_pair import Misalignment
from bevelsim.contact.load.compliance import cache
from bevelsim.contact.load.compliance.influence import polynomials
from bevelsim.contact.load.compliance.resolution import coarse, fine
from bevelsim.contact.load.compliance.row import ToothRow
from bevelsim.contact.load.compliance.sector import mesh_sector
from bevelsim.contact.load.kinds import MODEL_KINDS
from bevelsim.contact.load.slices import highest_principal
from bevelsim.kernels.lanes import LANES, load
from bevelsim.kernels.slices.strip import Profile, middle_and_peak, strip


def elastic(torque, **case):
    return bevelsim.analyze("G35", torque, model="elastic", **case)


@pytest.mark.parametrize("drive", ["concave", "convex"])
def test_light_load_in_mid_flank_is_hertzian(drive):
    ours, theirs = (bevelsim.analyze("G35", 0.5, drive, model=model) for model in ("elastic", "hertz"))
    one, other = (next(row for row in each.contacts if row.position == 0) for each in (ours, theirs))
    assert not one.on_edge
    for key in ("pressure_mpa", "semi_minor_mm", "semi_major_mm"):
        assert getattr(one, key) == pytest.approx(getattr(other, key), rel=0.05)


@numba.njit
def plane_contact(rows, modulus):
    gap = Profile(load(rows[1], 0), load(rows[2], 0), load(rows[3], 0))
    contact = strip(load(rows[0], 0), gap, modulus)
    return contact.centre[0], contact.half[0], middle_and_peak(contact, gap, modulus)[1][0]


@pytest.mark.parametrize("edge", [1.0, 0.05, -0.02, -0.3, -2.0])
def test_plane_contact_on_a_rounded_tip_against_brute_force(edge):
    line_load, curvature, rounding, modulus = 200.0, 0.08, 1.0, 113000.0
    centre, half, peak = plane_contact(
        np.outer([line_load, curvature, edge, rounding], np.ones(LANES)), modulus
    )
    borders = centre + 1.3 * half * np.linspace(-1, 1, 401)
    y, cell = (borders[1:] + borders[:-1]) / 2, borders[1] - borders[0]
    gap = curvature * y**2 / 2 + rounding * np.maximum(y - edge, 0) ** 2 / 2
    arms = y[:, None] - borders
    flattening = 2 / (np.pi * modulus) * np.diff(arms * np.log(np.abs(arms)) - arms, axis=1)
    # The least energy with no pull. A heavy row makes the pressures carry the load.
    root = np.linalg.cholesky(flattening).T
    pressures = nnls(
        np.vstack([root, np.full(len(y), cell * 1e3)]),
        np.append(-np.linalg.solve(root.T, gap), line_load * 1e3),
    )[0]
    assert np.count_nonzero(pressures) * cell == pytest.approx(2 * half, rel=0.01)
    assert pressures.max() == pytest.approx(peak, rel=0.01)


@pytest.mark.parametrize(
    "torque, errors",
    [(2, Misalignment()), (80, Misalignment(-0.35, -0.2)), (300, Misalignment(0.3, 0.3, -0.1))],
)
@pytest.mark.parametrize("model", ["line", "elastic"])
def test_torque_is_carried_by_compressive_forces(torque, errors, model):
    run = design("G35").load_model(MODEL_KINDS[model], "concave").solve(errors, torque, 32)
    forces = run.slice_loads["force"]
    moments = (forces * run.lines["pinion_moment_arm"]).sum(axis=1)
    np.testing.assert_allclose(np.bincount(np.arange(len(moments)) % 32, moments), 1000 * torque, rtol=1e-9)
    assert forces.min() == 0
    assert (run.te_curve < run.no_load_te).all()
    # The load runs out within the slices, unless the tooth ends first.
    for index in np.flatnonzero(forces.any(axis=1)):
        line = run.lines[index]
        for end in np.flatnonzero(line["is_facing"])[[0, -1]]:
            assert forces[index, end] < 0.25 * forces.max() or line[end]["to_end"] < 2 * line[end]["spacing"]


def test_contact_over_an_edge_has_a_peak_that_hertz_lacks():
    ours, theirs = elastic(80, E=-0.35, P=-0.2), bevelsim.analyze("G35", 80, E=-0.35, P=-0.2, model="hertz")
    along = ours.pressure_map_mpa.max(axis=1)
    assert along.argmax() > 0.6 * len(along)
    assert along.max() == pytest.approx(ours.contact_stress_mpa, rel=0.02)
    assert along.max() > 3 * theirs.contact_stress_mpa
    assert along[-3:].max() > 1.5 * theirs.pressure_map_mpa[-3:].max()  # where the pinion's heel ends
    assert any(
        "pinion's tip" in warning and f"{ours.edge_stress_mpa:.0f} MPa" in warning
        for warning in ours.warnings
    )
    assert ours.root_stress_along_face_mpa.pinion.argmax() > 12


def test_the_models_agree_on_deflection():
    ours, theirs = (bevelsim.analyze("G35", 80, model=model) for model in ("elastic", "hertz"))
    assert theirs.te_curve_arcsec.mean() == pytest.approx(ours.te_curve_arcsec.mean(), rel=0.1)
    assert theirs.pattern.x == pytest.approx(ours.pattern.x, abs=0.04)


@pytest.mark.skipif(not shutil.which("ccx"), reason="needs CalculiX")
@pytest.mark.slow
def test_deflection_and_root_stress_against_calculix(tmp_path):
    teeth = design("G35").teeth
    resolution = fine(teeth.blank)
    sector = mesh_sector(teeth.pinion, resolution)
    influence = cache.tooth_influences(teeth.pinion, resolution)["concave"]
    face = sector.flanks["concave", 0]
    (us, u_weights), (vs, v_weights) = face.gauss_points(4)
    values, by_u, by_v = face.sampler(us, vs, len(sector.points))
    areas = np.cross(by_u @ sector.points, by_v @ sector.points) * np.outer(u_weights, v_weights).reshape(
        -1, 1
    )
    across = sector.points[sector.flanks["convex", 0].nodes[0, 0]] - sector.points[face.nodes[0, 0]]
    areas *= np.sign(areas[0] @ across)

    patches = [
        np.exp(-(((us[:, None] - u) / 0.1) ** 2) - ((vs - 0.7) / 0.25) ** 2).reshape(-1, 1) for u in (0.5, 1)
    ]
    patches = [1000 * patch * areas / np.linalg.norm(patch * areas, axis=1).sum() for patch in patches]
    loads = [values.T @ patch for patch in patches]
    theirs = solve_in_calculix(sector, loads, tmp_path)
    # CalculiX has all five teeth, and we factorise one.
    tooth = mesh_sector(teeth.pinion, resolution, neighbours=0)
    on_tooth = tooth.flanks["concave", 0].sampler(us, vs, len(tooth.points))[0]
    ours = ToothRow(tooth, 206000, 0.3).load(
        np.column_stack([(on_tooth.T @ patch).ravel() for patch in patches])
    )
    deflections = [np.sum(load * moved) / 1000 for load, (moved, _) in zip(loads, theirs, strict=True)]
    assert np.diag(ours.work(0)) / 1000 == pytest.approx(deflections, rel=0.02)
    assert deflections[1] > 3 * deflections[0]  # the sharp corner at the heel gives way

    # The root stress goes the way that an analysis takes: through the stored coefficients.
    moments = np.linalg.norm(patches[0], axis=1) @ polynomials(us, vs, resolution.terms)
    stress = highest_principal(np.tensordot(moments, influence.stress[1], 1)[None]).max()
    nodes = sector.fillets["concave", 0].nodes
    tensors = theirs[0][1][nodes[nodes >= 0]][:, [[0, 3, 5], [3, 1, 4], [5, 4, 2]]]
    assert stress == pytest.approx(np.linalg.eigvalsh(tensors).max(), rel=0.05)


def test_a_damaged_or_outdated_cache_entry_is_rebuilt(tmp_path, monkeypatch):
    monkeypatch.setattr(cache, "cache_root", lambda: tmp_path)
    solved, solve = [], cache._solve
    monkeypatch.setattr(cache, "_solve", lambda *given: solved.append(1) or solve(*given))

    def compliance(member):
        teeth = design("G35").teeth
        return cache.tooth_influences(teeth.tooth(member), coarse(teeth.blank))["convex"].compliance

    first = compliance("pinion")
    (entry,) = tmp_path.glob("teeth/*")
    whole = entry.read_bytes()
    assert np.array_equal(compliance("pinion"), first) and len(solved) == 1
    compliance("gear")
    (other,) = set(tmp_path.glob("teeth/*")) - {entry}
    flipped = whole[:5000] + bytes([whole[5000] ^ 1]) + whole[5001:]
    for count, damage in enumerate((whole[:1000], flipped, other.read_bytes()), start=3):
        entry.write_bytes(damage)
        np.testing.assert_allclose(compliance("pinion"), first, rtol=1e-6, atol=1e-14)
        assert len(solved) == count


def test_a_tooths_key_follows_its_shape_and_nothing_else():
    def key(gears):
        teeth = design(gears).teeth
        return cache._key(teeth.gear, coarse(teeth.blank))

    gears = bevelsim.new(18, 36, 4)
    assert key(gears.replace(name="another", wanted_length=0.4)) == key(gears)
    assert key(gears.replace(gear={"edge_radius": 0.3})) != key(gears)  # only its fillet differs
    assert key(gears.replace(corrected_blades=False)) != key(gears)
    assert key(gears.replace(gear={"elastic_modulus": 170000})) != key(gears)


def test_commands_reports_and_studies(tmp_path, written):
    wanted = elastic(80)
    done = command("analyze", "G35", "--torque", 80, "--model", "elastic", "--report", tmp_path / "r.html")
    for text in (done.stdout, (tmp_path / "r.html").read_text(encoding="utf-8")):
        assert "Root stress, pinion" in text and f"{wanted.root_stress_mpa.pinion:.0f}" in text
    bevelsim.study(
        written('gearset = "G35"\nmodel = "elastic"\n[sweep]\ntorque = [0, 80]'), tmp_path / "s.h5"
    )
    with xarray.open_dataset(tmp_path / "s.h5", engine="h5netcdf") as data:
        assert data.root_stress_gear_mpa.values == pytest.approx([0, wanted.root_stress_mpa.gear])
        assert data.contact_stress_mpa.values == pytest.approx([0, wanted.contact_stress_mpa])
    assert len(wanted.to_dict()["pressure_map_mpa"]) == 64
