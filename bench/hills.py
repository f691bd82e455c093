"""A made-up river in made-up hills, with sites scattered beside it. The terrain is SRTM tiles at the equator, where
their cells are 30 m square.

Usage: hills.py FOLDER KM
"""

import json
import math
import sys
from pathlib import Path

import numpy as np
from cases import KM_PER_DEGREE, river
from ground_runs import Case
from numpy.typing import NDArray

SEED = 1
# The source of the river, in degrees east and north.
ORIGIN = 20.15 + 0.5j
SITES_PER_KM = 100
# In km, as are the wavelengths of the hills.
REACH, FURTHEST_SITE, VALLEY = 14, 2.0, 1.5
WAVES, SHORTEST_WAVE, LONGEST_WAVE = 200, 0.2, 10.0
# In metres: the floor of the valley, the land above it, and the standard deviation of the hills.
FLOOR, UPLAND, RELIEF = 200, 150, 70
CELLS = 3600
# The distance to the river is worked out at every so many cells.
COARSE = 8
# Each with its count for 100 km.
MODELS = [
    ("camera,8000,0,1800,0.5,3,6", 60),
    ("short radar,20000,150,400,1,6,12", 25),
    ("medium radar,32000,120,230,2,10,20", 10),
    ("long radar,55000,90,130,4,16,30", 4),
    (f"coastal radar,115000,60,70,10,{2 * REACH},45", 2),
]

# Kilometres east and north of the origin.
Places = NDArray[np.complex128]
Grid = NDArray[np.float32]


def hills(east: NDArray[np.float64], north: NDArray[np.float64]) -> Grid:
    """A sum of plane waves, so that tiles join without a seam."""
    rng = np.random.default_rng(SEED)
    lengths = np.geomspace(SHORTEST_WAVE, LONGEST_WAVE, WAVES)
    paces = 2 * np.pi / lengths * np.exp(2j * np.pi * rng.random(WAVES))
    heights = RELIEF * lengths / math.sqrt(np.sum(lengths**2) / 2)
    rows = heights * np.exp(1j * (np.outer(north, paces.imag) + 2 * np.pi * rng.random(WAVES)))
    columns = np.exp(1j * np.outer(paces.real, east))
    return np.asarray((rows.astype(np.complex64) @ columns.astype(np.complex64)).real)


def valley(line: Places, east: NDArray[np.float64], north: NDArray[np.float64]) -> Grid:
    """From 0 at the river to 1 beyond its valley."""
    across, down = east[::COARSE], north[::COARSE]
    distance = np.full((len(down), len(across)), VALLEY)
    for place in line:
        rows, columns = (
            np.flatnonzero(abs(down - place.imag) < VALLEY),
            np.flatnonzero(abs(across - place.real) < VALLEY),
        )
        near = np.ix_(rows, columns)
        distance[near] = np.minimum(distance[near], abs(across[columns] + 1j * down[rows, None] - place))
    spread = np.maximum(0, 1 - abs(np.arange(CELLS + 1)[:, None] / COARSE - np.arange(len(down)))).astype(np.float32)
    return np.asarray(spread @ np.sin(0.5 * np.pi * distance / VALLEY).astype(np.float32) ** 2 @ spread.T)


def write_tiles(folder: Path, line: Places) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    corners = [REACH * complex(east, north) for east in (-1, 1) for north in (-1, 1)]
    reached = ORIGIN + np.add.outer(line, corners).ravel() / KM_PER_DEGREE
    steps = np.linspace(0, 1, CELLS + 1)
    for west, south in {(math.floor(place.real), math.floor(place.imag)) for place in reached}:
        east, north = (west + steps - ORIGIN.real) * KM_PER_DEGREE, (south + 1 - steps - ORIGIN.imag) * KM_PER_DEGREE
        rise = valley(line, east, north)
        metres = FLOOR + rise * UPLAND + (0.1 + 0.9 * rise) * hills(east, north)
        metres.round().astype(">i2").tofile(folder / f"{'S' if south < 0 else 'N'}{abs(south):02}E{west:03}.hgt")


def write_sites(path: Path, line: Places, count: int) -> None:
    """The further from the river, the dearer."""
    rng = np.random.default_rng(SEED)
    away = FURTHEST_SITE * rng.random(count)
    stations = np.interp(np.linspace(0, len(line) - 1, count), np.arange(len(line)), line)
    places = ORIGIN + (stations + away * np.exp(2j * np.pi * rng.random(count))) / KM_PER_DEGREE
    rows = (f"{at.real:.5f},{at.imag:.5f},{1000 * math.ceil(3 * km)}\n" for at, km in zip(places, away, strict=True))
    path.write_text("longitude,latitude,site_cost\n" + "".join(rows))


def write_case(folder: Path, length: int) -> Case:
    flags = ("--terrain", folder / "dem", "--cover", "95%")
    case = Case(f"hills-{length}", folder / "stock.csv", folder / "river.geojson", folder / "sites.csv", flags=flags)
    line = np.array(river(length, SEED)[0])
    write_tiles(folder / "dem", line)
    write_sites(folder / "sites.csv", line, SITES_PER_KM * length)
    vertices = [[round(place.real, 5), round(place.imag, 5)] for place in ORIGIN + line / KM_PER_DEGREE]
    case.route.write_text(json.dumps({"type": "LineString", "coordinates": vertices}))
    header = "name,fixed_cost,linear_cost,quadratic_cost,min_diameter,max_diameter,height,count\n"
    case.stock.write_text(header + "".join(f"{model},{math.ceil(count * length / 100)}\n" for model, count in MODELS))
    return case


if __name__ == "__main__":
    write_case(Path(sys.argv[1]), int(sys.argv[2]))
