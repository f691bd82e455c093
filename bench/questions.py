"""A planner's questions: shares, the budgets that match them, double cover, and the curve."""

import argparse
import csv
import json
import statistics
import subprocess
import sys
import time
from dataclasses import replace
from pathlib import Path

import terrain
from ground_runs import Case, find_cases, money, percent, plan, time_or_gap
from harness import Run, duration, linecover, table

SHARES = (0.5, 0.8, 0.95)
LIMITS = ("--threads", 2, "--time-limit", 10)
CURVE_RUNS = 3


def asking(case: Case, *flags: object) -> Case:
    """The case with these flags in place of its share."""
    at = case.flags.index("--cover") if "--cover" in case.flags else len(case.flags)
    return replace(case, flags=(*case.flags[:at], *case.flags[at + 2 :], *flags))


def with_twice_the_stock(case: Case, folder: Path) -> Case:
    rows = list(csv.DictReader(case.stock.read_text().splitlines()))
    path = folder / "twice.csv"
    with path.open("w", newline="") as file:
        writer = csv.DictWriter(file, rows[0])
        writer.writeheader()
        writer.writerows({**row, "count": 2 * int(row["count"])} for row in rows)
    return replace(case, stock=path)


def open_row(case: Case, folder: Path) -> list[object]:
    cells = []
    for share in SHARES:
        cheapest = plan(asking(case, "--cover", share), folder, *LIMITS)
        most = plan(asking(case, "--budget", cheapest.result["cost"]), folder, *LIMITS)
        cells.append(f"{time_or_gap(cheapest)} / {time_or_gap(most)}")
    double = plan(asking(with_twice_the_stock(case, folder), "--redundancy", 2), folder, *LIMITS)
    return [case.name, *cells, time_or_gap(double)]


def budget_row(case: Case, folder: Path) -> list[object]:
    share = float(str(case.flags[case.flags.index("--cover") + 1]))
    run = plan(asking(case, "--budget", case.best_known), folder, *LIMITS)
    shares = [f"{run.result[key]:.2%}" for key in ("covered_share", "upper_bound")]
    return [case.name, f"{share:.0%}", money(case.best_known), *shares, time_or_gap(run)]


def curve_row(case: Case, folder: Path) -> list[object]:
    def curve() -> Run:
        started = time.monotonic()
        command = linecover("curve", case.stock, *asking(case).ground, "--json", "--quiet", "--threads", 2)
        output = subprocess.run(command, capture_output=True, check=True).stdout
        seconds = time.monotonic() - started
        return Run(json.loads(output), seconds)

    pairs = [(plan(asking(case, "--cover", "reachable"), folder, "--threads", 2), curve()) for _ in range(CURVE_RUNS)]
    one, all_points = (statistics.median(run.wall_seconds for run in runs) for runs in zip(*pairs, strict=True))
    gaps = [point["gap"] for point in pairs[-1][1].result["points"]]
    times = [duration(one), duration(all_points), f"{all_points / one:.1f}"]
    return [case.name, *times, percent(statistics.median(gaps)), percent(max(gaps))]


def report(folder: Path, options: argparse.Namespace) -> str:
    def shown(row: list[object]) -> list[object]:
        print(*row, sep="  ", file=sys.stderr)
        return row

    rivers = [case for case in find_cases(folder, options, options.only) if case.kind == "open"]
    hills = [case for case, _ in terrain.read_cases(options.terrain_cases)] if options.terrain_cases else []
    partial = [case for case in hills if float(str(case.flags[-1])) < 1]
    titles = [f"{share:.0%} / its budget" for share in SHARES]
    blocks = [table(["case", *titles, "double cover"], [shown(open_row(case, folder)) for case in rivers])]
    if partial:
        titles = ["case", "reference", "budget", "covered", "upper bound", "1%, two threads"]
        blocks.append(table(titles, [shown(budget_row(case, folder)) for case in partial]))
    curves = [shown(curve_row(case, folder)) for case in rivers + list({case.name: case for case in hills}.values())]
    blocks.append(table(["case", "one plan", "20 points", "ratio", "median gap", "widest gap"], curves))
    return "\n\n".join(blocks)
