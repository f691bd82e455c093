"""The files of `linecover curve`, and its slider in headless Chromium."""

import csv
import json
import os
from pathlib import Path
from xml.etree import ElementTree

import openpyxl
import pytest
from maps import PHONE, Map, number, watched_page
from PIL import Image
from plans import solved, walled
from playwright.sync_api import expect
from support import BINARY, RADARS, ROOT, run

INPUTS = [RADARS, "--route", ROOT / "examples/river.geojson"]
COVERED, SKIPPED = (11, 87, 208), (255, 176, 0)


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    folder = tmp_path_factory.mktemp("curve")
    files = [folder / f"curve.{suffix}" for suffix in ("html", "svg", "csv", "xlsx")]
    return folder, solved("curve", [*INPUTS, "--points=10"], *files)


@pytest.fixture
def show(browser):
    """Opens a file. By the end of the test it must have had no error, and have asked for nothing."""
    opened = []

    def open_file(path, **options):
        page, faults, requests = watched_page(browser, offline=True, **options)
        page.goto(path.as_uri())
        opened.append((faults, requests))
        return Map(page), page.get_by_role("slider")

    yield open_file
    assert all(not faults and len(requests) == 1 for faults, requests in opened)


def assert_shows(view, curve, point):
    plan = curve["points"][point - 1]
    expect(view.root.locator(".readout")).to_contain_text(f"Point {point} of {len(curve['points'])}")
    expect(view.root.locator("h2")).to_contain_text(f"{len(plan['discs'])} ")
    assert number(view.facts(".figures")["cost"]) == pytest.approx(plan["cost"], abs=0.5)


def test_every_file_has_the_same_points(made):
    folder, curve = made
    costs = [plan["cost"] for plan in curve["points"]]
    assert [point["cost"] for point in curve["summary"]] == costs and len(costs) == 10
    assert [float(row["cost"]) for row in csv.DictReader((folder / "curve.csv").read_text().splitlines())] == costs
    assert len(ElementTree.parse(folder / "curve.svg").findall(".//{*}circle")) == 10

    book = openpyxl.load_workbook(folder / "curve.xlsx")
    (chart,) = book["Points"]._charts
    assert [cell.value for (cell,) in book["Points"][chart.series[0].yVal.numRef.f.split("!")[1]]] == costs
    titles, *rows = book["Sensors by point"].values
    assert [(row[0], row[titles.index("Covers (km)")]) for row in rows] == [
        (point, sensor["covers"]) for point, plan in enumerate(curve["points"], 1) for sensor in plan["discs"]
    ]


def test_a_point_can_be_cut_out_and_verified(made):
    folder, curve = made
    (folder / "point.json").write_text(json.dumps(curve["points"][4]))
    verdict = json.loads(run(BINARY, "verify", INPUTS[0], folder / "point.json", *INPUTS[1:], "--json"))
    assert verdict["cost"] == pytest.approx(curve["points"][4]["cost"])


def test_keys_and_clicks_move_along_the_curve_and_the_map_keeps_its_view(show, made):
    folder, curve = made
    view, slider = show(folder / "curve.html", viewport={"width": 1100, "height": 700})
    assert_shows(view, curve, 10)
    for _ in range(3):
        slider.press("ArrowLeft")
    assert_shows(view, curve, 7)
    if screenshot := os.environ.get("LINECOVER_SCREENSHOT"):
        slider.blur()
        view.settle()
        view.page.screenshot(path=(path := Path(screenshot).with_name("curve.png")))
        Image.open(path).convert("RGB").quantize(128, Image.Quantize.FASTOCTREE).save(path, optimize=True)

    view.drag(view.spot(0.5, 0.5), 20, -30)
    corners = [view.spot(0.1, 0.2), view.spot(0.8, 0.8)]
    seen = [view.position(*corner) for corner in corners]
    slider.press("Home")
    assert_shows(view, curve, 1)
    view.root.locator(".chart .dot").nth(3).click(force=True)
    assert_shows(view, curve, 4)
    assert [view.position(*corner) for corner in corners] == seen
    pixel, colours = view.survey(), view.colours()
    longest = max(curve["points"][3]["uncovered"], key=lambda stretch: stretch["length"])
    assert all(colours(*pixel(*corner)) == SKIPPED for corner in longest["coordinates"][3:-3])


def test_on_a_phone_the_slider_and_the_map_are_in_view_together(show, made):
    view, slider = show(made[0] / "curve.html", **PHONE)
    assert view.page.evaluate("document.documentElement.scrollWidth") == 375
    before = slider.bounding_box()
    slider.tap(position={"x": 4, "y": 14})
    assert_shows(view, made[1], 1)
    assert slider.bounding_box() == before
    expect(view.root.locator(".surface")).to_be_in_viewport(ratio=0.9)


def test_over_terrain_the_map_follows_with_what_is_seen(show, tmp_path):
    solved("curve", [*walled(tmp_path)[:-2], "--points=5"], tmp_path / "curve.html")
    view, slider = show(tmp_path / "curve.html")
    assert view.colours()(*view.survey()(10.095, 50)) == COVERED
    slider.press("Home")
    assert view.colours()(*view.survey()(10.095, 50)) == SKIPPED
    view.click({"longitude": 10.095, "latitude": 50})
    expect(view.card.locator(".profile")).to_be_visible()
