#!/usr/bin/env bash
# Submits a study as an array of shards and a merge that follows it, and prints
# the two job ids. shard.sh and merge.sh must be beside this file.
set -euo pipefail

refuse() {
	printf 'submit.sh: %s\nusage: submit.sh [--array RANGE] STUDY SHARDS FOLDER [SBATCH_OPTION...]\n' "$1" >&2
	exit 2
}

range=
case ${1-} in
--array=*) range=${1#*=} && shift ;;
--array)
	(($# >= 2)) || refuse "--array needs a range"
	range=$2 && shift 2
	;;
esac
(($# >= 3)) || refuse "give a study, a number of shards and a folder"
study=$1 shards=$2 folder=$3
shift 3

[[ -f $study && -r $study ]] || refuse "cannot read the study $study"
[[ $shards =~ ^[1-9][0-9]{0,8}$ ]] || refuse "SHARDS must be a whole number from 1, not '$shards'"
command -v croupier >/dev/null || refuse "croupier is not in PATH"
for option; do
	[[ $option != --array* && $option != -a* ]] || refuse "put --array before the study"
done

here=$(dirname -- "$(realpath -- "$0")")
study=$(realpath --no-symlinks -- "$study")
folder=$(realpath --canonicalize-missing -- "$folder")
# In the name of a log, Slurm expands %, and a backslash stops all expansion.
[[ $folder != *\\* ]] || refuse "Slurm cannot name logs under a path with a backslash; choose another folder"
logs=${folder//%/%%}/logs
mkdir -p "$folder/logs"

# Of two options that disagree, sbatch takes the later. An id may end in ";cluster".
array=$(sbatch --parsable --output "$logs/shard-%A-%a.log" "$@" --array "${range:-0-$((shards - 1))}" \
	"$here/shard.sh" "$study" "$shards" "$folder")
array=${array%%;*}

# The merge runs however the tasks end, since it is what names a missing part.
if ! merge=$(sbatch --parsable --output "$logs/merge-%j.log" "$@" --cpus-per-task 1 --dependency "afterany:$array" \
	"$here/merge.sh" "$folder"); then
	printf 'submit.sh: array %s is queued, but its merge is not; when it ends, run: %q %q\n' "$array" "$here/merge.sh" "$folder" >&2
	exit 1
fi
echo "$array ${merge%%;*}"
