"""Ground plans of long lines: how time and memory grow, and how promptly a run stops."""

import argparse
import signal
import sys
import time
from pathlib import Path

from cases import river, write_route, write_stock
from ground_runs import Case, Process, plan, time_or_gap
from harness import Run, duration, table

GAP = 0.02
TIME_LIMIT = 300
LENGTHS = (3000, 30_000)
MOMENTS = (0.1, 0.3, 1, 3, 10)


def long_river(folder: Path, length: int) -> Case:
    case = Case(f"river-{length}", folder / f"{length}.csv", folder / f"{length}.geojson")
    write_route(case.route, river(length, 1))
    write_stock(case.stock, "radars.csv", length / 300)
    return case


def measure(case: Case, folder: Path, threads: int, gap: float = GAP) -> tuple[Run, float]:
    """With its peak megabytes."""
    kibibytes = [0]

    def watch(process: Process) -> None:
        # A child starts with this process's own peak, so the figure is read while it runs.
        while process.poll() is None:
            status = Path(f"/proc/{process.pid}/status").read_text()
            kibibytes.extend(int(line.split()[1]) for line in status.splitlines() if "VmHWM" in line)
            time.sleep(0.005)

    run = plan(case, folder, "--threads", threads, "--gap", gap, "--time-limit", TIME_LIMIT, watch=watch)
    print(case.name, time_or_gap(run), file=sys.stderr)
    return run, max(kibibytes) * 1024 / 1e6


def lateness(case: Case, folder: Path, moment: float, by_signal: bool) -> float:
    def interrupt(process: Process) -> None:
        time.sleep(moment)
        process.send_signal(signal.SIGINT)

    # A gap that is out of reach, so that the run is still going when it is told to stop.
    flags = ["--threads", 2, "--gap", 1e-6, "--time-limit", TIME_LIMIT if by_signal else moment]
    return plan(case, folder, *flags, watch=interrupt if by_signal else None).wall_seconds - moment


def report(folder: Path, options: argparse.Namespace) -> str:
    rivers = [long_river(folder, length) for length in LENGTHS]
    # The sizes take turns, so that a slow minute of the machine falls on both alike.
    rounds = [{case: measure(case, folder, 1) for case in rivers} for _ in range(3)]
    measured = {case: sorted((runs[case] for runs in rounds), key=lambda m: m[0].wall_seconds)[1] for case in rivers}
    shared = ""
    if options.continent:
        stock, route = options.continent
        continent = Case(route.stem, stock, route)
        pairs = [[measure(continent, folder, threads) for threads in (1, 2)] for _ in range(3)]
        one, two = (sorted(runs, key=lambda m: m[0].wall_seconds)[1] for runs in zip(*pairs, strict=True))
        measured[continent] = two
        shared = (
            f"\nOne thread takes {time_or_gap(one[0])} on {continent.name},"
            f" and two take **{two[0].wall_seconds / one[0].wall_seconds:.2f}** of that."
        )
    rows = [
        [case.name, f"{run.result['length']:,.0f}", f"{run.result['sites']:,}", f"{len(run.result['discs']):,}"]
        + ["1" if case in rivers else "2", time_or_gap(run), f"{megabytes:,.0f} MB"]
        for case, (run, megabytes) in measured.items()
    ]
    (short, short_peak), (long, long_peak), *_ = measured.values()
    at_least = "" if long.result["status"] == "optimal" else "more than "
    growth = (
        f"Ten times the length takes {at_least}**{long.wall_seconds / short.wall_seconds:.1f}** times the time"
        f" and **{long_peak / short_peak:.1f}** times the memory."
    )
    largest = max(measured, key=lambda case: measured[case][0].result["sites"])
    stops = []
    for name, by_signal in [("`--time-limit`", False), ("Ctrl-C", True)]:
        late = [max(0, lateness(largest, folder, moment, by_signal)) for moment in MOMENTS]
        stops.append([name, *map(duration, late), f"**{duration(max(late))}**"])
    sizes = table(["sites 1 km apart", "km", "sites", "sensors", "threads", f"to {GAP:.0%}", "peak memory"], rows)
    titles = [f"overrun on {largest.name}", *(f"at {moment} s" for moment in MOMENTS), "worst"]
    return "\n\n".join([sizes, growth + shared, table(titles, stops)])
