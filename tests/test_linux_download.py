"""The archive for Linux. `deploy/make-downloads linux` makes it."""

import json

from support import download, run


def test_the_command_in_the_readme_makes_a_plan(tmp_path):
    run("tar", "--extract", "--file", download("linux-*.tar.gz"), "--directory", tmp_path)
    (folder,) = tmp_path.iterdir()
    assert {path.name for path in folder.iterdir()} == {"linecover", "README.txt", "examples", "licences"}
    assert "NEEDED" not in run("objdump", "--private-headers", folder / "linecover")
    assert "======== tokio v" in (folder / "licences/third-party.txt").read_text()
    (command,) = (line for line in (folder / "README.txt").read_text().splitlines() if "./linecover plan" in line)
    assert json.loads(run(*command.split(), "--json", cwd=folder))["status"] == "optimal"
    assert (folder / "plan.xlsx").exists() and (folder / "plan.html").exists()
