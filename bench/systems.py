"""Every system of EPSG against PROJ, by its code and in three dialects of WKT. See docs/benchmarks/maps.md."""

import contextlib
import json
import random
import subprocess
import sys
import warnings
from collections import Counter

from harness import ROOT, table
from pyproj import CRS, Geod, Transformer
from pyproj.database import query_crs_info
from pyproj.enums import PJType
from pyproj.exceptions import ProjError

DIALECTS = ("WKT1_ESRI", "WKT1_GDAL", "WKT2_2019")
TOLERANCE = 5
LOCATE = ["cargo", "run", "--quiet", "--release", "--example", "locate"]

# East and north in the system, and the longitude and latitude that PROJ gives for them.
Point = tuple[float, float, float, float]
# The form, the code, the definition and a point.
Case = tuple[str, int, str, Point]


def points(code: int) -> list[Point]:
    """The middle of its area of use, and three more places in it."""
    area, draw = CRS(code).area_of_use, random.Random(code)
    assert area
    width = area.east - area.west + 360 * (area.east < area.west)
    transformer, found = Transformer.from_crs(code, 4326, always_xy=True), []
    for across, up in [(0.5, 0.5)] + [(draw.uniform(0.05, 0.95), draw.uniform(0.05, 0.95)) for _ in range(3)]:
        place = (area.west + across * width + 180) % 360 - 180, area.south + up * (area.north - area.south)
        east, north = transformer.transform(*place, direction="INVERSE")
        found.append((east, north, *transformer.transform(east, north)))
    return [point for point in found if abs(point[2]) <= 360]


def cases() -> list[Case]:
    found = []
    for system in query_crs_info("EPSG", [PJType.PROJECTED_CRS, PJType.GEOGRAPHIC_2D_CRS]):
        code, places = int(system.code), []
        with contextlib.suppress(ProjError):
            places = points(code)
        found += [("code", code, f"EPSG:{code}", point) for point in places]
        for dialect in DIALECTS:
            with contextlib.suppress(ProjError):
                text = CRS(code).to_wkt(dialect)
                found += [(dialect, code, text, point) for point in places]
    return found


def compare(asked: list[Case], locate: list[str]) -> str:
    questions = "".join(json.dumps([text, *point[:2]]) + "\n" for _, _, text, point in asked)
    answers = subprocess.check_output(locate, input=questions, text=True, cwd=ROOT).splitlines()
    earth, counts, worst = Geod(ellps="WGS84"), Counter[tuple[str, str]](), 0.0
    for (form, code, _, point), answer in zip(asked, map(json.loads, answers), strict=True):
        metres = 0 if isinstance(answer, str) else earth.inv(answer[0], answer[1], point[2], point[3])[2]
        counts[form, "refused" if isinstance(answer, str) else "right" if metres <= TOLERANCE else "off"] += 1
        worst = max(worst, metres)
        if metres > TOLERANCE:
            print(f"EPSG:{code} as {form} is {metres:.1f} m off at {point[2]:.3f}, {point[3]:.3f}", file=sys.stderr)
    rows = [[form, *(f"{counts[form, end]:,}" for end in ("right", "refused", "off"))] for form in ("code", *DIALECTS)]
    titles = [
        f"points of {len({case[1] for case in asked}):,} systems, by",
        f"within {TOLERANCE} m",
        "refused",
        "further",
    ]
    return f"{table(titles, rows)}\n\nThe largest distance is {worst:.1f} m."


def report() -> str:
    with warnings.catch_warnings(action="ignore"):
        return compare(cases(), LOCATE)
