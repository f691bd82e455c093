"""The wheel itself, its types, and what the manual shows of it."""

import doctest
import json
import os
import re
import shutil
import sys
import warnings
from pathlib import Path

import linecover
import nbclient
import nbformat
import pytest
from page_api import Api
from planner import address_in
from support import PRUT, RADARS, ROOT, background, run

CLEAN = """
import linecover, sys
result = linecover.plan(sys.argv[1], sys.argv[2], spacing=2, workers=2)
assert linecover.verify(sys.argv[1], result, sys.argv[2]) and not {"numpy", "pandas"} & {*sys.modules}
print(result.status, result.workers[0]["name"][:6])
"""


def test_the_wheel_runs_with_nothing_but_python(tmp_path):
    wheel = Path(os.environ["LINECOVER_WHEEL"])
    assert "-cp310-abi3-manylinux" in wheel.name and ROOT not in Path(linecover.__file__).parents
    run(sys.executable, "-m", "venv", "--without-pip", tmp_path / "clean")
    programs = tmp_path / "clean/bin"
    bare = {"env": {"PATH": str(programs)}, "cwd": tmp_path}
    run(sys.executable, "-m", "pip", "--python", programs / "python", "install", "--no-index", wheel, **bare)
    # A user's own file of this name must not be taken for the package by the workers.
    (tmp_path / "elsewhere").mkdir()
    (tmp_path / "elsewhere/main.py").write_text(CLEAN)
    (tmp_path / "linecover.py").write_text("raise SystemExit(9)")
    assert run("python", "elsewhere/main.py", RADARS, PRUT, **bare) == "optimal worker"
    printed = json.loads(run("linecover", "solve", RADARS, "--length", 120, "--workers", 2, "--json", **bare))
    assert printed["status"] == "optimal" and printed["workers"][0]["name"].startswith("worker-")
    run("linecover", "solve", RADARS, "--length", 1200, code=4, **bare)
    run("linecover", "solve", "--no-such-flag", code=2, **bare)
    serve = ["serve", "--no-browser", "--listen=127.0.0.1:0", "--http=127.0.0.1:0"]
    with background(programs / "linecover", *serve, log=tmp_path / "log", **bare):
        api = Api(address_in(tmp_path / "log"))
        assert api.when(api.start(RADARS, PRUT), "done", "failed")["status"] == "optimal"


def test_the_stubs_match_the_module(tmp_path):
    assert "Success" in run(sys.executable, "-m", "mypy.stubtest", "linecover._native", cwd=tmp_path)


@pytest.mark.filterwarnings("error")
def test_the_examples_of_the_manual_run(tmp_path, monkeypatch):
    assert doctest.testmod(linecover) == (0, 4)
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    for page in ("README.md", "docs/reference/python.md"):
        example, names = re.search(r"```python\n(.*?)```", (ROOT / page).read_text(), re.S)[1], {}
        with warnings.catch_warnings(action="ignore", category=linecover.Note):
            exec(example, names)
        assert names["result"].status == "optimal"


def test_the_notebook_plans_a_river_and_measures_the_covers_of_spopt(tmp_path):
    shutil.copytree(ROOT / "examples", tmp_path, dirs_exist_ok=True)
    notebook = nbformat.read(tmp_path / "river.ipynb", as_version=4)
    for table in ("for_budget.T", "comparison"):
        notebook.cells.append(nbformat.v4.new_code_cell(f"print({table}.to_json(orient='values'))"))
    nbclient.NotebookClient(notebook, timeout=170, resources={"metadata": {"path": tmp_path}}).execute()
    shown = [output.get("data", {}) for cell in notebook.cells for output in cell.get("outputs", [])]
    assert any("image/png" in data for data in shown) and any("<iframe" in data.get("text/html", "") for data in shown)
    ours, theirs = json.loads(notebook.cells[-1].outputs[0].text)
    assert ours[1] < theirs[1] and ours[2] == 0 < theirs[2]
    ours, theirs = json.loads(notebook.cells[-2].outputs[0].text)
    assert ours[2] == pytest.approx(ours[3], abs=0.011) and ours[3] >= 0.99 * theirs[3]
