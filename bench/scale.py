"""Large instances, and the instances that are still hard."""

import os
import random
import statistics
import subprocess
import time
from collections.abc import Callable
from pathlib import Path

from harness import duration, generate, linecover, solve, table


def whole_command(path: Path) -> tuple[float, float]:
    """Seconds and peak megabytes."""
    started = time.perf_counter()
    with subprocess.Popen(linecover("solve", path, "--quiet"), stdout=subprocess.DEVNULL) as process:
        # A child starts with this process's own peak, so the figure is read while it runs.
        peak, status = 0.0, Path(f"/proc/{process.pid}/status")
        while os.waitid(os.P_PID, process.pid, os.WEXITED | os.WNOHANG | os.WNOWAIT) is None:
            peak = max([peak] + [int(line.split()[1]) for line in status.read_text().splitlines() if "VmHWM" in line])
            time.sleep(0.001)
    return time.perf_counter() - started, peak * 1024 / 1e6


def sizes(folder: Path) -> str:
    paths = {discs: generate(folder / f"{discs}.csv", "paper", discs) for discs in (100_000, 1_000_000, 10_000_000)}
    # The sizes take turns, so that a slow minute of the machine falls on all alike.
    rounds = [[whole_command(path) for path in paths.values()] for _ in range(9)]
    rows = []
    for discs, runs in zip(paths, zip(*rounds, strict=True), strict=True):
        seconds, megabytes = zip(*runs, strict=True)
        rows.append([f"{discs:,}", duration(statistics.median(seconds)), f"{max(megabytes):.0f} MB"])
    return table(["discs", "whole command", "peak memory"], rows)


def knapsack(path: Path, discs: int, seed: int, draw: Callable[[random.Random], tuple[float, float]]) -> Path:
    rng = random.Random(seed)
    rows = [draw(rng) for _ in range(discs)]
    members = ",".join(f'{{"f":{cost},"b":0,"min_diameter":{size},"max_diameter":{size}}}' for size, cost in rows)
    path.write_text(f'{{"length":{round(0.3 * sum(size for size, _ in rows), 3)},"discs":[{members}]}}')
    return path


def real_sizes(rng: random.Random) -> tuple[float, float]:
    size = rng.uniform(1, 1000)
    return size, size + 100


def circle(rng: random.Random) -> tuple[float, float]:
    size = rng.randint(1, 1000)
    return size, round(2 / 3 * (4e6 - (size - 2000) ** 2) ** 0.5)


def hard(folder: Path) -> str:
    path, seeds, limit = folder / "hard.json", range(1, 11), 10

    def family(name: str) -> Callable[[int, int], Path]:
        return lambda discs, seed: generate(path, "family", name, discs, "--seed", seed)

    makers = {
        f"`{name}`": family(name)
        for name in ("rangedtight", "rangedtiers", "tiers", "parity", "partition", "correlated")
    }
    makers["one diameter, real sizes, cost = size + 100"] = lambda discs, seed: knapsack(path, discs, seed, real_sizes)
    makers["one diameter, whole sizes, cost on a circular arc"] = lambda discs, seed: knapsack(
        path, discs, seed, circle
    )

    def cell(make: Callable[[int, int], Path], discs: int) -> str:
        runs = [solve(make(discs, seed), "--threads", 1, "--time-limit", limit) for seed in seeds]
        gaps = [run.result["gap"] for run in runs if run.result["status"] != "optimal"]
        return f"{len(gaps)} open, gap up to {max(gaps):.0e}" if gaps else duration(max(run.seconds for run in runs))

    counts = (60, 150, 400, 2000, 10_000)
    rows = ([name, *(cell(make, discs) for discs in counts)] for name, make in makers.items())
    return table(["slowest of 10 seeds", *(f"{discs:,} discs" for discs in counts)], rows)
