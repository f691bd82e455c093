"""Runs the chosen benchmarks, prints their tables, and can put them into docs/."""

import argparse
import re
import subprocess
import tempfile
from collections.abc import Callable
from pathlib import Path

import cluster
import fixed_range
import ground
import ground_runs
import ground_scale
import ground_speedup
import many_legs
import map_frames
import paper
import peer
import python_speed
import questions
import scale
import sight
import systems
import terrain
import terrain_scale
from harness import ROOT, cargo_bench, without_cluster_settings


def in_rust(name: str, *arguments: object) -> str:
    command = cargo_bench(name, *arguments)
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True, cwd=ROOT).stdout.strip()


def ground_simulation(folder: Path, options: argparse.Namespace) -> str:
    (case,) = ground_runs.find_cases(folder, options, [options.dense])
    return in_rust(
        "ground_simulation", case.stock, case.route, case.sites, options.simulated_seconds, *options.simulated_workers
    )


def ground_techniques(folder: Path, options: argparse.Namespace) -> str:
    files: dict[str, list[object]] = {}
    for case in ground_runs.find_cases(folder, options, options.only):
        files.setdefault(case.kind, []).extend([case.stock, case.route, case.sites])
    return "\n\n".join(in_rust("ground_techniques", kind, *paths) for kind, paths in files.items())


def update_docs(part: str, text: str) -> None:
    between_marks = re.compile(rf"(<!-- bench {part} -->\n).*?(<!-- end -->)", re.DOTALL)
    for page in (ROOT / "docs/benchmarks").glob("*.md"):
        page.write_text(between_marks.sub(lambda marks: f"{marks[1]}{text}\n{marks[2]}", page.read_text()))


def main() -> None:
    parts: dict[str, Callable[[Path], str]] = {
        "peer": lambda folder: peer.compare(folder, plots / "solved-against-time.png"),
        "round-numbers": lambda _: in_rust("round_numbers"),
        "hunt": lambda _: in_rust("hunt"),
        "paper": lambda _: paper.compare(),
        "sizes": scale.sizes,
        "hard": scale.hard,
        "techniques": lambda _: in_rust("techniques"),
        "speedup": cluster.speedup,
        "crowd": cluster.crowd,
        "simulation": lambda _: in_rust("simulation"),
        "python": python_speed.report,
        "map": map_frames.report,
        "systems": lambda _: systems.report(),
        "ground": lambda folder: ground.report(folder, arguments, plots / "gap-against-time.png"),
        "terrain": lambda folder: terrain.report(folder, arguments),
        "sight": lambda _: sight.report(arguments),
        "terrain-scale": terrain_scale.report,
        "questions": lambda folder: questions.report(folder, arguments),
        "fixed-range": lambda folder: fixed_range.report(folder, arguments),
        "many-legs": lambda folder: many_legs.report(folder, arguments),
        "ground-scale": lambda folder: ground_scale.report(folder, arguments),
        "ground-speedup": lambda folder: ground_speedup.report(folder, arguments),
        "ground-simulation": lambda folder: ground_simulation(folder, arguments),
        "ground-techniques": lambda folder: ground_techniques(folder, arguments),
    }
    parser = argparse.ArgumentParser(prog="bench/run", description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"any of: {', '.join(parts)} (default: all)")
    parser.add_argument("--update-docs", action="store_true", help="replace the tables and the plot in docs/")
    ground_runs.add_options(parser)
    arguments: argparse.Namespace = parser.parse_args()
    if unknown := set(arguments.parts) - set(parts):
        parser.error(f"no such part: {', '.join(unknown)}")
    plots = ROOT / ("docs/images" if arguments.update_docs else "target")
    without_cluster_settings()
    for part in arguments.parts or parts:
        with tempfile.TemporaryDirectory() as folder:
            text = parts[part](Path(folder))
        print(f"## {part}\n\n{text}\n", flush=True)
        if arguments.update_docs:
            update_docs(part, text)


if __name__ == "__main__":
    main()
