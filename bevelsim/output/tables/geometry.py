"""The tables of a gear set's blank and machine settings."""

from bevelsim.analysis.result import Export, Settings
from bevelsim.gearset.model import SIDES
from bevelsim.output.layout import Block, Layout, fixed, label

_BLANK_ROWS = {
    "mm": ("pitch_diameter", "outside_diameter", "apex_to_crown", "addendum", "dedendum", "mean_addendum",
           "mean_dedendum", "mean_normal_thickness", "top_land"),
    "°": ("pitch_angle", "face_angle", "root_angle"),
}  # fmt: skip
_SETTING_UNITS = {
    "point_radius": "mm", "blade_angle": "°", "edge_radius": "mm", "radial": "mm", "cradle_angle": "°",
    "machine_root_angle": "°", "center_to_back": "mm", "sliding_base": "mm", "blank_offset": "mm",
    "tilt": "°", "swivel": "°", "ratio_of_roll": "",
}  # fmt: skip


def _pair_block(result: Settings) -> Block:
    pair = result.pair
    rows = [
        ("Module, outer transverse", pair.module, "mm"),
        ("Module, mean normal", result.mean_normal_module, "mm"),
        ("Face width", pair.face_width, "mm"),
        ("Cone distance, outer", result.outer_cone_distance, "mm"),
        ("Cone distance, mean", result.mean_cone_distance, "mm"),
        ("Shaft angle", pair.shaft_angle, "°"),
        ("Pressure angle", pair.pressure_angle, "°"),
        ("Spiral angle, mean", pair.spiral_angle, "°"),
        ("Spiral angle, outer", result.outer_spiral_angle, "°"),
        ("Cutter radius", pair.cutter_radius, "mm"),
        ("Backlash, outer normal", pair.backlash, "mm"),
        ("Contact ratio, transverse", result.transverse_contact_ratio, ""),
        ("Contact ratio, face", result.face_contact_ratio, ""),
    ]
    return Block("Pair", "lrl", [(name, fixed(value or 0, 3), unit) for name, value, unit in rows])


def _blank_block(result: Settings) -> Block:
    members = (result.pinion, result.gear)
    rows = [("Teeth", *(str(m.teeth) for m in members), ""), ("Hand", *(m.hand for m in members), "")]
    for unit, keys in _BLANK_ROWS.items():
        rows += [(label(key), *(fixed(getattr(m, key), 3) for m in members), unit) for key in keys]
    return Block("Blank", "lrrl", rows, ("", "Pinion", "Gear", ""), f"It has {result.depth_system}.")


def _machine_block(result: Settings) -> Block:
    flanks = [getattr(member, side) for member in (result.pinion, result.gear) for side in SIDES]
    rows = [
        (label(key), *(fixed(getattr(flank, key), 4 if unit else 6) for flank in flanks), unit)
        for key, unit in _SETTING_UNITS.items()
    ]
    for index, name in enumerate("CD"):
        rows.append(
            (f"Modified roll {name}", *(fixed(flank.modified_roll[index], 6) for flank in flanks), "")
        )
    header = ("", *(f"{member}\n{side}" for member in ("Pinion", "Gear") for side in SIDES), "")
    return Block("Basic machine settings", "lrrrrl", rows, header)


def _contact_block(result: Settings) -> Block:
    rows = []
    for key, name, unit, decimals in (
        ("te_arcsec", "Transmission error", "″", 1),
        ("x", "Pattern centre x", "", 2),
        ("y", "Pattern centre y", "", 2),
        ("length", "Pattern length", "", 2),
        ("bias", "Bias", "°", 0),
    ):
        values = (getattr(result.reached[side], key) for side in SIDES)
        rows.append((name, *("–" if value is None else fixed(value, decimals) for value in values), unit))
    return Block("No-load contact, by the pinion's flank", "lrrl", rows, ("", "Concave", "Convex", ""))


def gear_data_blocks(result: Settings) -> list[Block]:
    return [_pair_block(result), _blank_block(result), _machine_block(result)]


def settings_layout(result: Settings) -> Layout:
    return Layout(result.name, [*gear_data_blocks(result), _contact_block(result)], result.warnings)


def export_layout(result: Export) -> Layout:
    return Layout(
        f"Wrote {result.points:,} points of the {result.member} to {result.path}", [], result.warnings
    )
