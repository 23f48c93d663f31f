#!/usr/bin/env bash
#SBATCH --job-name=croupier-worker
#SBATCH --nodes=1
#SBATCH --ntasks=1
#SBATCH --requeue
#SBATCH --signal=B:TERM@360
#
# Workers for a standing coordinator, one for each task of an array:
#
#   sbatch --array 1-20 --cpus-per-task 8 workers.sh [WORKER_FLAG...]
#
# The address and credentials come from CROUPIER_* variables.
set -euo pipefail

refuse() {
	echo "workers.sh: $1" >&2
	exit 2
}

[[ -n ${SLURM_JOB_ID-} ]] || refuse "submit this script with sbatch"
[[ -n ${CROUPIER_COORDINATOR-} ]] || refuse "export CROUPIER_COORDINATOR=HOST:PORT before sbatch"
((SLURM_JOB_NUM_NODES == 1)) || refuse "a worker uses one node; ask for more workers with --array, not --nodes"

# The signal above comes 6 minutes before the time limit, so that the drain ends first.
export CROUPIER_DRAIN=${CROUPIER_DRAIN:-5m}

# With exec, Slurm's SIGTERM reaches the worker once: a second would end it abruptly.
exec croupier worker --threads "$SLURM_CPUS_ON_NODE" --name "$SLURMD_NODENAME/job-$SLURM_JOB_ID" "$@"
