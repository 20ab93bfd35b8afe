#!/usr/bin/env bash
#SBATCH --job-name=gatewarp
# Runs one simulation with a worker in each Slurm task. The arguments are those of `gatewarp run`:
#   sbatch --ntasks=16 scripts/gatewarp.sbatch design.bench --vectors design.vec --out design.out
# The nodes must share the launcher and the working folder, which holds the run's secret meanwhile.
#   GATEWARP       the launcher (default: scripts/gatewarp or bin/gatewarp here, or on the PATH)
#   GATEWARP_HOST  the address at which the workers reach this node (default: its first that is not loopback)
#   GATEWARP_PORT  its port (default: one made from the job's number)
set -euo pipefail

gatewarp=${GATEWARP:-$(PATH=$PWD/scripts:$PWD/bin:$PATH && command -v gatewarp)} || {
  echo "gatewarp.sbatch: cannot find the launcher; set GATEWARP" >&2
  exit 2
}
# Debian resolves a node's own name to 127.0.1.1, where no other node can reach it.
own_address() {
  { getent ahostsv4 "$(hostname)" | cut -d ' ' -f 1; hostname -I | tr ' ' '\n'; } 2>/dev/null |
    awk '/^[0-9.]+$/ && !/^127\./ && !found { print; found = 1 } END { if (!found) print "127.0.0.1" }' || true
}
address=${GATEWARP_HOST:-$(own_address)}:${GATEWARP_PORT:-$((20000 + SLURM_JOB_ID % 10000))}
workers=${SLURM_NTASKS:-1}
secret=$(mktemp "$PWD/.gatewarp-secret.XXXXXX")
trap 'rm -f "$secret"' EXIT
head -c 32 /dev/urandom | base64 >"$secret"

# A checkout builds once here, and not in every task.
"$gatewarp" --version >&2
# The run goes on without a worker that dies, so Slurm must leave the others alone.
srun --ntasks="$workers" --kill-on-bad-exit=0 --no-kill --wait=0 \
  "$gatewarp" worker --join "$address" --secret-file "$secret" --wait 10m &
step=$!
status=0
"$gatewarp" run "$@" --listen "$address" --workers "$workers" --secret-file "$secret" || status=$?
if [ "$status" -gt 1 ]; then kill "$step" 2>/dev/null || true; fi
wait "$step" || true
exit "$status"
