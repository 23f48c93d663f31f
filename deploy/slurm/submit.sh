#!/usr/bin/env bash
# Submits a study as arrays of shards and a merge that follows them, and prints
# the job ids. shard.sh and merge.sh must be beside this file.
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

# setting NAME DEFAULT prints a number from Slurm's configuration.
config=$(scontrol show config 2>/dev/null) || true
setting() {
	if [[ ${config,,} =~ [^a-z_]$1\ *=\ *([0-9]+) ]]; then echo "${BASH_REMATCH[1]}"; else echo "$2"; fi
}
size=$(setting maxarraysize 1001)
most_tasks=$(setting max_array_tasks "$size")
size=$((most_tasks < size ? most_tasks : size))
most_jobs=$(setting maxjobcount 1000000)
((size > 0)) || refuse "this Slurm allows no job arrays, as its MaxArraySize is 0"

# The range is cut at each multiple of the size. arrays[OFFSET] lists the indices
# of one array, which count from OFFSET.
range=${range:-0-$((shards - 1))}
number='[0-9]{1,9}'
item="$number(-$number(:$number)?)?"
[[ $range =~ ^$item(,$item)*(%$number)?$ ]] || refuse "'$range' is not a range, such as 0-15, 5,11, 0-15:2 or 0-15%4"
throttle=${range#"${range%\%*}"}
IFS=, read -ra items <<<"${range%\%*}"
arrays=() tasks=0
for item in "${items[@]}"; do
	IFS=-: read -r first last step <<<"$item"
	last=$((10#${last:-$first})) first=$((10#$first)) step=$((10#${step:-1}))
	((first <= last && step > 0)) || refuse "the range $item is empty"
	tasks=$((tasks + (last - first) / step + 1))
	((tasks < most_jobs)) || refuse "Slurm holds only $most_jobs jobs (MaxJobCount); use fewer shards, or submit some at a time with --array"
	while ((first <= last)); do
		offset=$((first - first % size))
		end=$((last < offset + size ? last : offset + size - 1))
		end=$((end - (end - first) % step))
		indices=$((first - offset))
		((end == first)) || indices+=-$((end - offset))
		((end == first || step == 1)) || indices+=:$step
		arrays[offset]+=${arrays[offset]:+,}$indices
		first=$((end + step))
	done
done

here=$(dirname -- "$(realpath -- "$0")")
study=$(realpath --no-symlinks -- "$study")
folder=$(realpath --canonicalize-missing -- "$folder")
# In the name of a log, Slurm expands %, and a backslash stops all expansion.
[[ $folder != *\\* ]] || refuse "Slurm cannot name logs under a path with a backslash; choose another folder"
logs=${folder//%/%%}/logs
mkdir -p "$folder/logs"

# Of two options that disagree, sbatch takes the later. An id may end in ";cluster".
ids='' turn=()
for offset in "${!arrays[@]}"; do
	if ! id=$(sbatch --parsable --output "$logs/shard-%A-%a.log" "$@" ${turn[@]+"${turn[@]}"} --array "${arrays[offset]}$throttle" \
		"$here/shard.sh" "$study" "$shards" "$folder" "$offset"); then
		[[ -z $ids ]] || echo "submit.sh: the indices below $offset are queued as $ids, with no merge; when they end, submit the rest with --array" >&2
		exit 1
	fi
	id=${id%%;*}
	ids+=${ids:+,}$id
	# Slurm throttles each array by itself, so throttled arrays take turns.
	[[ -z $throttle ]] || turn=(--dependency "afterany:$id")
done

# The merge runs however the tasks end, since it is what names a missing part.
if ! merge=$(sbatch --parsable --output "$logs/merge-%j.log" "$@" --cpus-per-task 1 --dependency "afterany:${ids//,/:}" \
	"$here/merge.sh" "$folder"); then
	printf 'submit.sh: the shards are queued as %s, but their merge is not; when they end, run: %q %q\n' "$ids" "$here/merge.sh" "$folder" >&2
	exit 1
fi
echo "$ids ${merge%%;*}"
