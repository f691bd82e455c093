"""Makes ridges-prices.xlsx, ridges-stream.kmz and ridges-sites.csv beside this file, as a planner might have them.

They are made from ridges-masts.csv and the files of make_ridges.py. The prices, the sites and their names are made up.
"""

import csv
import io
import json
import math
import random
import zipfile
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

import numpy as np
import rasterio
from numpy.typing import NDArray
from openpyxl import Workbook
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.writer.excel import ExcelWriter

Floats = NDArray[np.float64]

FOLDER = Path(__file__).parent
# One date for everything, so that the same files come out every time.
DATE = (2026, 1, 1, 0, 0, 0)
SITES = 60
# In metres, from here on.
FURTHEST_FROM_STREAM = 1200
LEAST_ABOVE_STREAM = 25
LEAST_APART = 350
MAST, TARGET, RANGE = 15, 2, 2000

NAMES = (
    "Alder Ash Aspen Badger Bear Beech Birch Bobcat Bramble Buck Cedar Cherry Chestnut Clover Copper Crow Cypress "
    "Dogwood Eagle Elder Elk Elm Fern Flint Fox Grouse Hawk Hazel Hemlock Hickory Holly Ivy Juniper Laurel Locust "
    "Maple Miller Moss Mulberry Oak Otter Owl Panther Pawpaw Pine Poplar Quail Raven Redbud Sassafras Shale Sorrel "
    "Spruce Sumac Sycamore Thistle Turkey Walnut Willow Wolf"
)
LANDFORMS = ("Bluff", "Hill", "Knob", "Lookout", "Point", "Ridge", "Spur")


@dataclass
class Site:
    longitude: float
    latitude: float
    above_stream: float
    from_stream: float

    @property
    def cost(self) -> int:
        """A plot of land, and a track up from the valley, to the nearest hundred."""
        return 100 * round((1000 + 3 * self.from_stream + 15 * self.above_stream) / 100)


def write_zip(path: Path, files: Mapping[str, bytes]) -> None:
    with zipfile.ZipFile(path, "w") as archive:
        for name, contents in files.items():
            archive.writestr(zipfile.ZipInfo(name, DATE), contents, zipfile.ZIP_DEFLATED)


def write_price_list() -> None:
    """Each model at its longest range, and at what it costs there."""
    book = Workbook()
    sheet = book.active
    sheet.title = "Price list"
    sheet.append(["Cameras and radars: a made-up price list"])
    sheet.append([])
    sheet.append(["Model", "Unit price (USD)", "Range (km)", "Mast height (m)", "In stock"])
    with open(FOLDER / "ridges-masts.csv") as stock:
        for model in csv.DictReader(stock):
            size = float(model["max_diameter"])
            fixed, linear, quadratic = (float(model[f"{part}_cost"]) for part in ("fixed", "linear", "quadratic"))
            price = fixed + linear * size + quadratic * size**2
            sheet.append([model["name"], price, size / 2, float(model["height"]), int(model["count"])])
            sheet.cell(sheet.max_row, 2).number_format = '"$"#,##0'
    sheet["A1"].font = Font(bold=True, size=14)
    for title, width in zip(sheet[3], (30, 18, 13, 18, 11), strict=True):
        title.font, title.fill = Font(bold=True, color="FFFFFF"), PatternFill("solid", fgColor="1F4E79")
        title.alignment = Alignment(horizontal="left" if title.column == 1 else "right")
        sheet.column_dimensions[title.column_letter].width = width

    # `Workbook.save` would put the time of day into the file.
    book.properties.created = book.properties.modified = datetime(*DATE)
    saved = io.BytesIO()
    ExcelWriter(book, zipfile.ZipFile(saved, "w")).save()
    with zipfile.ZipFile(saved) as archive:
        write_zip(FOLDER / "ridges-prices.xlsx", {name: archive.read(name) for name in archive.namelist()})


def write_kmz(stream: Floats) -> None:
    coordinates = " ".join(f"{longitude},{latitude},0" for longitude, latitude in stream.tolist())
    document = f"""<?xml version="1.0" encoding="UTF-8"?>
<kml xmlns="http://www.opengis.net/kml/2.2">
  <Document>
    <name>A stream in the ridges</name>
    <Style id="water"><LineStyle><color>ffd08020</color><width>3</width></LineStyle></Style>
    <Placemark>
      <name>Stream</name>
      <styleUrl>#water</styleUrl>
      <LineString><tessellate>1</tessellate><coordinates>{coordinates}</coordinates></LineString>
    </Placemark>
  </Document>
</kml>
"""
    write_zip(FOLDER / "ridges-stream.kmz", {"doc.kml": document.encode()})


def heights_at(heights: Floats, cells: Floats) -> Floats:
    """Bilinear, at rows and columns along the last axis."""
    corner = np.floor(cells).astype(int)
    row, column = np.moveaxis(corner, -1, 0)
    down, across = np.moveaxis(cells - corner, -1, 0)
    upper = heights[row, column] * (1 - across) + heights[row, column + 1] * across
    lower = heights[row + 1, column] * (1 - across) + heights[row + 1, column + 1] * across
    return np.asarray(upper * (1 - down) + lower * down)


def in_sight(heights: Floats, cell: Floats, targets: Floats) -> NDArray[np.bool_]:
    """Roughly, on a flat earth. That is enough to tell a good site from a poor one."""
    along = np.linspace(0, 1, 60)[:, None]
    ground = heights_at(heights, cell + along[..., None] * (targets - cell))
    rays = (1 - along) * (ground[0] + MAST) + along * (ground[-1] + TARGET)
    return np.asarray((rays >= ground).all(axis=0))


def choose_sites(stream: Floats) -> list[Site]:
    """High places, each seeing the most of what those before it see least. They come in order down the stream."""
    with rasterio.open(FOLDER / "ridges.tif") as terrain:
        heights, place = terrain.read(1).astype(float), terrain.transform
    cell_size = 111_195 * np.array([-place.e, place.a * math.cos(math.radians(stream[:, 1].mean()))])
    targets = np.column_stack([(stream[:, 1] - place.f) / place.e, (stream[:, 0] - place.c) / place.a]) - 0.5
    water = heights_at(heights, targets)

    sites, positions, views, stations = [], [], [], []
    for row, column in np.ndindex(heights.shape[0] - 1, heights.shape[1] - 1):
        cell = np.array([row, column], dtype=float)
        distances = np.hypot(*((targets - cell) * cell_size).T)
        nearest = int(distances.argmin())
        above = heights[row, column] - water[nearest]
        if distances[nearest] > FURTHEST_FROM_STREAM or above < LEAST_ABOVE_STREAM:
            continue
        # A top or a spur stands above the ground around it.
        if heights[row, column] <= heights[max(row - 1, 0) : row + 2, max(column - 1, 0) : column + 2].mean():
            continue
        view = distances <= RANGE
        view[view] = in_sight(heights, cell, targets[view])
        longitude, latitude = place.c + (column + 0.5) * place.a, place.f + (row + 0.5) * place.e
        sites.append(Site(longitude, latitude, above, distances[nearest]))
        positions.append(cell * cell_size)
        views.append(view)
        stations.append(nearest)

    seen, spots = np.array(views), np.array(positions)
    worth, is_free, chosen = np.ones(len(stream)), np.ones(len(sites), dtype=bool), []
    for _ in range(SITES):
        best = int(np.where(is_free, seen @ worth, -1).argmax())
        chosen.append(best)
        worth[seen[best]] /= 3
        is_free &= np.hypot(*(spots - spots[best]).T) >= LEAST_APART
    return [sites[at] for at in sorted(chosen, key=lambda at: stations[at])]


def write_sites(sites: list[Site]) -> None:
    chance = random.Random(1)
    with open(FOLDER / "ridges-sites.csv", "w", newline="") as file:
        table = csv.writer(file, lineterminator="\n")
        table.writerow(["name", "latitude", "longitude", "site_cost"])
        for site, name in zip(sites, chance.sample(NAMES.split(), len(sites)), strict=True):
            position = f"{site.latitude:.5f}", f"{site.longitude:.5f}"
            table.writerow([f"{name} {chance.choice(LANDFORMS)}", *position, site.cost])


def main() -> None:
    stream = np.array(json.loads((FOLDER / "ridges-stream.geojson").read_text())["geometry"]["coordinates"])
    write_price_list()
    write_kmz(stream)
    write_sites(choose_sites(stream))


if __name__ == "__main__":
    main()
