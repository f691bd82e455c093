"""Ground cases, and runs of `linecover plan` whose plans `verify` has checked."""

import argparse
import csv
import json
import math
import subprocess
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from cases import write_cases
from harness import Run, duration, linecover

Process = subprocess.Popen[bytes]


@dataclass(frozen=True)
class Case:
    name: str
    stock: Path
    route: Path
    # Without a file of sites, they stand on the lines 1 km apart.
    sites: Path | None = None
    kind: str = "open"
    best_known: float | None = None
    # Of the terrain and the share.
    flags: tuple[object, ...] = ()

    @property
    def ground(self) -> list[object]:
        return ["--route", self.route, *(["--sites", self.sites] if self.sites else ["--spacing", 1]), *self.flags]


def whole_path(text: str) -> Path:
    """Benchmarks in Rust run in another folder."""
    return Path(text).resolve()


def add_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("ground parts", "Paths are absolute, or start at the repository.").add_argument
    add("--cases", action="append", default=[], type=whole_path, metavar="FOLDER", help="more cases; see cases.py")
    add("--no-own-cases", action="store_true", help="leave out the project's own cases")
    add("--only", action="append", metavar="NAME", help="ground, terrain, sight: just this case; may be repeated")
    add("--peer-seconds", type=float, default=60, metavar="S", help="the peers' limit, or 0 for no peers")
    add("--peer-steps", type=int, default=1, metavar="N", help="the peers' steps up to the largest diameter")
    add("--dense-seconds", type=float, default=60, metavar="S", help="the limit on a dense case")
    add("--dense", default="creeks-400", metavar="NAME", help="ground-speedup and ground-simulation: the case")
    add("--simulated-seconds", type=float, default=600, metavar="S", help="ground-simulation: one worker's time")
    add("--simulated-workers", type=int, nargs="+", default=[64], metavar="N", help="ground-simulation: the clusters")
    add("--terrain-cases", type=whole_path, metavar="FOLDER", help="terrain, sight: real cases; see bench/terrain.py")
    add("--jobs", type=Path, metavar="FOLDER", help="fixed-range: more jobs; see bench/fixed_range.py")
    add("--continent", nargs=2, type=Path, metavar=("STOCK", "ROUTE"), help="ground-scale: a large route, in km")


def read_cases(folder: Path) -> list[Case]:
    with open(folder / "index.csv") as index:
        return [
            Case(
                row["name"],
                folder / row["stock"],
                folder / f"routes/{row['name']}.geojson",
                folder / f"sites/{row['name']}.csv",
                row["kind"],
                float(row["best_known"]) if row.get("best_known") else None,
            )
            for row in csv.DictReader(index)
        ]


def find_cases(folder: Path, options: argparse.Namespace, names: list[str] | None) -> list[Case]:
    folders = options.cases if options.no_own_cases else [write_cases(folder / "own"), *options.cases]
    cases = [case for each in folders for case in read_cases(each) if not names or case.name in names]
    if missing := set(names or []) - {case.name for case in cases}:
        raise SystemExit(f"no such case: {', '.join(missing)}")
    return cases


def verify(case: Case, path: Path, cost: float) -> None:
    command = linecover("verify", case.stock, path, *case.ground, "--json")
    verdict = json.loads(subprocess.run(command, stdout=subprocess.PIPE).stdout)
    if not verdict["valid"] or not math.isclose(verdict["cost"], cost, rel_tol=1e-5):
        raise RuntimeError(f"a plan of {case.name} that should cost {cost} is wrong: {verdict}")


def plan(
    case: Case, folder: Path, *flags: object, watch: Callable[[Process], object] | None = None, shown: int | None = None
) -> Run:
    """`watch` is given the live process, and the descriptor `shown` its progress."""
    path = folder / "plan.json"
    command = linecover("plan", case.stock, *case.ground, "--json", *flags, *(["--quiet"] if shown is None else []))
    with open(path, "w") as output:
        started = time.perf_counter()
        with subprocess.Popen(command, stdout=output, stderr=shown) as process:
            if watch:
                watch(process)
        wall_seconds = time.perf_counter() - started
    if process.returncode not in (0, 3):
        raise RuntimeError(f"exit code {process.returncode} from {' '.join(command)}")
    result: dict[str, Any] = json.loads(path.read_text())
    if result["cost"] is not None:
        verify(case, path, result["cost"])
    return Run(result, wall_seconds)


def median_plan(case: Case, folder: Path, *flags: object) -> Run:
    return sorted((plan(case, folder, *flags) for _ in range(3)), key=lambda run: run.wall_seconds)[1]


def gap(run: Run) -> float:
    return math.inf if run.result["cost"] is None else float(run.result["gap"])


def percent(share: float) -> str:
    return f"{share:.2%}" if math.isfinite(share) else "no cover"


def money(cost: float | None) -> str:
    return "no cover" if cost is None or math.isinf(cost) else f"{cost:,.0f}"


def time_or_gap(run: Run) -> str:
    seconds = duration(run.wall_seconds)
    return seconds if run.result["status"] == "optimal" else f"{percent(gap(run))} after {seconds}"
