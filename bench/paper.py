"""The results table of Agnetis, Grande, Mirchandani and Pacifici (arXiv 0707.2921) beside ours."""

import csv
from pathlib import Path

from harness import ROOT, duration, median_run, references, solve, table


def ours(path: Path, *flags: str) -> list[object]:
    whole, root = median_run(5, path, "--threads", 1, *flags), solve(path, "--node-limit", 1, *flags).result
    figures = [f"{whole.result['nodes']:,}", whole.result["depth"], f"{root['lower_bound']:.6g}", f"{root['cost']:.6g}"]
    return [f"{whole.result['cost']:.6g}", *figures, duration(whole.seconds)]


def compare() -> str:
    rows = []
    with open(ROOT / "bench/paper-results.csv") as file:
        for printed in csv.DictReader(file):
            path = ROOT / f"instances/paper/{printed['class']}.csv"
            theirs = [printed[key] for key in ("optimum", "nodes", "depth", "root_bound", "heuristic")]
            rows.append([printed["class"], "paper", *theirs, f"{printed['seconds']} s"])
            rows += [["", bound, *ours(path, "--bound", bound)] for bound in ("subgradient", "coverage")]
    runs = [median_run(9, reference.path) for reference in references("paper")]
    solving, whole = duration(max(run.seconds for run in runs)), duration(max(run.wall_seconds for run in runs))
    summary = (
        f"With default flags, the slowest of the {len(runs)} files in `instances/paper` takes {solving} to solve\n"
        f"and {whole} as a whole command."
    )
    titles = ["class", "method", "optimum", "nodes", "depth", "root bound", "heuristic", "time"]
    return summary + "\n\n" + table(titles, rows)
