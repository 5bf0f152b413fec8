"""Blank geometry against two published examples."""

import pytest

import bevelsim
from bevelsim.gearset.blank import design_blank


def both(blank, value):
    return [value(cone) if callable(value) else getattr(cone, value) for cone in (blank.pinion, blank.gear)]


@pytest.mark.parametrize(
    ("key", "values", "last_digit"),
    [
        ("pitch_angle", (26.56505, 63.43495), 1e-5),
        ("addendum", (3.4275, 1.6725), 1e-4),
        ("dedendum", (2.2365, 3.9915), 1e-4),
        ("dedendum_angle", (1.90952, 3.40519), 1e-5),
        ("face_angle", (29.97024, 65.34447), 1e-5),
        ("root_angle", (24.65553, 60.02976), 1e-5),
        ("outside_diameter", (66.1313, 121.4959), 1e-4),
        ("apex_to_crown", (58.4672, 28.5041), 1e-4),
        ("outer_cone_distance", (67.08204, 67.08204), 1e-5),
    ],
)
def test_gleason_blank_of_the_khk_gear_technical_reference(key, values, last_digit):
    blank = design_blank(bevelsim.new(20, 40, 3, face_width=20))
    assert both(blank, key) == pytest.approx(values, abs=last_digit)


def test_duplex_blank_of_iso_23509_annex_f2():
    factors = {"taper": "duplex", "addendum_factor": 0.24737, "thickness_factor": 0.0915}
    blank = design_blank(
        bevelsim.new(
            14, 39, 176.893 / 39, face_width=25.4, cutter_radius=114.3, backlash=0.127, blank=factors
        )
    )
    middle = blank.middle
    lengths = [
        ((blank.heel, middle, blank.mean_normal_module), (93.973, 81.273, 3.213)),
        ((blank.clearance(middle),), (0.803,)),
        (both(blank, lambda cone: cone.tip_height(middle)), (4.836, 1.591)),
        (both(blank, lambda cone: -cone.root_height(middle)), (2.394, 5.639)),
        (both(blank, "addendum"), (6.281, 2.064)),
        (both(blank, "dedendum"), (2.867, 7.085)),
        (both(blank, "outside_diameter"), (75.324, 178.288)),
        (both(blank, "apex_to_crown"), (86.324, 29.808)),
        (both(blank, "mean_thickness"), (6.465, 3.511)),
    ]
    angles = [
        ((blank.spiral_angle(blank.heel),), (36.846,)),
        (both(blank, "pitch_angle"), (19.747, 70.253)),
        (both(blank, "dedendum_angle"), (2.1342, 6.4934)),
        (both(blank, "face_angle"), (26.240, 72.387)),
        (both(blank, "root_angle"), (17.613, 63.760)),
    ]
    for rows, tolerance in ((lengths, 0.002), (angles, 0.001)):
        for found, published in rows:
            assert found == pytest.approx(published, abs=tolerance)
