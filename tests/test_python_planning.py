"""Price lists, budgets, priorities, phases, curves and comparisons in the Python package."""

import math
import pickle

import geopandas
import linecover
import numpy
import pandas
import pytest
from shapely import LineString

pytestmark = pytest.mark.filterwarnings("ignore::linecover.Note")

PRICES = pandas.DataFrame({"Model": ["mast", "tower"], "Unit price": [100, 300], "Range (m)": [3000, 6000]})
HALVES = geopandas.GeoDataFrame(
    {"people": [1, 3], "critical": [True, False]},
    geometry=[LineString([(30, 0), (30.05, 0)]), LineString([(30.05, 0), (30.1, 0)])],
    crs=4326,
)
SITES = pandas.DataFrame({"latitude": 0.0, "longitude": [30.025, 30.05, 30.075]})


def sites_of(result):
    assert result.status == "optimal"
    return {sensor["site"]: sensor["name"] for sensor in result.discs}


def test_a_budget_buys_the_line_that_weighs_most_unless_another_must_be_covered():
    seen = []
    result = linecover.plan(PRICES, HALVES.to_crs(32636), SITES, budget=150, weight="people", progress=seen.append)
    assert sites_of(result) == {3: "mast"} and (result.budget, result.cover, result.weight) == (150, None, "people")
    assert 0.75 < result.covered_share <= result.upper_bound == seen[-1].upper_bound and len(seen[-1]) == 6
    assert seen[-1].covered_share == result.covered_share and "upper_bound=0.7" in repr(seen[-1])
    assert "cost 100, budget 150, covers 75.97% of 11.132 km weighted by people, upper bound 7" in repr(result)
    assert {key: getattr(result, key) for key in result.to_dict()} == result.to_dict()
    assert pickle.loads(pickle.dumps(result)).to_dict() == result.to_dict()
    assert linecover.verify(PRICES, result, HALVES, SITES).covered_share == pytest.approx(result.covered_share, 1e-5)
    for condition in ("critical", ["people=1"], {"critical": True}):
        assert sites_of(linecover.plan(PRICES, HALVES, SITES, budget=150, weight="people", must_cover=condition)) == {
            1: "mast"
        }
        assert not linecover.verify(PRICES, result, HALVES, SITES, must_cover=condition)
    assert linecover.plan(PRICES, HALVES, SITES, budget=math.inf).budget == "unlimited"
    with pytest.raises(ValueError, match=r"`cover`.*`budget`"):
        linecover.plan(PRICES, HALVES, budget=1, cover=0.5)


@pytest.mark.parametrize("as_points", [False, True])
@pytest.mark.parametrize(
    "middle",
    [
        [False, True, False],
        [None, True, numpy.nan],
        [numpy.nan, 1, numpy.nan],
        [numpy.False_, numpy.True_, None],
        pandas.array([pandas.NA, True, False], dtype="boolean"),
    ],
)
def test_sites_are_required_and_excluded_by_any_kind_of_column(middle, as_points):
    sites = SITES
    if as_points:
        sites = geopandas.GeoDataFrame(geometry=geopandas.points_from_xy(SITES.longitude, SITES.latitude), crs=4326)
    assert 2 in sites_of(linecover.plan(PRICES, HALVES, sites.assign(required=middle)))
    assert linecover.plan(PRICES, HALVES, sites.assign(excluded=middle), redundancy=2).status == "infeasible"
    named = sites.assign(required=[numpy.nan, "tower", None])
    assert sites_of(linecover.plan(PRICES, HALVES, named, cover=0.1)) == {2: "tower"}


def test_a_second_phase_takes_the_first_in_any_form(tmp_path):
    first = linecover.plan(PRICES, HALVES, SITES)
    first.save(path := tmp_path / "first.xlsx")
    frame = first.to_pandas()
    for installed in (first, [first.to_dict()], first.discs, first.to_geopandas(), path, [frame[:1], frame[1:]]):
        second = linecover.plan(PRICES, HALVES, SITES, redundancy=2, installed=installed)
        assert sites_of(second) == {2: "tower"} and (len(second.installed), second.redundancy) == (2, 2)
        assert linecover.verify(PRICES, second, HALVES, SITES, installed=installed)
    with pytest.warns(linecover.Note, match="`installed` or `sites`"):
        assert not linecover.verify(PRICES, second, HALVES, SITES)


def test_verify_gives_fresh_costs_and_compares_two_plans(tmp_path):
    half, whole = (linecover.plan(PRICES, HALVES, SITES, cover=share, must_cover="critical") for share in (0.5, 1))
    dearer, path = PRICES.assign(**{"Unit price": [110, 300]}), tmp_path / "fresh.gpkg"
    stale = linecover.verify(dearer, whole, HALVES, SITES, output=path)
    assert not stale and stale.only_costs_are_stale and stale.cost == 220
    assert linecover.verify(dearer, path, HALVES, SITES)
    both = linecover.verify(PRICES, half, HALVES, SITES, second=whole)
    assert both and [plan.cost for plan in both.plans] == [100, 200] == [both.difference["cost"], both.cost]
    assert both.difference["gained"] == pytest.approx(whole.covered - half.covered, 1e-4)
    assert not linecover.verify(PRICES, half, HALVES, SITES, second=whole, cover=1)


def test_a_curve_is_a_list_of_results_a_frame_and_files(tmp_path):
    curve = linecover.curve(PRICES, HALVES, SITES, points=4, weight="people", threads=1)
    assert curve.points[0].cost == 100 and repr(curve).endswith("cost 100 to 200>")
    assert list(curve.to_pandas().cost) == [point.cost for point in curve.points]
    assert all(linecover.verify(PRICES, point, HALVES, SITES) for point in curve.points)
    assert pickle.loads(pickle.dumps(curve)) == curve and curve._repr_html_().startswith("<iframe")
    for extension in ("json", "csv", "xlsx", "svg", "html"):
        curve.save(tmp_path / f"curve.{extension}")
    assert list(pandas.read_csv(tmp_path / "curve.csv")) == list(curve.to_pandas())
    with pytest.raises(ValueError, match="must end in"):
        curve.save(tmp_path / "curve.kml")
    with pytest.raises(TypeError, match="budget"):
        linecover.curve(PRICES, HALVES, budget=1)


def test_columns_are_retitled_and_sites_edited_from_frames():
    prices, route = PRICES.rename(columns={"Unit price": "Netto"}), HALVES.geometry
    edits = pandas.DataFrame({"latitude": [0.0], "longitude": [30.025], "excluded": [True]})
    options = {"sites": SITES, "column": {"Netto": "Price"}}
    assert sites_of(linecover.plan(prices, route, **options)) == {1: "mast", 3: "mast"}
    assert sites_of(linecover.plan(prices, route, site_edits=edits, **options)) == {2: "tower"}
