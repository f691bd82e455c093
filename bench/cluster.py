"""Threads, worker processes and a crowd of workers, all on this machine."""

import asyncio
import contextlib
import json
import resource
import subprocess
import threading
import time
import urllib.request
from collections.abc import Callable, Iterator
from pathlib import Path

from harness import ROOT, Run, cargo_bench, duration, generate, linecover, median_run, peak_megabytes, solve, table

LONG_JOB = ROOT / "instances/paper/1000-1-1-0.csv"
SLOW_BOUND = ("--bound", "subgradient")


@contextlib.contextmanager
def running(command: list[str], log: Path) -> Iterator[int]:
    with open(log, "w") as output, subprocess.Popen(command, stderr=output) as process:
        try:
            yield process.pid
        finally:
            process.terminate()


@contextlib.contextmanager
def coordinator(folder: Path, *flags: object) -> Iterator[tuple[int, str, str]]:
    """Its process id, gRPC address and HTTP address."""
    log, addresses = folder / "coordinator.log", ("--listen", "127.0.0.1:0", "--http", "127.0.0.1:0")
    with running(linecover("coordinator", *addresses, "--log-format", "json", *flags), log) as pid:
        time.sleep(0.5)
        listening = json.loads(log.read_text().splitlines()[0])
        yield pid, listening["grpc"], listening["status_page"]


@contextlib.contextmanager
def delayed(url: str, round_trip: float) -> Iterator[str]:
    """A relay on loopback that holds every byte for half the round trip in each direction."""
    loop = asyncio.new_event_loop()

    async def pipe(reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        with contextlib.suppress(ConnectionError):
            while data := await reader.read(1 << 20):
                loop.call_later(round_trip / 2, writer.write, data)
        loop.call_later(round_trip, writer.close)

    async def relay(near_reader: asyncio.StreamReader, near_writer: asyncio.StreamWriter) -> None:
        far_reader, far_writer = await asyncio.open_connection("127.0.0.1", int(url.rsplit(":", 1)[1]))
        await asyncio.gather(pipe(near_reader, far_writer), pipe(far_reader, near_writer))

    server = loop.run_until_complete(asyncio.start_server(relay, "127.0.0.1", 0))
    threading.Thread(target=loop.run_forever, daemon=True).start()
    try:
        yield f"127.0.0.1:{server.sockets[0].getsockname()[1]}"
    finally:
        loop.call_soon_threadsafe(server.close)


def with_distant_worker(folder: Path, round_trip: float) -> Run:
    with coordinator(folder) as (_, url, _), delayed(url, round_trip) as relay:
        with running(linecover("worker", "--coordinator", relay, "--threads", 1), folder / "worker.log"):
            time.sleep(0.5)
            run = solve(LONG_JOB, *SLOW_BOUND, "--coordinator", url)
        time.sleep(0.5)
        return run


def speedup(folder: Path) -> str:
    modes: dict[str, Callable[[], Run]] = {
        "1 thread": lambda: solve(LONG_JOB, *SLOW_BOUND, "--threads", 1),
        "2 threads": lambda: solve(LONG_JOB, *SLOW_BOUND, "--threads", 2),
        "1 worker process": lambda: solve(LONG_JOB, *SLOW_BOUND, "--workers", 1, "--threads", 1),
        "2 worker processes": lambda: solve(LONG_JOB, *SLOW_BOUND, "--workers", 2, "--threads", 1),
        "1 worker, 20 ms round trip": lambda: with_distant_worker(folder, 0.02),
    }
    # A shared machine only ever slows a run, and for minutes at a time. So the modes take turns and the best counts.
    rounds = [[run() for run in modes.values()] for _ in range(5)]
    times = [min(run.seconds for run in runs) for runs in zip(*rounds, strict=True)]
    nodes = rounds[0][0].result["nodes"]
    rows = [
        [name, duration(seconds), f"{nodes / seconds:,.0f}", f"{times[0] / seconds:.2f}"]
        for name, seconds in zip(modes, times, strict=True)
    ]

    short = []
    for name, flags in [("400-1-1-0", SLOW_BOUND), ("500-1-1-0", SLOW_BOUND), ("500-1-1-0", ("--bound", "coverage"))]:
        places = [("--threads", 1), ("--threads", 2), ("--workers", 2)]
        runs = [median_run(9, ROOT / f"instances/paper/{name}.csv", *flags, *place) for place in places]
        shares = " + ".join(f"{worker['nodes']:,}" for worker in runs[2].result["workers"])
        short.append([f"{name}, {flags[1]}", *(duration(run.wall_seconds) for run in runs), shares])
    return "\n\n".join(
        [
            table(["1000-1-1-0, subgradient", "time", "nodes a second", "against 1 thread"], rows),
            table(["whole command", "1 thread", "2 threads", "2 worker processes", "their nodes"], short),
        ]
    )


def metrics(page: str) -> dict[str, float]:
    with urllib.request.urlopen(f"{page}/metrics", timeout=10) as response:
        lines = response.read().decode().splitlines()
    return {name: float(value) for name, value in (line.split() for line in lines if not line.startswith("#"))}


def crowd(folder: Path) -> str:
    resource.setrlimit(resource.RLIMIT_NOFILE, (4096, resource.getrlimit(resource.RLIMIT_NOFILE)[1]))
    subprocess.run(cargo_bench("crowd"), check=True, stderr=subprocess.DEVNULL, cwd=ROOT)
    job, rows = generate(folder / "job.csv", "paper", 1000), []
    for pace in ("paced", "flat-out"):
        with coordinator(folder, "--state-dir", folder / pace) as (pid, url, page):
            subprocess.run(
                linecover("solve", job, *SLOW_BOUND, "--coordinator", url, "--detach"),
                check=True,
                stdout=subprocess.DEVNULL,
            )
            with subprocess.Popen(cargo_bench("crowd", url, 1000, 50, pace), cwd=ROOT) as stand_ins:
                time.sleep(15)
                before, early, started = metrics(page), peak_megabytes(pid), time.perf_counter()
                time.sleep(30)
                after, late, seconds = metrics(page), peak_megabytes(pid), time.perf_counter() - started
            if stand_ins.returncode:
                raise RuntimeError("the stand-in workers failed")
        rate = (after["linecover_reports_total"] - before["linecover_reports_total"]) / seconds
        counts = [f"{after[f'linecover_{name}']:,.0f}" for name in ("workers", "expired_leases_total")]
        rows.append([pace, *counts, f"{rate:,.0f}", f"{early:.0f} MB", f"{late:.0f} MB"])
    return table(
        ["stand-ins", "connected", "expired leases", "reports a second", "peak memory at 15 s", "at 45 s"], rows
    )
