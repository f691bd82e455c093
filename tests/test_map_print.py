"""The map as Chromium prints it."""

import re
import subprocess

import numpy as np
import pytest
from maps import Map, watched_page
from PIL import Image
from plans import one_size, solved
from support import run

DOTS_AN_INCH = 200


def longest_run(row):
    edges = np.flatnonzero(np.diff(np.concatenate([[0], row, [0]])))
    return max(edges[1::2] - edges[::2], default=0)


@pytest.mark.parametrize(
    ("paper", "is_lying", "zooms"), [("A4", False, 0), ("A4", True, 0), ("Letter", True, 0), ("A3", False, -1)]
)
def test_the_map_fills_one_page_and_its_scale_bar_is_true(browser, tmp_path, paper, is_lying, zooms):
    solved("solve", one_size(tmp_path, [[10, 50], [10.01, 50]], 30), tmp_path / "plan.html")
    page, faults, _ = watched_page(browser, offline=True, viewport={"width": 1900, "height": 900})
    page.goto((tmp_path / "plan.html").as_uri())
    view = Map(page)
    if zooms:
        view.button("Zoom out").click()
    seen = view.position(*view.spot(0.3, 0.3))
    page.pdf(path=tmp_path / "plan.pdf", format=paper, landscape=is_lying)
    assert not faults and view.position(*view.spot(0.3, 0.3)) == seen

    subprocess.run(["pdftoppm", "-r", str(DOTS_AN_INCH), "plan.pdf", "page"], cwd=tmp_path, check=True)
    (picture,) = tmp_path.glob("page*")
    pixels = np.asarray(Image.open(picture)).astype(int)
    # The one disc is 30 km across, and the bar is the only long dark stroke below its middle.
    is_purple = pixels[..., 2] - pixels[..., 1] > 20
    widths = list(map(longest_run, is_purple))
    disc, middle = max(widths), np.argmax(widths)
    bar = max(map(longest_run, pixels[middle:].max(axis=2) < 90))
    words = run("pdftotext", "-layout", tmp_path / "plan.pdf", "-")
    (stated,) = re.findall(r"(?<![\d.])(\d+) km", words)
    assert 30 * bar / disc == pytest.approx(int(stated), rel=0.015)
    assert disc > (0.2 if zooms else 0.65) * min(pixels.shape[:2]) and "lower bound" in words
