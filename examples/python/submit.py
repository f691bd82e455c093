"""Submit a job to a linecover coordinator and follow it to its end. See docs/reference/programming.md."""

import os
import sys

import grpc
from linecover.v1 import jobs_pb2, jobs_pb2_grpc

RADARS = jobs_pb2.Instance(
    length=50,
    name=["Kestrel", "Heron", "Osprey"],
    fixed_cost=[18_000, 31_000, 52_000],
    quadratic_cost=[410, 240, 130],
    max_diameter=[6, 10, 16],
    count=[10, 4, 3],
)


def solve(address: str, token: str | None, instance: jobs_pb2.Instance) -> jobs_pb2.Solution:
    metadata = [("authorization", f"Bearer {token}")] if token else []
    # A large plan is more than gRPC's default of 4 MiB.
    with grpc.insecure_channel(address, [("grpc.max_receive_message_length", -1)]) as channel:
        jobs = jobs_pb2_grpc.JobsStub(channel)
        job: jobs_pb2.Job = jobs.Submit(jobs_pb2.SubmitRequest(instance=instance, name="radars"), metadata=metadata)
        for update in jobs.Watch(jobs_pb2.GetRequest(id=job.id), metadata=metadata):
            job = update
            print(f"{job.solution.lower_bound:g} <= optimum <= {job.solution.cost:g}", file=sys.stderr)
        return job.solution


def main() -> None:
    address = sys.argv[1] if len(sys.argv) > 1 else "127.0.0.1:7420"
    try:
        solution = solve(address, os.environ.get("LINECOVER_TOKEN"), RADARS)
    except grpc.RpcError as error:
        sys.exit(f"error: {error.details()}")
    for placement in solution.placements:
        print(f"{placement.copies} x {placement.name} at diameter {placement.diameter:g}")
    print(jobs_pb2.Status.Name(solution.status), solution.cost)


if __name__ == "__main__":
    main()
