"""KML and GeoPackage as GDAL reads them, and workbooks as openpyxl does."""

import html
import itertools
import json
import re
import sqlite3
from xml.etree import ElementTree

import openpyxl
import pyogrio
import pytest
import shapely
from plans import NAMES, SHOWN_NAMES, awkward, one_size, solved
from pyproj import Geod
from support import BINARY, coordinator, run

# pyogrio turns the warnings of GDAL into those of Python.
pytestmark = pytest.mark.filterwarnings("error")
EARTH = Geod(ellps="WGS84")


def layers(path):
    """Each layer as a list of features, with the geometry among their fields."""

    def features(layer):
        about, _, geometries, columns = pyogrio.raw.read(path, layer=layer, force_2d=True)
        if geometries is not None:
            assert about["crs"] == "EPSG:4326"
            about["fields"], columns = [*about["fields"], "shape"], [*columns, shapely.from_wkb(geometries)]
        return [dict(zip(about["fields"], cells, strict=True)) for cells in zip(*columns, strict=True)]

    return {layer: features(layer) for layer, _ in pyogrio.list_layers(path)}


def verdict(inputs, path, code=0):
    return json.loads(run(BINARY, "verify", inputs[0], path, *inputs[1:], "--json", code=code))


def sheet_rows(sheet):
    titles, *rows = sheet.values
    return [dict(zip(titles, row, strict=True)) for row in rows]


@pytest.mark.parametrize(
    ("suffix", "name_field", "names"), [("kml", "full_name", SHOWN_NAMES), ("gpkg", "name", NAMES)]
)
def test_gdal_reads_a_ground_plan_back(tmp_path, suffix, name_field, names):
    inputs, path = awkward(tmp_path), tmp_path / f"plan.{suffix}"
    plan, read = solved("plan", inputs, path), layers(path)
    assert set(read) - {"summary"} == {"route", "sensor", "coverage", "installed", "installed_coverage"}
    assert all(
        read["route"][0][key] == plan[key] for key in ("status", "cost", "lower_bound", "gap", "length", "sites")
    )
    for sensor, point, disc in zip(plan["discs"], read["sensor"], read["coverage"], strict=True):
        assert all(point[key] == disc[key] == sensor[key] for key in ("row", "diameter", "cost", "site"))
        assert (point[name_field], point["site_name"]) == (names[sensor["row"] - 1], names[sensor["site"] - 1])
        assert point["shape"].coords[0] == (sensor["longitude"], sensor["latitude"])
        area = EARTH.geometry_area_perimeter(disc["shape"])[0]
        assert 1 < area / (3.14159 * (500 * sensor["diameter"]) ** 2) < 1.01
    assert read["installed"][0][name_field] == NAMES[1] + " old"
    if suffix == "gpkg":
        assert read["summary"] == plan["summary"]
    assert verdict(inputs, path)["cost"] == pytest.approx(plan["cost"])

    plan, read = solved("plan", awkward(tmp_path, east=30.8), path, code=4), layers(path)
    assert "sensor" not in read and read["route"][0]["status"] == "infeasible"
    assert EARTH.geometry_length(read["uncovered"][0]["shape"]) == pytest.approx(
        1000 * plan["uncovered"][0]["length"], rel=1e-4
    )


@pytest.mark.parametrize("line", [[[179.7, -17], [-179.6, -16.5]], [[0, 89.5], [90, 89.95]]])
def test_a_route_over_the_antimeridian_or_the_pole_has_the_shapes_of_the_geojson(tmp_path, line):
    inputs, paths = one_size(tmp_path, line, 30), [tmp_path / f"plan.{suffix}" for suffix in ("geojson", "kml", "gpkg")]
    plan = solved("solve", inputs, *paths)
    features = json.loads(paths[0].read_text())["features"]
    for path in paths[1:]:
        read = layers(path)
        assert [sensor["center"] for sensor in read["sensor"]] == [sensor["center"] for sensor in plan["discs"]]
        for kind in ("route", "coverage", "sensor"):
            wanted = [
                shapely.geometry.shape(each["geometry"]) for each in features if each["properties"]["kind"] == kind
            ]
            for shape, feature in zip(wanted, read[kind], strict=True):
                assert feature["shape"].is_valid and shapely.hausdorff_distance(shape, feature["shape"]) < 1e-7
        assert verdict(inputs, path)["valid"]


def test_the_geopackage_keeps_to_its_standard_and_verify_sees_a_moved_sensor(tmp_path):
    inputs, path = awkward(tmp_path), tmp_path / "plan.gpkg"
    solved("plan", inputs, path)
    database, read = sqlite3.connect(path), layers(path)
    pragmas = ["application_id", "user_version", "integrity_check", "foreign_key_check"]
    answers = [database.execute(f"PRAGMA {pragma}").fetchall() for pragma in pragmas]
    assert answers == [[(int.from_bytes(b"GPKG"),)], [(10200,)], [("ok",)], []]
    assert database.execute("SELECT srs_id FROM gpkg_spatial_ref_sys ORDER BY 1").fetchall() == [(-1,), (0,), (4326,)]
    listed = "SELECT table_name, geometry_type_name, last_change, min_x, min_y, max_x, max_y"
    tables = database.execute(f"{listed} FROM gpkg_contents JOIN gpkg_geometry_columns USING (table_name)").fetchall()
    database.close()
    assert len(tables) == 5
    for table, kind, changed, *bounds in tables:
        shapes = [feature["shape"] for feature in read[table]]
        assert {shape.geom_type.upper() for shape in shapes} == {kind} and bounds == list(shapely.total_bounds(shapes))
        assert re.fullmatch(r"\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d\.\d{3}Z", changed)
    # A filter goes by the envelope in the header of each geometry.
    assert len(pyogrio.raw.read(path, layer="coverage", bbox=(30.19, 50.01, 30.21, 50.02))[2]) == 1

    about, _, points, columns = pyogrio.raw.read(path, layer="sensor")
    points[0] = shapely.Point(30, 50.02).wkb
    options = {"layer": "sensor", "geometry_type": "Point", "crs": about["crs"], "layer_options": {"OVERWRITE": "YES"}}
    pyogrio.raw.write(path, points, columns, about["fields"], **options)
    assert "disc 1" in verdict(inputs, path, code=1)["faults"][0]


def test_names_stay_text_in_the_balloons_of_google_earth(tmp_path):
    solved("plan", awkward(tmp_path), tmp_path / "plan.kml")
    document, shown = ElementTree.parse(tmp_path / "plan.kml"), set()
    for placemark in document.iterfind(".//{*}Placemark"):
        balloon = re.sub("</?b>", "", placemark.findtext("{*}description")).split("<br>")
        assert not re.search(r"[<>]|\$\[", "".join(balloon)) and not re.search("[<>]", placemark.findtext("{*}name"))
        shown |= {html.unescape(line) for line in balloon}
        style = document.find(f".//{{*}}Style[@id='{placemark.findtext('{*}styleUrl')[1:]}']")
        assert style.findtext("{*}BalloonStyle/{*}text") == "$[description]"
    assert {f"name {name}" for name in SHOWN_NAMES} <= shown and document.find(".//{*}href") is None


def kml_lines(path):
    texts = (line.text for line in ElementTree.parse(path).iterfind(".//{*}LineString/{*}coordinates"))
    return [[tuple(map(float, corner.split(","))) for corner in text.split()] for text in texts]


def test_google_earth_gets_no_line_that_it_would_drop_or_bend(tmp_path):
    path, line = tmp_path / "plan.kml", [(round(10 + at / 1e5, 5), 49 + at % 2 / 1e6) for at in range(66_000)]
    solved("solve", one_size(tmp_path, line, 30), path)
    first, second = kml_lines(path)
    assert len(first) == 65_000 and first[-1] == second[0] and first + second[1:] == line

    inputs = one_size(tmp_path, [[10, 60], [14, 60]], 100)
    solved("plan", inputs, path)
    (line,) = kml_lines(path)
    assert max(abs(EARTH.npts(*start, *end, 1)[0][1] - 60) for start, end in itertools.pairwise(line)) < 1e-7
    assert verdict(inputs, path)["valid"]


def test_the_workbook_has_the_order_the_sensors_and_the_result(tmp_path):
    inputs, path = awkward(tmp_path), tmp_path / "plan.xlsx"
    plan = solved("plan", inputs, path)
    book = openpyxl.load_workbook(path, data_only=True)
    assert book.sheetnames == ["Order", "Sensors", "Installed", "Result"]
    *order, total = sheet_rows(book["Order"])
    assert [(line["Model"], line["Quantity"], line["In stock"]) for line in order] == [
        (name, 1, 1) for name in SHOWN_NAMES
    ]
    assert [line["Cost"] for line in order] == [model["cost"] for model in plan["summary"]]
    assert (total["Model"], total["Quantity"], total["Cost of sites"]) == ("Total", 6, 150)
    assert [total["Cost"], total["Cost of sensors"]] == pytest.approx([plan["cost"], plan["cost"] - 150])
    for sensor, line in zip(plan["discs"], sheet_rows(book["Sensors"]), strict=True):
        titles = {"Diameter (km)": "diameter", "Cost": "cost", "Latitude": "latitude", "Longitude": "longitude"}
        assert all(line[title] == sensor[key] for title, key in titles.items())
        assert (line["Model"], line["Site name"]) == (SHOWN_NAMES[sensor["row"] - 1], SHOWN_NAMES[sensor["site"] - 1])
    (old,) = sheet_rows(book["Installed"])
    assert list(old.values())[:5] == [NAMES[1] + " old", 8, 4, 50, 30.6]
    result = {title: value for title, value, _ in book["Result"].values}
    assert all(
        result[title] == plan[title.lower().replace(" ", "_")] for title in ("Status", "Cost", "Lower bound", "Gap")
    )

    book = openpyxl.load_workbook(path)
    formulas = [cell.value for sheet in book for row in sheet for cell in row if cell.data_type == "f"]
    assert formulas == [f"=SUM({column}2:{column}7)" for column in "BFGH"]
    assert verdict(inputs, path)["cost"] == pytest.approx(plan["cost"])
    book["Sensors"]["C3"] = 1
    book.save(path)
    assert verdict(inputs, path, code=1)["holes"]


def test_wait_writes_every_format_and_a_bare_length_only_the_workbook(tmp_path):
    inputs = one_size(tmp_path, [[30, 50], [31, 50]], 20)
    paths = [tmp_path / f"plan.{suffix}" for suffix in ("xlsx", "kml", "gpkg")]
    flags = [*(f"--output={path}" for path in paths), f"--plot={tmp_path / 'plan.html'}"]
    with coordinator(tmp_path, workers=["one"]) as (env, _):
        for command, route in [("plan", []), ("solve", inputs[1:])]:
            job = run(BINARY, command, *inputs, "--detach", env=env)
            run(BINARY, "wait", job, *route, *flags, env=env)
            assert [verdict(inputs, path)["discs"] for path in paths] == [4, 4, 4]
            assert "4 × radar" in (tmp_path / "plan.html").read_text()
        for flag in flags[1:]:
            run(BINARY, "wait", job, flag, env=env, code=2)
        run(BINARY, "wait", job, flags[0], env=env)
    book = openpyxl.load_workbook(paths[0], data_only=True)
    assert [line["Center"] for line in sheet_rows(book["Sensors"])] == [10, 30, 50, 70]
    assert [line["Quantity"] for line in sheet_rows(book["Order"])] == [4, 4]
