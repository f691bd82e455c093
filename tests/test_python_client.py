import json
import shutil
import sys

import pytest
from support import BINARY, ROOT, coordinator, environment, run

STOCK = "f,b,max_diameter,count\n18000,410,6,10\n31000,240,10,4\n52000,130,16,3\n"


def test_a_client_generated_from_the_proto_files_solves_a_job(tmp_path):
    proto = ROOT / "proto"
    outputs = [f"--{kind}_out={tmp_path}" for kind in ("python", "grpc_python")]
    run(sys.executable, "-m", "grpc_tools.protoc", f"-I{proto}", *outputs, proto / "linecover/v1/jobs.proto")
    client = shutil.copy(ROOT / "examples/python/submit.py", tmp_path)
    with coordinator(tmp_path, workers=["one"]) as (env, _):
        address = env["LINECOVER_COORDINATOR"].removeprefix("http://")
        status, cost = run(sys.executable, client, address, env=env).splitlines()[-1].split()
        run(sys.executable, client, address, env=environment(LINECOVER_TOKEN="wrong"), code=1)
    ours = json.loads(run(BINARY, "solve", "-", "--length", 50, "--json", input=STOCK))
    assert (status, float(cost)) == ("STATUS_OPTIMAL", pytest.approx(ours["cost"]))
