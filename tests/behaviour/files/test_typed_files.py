"""Every reader takes files as people type and save them, and refuses what it cannot be sure of."""

import contextlib
import json
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from samples import CROSSCHECK, NASA, ROOT, SMALLEST, edited, table_of

import bevelsim
from bevelsim.files.reading import read_table, read_text
from bevelsim.gearbox.model import TrainFile
from bevelsim.shimming.job import job_from_toml
from bevelsim.studies.plan import read_plan

STUDY = """format = 1
gearset = "G35"
model = "hertz"
[sweep]
drive = ["concave", "convex"]
spiral_angle = 26.5
P = -0.1
E = { from = -0.2, to = 0.2, count = 3 }
[tolerance]
G = { sigma = 0.03 }
"""
TRIALS = 'format = 1\n[[trial]]\ngear_convex = ["toe", 0.7]\n[[trial]]\nP = -0.1\ngear_concave = [0.5, 0.6]\n'
TEXTS = {
    "gear set": (ROOT / "machine_settings" / "conveyor.toml").read_text(encoding="utf-8"),
    "study": STUDY,
    "drivetrain": (ROOT / "studies" / "mill_reducer.toml").read_text(encoding="utf-8"),
    "trials": TRIALS,
}
TEXTS = {kind: re.sub(r"#.*", "", text) for kind, text in TEXTS.items()}


def read_trials(path):
    return job_from_toml(read_text(path), str(path)).trial


READERS = {
    "gear set": bevelsim.load,
    "study": lambda path: read_plan(path).file,
    "drivetrain": lambda path: read_table(TrainFile, read_text(path), str(path), 1),
    "trials": read_trials,
}
FORMS = {
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "UTF-16 without a mark": lambda text: text.encode("utf-16-be"),
    "Windows-1252": lambda text: f"# Getriebe für 35°\n{text}".encode("cp1252"),
    "Shift JIS": lambda text: f"# まがりばかさ歯車の表\n{text}".encode("shift_jis"),
    "CRLF": lambda text: text.replace("\n", "\r\n"),
    "upper-case keys": lambda text: re.sub(r"\w+ =|(?m:^\[.*\]$)", lambda key: key[0].upper(), text),
    "upper-case choices": lambda text: re.sub(
        r'"(ball|taper|key|hertz|convex|toe|face to face)"', lambda m: m[0].upper(), text
    ),
    "numbers in quotes": lambda text: re.sub(r"= (-?\d[\d.e]*)", r'= "\1"', text),
    "Unicode minus": lambda text: text.replace("= -", "= −"),
    "typographic quotes": lambda text: re.sub(r'"([^"]*)"', r"“\1”", text),
}


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("kind", READERS)
def test_an_ordinary_file_reads_as_a_clean_one(written, kind, form):
    assert FORMS[form](TEXTS[kind]) != TEXTS[kind] or kind == "trials"
    assert READERS[kind](written(FORMS[form](TEXTS[kind]), "typed.toml")) == READERS[kind](
        written(TEXTS[kind])
    )


@pytest.mark.parametrize(
    "name, encoding", [("Kegelrad für Mühle", "cp1252"), ("ミル用歯車", "shift_jis"), ("Ø 72 µ", "utf-16")]
)
def test_a_name_keeps_its_letters(written, name, encoding):
    assert bevelsim.load(written(f'name = "{name}"\n{SMALLEST}'.encode(encoding))).name == name


@pytest.mark.parametrize("typed", ["26°30'", "26D 30M", "26:30", "26º 30′", "26.5°"])
@pytest.mark.parametrize("quote", ['"', ""])
def test_angles_from_a_shop_sheet(written, typed, quote):
    angle, reducer = (
        quote + typed + quote,
        (ROOT / "studies" / "reducer_17kw.toml").read_text(encoding="utf-8"),
    )
    assert bevelsim.load(written(SMALLEST.replace("35", angle))).pair.spiral_angle == 26.5
    assert READERS["study"](written(STUDY.replace("26.5", angle))).sweep["spiral_angle"] == 26.5
    assert (
        READERS["drivetrain"](written(reducer.replace("angle = 21", f"angle = {angle}"))).stage[0].helix_angle
        == 26.5
    )


@pytest.mark.parametrize("typed, hand", [('"LH"', "left"), ("RH", "right"), ('"Right"', "right")])
def test_hands(written, typed, hand):
    assert bevelsim.load(written(f"{SMALLEST}pinion_hand = {typed}")).pair.pinion_hand == hand


def test_a_cradle_angle_from_0_to_360():
    table = table_of(CROSSCHECK)
    turned = edited(table, pinion__concave__cradle_angle=table["pinion"]["concave"]["cradle_angle"] + 360)
    assert bevelsim.analyze(turned).te_arcsec == pytest.approx(bevelsim.analyze(CROSSCHECK).te_arcsec)


@pytest.mark.parametrize(
    "kind, old, comma, typo, nearest",
    [
        ("gear set", "face_width = 20", "face_width = 20,5", "face_widht = 20", "face_width"),
        ("study", "P = -0.1", 'P = "-0,1"', "torqe = 1", "torque"),
        ("drivetrain", "overload = 1.75", "overload = 1,75", "overlod = 1.75", "overload"),
        ("trials", "P = -0.1", "P = -0,1", "backlsh = 0.1", "backlash"),
    ],
)
def test_what_is_unsure_is_refused_with_its_line(written, kind, old, comma, typo, nearest):
    text, read = TEXTS[kind], READERS[kind]
    line = text[: text.index(old)].count("\n") + 1
    with pytest.raises(bevelsim.InputError, match=f"line {line}: .*decimal point"):
        read(written(text.replace(old, comma)))
    with pytest.raises(bevelsim.InputError, match=f"line {line}: .*did you mean {nearest}"):
        read(written(text.replace(old, typo)))
    with pytest.raises(bevelsim.InputError, match="needs a newer release"):
        read(written(text.replace("format = 1", "format = 2\nnovelty = 1")))
    with pytest.raises(bevelsim.InputError, match="larger than the limit"):
        read(written(text + "#" * 1_000_000))


def slips(source):
    table = table_of(source)
    pinion, gear = table["pinion"], table["gear"]

    def swapped(member):
        return {f"{member}__concave": table[member]["convex"], f"{member}__convex": table[member]["concave"]}

    return [
        ({"gear__convex__point_radius": 2 * gear["convex"]["point_radius"]}, "diameter"),
        ({"pinion__concave__point_radius": 2 * pinion["concave"]["point_radius"]}, "diameter"),
        ({"pair__cutter_radius": 2 * gear["convex"]["point_radius"]}, "diameter"),
        ({"pinion__convex__radial": pinion["convex"]["radial"] / 25.4}, "inches"),
        ({"pair__face_width": 0.79}, "inches"),
        ({"pinion__concave__cradle_angle": -pinion["concave"]["cradle_angle"]}, "wrong hand"),
        ({"pair__pinion_hand": "right"}, "wrong hand"),
        (swapped("gear"), "swapped"),
        (swapped("pinion"), "swapped"),
        ({"pair__spiral_angle": table["pair"]["spiral_angle"] - 10}, r"\[pair\]"),
        ({"pair__pressure_angle": 25}, r"\[pair\]"),
        ({"pair__pinion_teeth": 17}, r"\[pair\]"),
        ({"pair__gear_teeth": 37}, r"\[pair\]"),
        ({"pair__module": 4.5}, r"\[pair\]"),
        ({"pair__shaft_angle": 85}, r"\[pair\]"),
    ]


@pytest.mark.parametrize(
    "source, change, message",
    [
        (source, *slip)
        for source in (CROSSCHECK, ROOT / "machine_settings" / "G35.toml")
        for slip in slips(source)
    ],
)
def test_the_usual_slips(source, change, message):
    with pytest.raises(bevelsim.InputError, match=message):
        bevelsim.analyze(edited(table_of(source), **change))


def test_an_inch_file_that_does_not_say_so(written):
    with pytest.raises(bevelsim.InputError, match="inch"):
        bevelsim.analyze(written(NASA.read_text(encoding="utf-8").replace('units = "inch"', "")))


def test_limits(written):
    with pytest.raises(bevelsim.InputError, match="gear_teeth: must be less than or equal to 1000"):
        bevelsim.new(18, 10**9, 4)
    with pytest.raises(bevelsim.InputError, match="positions: must be from 2 to 10,000"):
        bevelsim.analyze("G35", positions=10**9)
    with pytest.raises(bevelsim.InputError, match="the limit is 100,000,000"):
        read_plan(written(STUDY.replace("count = 3", "count = 1000000000000")))
    with pytest.raises(bevelsim.InputError, match="stage: has more than the limit of 20"):
        bevelsim.drivetrain(
            written("power_kw = 1\nspeed_rpm = 1\n" + '[[stage]]\ntype = "bevel"\ngearset = "G35"\n' * 21)
        )


VALUES = [
    "0",
    "-1",
    "0.001",
    "0.5",
    "3",
    "89",
    "1e5",
    "1e30",
    "1e-30",
    "nan",
    "inf",
    "true",
    '""',
    '"x"',
    "[]",
    "{}",
]
VALUES += ["[1, 2]", "[{}]", "[[1]]", "{ a = 1 }", "1979-05-27", "9" * 400, '"\\u0000"', '"/"']


@st.composite
def damaged(draw, text):
    for _ in range(draw(st.integers(1, 2))):
        pattern, replacements = draw(
            st.sampled_from(
                [(r'(?<== )(?:"[^"]*"|[-\d.e]+)', VALUES)] * 4
                + [(r"(?m)^.+$", ["", "[x]"]), (r"(?m)(?<== ).+$", VALUES)]
            )
        )
        start, end = draw(st.sampled_from([match.span() for match in re.finditer(pattern, text)]))
        text = text[:start] + draw(st.sampled_from(replacements)) + text[end:]
    content, place = text.encode(), draw(st.integers(0, 8 * len(text)))
    return (
        content
        if place > len(content)
        else content[:place]
        + draw(st.binary(max_size=3))
        + content[place + draw(st.sampled_from([0, 1, 9999])) :]
    )


def run_study(path):
    plan = read_plan(path)
    return list(plan.cases_of(plan.block(0))), plan.design_table(0), plan.fingerprint


@pytest.mark.slow
@pytest.mark.parametrize(
    "text, run",
    [
        (CROSSCHECK.read_text(encoding="utf-8"), lambda path: bevelsim.analyze(path, 40)),
        (
            (ROOT / "machine_settings" / "G35.toml").read_text(encoding="utf-8")
            + TEXTS["gear set"][TEXTS["gear set"].index("[rating]") :],
            lambda path: bevelsim.mounting(path, 80),
        ),
        (STUDY, run_study),
        (TEXTS["drivetrain"], bevelsim.drivetrain),
        ((ROOT / "studies" / "reducer_17kw.toml").read_text(encoding="utf-8"), bevelsim.drivetrain),
        (TRIALS, read_trials),
    ],
    ids=["settings", "mounting", "study", "mill", "reducer", "trials"],
)
def test_a_damaged_file_gives_a_result_or_our_own_error(tmp_path, text, run):
    @settings(max_examples=100)
    @given(damaged(text))
    def attempt(content):
        (tmp_path / "damaged.toml").write_bytes(content)
        with contextlib.suppress(bevelsim.BevelsimError):
            result = run(tmp_path / "damaged.toml")
            if hasattr(result, "to_dict"):
                json.dumps([result.to_dict(), repr(result)], allow_nan=False)

    attempt()
