"""SCIP reads the exported models and reaches our optimum."""

import json

import pytest
from pyscipopt import Model
from support import BINARY, ROOT, run

AWKWARD = """name,fixed_cost,quadratic_cost,linear_cost,min_diameter,max_diameter,count
"End
Minimize \\ * Größe",3,0,2,0,1.5,2
none in stock,0,1,0,0,,0
overhang,9,0.01,0,7,9,1
unlimited,2,1.5,0,0,,3
"""


@pytest.mark.parametrize("extension", ["lp", "mps"])
@pytest.mark.parametrize("formulation", ["plain", "perspective"])
@pytest.mark.parametrize(
    ("stock", "length"),
    [("instances/paper/10-1-1-3.csv", 1), ("examples/radars.csv", 47), ("awkward", 4), ("awkward", 6.5)],
)
def test_scip_reaches_our_optimum(tmp_path, stock, length, formulation, extension):
    (tmp_path / "awkward").write_text(AWKWARD)
    stock, path = (tmp_path if stock == "awkward" else ROOT) / stock, tmp_path / f"model.{extension}"
    run(BINARY, "export", stock, "--length", length, "--model", formulation, "--output", path)
    model = Model()
    model.hideOutput()
    model.readProblem(str(path))
    model.setParam("limits/time", 60)
    model.setParam("limits/gap", 1e-7)
    model.optimize()
    assert model.getStatus() in ("optimal", "gaplimit")
    ours = json.loads(run(BINARY, "solve", stock, "--length", length, "--json"))["cost"]
    assert model.getObjVal() == pytest.approx(ours, rel=1e-5)
