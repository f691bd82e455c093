"""The image and the Compose file, on a real Docker engine."""

import json
import shutil
import socket
import subprocess

import pytest
from support import BINARY, IMAGE, PATIENCE, ROOT, TOKEN, background, environment, eventually, long_job, run, unique


@pytest.fixture
def prebuilt_image():
    name = unique("linecover-prebuilt")
    run("docker", "build", "-f", ROOT / "deploy/Dockerfile.prebuilt", "-t", name, ROOT)
    yield name
    run("docker", "rmi", name)


def test_both_images_are_small_and_solve_without_root(prebuilt_image):
    for image in (IMAGE, prebuilt_image):
        (details,) = json.loads(run("docker", "image", "inspect", image))
        assert details["Size"] < 30e6 and details["Config"]["User"] == "65532:65532"
        command = ["docker", "run", "--rm", "-i", "--network=none", "--read-only", image, "solve", "-", "--length=120"]
        stock = (ROOT / "examples/radars.csv").read_text()
        assert json.loads(run(*command, "--json", "--workers=2", input=stock))["cost"] == 658940


def test_the_defaults_respect_the_limits_of_a_container(tmp_path):
    stock, _ = long_job(tmp_path, 400)
    for limit in ("--cpus=1", "--cpuset-cpus=0"):
        command = ["docker", "run", "--rm", "-i", "--network=none", limit, "--memory=64m", IMAGE, "solve", "-"]
        result = json.loads(run(*command, "--bound=subgradient", "--json", input=stock.read_text()))
        assert len(result["workers"]) == 1
    container = run("docker", "run", "--detach", "--network=none", "--memory=200m", IMAGE, "coordinator")
    try:
        eventually("the coordinator", lambda: "listening" in logs_of(container))
        assert f"memory_limit={100 << 20}" in logs_of(container)
    finally:
        run("docker", "rm", "--force", container)


def logs_of(container):
    return subprocess.run(["docker", "logs", container], capture_output=True, text=True).stderr


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return str(listener.getsockname()[1])


@pytest.fixture
def compose():
    port, project = free_port(), unique("linecover")
    env = environment(
        LINECOVER_TOKEN=TOKEN, LINECOVER_IMAGE=IMAGE, LINECOVER_PORT=port, LINECOVER_HTTP_PORT=free_port()
    )
    env |= {"LINECOVER_COORDINATOR": f"127.0.0.1:{port}", "LINECOVER_CONNECT_TIMEOUT": "60"}
    tool = ["docker-compose"] if shutil.which("docker-compose") else ["docker", "compose"]

    def compose(*arguments):
        return run(*tool, "-p", project, "-f", ROOT / "deploy/compose/compose.yaml", *arguments, env=env)

    yield compose, env, f"{project}_default"
    compose("down", "--volumes", "--timeout", "5")


def test_a_long_job_survives_scaling_a_kill_a_partition_and_a_new_coordinator(tmp_path, compose):
    compose, env, network = compose
    stock, optimum = long_job(tmp_path, 1200)
    compose("up", "--detach", "--scale", "worker=1")
    run(BINARY, "jobs", env={**env, "LINECOVER_TOKEN": "wrong"}, code=1)
    job = run(BINARY, "solve", stock, "--bound", "subgradient", "--detach", env=env)

    def status():
        now = json.loads(run(BINARY, "status", job, "--json", env=env))
        assert now["status"] in ("queued", "running"), "the job is too short for this test"
        return now

    with background(BINARY, "wait", job, "--output", tmp_path / "plan.json", env=env) as waiting:
        compose("up", "--detach", "--scale", "worker=3")
        eventually("three workers to report", lambda: len(status()["workers"]) == 3)
        killed, cut_off, spared = compose("ps", "-q", "worker").split()
        run("docker", "kill", killed)
        run("docker", "network", "disconnect", network, cut_off)
        run("docker", "pause", spared)
        old = compose("ps", "-q", "coordinator")
        eventually("the loss to be noticed", lambda: "went silent" in logs_of(old))

        nodes = status()["nodes"]
        compose("up", "--detach", "--no-deps", "--force-recreate", "coordinator")
        assert compose("ps", "-q", "coordinator") != old and status()["nodes"] >= nodes
        run("docker", "unpause", spared)
        run("docker", "network", "connect", network, cut_off)
        assert waiting.wait(PATIENCE) == 0
    plan = json.loads((tmp_path / "plan.json").read_text())
    assert (plan["status"], plan["cost"]) == ("optimal", pytest.approx(optimum, rel=1e-9))
    health = ["docker", "inspect", "--format={{.State.Health.Status}}", compose("ps", "-q", "coordinator")]
    eventually("the health check", lambda: run(*health) == "healthy")
