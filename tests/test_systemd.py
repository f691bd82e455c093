"""Has systemd verify the units, then runs their commands by hand, since the test may not own a systemd."""

import json
import shlex
import subprocess

from support import BINARY, ROOT, TOKEN, background, environment, listening, long_job, run


def unit(name):
    return (ROOT / f"deploy/systemd/linecover-{name}.service").read_text().replace("/usr/local/bin/linecover", BINARY)


def command_of(name, folder):
    (line,) = [line.removeprefix("ExecStart=") for line in unit(name).splitlines() if line.startswith("ExecStart=")]
    return shlex.split(
        line.replace("%S", str(folder)).replace("%d", str(folder)).replace("0.0.0.0:7420", "127.0.0.1:0")
    )


def test_the_units_verify_and_their_commands_solve_a_job(tmp_path):
    for name in ("coordinator", "worker"):
        path = tmp_path / f"linecover-{name}.service"
        path.write_text(unit(name))
        verdict = subprocess.run(["systemd-analyze", "verify", path], capture_output=True, text=True)
        assert verdict.returncode == 0 and "linecover" not in verdict.stderr, verdict

    (tmp_path / "token").write_text(TOKEN)
    stock, optimum = long_job(tmp_path, 100)
    log, env = tmp_path / "log", environment(LINECOVER_LOG_FORMAT="json", LINECOVER_HTTP="off")
    with background(*command_of("coordinator", tmp_path), log=log, env=env):
        env = environment(LINECOVER_COORDINATOR=listening(log)[0])
        with background(*command_of("worker", tmp_path), env=env):
            result = run(BINARY, "solve", stock, "--bound=subgradient", "--json", env=env | {"LINECOVER_TOKEN": TOKEN})
    assert abs(json.loads(result)["cost"] / optimum - 1) < 1e-9 and (tmp_path / "linecover/jobs.sqlite").exists()
