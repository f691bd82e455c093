"""Lines with very many vertices: a river as a jittery GPS track, and a network as a dense map under large discs."""

import argparse
import json
import math
import random
from itertools import pairwise
from pathlib import Path

from cases import KM_PER_DEGREE, write_stock
from ground_runs import Case, find_cases, median_plan, time_or_gap
from harness import table

# A point is a longitude and a latitude, as one number.
Lines = list[list[complex]]


def read_lines(path: Path) -> Lines:
    shapes = [feature["geometry"] for feature in json.loads(path.read_text())["features"]]
    parts = [shape["coordinates"] if "Multi" in shape["type"] else [shape["coordinates"]] for shape in shapes]
    return [[complex(*point[:2]) for point in line] for lines in parts for line in lines]


def jittered(lines: Lines, legs: int, metres: float) -> Lines:
    rng, stride = random.Random(1), sum(abs(b - a) for line in lines for a, b in pairwise(line)) / legs

    def shaken(point: complex) -> complex:
        east, north = (rng.gauss(0, metres / 1000 / KM_PER_DEGREE) for _ in range(2))
        return point + complex(east / math.cos(math.radians(point.imag)), north)

    def cut(a: complex, b: complex) -> list[complex]:
        count = math.ceil(abs(b - a) / stride)
        return [shaken(a + (b - a) * step / count) for step in range(1, count + 1)]

    return [[line[0], *(point for a, b in pairwise(line) for point in cut(a, b))] for line in lines]


def report(folder: Path, options: argparse.Namespace) -> str:
    river, (network,) = find_cases(folder, options, None)[0], find_cases(folder, options, [options.dense])
    write_stock(radars := folder / "radars.csv", "radars.csv", 3)
    rows = []
    for label, case, stock, legs in [("track", river, river.stock, 200_000), ("map", network, radars, 50_000)]:
        lines = jittered(read_lines(case.route), legs, metres=3)
        points = [[[round(point.real, 7), round(point.imag, 7)] for point in line] for line in lines]
        (route := folder / "legs.geojson").write_text(json.dumps({"type": "MultiLineString", "coordinates": points}))
        run = median_plan(Case(case.name, stock, route, case.sites), folder, "--threads", 1, "--gap", 0.01)
        sizes = [sum(len(line) - 1 for line in lines), run.result["sites"], len(run.result["discs"])]
        rows.append([f"{case.name} as a {label}", *(f"{size:,}" for size in sizes), time_or_gap(run)])
    return table(["case", "legs", "sites", "sensors", "1%, one thread"], rows)
