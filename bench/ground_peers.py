"""`plan` beside HiGHS and SCIP, on one thread each and to the same gap.

The peers' diameters come in steps, so their bounds hold only for their own model. They are still credited with the
gap against those bounds, and with any cover that is within the gap of ours, whichever comes first.
"""

import argparse
import csv
import json
import math
import re
import statistics
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path

from ground_runs import Case, gap, money, percent, plan, time_or_gap, verify
from harness import ROOT, Run, duration, linecover, table
from matplotlib.figure import Figure

GAP = 0.01
PEERS = ("HiGHS", "SCIP")
COLOURS = {"linecover": "#0072b2", "HiGHS": "#009e73", "SCIP": "#d55e00"}
# For reading the model, which is not timed, and for a solver that looks at its clock too seldom.
GRACE = 10

# Seconds, and the gap then.
Trace = list[tuple[float, float]]


@dataclass
class PeerRun:
    # To the gap, or the limit.
    seconds: float
    proved: bool = False
    cost: float = math.inf
    chosen: list[str] = field(default_factory=list)
    trace: Trace = field(default_factory=list)


def limits(path: Path | None, column: str, default: float) -> list[float]:
    assert path
    with open(path) as file:
        return [float(row.get(column) or default) for row in csv.DictReader(file)]


def export(case: Case, model: Path, steps: int) -> None:
    """One step leaves each sensor its least and its largest diameter, which is the model that is solved soonest."""
    largest = max(limits(case.stock, "max_diameter", math.inf))
    step = ["--step", largest / steps] if math.isfinite(largest) else []
    subprocess.run(linecover("export", case.stock, *case.ground, *step, "--output", model), check=True)


def run_peer(name: str, model: Path, limit: float, our_bound: float) -> PeerRun:
    command = [sys.executable, str(ROOT / "bench/ground_solver.py"), name, str(model), str(GAP), str(limit)]
    try:
        done = subprocess.run(command, stdout=subprocess.PIPE, timeout=limit + GRACE)
        log = done.stdout
        if done.returncode:
            print(f"{name} crashed or ran out of memory on {model.stem}", file=sys.stderr)
    except subprocess.TimeoutExpired as killed:
        log = killed.stdout or b""
    run, bound = PeerRun(limit), 0.0
    # A kill may cut the last line short.
    for news in (json.loads(line) for line in log.splitlines() if line.startswith(b"{") and line.endswith(b"}")):
        if news["seconds"] > limit:
            break
        bound = max(bound, news.get("bound", 0))
        if news.get("cost", math.inf) < run.cost:
            run.cost, run.chosen = news["cost"], news["chosen"]
        if run.chosen:
            run.trace.append((news["seconds"], 1 - bound / run.cost))
            if max(bound, our_bound) >= run.cost * (1 - GAP - 1e-9) and not run.proved:
                run.seconds, run.proved = news["seconds"], True
    return run


def check(case: Case, model: Path, run: PeerRun) -> None:
    text = model.read_text()
    sites = {site: place for site, *place in re.findall(r"site (\d+): latitude (\S+) longitude (\S+)", text)}
    step, least = float(re.findall(r"step: (\S+)", text)[0]), limits(case.stock, "min_diameter", 0)
    most, allowed = (limits(path, "max_diameter", math.inf) for path in (case.stock, case.sites))
    rows = ["row,diameter,latitude,longitude"]
    for site, row, steps in (name[1:].split("_") for name in run.chosen):
        diameter = min(max(step * int(steps), least[int(row) - 1]), most[int(row) - 1], allowed[int(site) - 1])
        rows.append(",".join([row, str(diameter), *sites[site]]))
    (path := model.with_suffix(".cover.csv")).write_text("\n".join(rows) + "\n")
    verify(case, path, run.cost)


def race(case: Case, bound: float, folder: Path, limit: float, steps: int) -> list[PeerRun]:
    """Both peers at once, one to a core."""
    export(case, model := folder / f"{case.name}.lp", steps)
    with ThreadPoolExecutor() as pool:
        runs = list(pool.map(lambda name: run_peer(name, model, limit, bound), PEERS))
    for name, run in zip(PEERS, runs, strict=True):
        print(case.name, name, outcome(run), money(run.cost), sep="  ", file=sys.stderr)
        if run.chosen:
            check(case, model, run)
        if run.cost < bound * (1 - 1e-6):
            raise RuntimeError(f"{name} beat our lower bound on {case.name}")
    model.unlink()
    return runs


def outcome(run: PeerRun) -> str:
    if run.proved:
        return duration(run.seconds)
    return f"time-out at {percent(run.trace[-1][1])}" if run.trace else "time-out"


def our_trace(case: Case, ours: Run, folder: Path) -> Trace:
    """No progress is shown in the first second, so each point is a whole command with a shorter limit."""
    limits = [ours.wall_seconds * 0.7**step for step in range(1, 13)]
    runs = [ours, *(plan(case, folder, "--threads", 1, "--gap", GAP, "--time-limit", limit) for limit in limits)]
    points = sorted((run.wall_seconds, gap(run)) for run in runs if math.isfinite(gap(run)))
    return [(seconds, min(reached for _, reached in points[: at + 1])) for at, (seconds, _) in enumerate(points)]


def plot(panels: dict[str, list[Trace]], limit: float, path: Path) -> None:
    columns, floor = min(2, len(panels)), 0.3
    rows = math.ceil(len(panels) / columns)
    figure = Figure(figsize=(8, 0.8 + 2.5 * rows), layout="constrained")
    for at, (title, traces) in enumerate(panels.items(), 1):
        axes = figure.add_subplot(rows, columns, at)
        for (name, colour), trace in zip(COLOURS.items(), traces, strict=True):
            times, gaps = [seconds for seconds, _ in trace], [max(100 * reached, floor) for _, reached in trace]
            if trace and trace[-1][1] > GAP and name in PEERS:
                times, gaps = [*times, limit], [*gaps, gaps[-1]]
            label = name if trace else f"{name}: no cover"
            axes.step(times, gaps, "o-", where="post", markevery=[-1] if trace else None, label=label, color=colour)
        axes.set(title=title, xscale="log", yscale="log", xlim=(0.001, 1.3 * limit), ylim=(0.8 * floor, 130))
        axes.xaxis.set_major_formatter("{x:g}")
        axes.yaxis.set_major_formatter("{x:g}%")
        axes.grid(alpha=0.3)
        axes.legend(loc="lower left", fontsize="small", handlelength=0.8, frameon=False)
    figure.supxlabel("seconds on one thread", fontsize="medium")
    figure.supylabel("gap to the solver's own bound", fontsize="medium")
    figure.savefig(path, dpi=120)


def standings(quick: dict[str, Run], races: dict[str, list[PeerRun]]) -> str:
    """By the name of each row."""
    rows, ratios, dearer = [], [], 0
    for name, peers in races.items():
        ours = quick[name]
        ratios.append(min(peer.seconds for peer in peers) / ours.wall_seconds)
        dearer += (ours.result["cost"] or math.inf) > min(peer.cost for peer in peers) * (1 + 1e-9)
        theirs = [cell for peer in peers for cell in (outcome(peer), money(peer.cost))]
        rows.append([name, time_or_gap(ours), money(ours.result["cost"]), *theirs, f"{ratios[-1]:,.1f}"])
    summary = (
        f"The geometric mean of the time ratio to the better of them is **{statistics.geometric_mean(ratios):,.0f}**,"
        f" and the least ratio is {min(ratios):,.1f}.\nlinecover's plan is dearer on {dearer or 'none'}."
    )
    titles = [f"to {GAP:.0%}", *(title for name in COLOURS for title in (name, "its cost")), "ratio"]
    return summary + "\n\n" + table(titles, rows)


def compare(
    quick: dict[Case, Run], bounds: dict[Case, float], folder: Path, options: argparse.Namespace, plot_path: Path
) -> str:
    limit = options.peer_seconds
    races = {case: race(case, bounds[case], folder, limit, options.peer_steps) for case in quick}
    # From the smallest case to the largest, by even steps.
    by_size = sorted(quick, key=lambda case: quick[case].result["sites"])
    shown = dict.fromkeys(by_size[at * (len(by_size) - 1) // 3] for at in range(4))
    traces = {case.name: [our_trace(case, quick[case], folder), *(run.trace for run in races[case])] for case in shown}
    plot(traces, limit, plot_path)
    proved = sum(any(peer.proved for peer in peers) for peers in races.values())
    close = sum(any(bounds[case] >= peer.cost * (1 - GAP) for peer in peers) for case, peers in races.items())
    summary = (
        f"Of {len(races)} open cases HiGHS or SCIP reaches {GAP:.0%} in its own model on {proved} within {limit:g} s,"
        f" and a cover within {GAP:.0%} of the bound for continuous diameters on {close or 'none'}.\n"
    )
    return summary + standings({case.name: quick[case] for case in races}, {case.name: races[case] for case in races})
