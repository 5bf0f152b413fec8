"""Tables of load cases, as people save them."""

import pytest
from samples import INCH_AXLE, SMALLEST

import bevelsim
from bevelsim import InputError
from bevelsim.gearset.load_cases import checked_cases
from bevelsim.gearset.storage import to_toml

WANTED = [("start", 1065, 740, 0.5, "drive", -0.14), ("#2 back", 484, 1480, 34000, "coast", 0)]


def read(tmp_path, text, encoding="utf-8"):
    (tmp_path / "cases.csv").write_bytes(text.encode(encoding))
    return checked_cases(tmp_path / "cases.csv")


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("name,torque,speed,hours,drive,E\nstart,1065,740,0.5,,-0.14\n#2 back,484,1480,34000,coast,\n", "utf-8-sig"),
        ("sep=;\r\nName;Torque;Speed;Hours;Drive;E;;\r\nstart;1.065;740;0,5;Drive;-0,14;;\r\n;;;\r\n"
         "#2 back;484;1.480;34.000;Coast;0;;\r\n", "cp1252"),
        ("Torque, speed and time of a crusher\n\nCase\tTorque (kN·m)\tSpeed [1/min]\tHours (h)\tSide\tE (µm)\tNotes\n"
         "start\t1.065\t740\t0.5\tconcave\t−140\tcold\n# measured\n"
         "#2 back\t0.484\t1480\t34 000\tconvex\t0\t\n", "utf-16"),
        (',name,torque,speed,hours,drive,E,# gear\n,,Nm,rpm,h,,um\n0,start,"1,065",740,0.5,drive,-140,1\n'
         '1,#2 back,484,"1,480","34,000",coast,0,R', "utf-8"),
    ],
)  # fmt: skip
def test_the_same_table_in_other_spellings(tmp_path, text, encoding):
    cases = read(tmp_path, text, encoding)
    assert [(case.name, case.torque, case.speed, case.hours, case.drive, case.E) for case in cases] == [
        pytest.approx(row) for row in WANTED
    ]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("torque;hours\n1.065;20\n", "line 2: torque: 1.065 may mean 1065"),
        ("torque,huors\n80,20\n", "line 1: there is no column 'huors'; did you mean hours"),
        ("torque,hours (%)\n80,20\n", "per cent"),
        ("torque (kW),hours\n80,20\n", "torque cannot be in kw"),
        ("torque,hours,Hours\n80,20,20\n", "hours is there twice"),
        ("torque,hours\n80,20\n80,5,20\n", "line 3: '20' has no heading"),
        ("name,torque,hours\na,80,20\nTotal,,20\n", "line 3: 'Total' looks like the sum"),
        ("name,torque,hours\na,80,20\nb,,20\n", "line 3: torque: is required"),
        ("torque,hours\n80,20\n#REF!,20\n", "line 3: torque: must be a number"),
        ('name,torque\n"a,80\nb,90\n', "line 2: .*quotes"),
        ("torque,drive\n80,cost\n", "line 2: drive: .*did you mean coast"),
        ("torque,hours\n", "no load case below"),
        ("80,20\n", "needs a header"),
        ("torque\n" + "1\n" * 100_001, "100,000 load cases"),
    ],
    ids=lambda value: value[:24],
)
def test_a_fault_is_named_by_its_line(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, text)


def test_a_set_in_inches_has_its_own_cases_in_inches_and_a_csv_in_mm(written):
    inline = bevelsim.load(written(INCH_AXLE + "[[load_case]]\ntorque = 100\nhours = 5\nE = 0.01\n"))
    written("torque,hours,E\n100,5,0.254\n", "cases.csv")
    named = bevelsim.load(written('load_cases = "cases.csv"\n' + INCH_AXLE, "named.toml"))
    assert inline.load_case == named.load_case
    assert bevelsim.load(written(to_toml(named), "again.toml")).load_case == named.load_case
    assert not named.replace(load_cases=None).load_case


def test_the_name_of_a_csv_belongs_at_the_top(written):
    with pytest.raises(InputError, match="line 7: pair.load_cases: belongs at the top"):
        bevelsim.load(written(SMALLEST + 'load_cases = "cases.csv"\n'))


def test_a_file_of_another_kind_is_named_as_that(written):
    with pytest.raises(InputError, match=r"another kind of file \(gear set\), and not a CSV"):
        checked_cases(written(SMALLEST))
    with pytest.raises(InputError, match=r"another kind of file \(archive\), and not a CSV"):
        checked_cases(written(b"PK\x03\x04\x81\x8d", "cases.xlsx"))
    with pytest.raises(InputError, match=r"another kind of file \(table\), and not a gear set"):
        bevelsim.load(written("torque,hours\n80,100\n", "cases.csv"))
