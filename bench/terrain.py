"""Plans over real terrain, beside the best known, the greedy rule, and HiGHS and SCIP, which get their sightlines free.

A folder of cases has `index.csv` (name, terrain, terrain_unit, sight_step, stock), `references.csv` (name, cover,
best_known, greedy), `routes/NAME.geojson`, `sites/NAME.csv`, and the terrain in `dem/`.
"""

import argparse
import csv
import sys
from collections.abc import Iterator
from pathlib import Path

import ground_peers
from ground import TIGHT_GAP, TIGHT_SECONDS
from ground_runs import Case, median_plan, money, plan, time_or_gap
from harness import ROOT, table

EXAMPLE = Case(
    "ridges",
    ROOT / "examples/ridges-masts.csv",
    ROOT / "examples/ridges-stream.geojson",
    flags=("--terrain", ROOT / "examples/ridges.tif", "--offset", 1, "--cover", 0.95),
)


def read_cases(folder: Path) -> Iterator[tuple[Case, float]]:
    """Each with the cost of its greedy plan."""
    index, references = (
        csv.DictReader((folder / name).read_text().splitlines()) for name in ("index.csv", "references.csv")
    )
    grounds = {row["name"]: row for row in index}
    for row in references:
        name, ground = row["name"], grounds[row["name"]]
        files = [word for file in ground["terrain"].split() for word in ("--terrain", folder / "dem" / file)]
        flags = (
            *files,
            "--terrain-unit",
            ground["terrain_unit"],
            "--sight-step",
            ground["sight_step"],
            "--cover",
            row["cover"],
        )
        paths = folder / ground["stock"], folder / f"routes/{name}.geojson", folder / f"sites/{name}.csv"
        yield Case(name, *paths, best_known=float(row["best_known"]), flags=flags), float(row["greedy"])


def report(folder: Path, options: argparse.Namespace) -> str:
    cases = read_cases(options.terrain_cases) if options.terrain_cases else [(EXAMPLE, 0.0)]
    rows, quick, races = [], {}, {}
    for case, greedy in cases:
        # A case is chosen with all its shares, or as NAME:COVER with one.
        if options.only and not {case.name, f"{case.name}:{case.flags[-1]}"} & set(options.only):
            continue
        run = median_plan(case, folder, "--threads", 1, "--gap", ground_peers.GAP)
        tight = plan(case, folder, "--threads", 2, "--gap", TIGHT_GAP, "--time-limit", TIGHT_SECONDS)
        cost, cover = run.result["cost"], f"{run.result['cover']:.0%}"
        best, rule = (f"{cost / other - 1:+.1%}" if other else "" for other in (case.best_known, greedy))
        sizes = [f"{run.result['sites']:,}", len(run.result["discs"])]
        costs = [money(cost), best, money(greedy) if greedy else "", rule]
        rows.append([case.name, cover, *sizes, *costs, time_or_gap(run), time_or_gap(tight)])
        print(*rows[-1], sep="  ", file=sys.stderr)
        if options.peer_seconds:
            bound, row = max(each.result["lower_bound"] for each in (run, tight)), f"{case.name}, {cover}"
            quick[row] = run
            races[row] = ground_peers.race(case, bound, folder, options.peer_seconds, options.peer_steps)
    if not rows:
        raise SystemExit(f"no such case: {', '.join(options.only)}")
    titles = ["case", "cover", "sites", "sensors", "cost", "against best known", "greedy", "against greedy"]
    blocks = [table([*titles, "1%, one thread", "0.1%, two threads"], rows)]
    if races:
        proved = sum(any(peer.proved for peer in peers) for peers in races.values())
        blocks.append(
            f"HiGHS or SCIP reaches {ground_peers.GAP:.0%} on {proved} of {len(races)}"
            f" within {options.peer_seconds:g} s.\n{ground_peers.standings(quick, races)}"
        )
    return "\n\n".join(blocks)
