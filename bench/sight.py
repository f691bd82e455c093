"""Sight for all sites beside GDAL's viewshed, on one thread and with the terrain in memory.

linecover casts an exact ray from each site to each step of the lines within reach, for every mast in stock. GDAL
marks every cell within the same reach by an interpolated horizon, for the tallest mast alone.
"""

import argparse
import csv
import json
import statistics
import subprocess
import sys
from pathlib import Path

from harness import ROOT, cargo_bench, duration, table
from viewshed import Gdal

METRES = {"m": 1.0, "ft": 0.3048}


def rows_of(path: Path) -> list[dict[str, str]]:
    return list(csv.DictReader(path.read_text().splitlines()))


def report(options: argparse.Namespace) -> str:
    folder, gdal = options.terrain_cases, Gdal.find()
    if not folder or not gdal:
        return "Not measured: this needs `--terrain-cases` and GDAL's library."
    rows, ratios = [], []
    for case in rows_of(folder / "index.csv"):
        name, unit = case["name"], case["terrain_unit"]
        if options.only and name not in options.only:
            continue
        stock, route, sites = folder / case["stock"], folder / f"routes/{name}.geojson", folder / f"sites/{name}.csv"
        files = [folder / "dem" / file for file in case["terrain"].split()]
        command = cargo_bench("sight", stock, route, sites, case["sight_step"], unit, *files)
        ours = json.loads(subprocess.run(command, check=True, stdout=subprocess.PIPE, cwd=ROOT).stdout)
        places = [(float(site["longitude"]), float(site["latitude"])) for site in rows_of(sites)]
        mast = max(float(model["height"]) for model in rows_of(stock))
        theirs = gdal.seconds(files, METRES[unit], places, mast, ours["reach"])
        ratios.append(theirs / ours["seconds"])
        times = map(duration, (ours["reading"], ours["seconds"], theirs))
        rows.append([name, f"{len(places):,}", f"{ours['reach'] / 1000:g} km", *times, f"{ratios[-1]:.1f}"])
        print(*rows[-1], sep="  ", file=sys.stderr)
    if not rows:
        raise SystemExit(f"no such case: {', '.join(options.only)}")
    summary = (
        f"Sight is **{statistics.geometric_mean(ratios):.0f}** times as fast as the viewshed of GDAL {gdal.version}"
        f" as a geometric mean, and the least ratio is {min(ratios):.1f}."
    )
    return summary + "\n\n" + table(["case", "sites", "reach", "reading the terrain", "sight", "GDAL", "ratio"], rows)
