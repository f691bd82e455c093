"""--plot plan.html in headless Chromium. Tiles come from a mock."""

import html
import io
import math
import os
from pathlib import Path

import pytest
from maps import PHONE, TILE, Map, is_purple, northing, number, serve_tiles, tile_server, watched_page
from PIL import Image
from plans import SHOWN_NAMES, awkward, one_size, solved
from playwright.sync_api import expect
from pyproj import Geod
from support import BINARY, PRUT, RADARS, run

EARTH = Geod(ellps="WGS84")


@pytest.fixture(scope="module")
def prut(tmp_path_factory):
    path = tmp_path_factory.mktemp("prut") / "plan.html"
    return path, solved("plan", [RADARS, "--route", PRUT], path)


@pytest.fixture
def show(browser):
    """Opens a file. By the end of the test it must have had no error, and have asked for nothing."""
    opened = []

    def open_file(path, **options):
        page, faults, requests = watched_page(browser, offline=True, **options)
        page.goto(path.as_uri())
        opened.append((path, faults, requests))
        return Map(page)

    yield open_file
    for path, faults, requests in opened:
        assert (faults, requests) == ([], [path.as_uri()])


def assert_card_shows(view, sensor):
    expect(view.card.locator("h3")).to_have_text(sensor["name"])
    facts = view.facts()
    assert facts["lat, lon"] == f"{sensor['latitude']:.6f}, {sensor['longitude']:.6f}"
    assert [number(facts[key]) for key in ("diameter", "cost")] == pytest.approx(
        [sensor["diameter"], sensor["cost"]], rel=1e-4
    )


def test_figures_summary_scale_and_cards_are_those_of_the_plan(show, prut):
    path, plan = prut
    view = show(path, viewport={"width": 1200, "height": 720})
    figures = view.facts(".figures")
    assert [number(figures[key]) for key in ("cost", "lower bound")] == pytest.approx(
        [plan["cost"], plan["lower_bound"]], abs=0.5
    )
    assert 100 * plan["gap"] <= number(figures["gap"]) <= 101 * plan["gap"]
    for model in plan["summary"]:
        row = view.root.locator(".models tr", has=view.page.get_by_text(model["name"], exact=True))
        _, used, cost = row.locator("td").all_text_contents()
        assert used == f"{model['used']} of {model['in_stock']}"
        assert cost == (f"{model['cost']:,.0f}" if model["used"] else "–")

    bar, (x, y) = view.root.locator(".scale"), view.spot(0.5, 0.5)
    metres = EARTH.inv(*view.position(x, y), *view.position(x + bar.bounding_box()["width"], y))[2]
    assert bar.text_content().endswith(" km") and metres == pytest.approx(1000 * number(bar.text_content()), rel=0.02)

    for sensor in (plan["discs"][0], plan["discs"][-1], plan["discs"][4]):
        view.click(sensor)
        assert_card_shows(view, sensor)
    if screenshot := os.environ.get("LINECOVER_SCREENSHOT"):
        view.page.mouse.move(0, 0)
        view.settle()
        view.page.screenshot(path=Path(screenshot).with_name("plan-map.png"))
    # The button stays under the mouse.
    view.button("Next").hover()
    for sensor in plan["discs"][5:8]:
        view.page.mouse.down()
        view.page.mouse.up()
        view.settle()
        assert_card_shows(view, sensor)
    view.page.keyboard.press("p")
    assert_card_shows(view, plan["discs"][6])
    view.page.mouse.click(*view.spot(0.1, 0.8))
    expect(view.card).to_be_hidden()


def test_mouse_wheel_keys_and_buttons_move_the_map(show, prut):
    path, plan = prut
    view, sensor = show(path), plan["discs"][4]
    place = (sensor["longitude"], sensor["latitude"])
    x, y = view.survey()(*place)
    scale = view.pixels_a_degree

    def assert_view(right, down, zoom):
        assert view.survey()(*place) == pytest.approx((x + right, y + down), abs=2)
        assert view.pixels_a_degree == pytest.approx(zoom * scale, rel=1e-3)

    view.drag((x, y), 120, -70)
    assert_view(120, -70, 1)
    expect(view.card).to_be_hidden()
    view.page.mouse.move(x + 120, y - 70)
    view.page.mouse.wheel(0, -240)
    assert_view(120, -70, 2)
    for key in ("ArrowRight", "ArrowUp", "+", "-"):
        view.page.keyboard.press(key)
    assert_view(40, 10, 2)
    view.button("Show all").click()
    assert_view(0, 0, 1)
    for action, zoom in [(view.button("Zoom out").click, 0.5), (view.button("Zoom in").click, 1)]:
        action()
        view.survey()
        assert view.pixels_a_degree == pytest.approx(zoom * scale, rel=1e-3)
    view.page.mouse.dblclick(x, y)
    view.page.keyboard.press("Escape")
    assert_view(0, 0, 2)


def test_on_a_phone_fingers_drag_pinch_and_tap(show, prut):
    path, plan = prut
    view, sensor = show(path, **PHONE), plan["discs"][4]
    assert view.page.evaluate("document.documentElement.scrollWidth") == view.box["width"] == 375
    assert view.box["height"] > 330
    place, device = (sensor["longitude"], sensor["latitude"]), view.page.context.new_cdp_session(view.page)
    x, y = view.survey()(*place)
    scale = view.pixels_a_degree

    def touch(*moments):
        for at, fingers in enumerate([*moments, []]):
            points = [{"x": x + right, "y": y + down, "id": id} for id, (right, down) in enumerate(fingers)]
            kind = "touchStart" if at == 0 else "touchMove" if fingers else "touchEnd"
            device.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})

    touch(*([(-spread, 0), (spread, 0)] for spread in (30, 50, 70, 90)))
    touch(*([(step, step)] for step in (0, 20, 40)))
    assert view.survey()(*place) == pytest.approx((x + 40, y + 40), abs=2)
    assert view.pixels_a_degree == pytest.approx(3 * scale, rel=0.01)
    view.page.touchscreen.tap(x + 46, y + 34)
    assert_card_shows(view, sensor)
    expect(view.card).to_be_in_viewport(ratio=1)
    view.root.get_by_label("generated sites").tap()
    expect(view.root.get_by_label("generated sites")).to_be_checked()


def test_the_background_is_fetched_only_after_the_click_and_lies_in_its_place(browser, prut):
    page, faults, requests = watched_page(browser)
    tiles = serve_tiles(page)
    page.goto(prut[0].as_uri())
    view = Map(page)
    view.drag(view.spot(0.5, 0.5), 30, 30)
    view.click(prut[1]["discs"][0])
    page.keyboard.press("Escape")
    assert requests == [prut[0].as_uri()] and page.locator("a").count() == 0

    view.button("Background map").click()
    expect(view.root.locator(".credit")).to_contain_text("OpenStreetMap contributors, SRTM · style © OpenTopoMap")
    view.settle()
    ((host, level),) = {TILE.fullmatch(tile.url).groups()[:2] for tile in tiles}
    assert host == "a.tile.opentopomap.org" and len(tiles) < 40
    spots = [view.spot(0.02 + 0.03 * step, 0.6 + 0.03 * step) for step in range(10)]
    positions, colours = [view.position(*spot) for spot in spots], view.colours()
    for spot, (longitude, latitude) in zip(spots, positions, strict=True):
        column, row = (2 ** int(level) * (0.5 + degrees / 360) for degrees in (longitude, -northing(latitude)))
        if min(abs(edge - round(edge)) for edge in (column, row)) > 0.01:
            assert (colours(*spot)[0] > colours(*spot)[1]) == (math.floor(column) + math.floor(row)) % 2
    assert not faults

    page.route(TILE, lambda route: route.fulfill(status=403))
    view.button("Zoom in").click()
    expect(view.root.get_by_role("alert")).to_contain_text("did not load from a.tile.opentopomap.org")
    view.button("Background map").click()
    expect(view.root.get_by_role("alert")).to_be_hidden()
    asked = len(requests)
    view.button("Zoom in").click()
    view.settle()
    assert len(requests) == asked


def test_opentopomap_is_not_asked_for_levels_that_it_lacks(browser, tmp_path):
    solved("solve", one_size(tmp_path, [[10, 50], [10.002, 50]], 0.1), tmp_path / "plan.html")
    page, _, _ = watched_page(browser)
    tiles = serve_tiles(page)
    page.goto((tmp_path / "plan.html").as_uri())
    view = Map(page)
    view.button("Background map").click()
    red, green, _ = view.colours()(*view.spot(0.5, 0.05))
    assert abs(red - green) > 100 and {TILE.fullmatch(tile.url)[2] for tile in tiles} == {"13"}


def test_the_users_own_server_gives_the_background_as_deep_as_it_goes(browser, tmp_path):
    with tile_server(deepest=9) as (origin, asked):
        flags = ["--tiles", origin + "/{z}/{x}/{-y}.png?key=a&b", "--tiles-credit", "© <b>Survey</b>"]
        solved("solve", [*one_size(tmp_path, [[10, 50], [10.1, 50]], 4), *flags], tmp_path / "plan.html")
        assert f"img-src data: {origin};" in (tmp_path / "plan.html").read_text()
        page, _, requests = watched_page(browser)
        page.goto((tmp_path / "plan.html").as_uri())
        view = Map(page)
        assert not asked
        view.button("Background map").click()
        assert view.colours()(*view.spot(0.5, 0.05))[1] == 255
        expect(view.root.locator(".credit")).to_have_text("© <b>Survey</b>")
        expect(view.root.get_by_role("alert")).to_be_hidden()
        assert "/9/270/338.png?key=a&b" in asked and all(url.startswith(origin) for url in requests[1:])
        page.emulate_media(media="print")
        expect(view.root.locator(".sheet")).to_contain_text("Survey")
        printed = Image.open(io.BytesIO(view.root.locator(".sheet").screenshot())).convert("RGB")
        assert printed.getpixel((50, 50))[0] < 200


@pytest.mark.parametrize(
    "address",
    [
        "tiles.invalid/{z}/{x}/{y}",
        "ftp://tiles.invalid/{z}/{x}/{y}",
        "https://tiles.invalid/{z}/{x}",
        "https://tiles.invalid/{z}/{x}/{y}?key={key}",
        "https://me:secret@tiles.invalid/{z}/{x}/{y}",
        'https://tiles.invalid; script-src *"/{z}/{x}/{y}',
        "https://*.invalid/{z}/{x}/{y}",
    ],
)
def test_an_address_that_cannot_serve_tiles_is_refused(tmp_path, address):
    run(BINARY, "plan", RADARS, "--route", PRUT, "--plot", tmp_path / "plan.html", "--tiles", address, code=2)
    assert not (tmp_path / "plan.html").exists()


def test_the_policy_stops_what_the_page_does_not_need(browser, prut):
    page, _, _ = watched_page(browser, offline=True)
    page.goto(prut[0].as_uri())
    attempts = """() => new Promise((done) => {
        const stopped = new Set();
        addEventListener("securitypolicyviolation", (event) => {
            if (stopped.add(event.effectiveDirective).size == 3) done([...stopped]);
        });
        fetch("https://mock.invalid/").catch(() => {});
        new Image().src = "https://mock.invalid/a.png";
        document.body.append(Object.assign(document.createElement("script"), {text: "document.title = 'ran'"}));
        setTimeout(() => done([...stopped]), 20000);
    })"""
    page.route("https://mock.invalid/**", lambda route: route.fulfill(body=""))
    assert sorted(page.evaluate(attempts)) == ["connect-src", "img-src", "script-src-elem"]
    assert page.title() == "Sensor plan"


def test_it_works_in_the_frame_of_a_notebook_and_shows_its_errors(browser, prut, tmp_path):
    def notebook(name, text):
        frame = f'<iframe sandbox="allow-scripts" srcdoc="{html.escape(text)}" width="900" height="500"></iframe>'
        (tmp_path / name).write_text(f'<meta charset="utf-8">{frame}')
        return (tmp_path / name).as_uri()

    text = prut[0].read_text()
    page, faults, requests = watched_page(browser, offline=True)
    page.goto(notebook("whole.html", text))
    view = Map(page, page.frame_locator("iframe"))
    assert view.box["height"] == 500
    view.drag(view.spot(0.5, 0.5), 20, 20)
    view.click(prut[1]["discs"][2])
    assert_card_shows(view, prut[1]["discs"][2])
    assert not faults and len(requests) == 1

    page.goto(notebook("damaged.html", text.replace('{"ground":', "{")))
    expect(page.frame_locator("iframe").get_by_role("alert")).to_contain_text("The map has failed")
    expect(page.frame_locator("iframe").locator("main")).to_contain_text("× Kestrel X-band")
    assert len(faults) == 1


def test_names_stay_text_and_each_layer_has_a_switch(show, tmp_path):
    plan = solved("plan", awkward(tmp_path), tmp_path / "plan.html")
    view = show(tmp_path / "plan.html")
    assert view.root.locator(".models label").all_text_contents() == SHOWN_NAMES
    for sensor in plan["discs"]:
        view.page.locator(".surface").press("n")
        assert_card_shows(view, {**sensor, "name": SHOWN_NAMES[sensor["row"] - 1]})
        assert view.facts()["site"] == SHOWN_NAMES[sensor["site"] - 1]
    for place, words in [
        (plan["installed"][0], SHOWN_NAMES[1] + " old"),
        ({"longitude": 30.3, "latitude": 49.93}, "forbidden"),
    ]:
        view.page.keyboard.press("Escape")
        view.click(place)
        expect(view.card).to_contain_text(words)
    view.page.keyboard.press("Escape")
    assert (view.page.title(), view.page.locator("img, script").count()) == ("Sensor plan", 2)

    pixel, first = view.survey(), next(sensor for sensor in plan["discs"] if sensor["row"] == 1)
    witnesses = {
        "model 1": (first["longitude"] + 0.01, 50.015),
        "installed": (30.61, 50.015),
        "sites": (30.2, 50.06),
        "forbidden": (30.23, 49.92),
        "lines": (30.33, 50),
    }
    before = view.colours()
    for layer in witnesses:
        view.root.locator(f"input[name='{layer}']").uncheck()
        after = view.colours()
        changed = [name for name, place in witnesses.items() if before(*pixel(*place)) != after(*pixel(*place))]
        assert changed in ([layer], [layer, "lines"])
        before = after


def test_without_a_cover_the_map_shows_why(show, tmp_path):
    plan = solved("plan", awkward(tmp_path, east=30.8), tmp_path / "plan.html", code=4)
    view, (stretch,) = show(tmp_path / "plan.html"), plan["uncovered"]
    expect(view.root.locator(".heading")).to_contain_text("No cover exists")
    expect(view.root.locator(".cause")).to_contain_text("No site can reach")
    pixel, colours = view.survey(), view.colours()
    assert colours(*pixel(30.75, 50)) == (224, 0, 27) != colours(*pixel(30.45, 50))
    view.click({"longitude": 30.78, "latitude": 50})
    assert number(view.facts()["length"]) == pytest.approx(stretch["length"], rel=1e-5)


@pytest.mark.parametrize(
    ("line", "diameter"),
    [([[179.7, -17], [-179.6, -16.9]], 30), ([[170, 80], [-150, 82]], 500), ([[0, 0], [0.002, 0]], 0.15)],
)
def test_discs_have_their_true_shape_anywhere(show, tmp_path, line, diameter):
    plan = solved("solve", one_size(tmp_path, line, diameter), tmp_path / "plan.html")
    view, sensors = show(tmp_path / "plan.html"), plan["discs"]
    pixel, colours = view.survey(), view.colours()
    for sensor in sensors:
        for azimuth in (0, 20, 160, 180):
            for share in (0.96, 1.04):
                place = EARTH.fwd(sensor["longitude"], sensor["latitude"], azimuth, 500 * diameter * share)[:2]
                nearest = min(EARTH.inv(*place, other["longitude"], other["latitude"])[2] for other in sensors)
                assert is_purple(colours(*pixel(*place))) == (nearest < 500 * diameter), (sensor, azimuth, share)
    view.click(sensors[-1])
    assert_card_shows(view, sensors[-1])
    assert number(view.facts()["along the route"]) == pytest.approx(sensors[-1]["center"], rel=1e-5)


def test_a_plan_round_the_pole_is_seen_from_above_it(show, tmp_path):
    line = [[0, 88], [120, 88], [-120, 88], [0, 89.9]]
    plan = solved("solve", one_size(tmp_path, line, 300), tmp_path / "plan.html")
    view = show(tmp_path / "plan.html")
    expect(view.button("Background map")).to_be_disabled()
    colours, covered = view.colours(), []
    for spot in (view.spot(right / 8, down / 7) for right in range(1, 8) for down in range(1, 7)):
        place = view.position(*spot)
        nearest = min(EARTH.inv(*place, sensor["longitude"], sensor["latitude"])[2] for sensor in plan["discs"])
        if abs(nearest - 150e3) > 5e3 and max(colours(*spot)) > 190:
            covered.append(is_purple(colours(*spot)))
            assert covered[-1] == (nearest < 150e3), place
    assert 10 < sum(covered) < len(covered)


def test_each_of_5000_sensors_can_be_reached(show, tmp_path):
    line = [[-120 + 50 * (step // 2 % 2), 30 + 2 * ((step + 1) // 2)] for step in range(1, 13)]
    plan = solved("solve", one_size(tmp_path, line, 5), tmp_path / "plan.html")
    view, sensor = show(tmp_path / "plan.html"), plan["discs"][2500]
    assert len(plan["discs"]) > 5000 and (tmp_path / "plan.html").stat().st_size < 1e6
    for _ in range(3):
        view.page.mouse.move(*view.survey()(sensor["longitude"], sensor["latitude"]))
        for _ in range(2):
            view.page.mouse.wheel(0, -240)
    view.click(sensor)
    assert_card_shows(view, sensor)
