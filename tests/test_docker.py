"""The image and the Compose file, on a real Docker engine."""

import contextlib
import json
import os
import shutil
import socket
import subprocess

import pytest
from page_api import Api
from support import (
    BINARY,
    IMAGE,
    PATIENCE,
    PRUT,
    RADARS,
    ROOT,
    TOKEN,
    background,
    environment,
    eventually,
    long_job,
    run,
    unique,
)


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


def test_the_page_plans_on_a_root_that_is_read_only(compose):
    compose, env, _ = compose
    compose("up", "--detach", "--scale", "worker=1")
    run(BINARY, "jobs", env=env)
    api = Api(f"http://127.0.0.1:{env['LINECOVER_HTTP_PORT']}")
    plan = api.start(RADARS, PRUT)
    assert len(api.when(plan, "done", "failed")["downloads"]) == 8
    assert api.ask("GET", f"{plan}/files/inputs.zip")[0] == 200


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


def test_with_tls_the_user_of_the_image_reads_a_key_that_others_cannot(tmp_path, compose):
    compose, env, _ = compose
    certs = tmp_path / "certs"
    run(ROOT / "deploy/make-certificates", certs, "coordinator", "localhost", "127.0.0.1", "::1")
    os.chown(certs / "tls.key", 1234, 1234)
    (certs / "tls.key").chmod(0o640)
    env |= {"LINECOVER_CERTS": str(certs), "LINECOVER_KEY_GROUP": "1234", "LINECOVER_TLS_CA": str(certs / "ca.crt")}
    compose("-f", ROOT / "deploy/compose/tls.yaml", "up", "--detach")
    example = [ROOT / "examples/radars.csv", "--route", ROOT / "examples/prut.geojson"]
    assert json.loads(run(BINARY, "plan", *example, "--json", env=env))["status"] == "optimal"
    health = ["docker", "inspect", "--format={{.State.Health.Status}}", compose("ps", "-q", "coordinator")]
    eventually("the health check", lambda: run(*health) == "healthy")


def test_neither_git_nor_docker_takes_the_secrets_that_the_manual_makes(tmp_path):
    secrets = ["token", "run1/token", "certs/tls.crt", "cluster-certs/ca.crt", "elsewhere/ca.key", "state/jobs.sqlite"]
    kept = ["proto/src/transport/token.rs", "deploy/image/state/.keep"]
    source = tmp_path / "source"
    for name in secrets + kept:
        (source / name).parent.mkdir(parents=True, exist_ok=True)
        (source / name).write_text("text")
    for name in (".gitignore", ".dockerignore"):
        shutil.copy(ROOT / name, source)
    run("git", "init", source)
    assert run("git", "check-ignore", *secrets, *kept, cwd=source).split() == secrets

    (source / "Dockerfile").write_text("FROM scratch\nCOPY . /source\n")
    with contextlib.ExitStack() as stack:
        image = unique("linecover-context")
        run("docker", "build", "--tag", image, source)
        stack.callback(run, "docker", "rmi", image)
        container = run("docker", "create", image, "none")
        stack.callback(run, "docker", "rm", container)
        run("docker", "cp", f"{container}:/source", tmp_path / "copied")
    assert [name for name in secrets + kept if (tmp_path / "copied" / name).exists()] == kept
