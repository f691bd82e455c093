"""What the planning page makes of files as people have them."""

import json
import re
import zipfile

import openpyxl
import pytest
import shapely
from gdal_files import write_map
from planner import EXAMPLES, RIDGES, Planner, serving
from playwright.sync_api import expect
from pyproj import Transformer
from support import PRUT, RADARS

PRICES = EXAMPLES / "price-list.csv"
TO_GRID = Transformer.from_crs(4326, 25832, always_xy=True)
RIVER, CANAL = (shapely.LineString([(9, north), (9.1, north), (9.2, north + 0.02)]) for north in (50, 50.1))


@pytest.fixture(scope="module")
def address(tmp_path_factory):
    with serving(tmp_path_factory.mktemp("serve")) as (address, _):
        yield address


@pytest.fixture
def planner(address, browser):
    planner = Planner(browser, address)
    yield planner
    assert not planner.faults


def in_grid(shape):
    return shapely.transform(shape, TO_GRID.transform, interleaved=False)


def written(folder, name, text):
    (folder / name).write_text(text)
    return folder / name


def stock_rows(planner):
    planner.settle()
    return [row.split("\t") for row in planner.page.locator("table.stock tbody tr").all_inner_texts()]


def test_errors_stand_beside_their_rows_and_hide_no_other_file(planner, tmp_path):
    text = "Prices of May\n\nModel;Price;Range (km)\nWren;7.500,50;1,5\n\nHeron;ask;7\nOsprey;90.000,00;far\n"
    planner.drop(written(tmp_path, "prices.csv", text), PRUT)
    expect(planner.card("prices.csv").locator(".error li")).to_have_count(2)
    expect(planner.page.locator("#tools")).to_contain_text("151.2 km of lines")
    expect(planner.page.locator(".sheet tr.faulty")).to_have_text([re.compile('^×6.*"ask"'), re.compile('^×7.*"far"')])
    expect(planner.button("Plan")).to_be_disabled()
    planner.page.get_by_label("Price, row 6").fill("58.000,00")
    planner.button("Remove row 4").click()
    assert stock_rows(planner) == [["Wren", "7,500.50", "1.5", "unlimited"], ["Heron", "58,000", "7", "unlimited"]]
    planner.plan()
    planner.verify(tmp_path)


def test_a_faulty_row_far_down_a_table_of_sites_is_shown(planner, tmp_path):
    rows = [f"Mast {row},48.{row:04},26.7" for row in range(2000)]
    rows[1500] = "Mast of doubt,north,26.7"
    planner.drop(written(tmp_path, "masts.csv", "\n".join(["name,lat,lon", *rows])))
    expect(planner.page.locator(".sheet tr.faulty")).to_contain_text("1502Mast of doubt")


def test_sheets_columns_and_units_are_picked_from_lists(planner, tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Offer 17"])
    for row in [["Angebot"], ["Gerät", "Netto", "Weite"], ["Falke", 36500, 4000], ["Reiher", 58000, 7000]]:
        (book["Radare"] if "Radare" in book else book.create_sheet("Radare")).append(row)
    book.save(tmp_path / "Angebot.xlsx")
    east, north = TO_GRID.transform(9.1, 50.01)
    sites = written(
        tmp_path, "Türme.csv", f"Ort;RW;HW;Netto\nBurg;{east:.0f};{north:.0f};900\nAu;{east + 5000:.0f};{north:.0f};0\n"
    )
    planner.drop(tmp_path / "Angebot.xlsx", write_map(tmp_path / "river.geojson", [RIVER]))
    page = planner.page

    def pick(**columns):
        for title, use in columns.items():
            page.get_by_label(f"What the column {title} holds").select_option(label=use)
            planner.settle()

    page.get_by_label("Sheet").select_option("Radare")
    pick(Gerät="name", Netto="price", Weite="range")
    page.get_by_label("Unit of Weite").select_option("m")
    assert stock_rows(planner) == [["Falke", "36,500", "4", "unlimited"], ["Reiher", "58,000", "7", "unlimited"]]
    planner.drop(sites)
    pick(Ort="name", RW="easting", HW="northing", Netto="site cost")
    expect(planner.card("Türme").locator(".error")).to_contain_text("under “Coordinate system”")
    planner.card("Türme").get_by_role("combobox", name="Coordinate system").select_option("EPSG:25832")
    expect(page.locator("table.sites tbody tr").first).to_contain_text(
        re.compile(r"Burg50\.0100\d,\s9\.(1000|0999)\d900")
    )
    page.get_by_label("Cover all but what no site can reach").check()
    planner.plan()
    planner.verify(tmp_path)


def test_a_price_list_can_be_typed(planner, tmp_path):
    planner.drop(PRUT)
    planner.button("Type a price list").click()
    expect(planner.page.get_by_label("Model, row 2")).to_be_focused()
    # Slowly enough for readings to come back in between.
    for cell in ['Heron, "Mk 2"', "58,000", "7"]:
        planner.page.keyboard.type(cell, delay=60)
        planner.settle()
        planner.page.keyboard.press("Tab")
    assert stock_rows(planner) == [['Heron, "Mk 2"', "58,000", "7", "unlimited"]]
    planner.plan()
    assert planner.figure("cost") == 58_000 * planner.figure("sensors")
    planner.verify(tmp_path)


@pytest.mark.parametrize("prices", [["1.200,50 €", "900 €"], [1200.5, 900], ["12,500", "900"]])
def test_editing_a_workbook_changes_only_what_was_typed(planner, tmp_path, prices):
    book = openpyxl.Workbook()
    for row in [["Model", "Price", "Range (km)"], *zip(["Wren", "Heron"], prices, [1.125, 2.375], strict=True)]:
        book.active.append(row)
    book.save(tmp_path / "prices.xlsx")
    planner.drop(tmp_path / "prices.xlsx")
    (_, *wren), heron = stock_rows(planner)
    planner.button("Edit, or choose columns").click()
    planner.page.get_by_label("Model, row 2").fill("Egret")
    assert stock_rows(planner) == [["Egret", *wren], heron] and wren[1] == "1.125"


def test_a_typed_cell_cannot_change_the_decimal_mark_of_the_others(planner, tmp_path):
    planner.drop(
        written(tmp_path, "preise.csv", "Modell;Preis;Reichweite (m)\nKamera;12.400;1500\nRadar;46.000;4000\n")
    )
    before = stock_rows(planner)
    planner.button("Edit, or choose columns").click()
    planner.page.get_by_label("Reichweite (m), row 2").fill("1500.5")
    expect(planner.page.locator(".sheet tr.faulty")).to_contain_text("not a number with a decimal comma")
    planner.button("Undo all edits").click()
    assert stock_rows(planner) == before and before[1][1] == "46,000"


def test_one_workbook_gives_prices_and_sites_and_a_stranger_is_left_out(planner, tmp_path):
    book = openpyxl.Workbook()
    sheets = {
        "Masts": [["name", "lat", "lon"], ["Hill", 48.2, 26.8]],
        "Prices": [["Model", "Price", "Range"], ["W", 1, 2]],
    }
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(tmp_path / "book.xlsx")
    (tmp_path / "offer.pdf").write_bytes(b"%PDF-1.7\n" + bytes(range(256)) * 9)
    planner.drop(RADARS, PRUT)
    planner.drop(tmp_path / "book.xlsx", tmp_path / "offer.pdf")
    planner.button("Use its sites too").click()
    expect(planner.page.locator("#tools")).to_contain_text("1 possible site")
    roles = [own.input_value() for own in planner.page.locator(".file .top select").all()]
    assert roles == ["unused", "route", "stock", "sites", "unused"]


def test_areas_that_come_before_the_lines_end_up_forbidden(planner, tmp_path):
    planner.drop(write_map(tmp_path / "parks.geojson", [shapely.box(9.03, 50, 9.07, 50.02)]))
    planner.drop(write_map(tmp_path / "river.geojson", [RIVER]), written(tmp_path, "readme.txt", "Ask for the price."))
    expect(planner.page.locator("#tools")).to_contain_text("14.67 km of lines")
    expect(planner.page.get_by_label("What parks.geojson is")).to_have_value("forbid")


def test_a_choice_of_features_shows_on_every_file_that_it_holds_for(planner, tmp_path):
    planner.drop(*(write_map(tmp_path / f"{name}.geojson", [RIVER, CANAL], kind=["river", "canal"]) for name in "ab"))
    planner.card("a.geojson").get_by_text("Choose features").click()
    planner.card("a.geojson").get_by_label("Only features with").select_option("kind")
    planner.card("a.geojson").get_by_role("checkbox", name="river").check()
    expect(planner.card("b.geojson").get_by_role("checkbox", name="river")).to_be_checked()


def test_files_of_one_name_in_a_folder_are_refused_and_not_mixed(planner, tmp_path):
    for part in ["north", "south"]:
        (tmp_path / "maps" / part).mkdir(parents=True)
        write_map(tmp_path / "maps" / part / "lines.geojson", [RIVER])
    planner.drop(tmp_path / "maps", PRICES)
    expect(planner.page.locator(".file.faulty")).to_contain_text(["have this name"] * 2)


def test_editing_a_stock_in_json_changes_only_what_was_typed(planner, tmp_path):
    models = [
        {
            "name": "Heron",
            "fixed_cost": 31000.125,
            "quadratic_cost": 240,
            "min_diameter": 2,
            "max_diameter": 10,
            "count": 40,
        }
    ]
    planner.drop(written(tmp_path, "stock.json", json.dumps(models)))
    ((_, *before),) = stock_rows(planner)
    planner.button("Edit, or choose columns").click()
    planner.page.get_by_label("name, row 2").fill("Egret")
    assert stock_rows(planner) == [["Egret", *before]]


def test_layers_and_features_are_picked_and_one_map_serves_three_times(planner, tmp_path):
    path = tmp_path / "county map.gpkg"
    write_map(path, [in_grid(RIVER), in_grid(CANAL)], "EPSG:25832", layer="water", kind=["river", "canal"])
    write_map(path, [in_grid(CANAL)], "EPSG:25832", layer="roads")
    write_map(
        path,
        [shapely.Point(9 + step / 50, 50.01) for step in range(11)],
        layer="masts",
        Ort=[f"M{n}" for n in range(11)],
    )
    write_map(path, [shapely.box(9.03, 50, 9.07, 50.02)], layer="parks")
    planner.drop(PRICES, path)
    card = planner.card("county map").first
    expect(card.locator(".error")).to_contain_text("tick the ones that you mean")
    card.get_by_label("water").check()
    expect(planner.page.locator("#tools")).to_contain_text("29.3")
    card.get_by_label("Only features with").select_option("kind")
    card.get_by_role("checkbox", name="river").check()
    expect(planner.page.locator("#tools")).to_contain_text("14.67 km")
    planner.button("Use its sites too").click()
    planner.button("Use its areas as forbidden areas too").first.click()
    planner.button("Choose columns").click()
    planner.page.get_by_label("What the column Ort holds").select_option("name")
    expect(planner.page.locator("table.sites tbody tr", has_text="in a forbidden area")).to_contain_text(["M2", "M3"])
    planner.plan()
    planner.verify(tmp_path)


@pytest.mark.parametrize("form", ["parts", "zip", "gpx", "kml"])
def test_lines_in_other_formats(planner, tmp_path, form):
    (folder := tmp_path / "maps").mkdir()
    if form in ("gpx", "kml"):
        write_map(folder / f"river.{form}", [RIVER], driver=form.upper())
    else:
        write_map(folder / "river.shp", [in_grid(RIVER)], "EPSG:25832")
    files = sorted(folder.iterdir())
    if form == "zip":
        with zipfile.ZipFile(tmp_path / "river.zip", "w") as archive:
            for file in files:
                archive.write(file, file.name)
        files = [tmp_path / "river.zip"]
    planner.drop(*files)
    expect(planner.page.locator("#tools")).to_contain_text("14.67 km of lines")
    planner.drop(PRICES)
    planner.plan()
    planner.verify(tmp_path)


def test_a_folder_a_zip_of_terrain_and_an_earlier_plan(planner, tmp_path):
    (folder := tmp_path / "project").mkdir()
    for path in RIDGES[:3]:
        (folder / path.name).write_bytes(path.read_bytes())
    with zipfile.ZipFile(folder / "tiles.zip", "w") as archive:
        archive.write(RIDGES[3], "ridges.tif")
    planner.drop(folder)
    expect(planner.card("tiles.zip")).to_contain_text("heights from 236")
    planner.page.fill("#share", "50")
    planner.plan()
    first = planner.figure("sensors")
    planner.drop(planner.download("plan.json", tmp_path))
    expect(planner.card("plan.json")).to_contain_text(f"{first:.0f} sensors installed")
    planner.plan()
    assert planner.figure("cost") == 0


def test_names_stay_text_and_a_damaged_file_is_named(planner, tmp_path):
    markup = "<img src=x onerror=document.title='hacked'>"
    stock = written(tmp_path, f"{markup}.csv", f"Model,Price,Range (km),{markup}\n{markup},100,9,1\n")
    (tmp_path / "-broken.gpkg").write_bytes(write_map(tmp_path / "whole.gpkg", [RIVER]).read_bytes()[:9000])
    planner.drop(stock, PRUT, tmp_path / "-broken.gpkg")
    expect(planner.card("-broken.gpkg").locator(".error")).to_contain_text("GeoPackage")
    assert "linecover-" not in planner.page.inner_text("body") and "/inputs" not in planner.page.inner_text("body")
    planner.button("Remove -broken.gpkg").click()
    planner.plan()
    expect(planner.page.locator("#tables tbody tr").first).to_contain_text(markup)
    assert (planner.page.title(), planner.page.locator("img").count()) == ("Plan with linecover", 0)
    planner.verify(tmp_path)


def test_a_file_over_the_limit_is_not_sent_and_a_reload_keeps_the_rest(planner, tmp_path):
    with open(tmp_path / "huge.tif", "wb") as file:
        file.truncate(2**30 + 1)
    planner.drop(RADARS, tmp_path / "huge.tif")
    expect(planner.card("huge.tif")).to_contain_text("larger than the limit of 1 GiB")
    assert sum(url.endswith("/uploads") for url in planner.requests) == 1
    planner.page.reload()
    expect(planner.card("radars.csv")).to_contain_text("6 models")
