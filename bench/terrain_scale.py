"""A long river in the hills, with 100 sites to a km: how time and memory grow, and what a second thread gains."""

from pathlib import Path

from ground_runs import time_or_gap
from ground_scale import GAP, measure
from harness import table
from hills import write_case

LENGTHS = (100, 1000)
TIGHTER_GAP = 0.01


def report(folder: Path) -> str:
    rows, figures = [], []
    for length in LENGTHS:
        case = write_case(folder / str(length), length)
        run, megabytes = measure(case, folder, 2)
        one, two = (measure(case, folder, threads, TIGHTER_GAP)[0] for threads in (1, 2))
        is_proved = one.result["status"] == two.result["status"] == "optimal"
        share = f"{two.wall_seconds / one.wall_seconds:.2f}" if is_proved else ""
        sizes = [f"{figure:,.0f}" for figure in (run.result["length"], run.result["sites"], len(run.result["discs"]))]
        rows.append([*sizes, time_or_gap(run), f"{megabytes:,.0f} MB", time_or_gap(one), time_or_gap(two), share])
        figures.append((run, megabytes))
    (short, short_peak), (long, long_peak) = figures
    at_least = "" if long.result["status"] == "optimal" else "more than "
    growth = (
        f"Ten times the length takes {at_least}**{long.wall_seconds / short.wall_seconds:.1f}** times the time"
        f" and **{long_peak / short_peak:.1f}** times the memory."
    )
    titles = ["km", "sites", "sensors", f"{GAP:.0%}, two threads", "peak memory"]
    tighter = [f"{TIGHTER_GAP:.0%}, one thread", f"{TIGHTER_GAP:.0%}, two threads", "two against one"]
    return table([*titles, *tighter], rows) + "\n\n" + growth
