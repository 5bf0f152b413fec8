"""The Shim page on a phone, with the slips that a fitter makes."""

import re

import numpy as np
import pytest
from guessed_sets import seen
from pages import choose, phone, served, type_in, use_set
from photographs import SIZE, photograph
from playwright.sync_api import expect
from samples import DATA, INCH_AXLE

import bevelsim

pytestmark = pytest.mark.slow
CALIPERS = {"pinion_teeth": 18, "gear_teeth": 36, "gear_outside_diameter": 146, "face_width": 20}
AXLE = {"pinion_teeth": 11, "gear_teeth": 41, "gear_outside_diameter": 8.8, "face_width": 1.3, "offset": 1.5}


@pytest.fixture(scope="module")
def address():
    with served() as found:
        yield found


@pytest.fixture
def page(address):
    with phone(address) as opened:
        opened.goto(address)
        yield opened


@pytest.fixture
def bench(page):
    """G35, whose pinion sits 0.12 mm too far out on a shim of 1.2 mm."""
    page.on("dialog", lambda dialog: dialog.accept())
    choose(page, source="shipped", shipped="G35")
    use_set(page)
    type_in(page, pinion_shim=1.2)
    choose(page, pinion_shim_way="toward")
    read(page, P=0.12)
    return page


def read(page, P, G=0.0):
    values = seen("G35", [0, P, G])
    names = [f"gear_{side}_{axis}" for side in ("convex", "concave") for axis in "xy"] + ["measured_backlash"]
    type_in(page, **{name: f"{value:.3f}" for name, value in zip(names, np.clip(values, 0, 1), strict=True)})


def advice(page):
    with page.expect_response("**/api/advice") as answer:
        page.click("#advise")
    assert answer.value.ok, answer.value.text()
    expect(page.locator("#advice:not(.stale)")).to_be_visible()
    return page.inner_text("#moves")


def shim_in(text):
    return float(re.search(r"shim of ([\d.]+)", text)[1])


def error_at(page, name):
    return expect(page.locator(f":is(label, fieldset):has([name={name}]) .error"))


def saved(page, path):
    with page.expect_download() as download:
        page.click("#save")
    download.value.save_as(path)
    return path


def open_job(page, path):
    with page.expect_response("**/api/set"):
        page.set_input_files("#open", path)
    expect(page.locator("#work")).to_be_visible()


def test_asking_again_does_not_repeat_a_move_nor_does_a_saved_job_forget_it(bench, tmp_path):
    shim = shim_in(advice(bench))
    assert shim == pytest.approx(1.32, abs=0.011)
    for _ in range(2):
        bench.click("#next")
        assert f"Keep its shim of {shim}" in advice(bench)
    expect(bench.locator("#notes")).to_contain_text("no readings yet")
    job = saved(bench, tmp_path / "job.toml")
    bench.click("#again")
    expect(bench.locator("#trial-number")).to_have_text("trial 1 of 1")
    open_job(bench, job)
    expect(bench.locator("#trial-number")).to_have_text("trial 2 of 2")
    assert float(bench.input_value("[name=pinion_shim]")) == shim
    assert shim_in(advice(bench)) == shim == round(bevelsim.adjust(job).seats.pinion.shim, 2)


def test_another_shim_is_taken_as_fitted_and_an_earlier_trial_can_be_corrected(bench):
    type_in(bench, gear_convex_y=0.69)  # misread
    advice(bench)
    bench.click("#next")
    type_in(bench, pinion_shim=1.4, G=0)
    read(bench, P=-0.08)
    bench.click("#trial-table button >> nth=0")
    read(bench, P=0.12)
    assert shim_in(advice(bench)) == pytest.approx(1.32, abs=0.011)
    expect(bench.locator("#notes")).not_to_contain_text("contradict")


def test_other_gears_get_a_new_job_and_a_second_tab_erases_nothing(bench, address):
    second = bench.context.new_page()
    second.goto(address)
    expect(second.locator("#work")).to_be_visible()
    advice(bench)
    bench.click("#next")
    expect(second.locator("#trial-number")).to_have_text("trial 2 of 2")
    type_in(second, measured_backlash=0.14)
    second.goto(f"{address}explore")
    expect(second.locator("#bench")).to_be_visible()
    bench.reload()
    expect(bench.locator("#trial-number")).to_have_text("trial 2 of 2")
    expect(bench.locator("[name=measured_backlash]")).to_have_value("0.14")
    choose(bench, shipped="G25")
    use_set(bench)
    expect(bench.locator("#trial-number")).to_have_text("trial 1 of 1")
    expect(bench.locator("[name=pinion_shim]")).to_have_value("")


def test_a_fitter_who_thinks_better_of_other_gears_keeps_the_job(page):
    page.on("dialog", lambda dialog: dialog.dismiss())
    choose(page, source="shipped", shipped="G35")
    use_set(page)
    type_in(page, measured_backlash=0.2)
    choose(page, shipped="G25")
    use_set(page)
    assert (page.input_value("[name=shipped]"), page.input_value("[name=measured_backlash]")) == (
        "G35",
        "0.2",
    )


def test_a_file_of_trials_from_a_release_opens(bench):
    trials = DATA / "format_1" / "trials.toml"
    open_job(bench, trials)
    assert advice(bench).splitlines()[0] == bevelsim.adjust("G35", trials=trials).advice[0]


def test_an_inch_file_brings_its_units_and_a_change_of_units_converts(page, written):
    choose(page, source="file")
    assert page.locator("input[type=file][accept*=toml]").count() == 0
    page.set_input_files("[name=file]", written(INCH_AXLE))
    expect(page.locator("#work")).to_be_visible()
    assert page.input_value("[name=units]") == "inch"
    type_in(page, measured_backlash="0,008", gear_convex_x=0.5, gear_convex_y=0.56)
    assert advice(page).count("Leave") == 2
    choose(page, units="mm")
    expect(page.locator("#work")).to_be_visible()
    assert page.input_value("[name=measured_backlash]") == "0.2032"
    type_in(page, measured_backlash="0,2 mm", pinion_shim="1,250")
    choose(page, pinion_shim_way="toward")
    assert "Keep its shim of 1.25 mm" in advice(page)


def test_a_whole_job_on_an_axle_in_inches(page):
    choose(page, units="inch")
    type_in(page, **{name: value for name, value in AXLE.items() if name != "offset"} | {"face_width": 13})
    choose(page, pinion_hand="left")
    page.click("text=Use this set")
    error_at(page, "axes").to_contain_text("Fill this in")
    choose(page, axes="offset", teeth="unsure")
    type_in(page, offset=1.5)
    page.click("text=Use this set")
    error_at(page, "face_width").to_contain_text("to 3.17 in, not 13")
    type_in(page, face_width=1.3)
    use_set(page)

    page.click("text=A first shim")
    type_in(page, pinion_shim=30, old_mark="+3", new_mark="+6", backlash_least=0.008, backlash_most=0.012)
    choose(page, pinion_shim_way="toward")
    page.click("#advise")
    error_at(page, "pinion_shim").to_contain_text("at most 1.3 in for these gears, and not 30")
    type_in(page, pinion_shim=0.039)
    assert shim_in(advice(page)) == 0.036
    page.click("#next")

    type_in(page, gear_convex_x="heel", gear_concave_x="toe", measured_backlash=0.010)
    assert "Do not move the pinion yet" in advice(page)
    expect(page.locator("#next")).to_be_disabled()
    type_in(page, gear_convex_y="face", gear_concave_y="face")
    assert shim_in(advice(page)) > 0.038
    shown = page.inner_text("#advice") + page.inner_text("#job")
    assert not re.search(r"\bmm\b|`|\w_\w|\bfile\b|undercut", shown)
    assert "Pinion too far out, P" in shown and "E is an error of the housing" in shown
    assert len(re.findall(rb"/Type /Page\b", page.pdf(format="A4"))) == 1


def gesture(page, *events):
    """Each event is its kind, with the places of the fingers that are down."""
    session = page.context.new_cdp_session(page)
    for kind, *points in (*events, ("End",)):
        fingers = [{"x": float(x), "y": float(y), "id": index} for index, (x, y) in enumerate(points)]
        session.send("Input.dispatchTouchEvent", {"type": f"touch{kind}", "touchPoints": fingers})


def test_a_tap_places_the_mark_and_a_slide_scrolls(bench):
    drawing = bench.locator("[data-flank=gear_concave] svg")
    drawing.tap(position={"x": 0.55 * drawing.bounding_box()["width"], "y": 50})
    expect(bench.locator("[name=gear_concave_x]")).to_have_value(re.compile(r"0\.5[56]"))
    box = drawing.bounding_box()
    top = bench.evaluate("scrollY")
    places = [(box["x"] + 60, box["y"] + 90 - 15 * step) for step in range(6)]
    gesture(bench, ("Start", places[0]), *(("Move", place) for place in places[1:]))
    expect(bench.locator("[name=gear_concave_x]")).to_have_value(re.compile(r"0\.5[56]"))
    assert bench.evaluate("scrollY") > top


def draw_round(page, outline):
    page.mouse.move(*outline[0])
    page.mouse.down()
    for point in outline[::25]:
        page.mouse.move(*point)
    page.mouse.up()


def test_from_calipers_and_a_photograph_to_a_shim(page, tmp_path):
    sent = []
    page.on("request", lambda each: sent.append(len(each.post_data or "")))
    choose(page, axes="meet", teeth="tapered", pinion_hand="left")
    type_in(page, **CALIPERS | {"face_width": "2o"})
    page.click("text=Use this set")
    error_at(page, "face_width").to_contain_text("Must be a number")
    type_in(page, face_width=20)
    use_set(page)

    gears = bevelsim.new(18, 36, 4, face_width=20)
    readings = seen(gears, [0, 0.12, 0])
    shot = photograph(gears, "convex", readings[:2], 10, 35)
    shot.image.save(tmp_path / "flank.png")
    page.set_input_files("[data-flank=gear_convex] [type=file]", tmp_path / "flank.png")
    step = expect(page.locator("#photograph-step"))
    step.to_contain_text("Corner 1 of 4")
    box = page.locator("canvas").bounding_box()
    middle = np.array([box["x"] + box["width"] / 2, box["y"] + box["height"] / 2])
    left, right, wider = middle - (20, 0), middle + (20, 0), np.array([20, 0])
    gesture(page, ("Start", left), ("Start", left, right), ("Move", left - wider, right + wider))
    step.to_contain_text("Corner 1 of 4")
    assert page.locator("canvas").bounding_box()["width"] > 1.5 * box["width"]
    for _ in range(3):
        page.click("#photograph-out")

    box = page.locator("canvas").bounding_box()
    corners, outline = (each * box["width"] / SIZE[0] + (box["x"], box["y"]) for each in shot[1:3])
    for corner in corners:
        page.touchscreen.tap(*corner)
    draw_round(page, outline + (60, 0))  # a slip, which the next outline replaces
    draw_round(page, outline)
    page.click("#photograph-use")
    expect(page.locator("#photograph")).to_be_hidden()
    found = [float(page.input_value(f"[name=gear_convex_{axis}]")) for axis in "xy"]
    assert found == pytest.approx(shot.centre, abs=0.04)
    assert max(sent) < 3000  # the picture did not go to the server

    type_in(page, gear_concave_x=f"{readings[2]:.2f}", gear_concave_y=f"{readings[3]:.2f}")
    type_in(page, measured_backlash=18, pinion_shim="1,20")
    choose(page, pinion_shim_way="toward")
    page.click("#advise")
    error_at(page, "measured_backlash").to_contain_text("18 hundredths as 0.18")
    page.reload()
    type_in(page, measured_backlash=f"{readings[4]:.2f}")
    assert shim_in(advice(page)) == pytest.approx(1.32, abs=0.04)
    expect(page.locator("#assumed")).to_contain_text("between 30° and 40°")


@pytest.mark.parametrize("seed", [1, pytest.param(2, marks=pytest.mark.slow)])
def test_after_any_actions_the_page_shows_the_shim_of_its_saved_job(bench, seed, tmp_path):
    rng = np.random.default_rng(seed)
    job = tmp_path / "job.toml"

    def size():
        return 25.4 if bench.input_value("[name=units]") == "inch" else 1

    def roll():
        values = seen("G35", [0, 1.32 - size() * float(bench.input_value("[name=pinion_shim]")), 0])
        type_in(
            bench, gear_convex_y=f"{values[1]:.2f}", measured_backlash=f"{max(values[4], 0) / size():.4f}"
        )

    def make_the_move():
        advice(bench)
        bench.click("#next")

    def fit_another_shim():
        make_the_move()
        type_in(bench, pinion_shim=f"{rng.uniform(1.25, 1.38) / size():.4f}")

    def change_units():
        choose(bench, units="inch" if size() == 1 else "mm")

    def correct_the_first():
        if (first := bench.locator("#trial-table button").first).is_enabled():
            first.click()
        type_in(bench, gear_concave_y=f"{rng.uniform(0.66, 0.72):.2f}")

    def drop():
        if bench.is_enabled("#drop"):
            bench.click("#drop")

    actions = [roll, make_the_move, fit_another_shim, change_units, correct_the_first, drop, bench.reload]
    actions.append(lambda: open_job(bench, saved(bench, job)))
    for index in rng.permutation(2 * len(actions)):
        actions[index // 2]()
        expect(bench.locator("#work")).to_be_visible()
        shown = advice(bench)
        from_file = bevelsim.adjust(saved(bench, job))
        assert shim_in(shown) == shim_in(from_file.advice[0])
        assert size() * shim_in(shown) == pytest.approx(from_file.seats.pinion.shim, abs=0.005)
