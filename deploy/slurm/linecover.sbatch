#!/usr/bin/env bash
# Solves one instance on a whole allocation. Submit the same command again to resume. See docs/slurm.md.
#
#   sbatch [--nodes N] [--time T] linecover.sbatch RUN_DIR FILE [options of linecover solve]
#
#SBATCH --job-name=linecover
#SBATCH --ntasks-per-node=1
#SBATCH --exclusive
#SBATCH --time=01:00:00
#SBATCH --signal=B:USR1@60
set -euo pipefail

fail() {
    echo "error: $1" >&2
    exit "$2"
}
[ $# -ge 2 ] || fail "usage: sbatch linecover.sbatch RUN_DIR FILE [options of linecover solve]" 2
linecover=$(command -v "${LINECOVER_BIN:-linecover}") || fail "linecover is not on the PATH; set LINECOVER_BIN" 2
mkdir -p "$1"
run_dir=$(realpath "$1")
shift

export LINECOVER_TOKEN_FILE=$run_dir/token
[ -s "$LINECOVER_TOKEN_FILE" ] || (umask 077 && od -An -N24 -tx1 /dev/urandom | tr -d ' \n' >"$LINECOVER_TOKEN_FILE")

# The coordinator saves when it is told to end.
trap 'kill $(jobs -p) 2>/dev/null || true; wait' EXIT
log=$run_dir/coordinator-$SLURM_JOB_ID.log
: >"$log"
"$linecover" coordinator --listen "${LINECOVER_HOST:-0.0.0.0}:0" --http "${LINECOVER_HTTP:-off}" \
    --state-dir "$run_dir/state" --log-format json --log-level info 2>"$log" &
coordinator=$!
until port=$(sed -n 's/.*"grpc":"[^"]*:\([0-9]*\)".*/\1/p' "$log") && [ -n "$port" ]; do
    kill -0 "$coordinator" 2>/dev/null || fail "the coordinator did not start: $(cat "$log")" 1
    sleep 0.2
done
export LINECOVER_COORDINATOR=${LINECOVER_HOST:-$(hostname)}:$port

request="$(cksum <"$1") ${*:2}"
job=$("$linecover" jobs | awk 'NR == 2 { print $1 }')
if [ -z "$job" ]; then
    echo "$request" >"$run_dir/request"
    job=$("$linecover" solve "$@" --detach)
    echo "started job $job at $LINECOVER_COORDINATOR"
elif [ "$request" = "$(cat "$run_dir/request")" ]; then
    echo "resumed job $job at $LINECOVER_COORDINATOR"
else
    fail "$run_dir holds a job with another file or other options; choose a new RUN_DIR" 2
fi

# Newer versions of srun do not inherit --cpus-per-task. Workers that outlive the coordinator leave by themselves.
srun ${SLURM_CPUS_PER_TASK:+--cpus-per-task="$SLURM_CPUS_PER_TASK"} --kill-on-bad-exit=0 \
    "$linecover" worker --idle-exit "${LINECOVER_IDLE_EXIT:-5m}" &

# When interrupted, wait still writes the best plan so far, and leaves the job in the store.
"$linecover" wait "$job" --output "$run_dir/plan.json" &
waiting=$!
trap 'echo "time is nearly up: saving; submit the same command again to resume"; kill "$waiting"' USR1 TERM
status=0
wait "$waiting" || status=$?
if [ "$status" -gt 128 ]; then
    status=3
    wait "$waiting" || status=$?
fi
exit "$status"
