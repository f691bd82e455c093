#!/usr/bin/env bash
# Solves one instance on a whole allocation. Submit the same command again to resume. See docs/guides/slurm.md.
#
#   sbatch [--nodes N] [--time T] linecover.sbatch RUN_DIR [plan|solve] FILE [options of that command]
#
#SBATCH --job-name=linecover
#SBATCH --ntasks-per-node=1
#SBATCH --exclusive
#SBATCH --no-kill
#SBATCH --time=01:00:00
#SBATCH --signal=B:USR1@60
set -euo pipefail

fail() {
    echo "error: $1" >&2
    exit "$2"
}
usage="usage: sbatch linecover.sbatch RUN_DIR [plan|solve] FILE [options of that command]"
[ $# -ge 2 ] || fail "$usage" 2
linecover=$(command -v "${LINECOVER_BIN:-linecover}") || fail "linecover is not on the PATH; set LINECOVER_BIN" 2
mkdir -p "$1"
run_dir=$(realpath "$1")
shift
command=solve
if [[ $1 == plan || $1 == solve ]]; then
    command=$1
    shift
fi
[ -f "${1:-}" ] || fail "there is no file '${1:-}'; $usage" 2
stock=$1
shift

# A Shapefile is several files, and a GeoPackage that is open elsewhere keeps its latest changes in a log.
add_side_files() {
    local stem=${1%.*} file
    case ${1,,} in
    *.shp | *.shx | *.dbf | *.prj | *.cpg | *.sbn | *.sbx | *.qix | *.qpj | *.qmd)
        stem=${stem##*/}
        for file in "$(dirname -- "$1")"/*; do
            case ${file,,} in
            */"${stem,,}".shp | */"${stem,,}".shx | */"${stem,,}".dbf | */"${stem,,}".prj | */"${stem,,}".cpg)
                inputs+=("$file")
                ;;
            esac
        done
        ;;
    *) if [ -s "$1-wal" ]; then inputs+=("$1-wal"); fi ;;
    esac
}

# Options for the workers and for the output may change between runs. The others make the job.
for_job=() for_workers=() for_result=(--output "$run_dir/plan.json") inputs=() terrain=()
while [ $# -gt 0 ]; do
    words=("$1")
    case $1 in
    --threads | --output | -o | --plot | --tiles | --tiles-credit | --route | --unit | --sites | --forbid | --terrain | \
        --crs | --layer | --where)
        [ $# -ge 2 ] || fail "$1 needs a value" 2
        words+=("$2")
        value=$2
        ;;
    *) value=${1#*=} ;;
    esac
    case ${1%%=*} in
    --workers | --coordinator | --detach) fail "${1%%=*} is not for this script, which starts its own cluster" 2 ;;
    --threads) for_workers=("${words[@]}") ;;
    --output | -o* | --plot | --tiles | --tiles-credit | --json) for_result+=("${words[@]}") ;;
    *) for_job+=("${words[@]}") ;;
    esac
    case ${1%%=*} in
    --route | --sites | --forbid)
        [ -f "$value" ] || fail "there is no file '$value'" 2
        inputs+=("$value")
        add_side_files "$value"
        ;;
    --terrain)
        [[ $value == flat || -e $value ]] || fail "there is no file or folder '$value'" 2
        [[ $value == flat ]] || terrain+=("$value")
        ;;
    esac
    # A job of solve does not keep its route.
    case $command:${1%%=*} in
    solve:--route | solve:--unit | solve:--crs | solve:--layer | solve:--where) for_result+=("${words[@]}") ;;
    esac
    shift ${#words[@]}
done
first_line="$(cksum <"$stock") ${for_job[*]}"
request=$(
    echo "$first_line"
    echo "$command"
    for input in "${inputs[@]}"; do cksum <"$input"; done
    # Terrain can be too large to read through, so only its names and sizes count, and the contents of a small file.
    for input in "${terrain[@]}"; do
        find -L "$(realpath -- "$input")" -type f -printf '%P %s\n' | LC_ALL=C sort | cksum
        if [[ -f $input && $(stat -L -c %s -- "$input") -lt 1000000000 ]]; then cksum <"$input"; fi
    done
)

is_ending=
trap 'echo "time is nearly up: saving; submit the same command again to resume"; is_ending=1' USR1 TERM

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

job=$("$linecover" jobs | awk 'NR == 2 { print $1 }')
if [ -z "$job" ]; then
    echo "$request" >"$run_dir/request"
    job=$("$linecover" "$command" "$stock" "${for_job[@]}" --detach)
    echo "started job $job at $LINECOVER_COORDINATOR"
else
    # The first release wrote only the first line. For its jobs, wait checks the length of the route.
    earlier=$(cat "$run_dir/request")
    [[ $earlier == "$request" || ($earlier == "$first_line" && $command == solve) ]] ||
        fail "$run_dir holds a job with another file or other options; choose a new RUN_DIR" 2
    echo "resumed job $job at $LINECOVER_COORDINATOR"
fi

# srun would take over the --export of sbatch, and its newer versions do not take over --cpus-per-task.
# Without its own --no-kill, it would end every worker when one node fails.
# Workers that outlive the coordinator leave by themselves.
srun --export=ALL ${SLURM_CPUS_PER_TASK:+--cpus-per-task="$SLURM_CPUS_PER_TASK"} --no-kill --kill-on-bad-exit=0 \
    "$linecover" worker --idle-exit "${LINECOVER_IDLE_EXIT:-5m}" "${for_workers[@]}" &
workers=$!

# When interrupted, wait still writes the best plan so far, and leaves the job in the store.
"$linecover" wait "$job" "${for_result[@]}" &
waiting=$!
trouble=
while { sleep 1 || true; } && kill -0 "$waiting" 2>/dev/null; do
    kill -0 "$workers" 2>/dev/null || trouble="srun has ended, and with it every worker"
    kill -0 "$coordinator" 2>/dev/null || trouble="the coordinator has ended; see $log"
    if [ -n "$is_ending$trouble" ]; then
        kill "$waiting" 2>/dev/null || true
        break
    fi
done
trap '' USR1 TERM
status=0
wait "$waiting" || status=$?
if [ "$status" -gt 128 ]; then
    status=3
    "$linecover" status "$job" "${for_result[@]}" || status=$?
fi
if [[ $status == 3 && -n $trouble && -z $is_ending ]]; then
    fail "$trouble; the job is saved, so submit the same command again to resume" 1
fi
exit "$status"
