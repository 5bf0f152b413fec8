"""The Explore and Design pages in Chromium."""

import json
import re
import shlex

import pytest
from pages import phone, served, server, type_in
from playwright.sync_api import expect
from samples import SMALLEST, command

import bevelsim
from bevelsim.gearset.storage import to_toml

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def address():
    with served() as found:
        yield found


@pytest.fixture
def page(address):
    with phone(address) as opened:
        yield opened


def open_example(page, address, name):
    page.goto(f"{address}explore")
    page.check("[value=shipped]")
    page.select_option("[name=shipped]", name)
    page.click("text=Use this set")
    expect(page.locator("#command")).to_contain_text("bevelsim analyze")


def enter(page, **fields):
    for name, value in fields.items():
        page.fill(f"#controls [name={name}]", str(value))
        page.locator(f"#controls [name={name}]").blur()


def shows(page, result):
    expect(page.locator("#error-caption")).to_contain_text(f"{result.te_arcsec:.2f}″ peak")
    expect(page.locator("#patterns .chosen .figures")).to_contain_text(f"{result.peak_stress_mpa:,.0f} MPa")


def saved(page, button, folder):
    with page.expect_download() as download:
        page.click(button)
    download.value.save_as(folder / download.value.suggested_filename)
    return folder / download.value.suggested_filename


def as_in_the_terminal(page, folder, monkeypatch):
    """Save the set, run the page's command and its Python, and hold the page against both."""
    monkeypatch.chdir(folder)
    file = saved(page, "#save-set", folder)
    _, *arguments = shlex.split(page.inner_text("#command"))
    printed = json.loads(command(*arguments, "--json").stdout)
    names = {}
    exec(page.inner_text("#python"), names)
    assert names["result"].te_arcsec == printed["te_arcsec"]
    shows(page, names["result"])
    return bevelsim.load(file), printed


def test_a_changed_set_outlasts_a_reload_and_its_file_gives_the_pages_numbers(
    page, address, written, tmp_path, monkeypatch
):
    file = written('name = "<img src=x>"\n' + SMALLEST)
    page.goto(f"{address}explore")
    page.check("[value=file]")
    page.set_input_files("[name=file]", file)
    expect(page.locator("#set-title")).to_contain_text("<img src=x>")
    enter(page, torque=83.5, E="0,1")
    shows(page, bevelsim.analyze(file, 83.5, E=0.1))
    page.click("#pin")

    page.click("#finish-panel summary")
    page.click("#figures-panel summary")
    enter(page, pinion_tip_relief=0.012, convex_twist=0.004, spiral_angle=30, wanted_te_arcsec=25)
    page.select_option("#case [name=drive]", "convex")
    changes = {"tip_relief": 0.012, "convex": {"modification": {"twist": 0.004}}}
    expected = bevelsim.load(file).replace(spiral_angle=30, wanted_te_arcsec=25, pinion=changes)
    shows(page, bevelsim.analyze(expected, 83.5, "coast", E=0.1))

    page.goto(address)
    page.goto(f"{address}explore")
    expect(page.locator("#command")).to_contain_text("--torque 83.5 -E 0.1 --drive coast")
    gears, _ = as_in_the_terminal(page, tmp_path, monkeypatch)
    assert (gears.pair.spiral_angle, gears.pinion.tip_relief) == (30, 0.012)
    assert "ISO-10303-21" in saved(page, "#save-step", tmp_path).read_text()[:20]

    page.click("#to-pinned")
    shows(page, bevelsim.analyze(file, 83.5, E=0.1))


def test_a_sets_own_flanks_stay_until_new_ones_are_asked_for(page, address):
    open_example(page, address, "winch")
    enter(page, torque=900)
    own = bevelsim.analyze("winch", 900)
    shows(page, own)
    page.click("#figures-panel summary")
    expect(page.locator("[name=wanted_x]")).to_be_disabled()
    expect(page.locator("[name=wanted_x]")).to_have_value(f"{bevelsim.analyze('winch').pattern.x:.2f}")
    page.click("#derive")
    expect(page.locator("[name=wanted_x]")).to_have_value("0.5")
    expect(page.locator("#patterns .chosen .scale")).to_contain_text("edge")

    enter(page, face_width=500)
    expect(page.locator("#cutting .general")).to_contain_text("The flanks are as they were")
    expect(page.locator("#cutting [name=face_width]")).to_have_value("45.2")
    page.click("#as-opened")
    shows(page, own)
    page.select_option("#case [name=drive]", "convex")
    page.click("#reset")
    expect(page.locator("#case [name=drive]")).to_have_value("concave")


def test_an_inch_set_on_its_mounting(page, address, written, tmp_path, monkeypatch):
    file = written(to_toml(bevelsim.load("conveyor").replace(units="inch")))
    page.goto(f"{address}explore")
    page.check("[value=file]")
    page.set_input_files("[name=file]", file)
    enter(page, torque=160, P=0.0005)
    result = bevelsim.analyze(file, 160, P="0.0005in")
    shows(page, result)
    expect(page.locator("#rows")).to_contain_text(f"Deflection{result.mounting.total.E / 25.4:.4f}")
    assert " mm" not in page.inner_text("#results")
    _, printed = as_in_the_terminal(page, tmp_path, monkeypatch)
    assert "looks_like_inches" not in printed["warning_codes"]


def test_each_control_has_a_name_and_a_phone_on_its_side_shows_the_sliders(page, address):
    open_example(page, address, "G35")
    names = page.locator("#controls input").evaluate_all("fields => fields.map(field => field.ariaLabel)")
    assert all(names) and len(set(names)) == len(names) / 2
    page.set_viewport_size({"width": 640, "height": 340})
    slider = page.get_by_role("slider", name="Offset E")
    slider.click(position={"x": 20, "y": 10})
    expect(page.locator("#command")).to_contain_text("-E -0.")
    page.set_viewport_size({"width": 390, "height": 800})


def test_the_pair_in_3d_runs_no_script_that_the_guard_forbids(page, address):
    complaints = []
    page.on("console", lambda message: "script-src" in message.text and complaints.append(message.text))
    open_example(page, address, "straight")
    page.click("#view-panel summary")
    expect(page.locator("#view:not(.stale) .legend")).to_contain_text("Pinion")
    assert complaints == []


def test_a_job_is_cancelled_while_the_sliders_go_on_and_a_stopped_server_is_told():
    with server("G35") as process, phone(address := process.stdout.readline().split()[-1]) as page:
        try:
            page.goto(f"{address}design")
            type_in(page, ratio=3, torque=900, speed=1500)
            page.click("#run")
            expect(page.locator("#job")).to_contain_text("Sizing")
            page.goto(f"{address}explore")
            enter(page, torque=55)
            shows(page, bevelsim.analyze("G35", 55))
            page.goto(f"{address}design")
            page.click("#job >> text=Cancel")
            expect(page.locator(".general")).to_contain_text("cancelled")
            expect(page.locator("[name=torque]")).to_have_value("900")
            page.goto(f"{address}explore")
            shows(page, bevelsim.analyze("G35", 55))
        finally:
            process.terminate()
        process.wait()
        enter(page, torque=60)
        expect(page.locator("#case .general")).to_contain_text("does not answer")
        expect(page.locator("#bench")).to_have_class(re.compile("stale"))


def test_the_open_set_is_rated_over_a_pasted_table(page, address):
    open_example(page, address, "G35")
    page.goto(f"{address}design")
    page.check("[value=duty]")
    type_in(page, cases="name\ttorque\tspeed\thours\nstart\tmuch\t300\t20")
    page.click("#run")
    expect(page.locator("label:has([name=cases]) .error")).to_contain_text("line 2")
    type_in(page, cases="name\ttorque\tspeed\thours\nstart\t260\t300\t20\nrun\t80\t1500\t10000")
    page.click("#run")
    expect(page.locator(".verdict.passes")).to_contain_text("over 10,020 h")
    page.click("#explore")
    shows(page, bevelsim.analyze("G35", 260))

    enter(page, torque="1,200")
    expect(page.locator("#case .error:not(.general)")).to_contain_text("write 1200 or 1.200")
    page.click("#finish-panel summary")
    enter(page, torque=80, gear_tip_relief="20 um")
    shows(page, bevelsim.analyze(bevelsim.load("G35").replace(gear={"tip_relief": 0.02}), 80))
    page.goto(f"{address}design")
    expect(page.locator("#outdated")).to_be_visible()


def test_from_an_empty_page_to_a_designed_changed_and_saved_set(page, address, tmp_path, monkeypatch):
    page.goto(f"{address}design")
    type_in(page, ratio=2.5, power=12, speed=1450, tolerance=0.03)
    page.click("#run")
    expect(page.locator("#job")).to_contain_text("Sizing")
    page.reload()
    expect(page.locator(".verdict.passes")).to_be_visible(timeout=600_000)
    assert "On the tester" in saved(page, "#save-report", tmp_path).read_text(encoding="utf-8")
    designed = bevelsim.load(saved(page, "#save-set", tmp_path))
    page.click("#explore")
    shows(page, bevelsim.analyze(designed, 79.029))
    page.click("#finish-panel summary")
    enter(page, concave_length_crowning=0.01)
    crowned = designed.replace(pinion={"concave": {"modification": {"length_crowning": 0.01}}})
    shows(page, bevelsim.analyze(crowned, 79.029))
    gears, printed = as_in_the_terminal(page, tmp_path, monkeypatch)
    assert gears.pinion.concave == designed.pinion.concave and printed["rating"]["passes"]
