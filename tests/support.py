import contextlib
import json
import os
import subprocess
import time
import uuid
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
BINARY = os.environ.get("LINECOVER_BIN", str(ROOT / "deploy/image/linecover"))
DOWNLOADS = Path(os.environ.get("LINECOVER_DOWNLOADS", ROOT / "target/downloads"))
IMAGE = os.environ.get("LINECOVER_IMAGE", "linecover-test")
TOKEN = "a-token-for-tests"
PATIENCE = 180
RADARS, PRUT = ROOT / "examples/radars.csv", ROOT / "examples/prut.geojson"
CAMERAS, CREEKS = ROOT / "examples/cameras.csv", ROOT / "examples/creeks.geojson"


def environment(**more):
    return {**{name: value for name, value in os.environ.items() if not name.startswith("LINECOVER_")}, **more}


def run(*command, code=0, env=None, **options):
    done = subprocess.run(
        list(map(str, command)), capture_output=True, text=True, timeout=PATIENCE, env=env or environment(), **options
    )
    assert code is None or done.returncode == code, done
    return done.stdout.strip()


def eventually(what, look):
    deadline = time.monotonic() + PATIENCE
    while not (found := look()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(0.1)
    return found


def download(ending):
    found = list(DOWNLOADS.glob(f"linecover-*-{ending}"))
    assert found, f"{DOWNLOADS} has no *-{ending}; run deploy/make-downloads"
    return max(found, key=lambda path: path.stat().st_mtime)


def unique(prefix):
    return f"{prefix}-{uuid.uuid4().hex[:8]}"


@contextlib.contextmanager
def background(*command, log=os.devnull, env=None, **options):
    with open(log, "w") as output:
        process = subprocess.Popen(
            list(map(str, command)), stdout=output, stderr=output, env=env or environment(), **options
        )
    try:
        yield process
    finally:
        process.terminate()
        try:
            process.wait(10)
        except subprocess.TimeoutExpired:
            process.kill()
            process.wait()


def listening(log):
    """The gRPC and HTTP addresses in a coordinator's JSON log."""
    lines = eventually("the coordinator", lambda: [line for line in log.read_text().split("\n")[:-1] if "grpc" in line])
    event = json.loads(lines[0])
    return event["grpc"], event.get("status_page")


@contextlib.contextmanager
def coordinator(folder, *flags, workers=()):
    env, log = environment(LINECOVER_TOKEN=TOKEN), folder / "coordinator.log"
    with contextlib.ExitStack() as stack:
        addresses = ["--listen", "127.0.0.1:0", "--http", "127.0.0.1:0", "--log-format", "json"]
        stack.enter_context(background(BINARY, "coordinator", *addresses, *flags, log=log, env=env))
        url, page = listening(log)
        env["LINECOVER_COORDINATOR"] = url
        for name in workers:
            stack.enter_context(background(BINARY, "worker", "--threads", "1", "--name", name, env=env))
        yield env, page


def long_job(folder, discs):
    """A file that the subgradient bound is slow on, and its optimum."""
    path = folder / f"{discs}-1-1-0.csv"
    run(BINARY, "generate", "paper", discs, "--output", path)
    return path, json.loads(run(BINARY, "solve", path, "--json"))["cost"]
