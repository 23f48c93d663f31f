#!/usr/bin/env bash
#SBATCH --job-name=croupier-merge
#SBATCH --nodes=1
#SBATCH --ntasks=1
#
# Pools FOLDER/parts into FOLDER/result.json, and exits as `croupier merge` does.
set -euo pipefail

if (($# != 1)); then
	echo "usage: merge.sh FOLDER" >&2
	exit 2
fi

# If the parts are refused, an earlier result must not pass for theirs.
rm -f -- "$1/result.json"
exec croupier merge --output "$1/result.json" -- "$1/parts"
