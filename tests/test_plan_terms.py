"""What each output says of a budget, redundancy, priorities and marked sites, and why they may allow no plan."""

import csv
import json
import re
import subprocess
from xml.etree import ElementTree

import geopandas
import openpyxl
import pytest
from maps import Map, number, watched_page
from plans import one_size, solved, table
from playwright.sync_api import expect
from support import BINARY, environment, run

BAND = (195, 202, 208)


def roads(folder, count="unlimited", sites=()):
    """Three roads of 7.2 km in a row, with the risks 5, 1 and 2, of which the second is a bridge."""
    features = [
        {
            "type": "Feature",
            "properties": {"risk": risk, "kind": kind},
            "geometry": {"type": "LineString", "coordinates": [[west, 50], [west + 0.1, 50]]},
        }
        for west, risk, kind in [(10, 5, "road"), (10.1, 1, "bridge"), (10.2, 2, "road")]
    ]
    (folder / "roads.geojson").write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    rows = [["unused", 900, 0, 1, 1, 0], ["radar", 100, 0, 4, 4, count]]
    inputs = [table(folder / "stock.csv", "name f b min_diameter max_diameter count", rows)]
    if sites:
        inputs += ["--sites", table(folder / "sites.csv", "name latitude longitude required excluded", sites)]
    return [*inputs, "--route", folder / "roads.geojson"]


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    folder = tmp_path_factory.mktemp("terms")
    sites = [["depot", 50.01, 10.02, "yes", ""], ["school", 50.01, 10.28, "", "yes"]]
    inputs = [*roads(folder, sites=sites), "--spacing=0.5", "--budget=450", "--weight=risk", "--must-cover=kind=bridge"]
    files = [folder / f"plan.{suffix}" for suffix in ("html", "svg", "csv", "xlsx", "geojson", "kml", "gpkg")]
    return folder, inputs, solved("plan", inputs, *files)


def test_the_listings_state_the_terms(made):
    folder, inputs, plan = made
    terms = {"budget": 450, "upper_bound": plan["upper_bound"], "weight": "risk", "must_cover": "kind=bridge"}
    assert (plan["cover"], plan["lower_bound"], plan["must_cover"]) == (None, None, ["kind=bridge"])
    assert plan["covered_share"] <= plan["upper_bound"] < 1 and plan["summary"][1]["in_stock"] is None

    text = run(BINARY, "plan", *inputs, "--threads=1")
    worst = max(sensor["covers_alone"] for sensor in plan["discs"])
    assert float(re.search(r"at worst ([\d.]+) km unwatched, if radar", text)[1]) == pytest.approx(worst, rel=1e-3)
    for words in ("budget       450", "% by length", "1 line with kind=bridge", "1 required, and 1 more excluded"):
        assert words in text
    assert "lower bound" not in text and "unlimited" in text

    row = next(csv.DictReader((folder / "plan.csv").read_text().splitlines()))
    assert {key: row[key] for key in terms} == {key: str(value) for key, value in terms.items()}
    assert [float(row[key]) for key in ("range", "covers_alone")] == [2, plan["discs"][0]["covers_alone"]]
    result = {title: value for title, value, _ in openpyxl.load_workbook(folder / "plan.xlsx")["Result"].values}
    assert {key: result[key.capitalize().replace("_", " ")] for key in terms} == terms and "Lower bound" not in result
    for suffix in ("kml", "gpkg"):
        route, lines = (geopandas.read_file(folder / f"plan.{suffix}", layer=name) for name in ("route", "priority"))
        assert {key: route[key][0] for key in terms} == terms
        assert (list(lines["weight"]), list(lines["must_cover"])) == ([5, 1, 2], [0, 1, 0])


def test_the_maps_show_the_terms_and_a_model_has_the_colour_of_its_row(made, browser):
    folder, _, plan = made
    picture = ElementTree.parse(folder / "plan.svg")
    assert {"weight", "must-cover", "required"} <= {path.get("class") for path in picture.iterfind(".//{*}path")}
    assert {circle.get("fill") for circle in picture.iterfind(".//{*}circle")} == {"#007a4d"}
    assert "<color>ff4d7a00</color>" in (folder / "plan.kml").read_text()

    page, faults, _ = watched_page(browser, offline=True)
    page.goto((folder / "plan.html").as_uri())
    view = Map(page)
    expect(view.root.locator(".models .swatch")).to_have_css("color", "rgb(0, 122, 77)")
    expect(view.root.locator("h2")).to_contain_text("% by weight")
    figures = view.facts(".figures")
    assert figures["budget"] == "450.00" and 0 <= number(figures["upper bound"]) - 100 * plan["upper_bound"] < 0.1
    for model in view.root.locator(".models input").all():
        model.uncheck()
    pixel, colours = view.survey(), view.colours()

    def beside(longitude, pixels):
        x, y = pixel(longitude, 50)
        return {colours(x + right, y + pixels) for right in range(12)}

    assert beside(10.05, 9) == beside(10.25, 5) == {BAND} and BAND not in beside(10.25, 9)
    assert min(map(sum, beside(10.15, 5))) < 300
    view.click({"longitude": 10.28, "latitude": 50.01})
    expect(view.card).to_contain_text("site 2, excluded")
    view.root.locator(".models input").check()
    page.keyboard.press("Escape")
    view.click(depot := plan["discs"][0])
    assert (view.facts()["site"], view.facts()["range"]) == ("depot (required)", "2 km")
    assert number(view.facts()["covers alone"]) == pytest.approx(depot["covers_alone"], rel=1e-3) and not faults


def test_with_double_cover_no_failure_loses_anything_and_a_stretch_may_have_too_few_sensors(tmp_path, browser):
    inputs = [*one_size(tmp_path, [[10, 50], [10.05, 50]], 4), "--redundancy=2"]
    assert "no single failure leaves anything unwatched" in run(BINARY, "plan", *inputs, "--spacing=0.1")
    sites = table(tmp_path / "sites.csv", "latitude longitude", [[50, 10], [50, 10.025]])
    solved("plan", [*inputs, "--sites", sites, "--cover=reachable"], tmp_path / "plan.html")
    page, faults, _ = watched_page(browser, offline=True)
    page.goto((tmp_path / "plan.html").as_uri())
    view = Map(page)
    view.click({"longitude": 10.04, "latitude": 50})
    expect(view.card).to_contain_text("fewer than 2 sites are in range")
    expect(view.card).to_contain_text("One watches this point, and 2 must")
    assert not faults


def refusal(*inputs):
    done = subprocess.run([BINARY, "plan", *inputs], capture_output=True, text=True, env=environment())
    assert done.returncode == 4, done
    return done.stderr


REQUIRED = [["a", 50, 10.02, "yes", ""], ["b", 50, 10.28, "radar", ""]]


@pytest.mark.parametrize(
    ("count", "sites", "flags", "words"),
    [
        (1, REQUIRED, ["--cover=1%"], "2 sites are required, and the stock has 1 sensor"),
        (9, REQUIRED, ["--budget=150"], "the required sites cost at least 200, and the budget is 150"),
        (9, REQUIRED, ["--budget=900", "--must-cover=kind=bridge"], "of the lines that must be covered"),
        (9, REQUIRED, ["--redundancy=2"], "fewer than 2 sites can reach"),
        ("unlimited", [], ["--budget=150", "--must-cover=kind=bridge"], "cost more than the budget of 150"),
        (1, [], ["--budget=unlimited", "--must-cover=kind=bridge"], "too small for the lines that must be covered"),
        (1, [], ["--cover=90%", "--weight=risk"], "too small to cover 90% by weight"),
    ],
)
def test_an_infeasible_plan_names_its_cause(tmp_path, count, sites, flags, words):
    assert words in refusal(*roads(tmp_path, count, sites), *flags)


def test_a_small_stock_can_cover_what_it_is_said_to(tmp_path):
    inputs = [*roads(tmp_path, count=2), "--spacing=0.5"]
    share = re.search(r"it can cover (\S+) with --cover \1.*--budget unlimited", refusal(*inputs))[1]
    assert 35 < number(share) <= 100 * solved("plan", [*inputs, "--cover", share])["covered_share"]
