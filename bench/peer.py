"""linecover beside SCIP, on one thread each and at the same gap."""

import csv
import json
import math
import statistics
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

import pyscipopt
from harness import ROOT, Reference, Run, duration, linecover, median_run, references, table
from matplotlib.figure import Figure

GAP = 1e-9
TIME_LIMIT = 10.0


@dataclass
class PeerRun:
    model: str
    seconds: float
    claims_optimal: bool
    # Recomputed from the discs that it chose; infinite if they do not reach the length.
    cost: float

    @property
    def proved(self) -> bool:
        return self.claims_optimal and math.isfinite(self.cost)


def cost_of(reference: Reference, rows: set[int]) -> float:
    """The cost of a set at its best diameters, by bisection on the marginal cost."""
    with open(reference.path) as file:
        chosen = [
            {key: float(text) for key, text in row.items()}
            for number, row in enumerate(csv.DictReader(file), 1)
            if number in rows
        ]

    def diameter(disc: dict[str, float], price: float) -> float:
        free = (price - disc.get("linear_cost", 0)) / (2 * disc["quadratic_cost"])
        return min(max(free, disc.get("min_diameter", 0)), disc.get("max_diameter", math.inf))

    low, high = 0.0, 1e12
    if math.fsum(diameter(disc, high) for disc in chosen) < reference.length * (1 - 1e-12):
        return math.inf
    for _ in range(200):
        middle = (low + high) / 2
        covers = math.fsum(diameter(disc, middle) for disc in chosen) >= reference.length
        low, high = (low, middle) if covers else (middle, high)
    sized = [(disc, diameter(disc, high)) for disc in chosen]
    return math.fsum(
        disc["fixed_cost"] + disc.get("linear_cost", 0) * x + disc["quadratic_cost"] * x * x for disc, x in sized
    )


def run_scip(reference: Reference, formulation: str, folder: Path) -> PeerRun:
    path = folder / "model.lp"
    subprocess.run(
        linecover("export", reference.path, "--length", reference.length, "--model", formulation, "-o", path),
        check=True,
    )
    # The NLP solver inside SCIP can corrupt the heap or hang. SCIP then gets a second go without it.
    for flags in ([], ["--no-nlp"]):
        command = [sys.executable, str(ROOT / "bench/scip.py"), str(path), str(GAP), str(TIME_LIMIT), *flags]
        try:
            done = subprocess.run(command, capture_output=True, check=True, timeout=TIME_LIMIT + 5)
        except subprocess.SubprocessError:
            print(f"SCIP crashed or hung on {reference.name}, {formulation}", *flags, file=sys.stderr)
            continue
        result = json.loads(done.stdout.splitlines()[-1])
        label = formulation + (", no NLP" if flags else "")
        return PeerRun(
            label, min(result["seconds"], TIME_LIMIT), result["optimal"], cost_of(reference, set(result["rows"]))
        )
    return PeerRun(f"{formulation}, crashed", TIME_LIMIT, False, math.inf)


def plot(ours: list[float], theirs: list[float], total: int, path: Path) -> None:
    figure = Figure(figsize=(7.5, 3.8), layout="constrained")
    axes = figure.subplots()
    for name, times, colour in [("linecover", ours, "#0072b2"), ("SCIP", theirs, "#d55e00")]:
        counts = [*range(len(times) + 1), len(times)]
        axes.step([1e-5, *sorted(times), TIME_LIMIT], counts, where="post", label=name, color=colour, linewidth=2)
    axes.set(
        xscale="log", xlim=(1e-5, TIME_LIMIT), xlabel="seconds on one thread", ylabel=f"instances proved, of {total}"
    )
    axes.grid(alpha=0.3)
    axes.legend(loc="center")
    figure.savefig(path, dpi=120)


def compare(folder: Path, plot_path: Path) -> str:
    results: list[tuple[Reference, Run, PeerRun]] = []
    for reference in references("families") + [paper for paper in references("paper") if paper.discs >= 100]:
        ours = median_run(
            5, reference.path, "--length", reference.length, "--threads", 1, "--gap", GAP, "--time-limit", TIME_LIMIT
        )
        attempts = [run_scip(reference, formulation, folder) for formulation in ("plain", "perspective")]
        peer = min(
            attempts,
            key=lambda attempt: (not attempt.proved, not attempt.claims_optimal, attempt.seconds, attempt.cost),
        )
        if min(attempt.cost for attempt in attempts) < ours.result["lower_bound"] * (1 - 1e-11):
            raise RuntimeError(f"SCIP beat our lower bound on {reference.name}")
        print(reference.name, duration(ours.seconds), duration(peer.seconds), file=sys.stderr)
        results.append((reference, ours, peer))

    def row(reference: Reference, ours: Run, peer: PeerRun) -> list[object]:
        excess = peer.cost / ours.result["cost"] - 1
        return [
            reference.name,
            duration(ours.seconds) if ours.result["status"] == "optimal" else "time-out",
            f"{ours.result['nodes']:,}",
            duration(peer.seconds) if peer.claims_optimal else "time-out",
            peer.model,
            "no cover" if math.isinf(excess) else "same" if abs(excess) <= GAP else f"{excess:+.1e}",
            f"{peer.seconds / ours.seconds:,.0f}",
        ]

    proved = [ours.seconds for _, ours, _ in results if ours.result["status"] == "optimal"]
    peer_proved = [peer.seconds for _, _, peer in results if peer.proved]
    plot(proved, peer_proved, len(results), plot_path)
    ratios = [peer.seconds / ours.seconds for _, ours, peer in results]
    whole = statistics.geometric_mean(peer.seconds / ours.wall_seconds for _, ours, peer in results)
    mean, version = statistics.geometric_mean(ratios), pyscipopt.Model().version()
    summary = (
        f"Of {len(results)} instances linecover proves {len(proved)} and SCIP {version} proves {len(peer_proved)}.\n"
        f"The geometric mean of the time ratio is **{mean:,.0f}**, and the least ratio is {min(ratios):,.0f}.\n"
        f"Against linecover's whole command, with start-up and reading, the mean is {whole:,.0f}."
    )
    titles = ["instance", "linecover", "nodes", "SCIP", "its model", "its cost against ours", "ratio"]
    return summary + "\n\n" + table(titles, (row(*result) for result in results))
