"""Other solvers read the exported models and reach our optimum."""

import csv
import json

import highspy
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


def radars_in(unit, path):
    """The example with its lengths in another unit, of which a kilometre has `unit`."""
    powers = {"min_diameter": 1, "max_diameter": 1, "linear_cost": -1, "quadratic_cost": -2}
    rows = list(csv.DictReader((ROOT / "examples/radars.csv").read_text().splitlines()))
    with path.open("w") as file:
        writer = csv.DictWriter(file, rows[0].keys())
        writer.writeheader()
        for row in rows:
            writer.writerow(row | {key: f"{float(row[key] or 0) * unit**power:.12g}" for key, power in powers.items()})
    return path


@pytest.mark.parametrize("extension", ["lp", "mps"])
@pytest.mark.parametrize("formulation", ["plain", "perspective"])
def test_a_stock_in_metres_gives_the_model_of_one_in_km(tmp_path, formulation, extension):
    def statements(unit):
        stock, path = radars_in(unit, tmp_path / "stock.csv"), tmp_path / f"model.{extension}"
        run(BINARY, "export", stock, "--length", 120 * unit, "--model", formulation, "--output", path)
        assert f"Multiply x by {unit} " in path.read_text()
        return [line for line in path.read_text().splitlines() if line[0] not in "\\*"]

    assert statements(1000) == statements(1) == statements(10**6) == statements(0.001)


def test_scip_solves_a_stock_in_feet(tmp_path):
    feet, path, model = 1000 / 0.3048, tmp_path / "model.lp", Model()
    run(
        BINARY, "export", radars_in(feet, tmp_path / "s.csv"), "--length", 120 * feet, "--model=perspective", "-o", path
    )
    model.hideOutput()
    model.readProblem(str(path))
    model.optimize()
    assert model.getObjVal() == pytest.approx(658940, rel=1e-5)


@pytest.mark.parametrize("formulation", ["plain", "perspective"])
@pytest.mark.parametrize(("quadratic_cost", "optimum"), [(0, 26), (1, None)])
def test_highs_takes_only_linear_models(tmp_path, formulation, quadratic_cost, optimum):
    stock, path, solver = tmp_path / "stock.csv", tmp_path / "model.lp", highspy.Highs()
    stock.write_text(f"f,b,linear_cost,max_diameter,count\n5,{quadratic_cost},0.001,4000,4\n")
    run(BINARY, "export", stock, "--length", 11000, "--model", formulation, "--output", path)
    solver.silent()
    solved = solver.readModel(str(path)) == solver.run() == highspy.HighsStatus.kOk
    assert (solver.getObjectiveValue() if solved else None) == pytest.approx(optimum)


WISHES = {
    "redundancy": ["--redundancy", 2],
    "weighted share": ["--weight", "w", "--must-cover", "bridge", "--cover", 0.7, "--redundancy", 2],
    "budget": ["--weight", "w", "--must-cover", "bridge", "--budget", 560],
    "redundant budget": ["--budget", 760, "--redundancy", 2],
}


@pytest.mark.parametrize("extension", ["lp", "mps"])
@pytest.mark.parametrize("wish", WISHES)
def test_highs_agrees_on_every_wish_where_ranges_are_fixed(tmp_path, wish, extension):
    """With fixed ranges the exported model is exact."""
    stock, route, sites, path = (tmp_path / name for name in ("s.csv", "r.geojson", "t.csv", f"m.{extension}"))
    stock.write_text("name,fixed_cost,quadratic_cost,min_diameter,max_diameter,count\nA,100,0,4,4,20\nB,230,0,9,9,2\n")
    sites.write_text("latitude,longitude,required,installed_diameter\n0.01,0.05,A,\n0,0.12,,3\n")
    lines = [([[0, 0], [0.1, 0.02]], 1, "no"), ([[0.1, 0.02], [0.17, 0]], 4, "no"), ([[0.3, 0], [0.31, 0]], 1, "yes")]
    features = [
        {"type": "Feature", "properties": {"w": w, "bridge": b}, "geometry": {"type": "LineString", "coordinates": at}}
        for at, w, b in lines
    ]
    route.write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    ground = [stock, "--route", route, "--sites", sites, "--spacing", 1.5, *WISHES[wish]]
    run(BINARY, "export", *ground, "--output", path)
    solver = highspy.Highs()
    solver.silent()
    assert solver.readModel(str(path)) == solver.run() == highspy.HighsStatus.kOk
    ours, theirs = json.loads(run(BINARY, "plan", *ground, "--gap", 1e-4, "--json")), solver.getObjectiveValue()
    if ours["budget"]:
        assert theirs / ours["length"] == pytest.approx(ours["reachable_share"] - ours["covered_share"], abs=3e-4)
    else:
        assert theirs == pytest.approx(ours["cost"])
