"""The Python package reads frames, arrays and shapes as the command reads files."""

import csv
import inspect
import json
import math
import re
from decimal import Decimal

import geopandas
import linecover
import numpy
import pandas
import polars
import pytest
import shapely
from support import BINARY, PRUT, RADARS, run

pytestmark = pytest.mark.filterwarnings("ignore::linecover.Note")
TWO = {"fixed_cost": [1, 2], "quadratic_cost": [3, 4]}


def command(*arguments):
    return without_time(json.loads(run(BINARY, *arguments, "--json", "--threads", 1)))


def without_time(document):
    return {**document, "seconds": 0}


STOCKS = {
    "path": lambda: RADARS,
    "text": lambda: str(RADARS),
    "pandas": lambda: pandas.read_csv(RADARS),
    "nullable": lambda: pandas.read_csv(RADARS).convert_dtypes(),
    "indexed": lambda: pandas.read_csv(RADARS, index_col="name"),
    "strings": lambda: pandas.read_csv(RADARS, dtype=str),
    "titles": lambda: pandas.read_csv(RADARS).rename(columns=lambda title: title.replace("_", " ").title()),
    "polars": lambda: polars.read_csv(RADARS),
    "arrays": lambda: {title: column.to_numpy() for title, column in pandas.read_csv(RADARS).items()},
    "lists": lambda: pandas.read_csv(RADARS).to_dict("list"),
    "records": lambda: pandas.read_csv(RADARS).to_records(index=False),
    "dicts": lambda: list(csv.DictReader(RADARS.read_text().splitlines())),
}


@pytest.mark.parametrize("form", STOCKS)
def test_every_form_of_a_stock_gives_the_json_of_the_command(form):
    result = linecover.solve(STOCKS[form](), length=120, threads=1)
    assert without_time(result.to_dict()) == command("solve", RADARS, "--length", 120)


@pytest.mark.parametrize(
    "limits",
    [
        [None, 1],
        [math.nan, 1],
        [math.inf, 1],
        ["", "1,0"],
        [pandas.NA, Decimal(1)],
        pandas.Series([None, 1], dtype="Int64"),
        polars.Series([None, 1]),
        numpy.ma.array([0.5, 1], mask=[True, False]),
        numpy.array([math.nan, 7, 1, 7], dtype=">f4")[::2],
    ],
)
def test_a_missing_value_is_an_empty_cell(limits):
    result = linecover.solve({**TWO, "max_diameter": limits}, length=4)
    assert [disc["diameter"] for disc in result.discs] == pytest.approx([3, 1])


@pytest.mark.parametrize(
    ("stock", "message"),
    [
        ({**TWO, "fixed_cost": numpy.array([1, -2])}, "row 2, column fixed_cost"),
        ({**TWO, "fixed_cost": [1, math.nan]}, "row 2, column fixed_cost: the cell is empty"),
        ({**TWO, "fixed_cost": [1, math.inf]}, "row 2, column fixed_cost"),
        ({**TWO, "count": [1.5, 1]}, "row 1, column count: 1.5 is not a whole number"),
        ({**TWO, "count": [True, False]}, 'row 1, column count: "True" is not a number'),
        ({**TWO, "count": [1, 10**400]}, "row 2, column count"),
        ({**TWO, "count": [1]}, '"count" has 1 row'),
        ({**TWO, "name": "ab"}, "'name' must be a sequence"),
        ({**TWO, "count": numpy.ones((2, 2))}, "'count' has 2 dimensions"),
        ({**TWO, "footprint": [1, 2]}, "looks like max_diameter.*`ignore_column`"),
        ([{"f": 1, "b": 1}, {"f": "much", "b": 1}], 'row 2, column fixed_cost: "much"'),
        (pandas.DataFrame([[1, 1, 1]], columns=["f", "f", "b"]), "both mean fixed_cost"),
        ({"fixed_cost": [1]}, "has no range"),
        ([], "no rows"),
        ("-absent.csv", "absent.csv: cannot read it"),
    ],
)
def test_a_bad_stock_raises_a_value_error_that_names_the_place(stock, message):
    with pytest.raises(ValueError, match=message):
        linecover.solve(stock)


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"gap": 2}, ValueError, "`gap`: expected a share"),
        ({"length": math.nan}, ValueError, "`length`: expected a positive number"),
        ({"threads": 0}, ValueError, "`threads`"),
        ({"length": 1, "route": PRUT}, ValueError, "`length` cannot be used with `route`"),
        ({"output": "absent/plan.csv"}, ValueError, "its folder does not exist"),
        ({"route": 7}, TypeError, "route must be a path"),
        ({"timelimit": 1}, TypeError, "unexpected keyword argument 'timelimit'"),
    ],
)
def test_a_bad_option_is_named_as_a_keyword(options, error, message):
    with pytest.raises(error, match=message):
        linecover.solve(TWO, **options)


def test_a_note_is_one_warning_that_points_at_the_caller():
    with pytest.warns(linecover.Note, match='not used: "colour"') as caught:
        linecover.solve({**TWO, "colour": ["red", "green"]})
    assert [warning.filename for warning in caught] == [__file__]


def test_the_keywords_are_the_flags_of_the_command():
    for name, options in (("plan", linecover._options.GroundRunOptions), ("solve", linecover._options.RunOptions)):
        known = options.__optional_keys__
        text, signature = run(BINARY, name, "--help"), inspect.signature(getattr(linecover, name)).parameters
        flags = {flag.replace("-", "_") for flag in re.findall(r"^ +(?:-\w, )?--([a-z-]+)", text, re.M)}
        assert flags - {*signature, *known} == {"json", "quiet", "detach", "help"}
        assert signature["gap"].default == float(re.search(r"--gap.*?\[default:\s+(.*?)\]", text, re.S)[1])


def test_every_form_of_a_route_gives_the_plan_of_the_command():
    expected, river = command("plan", RADARS, "--route", PRUT, "--spacing", 2), geopandas.read_file(PRUT)
    line = river.geometry[0]
    for route in (PRUT, [PRUT], river, river.geometry, river.geometry.values, line, [line], line.__geo_interface__):
        assert without_time(linecover.plan(RADARS, route, spacing=2, threads=1).to_dict()) == expected


def test_the_bare_array_of_a_frame_keeps_its_system():
    river = geopandas.read_file(PRUT).to_crs("EPSG:4179")
    whole, bare = (linecover.plan(RADARS, route, spacing=2, threads=1) for route in (river, river.geometry.values))
    assert whole.discs == bare.discs


@pytest.mark.parametrize("system", ["EPSG:3857", "EPSG:3844", "EPSG:4179", "ESRI:54009"])
def test_a_frame_in_any_system_is_covered_as_it_is_drawn_there(system):
    river = geopandas.read_file(PRUT).to_crs(system)
    discs = linecover.plan(RADARS, river, spacing=2, margin=0.002).to_geopandas()
    points = geopandas.GeoSeries([river.geometry[0].interpolate(at / 999, normalized=True) for at in range(1000)])
    points, earth = points.set_crs(system).to_crs(4326), discs.crs.get_geod()
    for point in points:
        metres = earth.inv(discs.longitude, discs.latitude, [point.x] * len(discs), [point.y] * len(discs))[2]
        assert min(metres - 500 * discs.diameter) <= 0


def test_sites_and_forbidden_areas_come_as_tables_or_shapes():
    line = shapely.LineString([(9.0, 50.0), (9.02, 50.0)])
    table = pandas.DataFrame({"name": ["near", "far"], "lat": [50.0, 50.005], "lon": 9.01, "site_cost": [10, 20]})
    points = geopandas.GeoDataFrame(
        table[["name", "site_cost"]], geometry=shapely.points(table.lon, table.lat), crs=4326
    )
    grid = points.to_crs(25832)
    eastings = table[["name", "site_cost"]].assign(easting=grid.geometry.x, northing=grid.geometry.y)
    park = shapely.box(9.0, 49.999, 9.02, 50.001)
    for sites in (
        table,
        polars.DataFrame(table.to_dict("list")),
        table.to_dict("records"),
        grid,
        [table[:1], grid[1:]],
    ):
        assert [disc["site_name"] for disc in linecover.plan(TWO, line, sites).discs] == ["near"]
        assert [disc["site_name"] for disc in linecover.plan(TWO, line, sites, [park]).discs] == ["far"]
    assert linecover.plan(TWO, line, eastings, crs=25832).discs[0]["latitude"] == pytest.approx(50.0, abs=1e-7)
    with pytest.raises(ValueError, match="<sites>: row 2, column site_cost"):
        linecover.plan(TWO, line, table.assign(site_cost=[1, -1]))


def test_a_frame_of_shapes_is_read_as_a_table_is():
    line, shapes = shapely.LineString([(9.0, 50.0), (9.02, 50.0)]), [None, *shapely.points(9.01, [50.0, 50.005])]
    columns = {"name": ["lost", "near", "far"], "site_cost": [0, 500, 20], "max_diameter": [1, math.nan, math.inf]}
    points = geopandas.GeoDataFrame(columns, geometry=shapes, crs=4326)
    indexed = points.set_index(["name", "site_cost"])
    for sites in (points, indexed, indexed.geometry, indexed.to_crs(25832), points.to_wkt(), [points[:0], points]):
        assert [(disc["site"], disc["site_name"]) for disc in linecover.plan(TWO, line, sites).discs] == [(3, "far")]
    assert linecover.plan(TWO, line, points, points[:0].to_crs(25832)).discs[0]["site"] == 3
    assert linecover.plan(TWO, line, points[:0], spacing=0.5).discs[0]["site"] is None
    with pytest.raises(ValueError, match="sites is empty"):
        linecover.plan(TWO, line, points[:0])
