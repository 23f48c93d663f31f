#!/usr/bin/env bash
#SBATCH --job-name=croupier-shard
#SBATCH --nodes=1
#SBATCH --ntasks=1
#
# One task of an array: it writes one shard's part into FOLDER/parts.
set -euo pipefail

if (($# != 3 && $# != 4)) || [[ ! $2 =~ ^[1-9][0-9]{0,8}$ || ! ${4-0} =~ ^(0|[1-9][0-9]{0,8})$ || -z ${SLURM_ARRAY_TASK_ID-} ]]; then
	echo "usage: sbatch --array RANGE shard.sh STUDY SHARDS FOLDER [OFFSET]" >&2
	exit 2
fi
study=$1 shards=$2 folder=$3 offset=${4-0}

# The array's size and bounds play no part, so an index that is submitted again
# by itself runs the same shard. Any SHARDS indices in a row run every shard.
# The offset reaches the shards that lie past Slurm's MaxArraySize.
shard=$(((offset + SLURM_ARRAY_TASK_ID) % shards))
mkdir -p -- "$folder/parts"

status=0
croupier run --shard "$shard/$shards" --threads "$SLURM_CPUS_ON_NODE" --output "$folder/parts/$shard.json" -- "$study" || status=$?
# A missed target is an answer, which the merge reports; the task has not failed.
exit $((status == 3 ? 0 : status))
