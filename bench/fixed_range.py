"""Models of fixed range, beside HiGHS on the same set cover: one thread each, to a gap of 1%."""

import argparse
import json
import math
import shlex
import subprocess
import sys
import time
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import highspy
from ground_runs import Case, find_cases, money, percent
from harness import Run, duration, linecover, table

GAP = 0.01
HEADER = "name,fixed_cost,quadratic_cost,min_diameter,max_diameter,count"
PLENTY = 100_000
# Quicker jobs of HiGHS say nothing, since its time leaves out the start of a process and the geometry.
TELLING = 0.1


@dataclass(frozen=True)
class Job:
    name: str
    stock: Path
    flags: tuple[object, ...]
    folder: Path | None = None

    def run(self, command: str, *arguments: object) -> subprocess.CompletedProcess[bytes]:
        words = linecover(command, self.stock, *arguments, *self.flags)
        return subprocess.run(words, capture_output=True, cwd=self.folder)


@dataclass(frozen=True)
class Outcome:
    seconds: float
    cost: float
    gap: float

    def __str__(self) -> str:
        if self.gap <= GAP:
            return duration(self.seconds)
        return f"{percent(self.gap)} after {self.seconds:.0f} s"


def write_stock(folder: Path, *models: tuple[int, float, int]) -> Path:
    """Each model is a price, a diameter and a count."""
    rows = [f"Camera {size:g},{price},0,{size},{size},{count}" for price, size, count in models]
    (path := folder / f"stock-{abs(hash(models))}.csv").write_text("\n".join([HEADER, *rows]) + "\n")
    return path


def plan(job: Job, folder: Path, limit: float) -> Run:
    started = time.perf_counter()
    done = job.run("plan", "--json", "--quiet", "--threads", 1, "--time-limit", limit)
    run = Run(json.loads(done.stdout), time.perf_counter() - started)
    if run.result["cost"] is not None:
        (path := folder / "plan.json").write_bytes(done.stdout)
        if (checked := on_same_sites(job, run).run("verify", path)).returncode:
            raise RuntimeError(f"the plan of {job.name} is wrong: {checked.stdout!r} {checked.stderr!r}")
    return run


def on_same_sites(job: Job, run: Run) -> Job:
    has_chosen = run.result["spacing"] and "--spacing" not in job.flags
    return replace(job, flags=(*job.flags, "--spacing", run.result["spacing"])) if has_chosen else job


def run_highs(job: Job, folder: Path, limit: float) -> Outcome:
    job.run("export", "--output", model := folder / "model.lp").check_returncode()
    solver: Any = highspy.Highs()
    for name, value in {"threads": 1, "mip_rel_gap": GAP, "time_limit": limit, "log_to_console": False}.items():
        solver.setOptionValue(name, value)
    solver.readModel(str(model))
    started = time.perf_counter()
    solver.run()
    seconds, info = time.perf_counter() - started, solver.getInfo()
    if solver.getModelStatus() == highspy.HighsModelStatus.kInfeasible:
        return Outcome(seconds, math.inf, 0)
    cost = info.objective_function_value if info.primal_solution_status == 2 else math.inf
    return Outcome(seconds, cost, 1 - max(info.mip_dual_bound, 0) / cost if math.isfinite(cost) else math.inf)


def jobs_of(case: Case, folder: Path, limit: float) -> Iterator[Job]:
    size = 5 if case.kind == "open" else 2
    given = (*case.ground, "--cover", "reachable")
    yield Job(f"{case.name}, one model", write_stock(folder, (5000, size, PLENTY)), given)
    few = write_stock(folder, (2400, 0.4 * size, PLENTY), (5000, size, PLENTY), (9000, 2 * size, 8))
    yield Job(f"{case.name}, three models", few, given)
    if case.name.startswith("river"):
        close = Job(case.name, write_stock(folder, (5000, size, PLENTY)), ("--route", case.route, "--spacing", 0.2))
        needed = len(plan(close, folder, limit).result["discs"])
        for label, count in [("just enough", needed), ("one less", needed - 1)]:
            yield Job(f"{case.name}, {label}", write_stock(folder, (5000, size, count)), close.flags)


def read_jobs(folder: Path) -> Iterator[Job]:
    """Each folder in it has the files of a job, and its command of `plan` in cmd.txt."""
    for path in sorted(folder.resolve().glob("*/cmd.txt")):
        _, _, stock, *flags = shlex.split(path.read_text().replace("--threads 1", ""))
        yield Job(path.parent.name, Path(stock), tuple(flags), path.parent)


def race(job: Job, folder: Path, limit: float) -> tuple[Outcome, Outcome, int]:
    run = plan(job, folder, limit)
    cost, bound = run.result["cost"] or math.inf, run.result["lower_bound"]
    gap = 0 if run.result["status"] == "infeasible" else run.result["gap"] if math.isfinite(cost) else math.inf
    theirs = run_highs(on_same_sites(job, run), folder, limit)
    if theirs.cost < (math.inf if bound is None else bound * (1 - 1e-6)) or cost < theirs.cost * (0.999 - theirs.gap):
        raise RuntimeError(f"HiGHS and linecover disagree on {job.name}: {theirs!r}, {cost}, {bound}")
    return Outcome(run.wall_seconds, cost, gap), theirs, run.result["sites"]


def report(folder: Path, options: argparse.Namespace) -> str:
    limit, rows, slower, wider = options.peer_seconds, [], [], []
    jobs = [job for case in find_cases(folder, options, options.only) for job in jobs_of(case, folder, limit)]
    for job in [*(read_jobs(options.jobs) if options.jobs else []), *jobs]:
        ours, theirs, sites = race(job, folder, limit)
        slower += [job.name] * (theirs.gap <= GAP and TELLING < theirs.seconds < ours.seconds)
        wider += [job.name] * (ours.gap > max(theirs.gap, GAP) + 1e-9)
        costs = [
            "infeasible" if each.gap == 0 and math.isinf(each.cost) else money(each.cost) for each in (ours, theirs)
        ]
        rows.append([job.name, f"{sites:,}", ours, costs[0], theirs, costs[1]])
        print(*rows[-1], sep="  ", file=sys.stderr)
    summary = (
        f"Of the jobs that HiGHS proves in over {TELLING} s, linecover is slower on {'; '.join(slower) or 'none'}.\n"
        f"After {limit:g} s its gap is wider on {'; '.join(wider) or 'none'}."
    )
    return summary + "\n\n" + table(["job", "sites", "linecover", "its cost", "HiGHS", "its cost"], rows)
