#!/usr/bin/env bash
# Runs the Slurm scripts on a private one-node Slurm, and compares each digest
# with a local run's. Usage: run.sh BINARY
set -euo pipefail

binary=$(realpath -- "${1:?usage: run.sh BINARY}")
scripts=$(dirname -- "$(dirname -- "$(realpath -- "$0")")")
# shellcheck source=deploy/slurm/test/cluster.sh
source "$scripts/test/cluster.sh"

# Slurm binds to whatever the host's name resolves to. Where that is not
# loopback, the test takes another name, in a namespace of its own.
address=$(getent ahostsv4 "$(hostname)" | awk 'NR == 1 {print $1}') || true
if [[ $address != 127.* ]]; then
	[[ $(hostname) != localhost ]] || fail "localhost does not resolve to loopback"
	exec unshare --uts sh -c 'hostname localhost && exec "$@"' sh "$0" "$binary"
fi

unset "${!SLURM_@}" "${!SBATCH_@}" "${!SQUEUE_@}" "${!SINFO_@}" "${!SCANCEL_@}" "${!CROUPIER_@}"
root=$(mktemp -d)
finish() {
	local status=$?
	stop_daemons
	((status == 0)) || find "$root" -name '*.log' -exec tail -v -n 15 {} + >&2
	rm -rf "$root"
}
trap finish EXIT
trap 'exit 130' INT TERM

# munged insists that everyone can reach its socket.
chmod 711 "$root"
work="$root/my work 100%j"
mkdir -m 700 "$work" "$work/bin"
cp "$scripts"/*.sh "$work/bin"
ln -s "$binary" "$work/bin/croupier"
PATH=$work/bin:$PATH:/usr/sbin
cd "$work"

expect() { [[ $2 == "$3" ]] || fail "$1 is '$2', not '$3'"; }
digest() { grep -o '"digest": *"[^"]\+"' "$1"; }
exit_code() { scontrol --oneliner show job "$1" | grep -oP ' ExitCode=\K\S+' | sort -u | xargs; }

# study FILE LINE... writes a sweep of five points, with further lines.
study() {
	printf '%s\n' 'sweep: {rate: [1, 2, 3, 4, 5]}' \
		'model: {kind: formula, inputs: {x: {dist: exponential, mean: rate}}, outputs: {y: x}}' "${@:2}" >"$1"
}

# same_as_local STUDY RESULT
same_as_local() {
	local want
	rm -f local.json
	croupier run "$1" --output local.json >local.log 2>&1 || true
	want=$(digest local.json)
	expect "the digest in $2" "$(digest "$2")" "$want"
}

# run_array ARGUMENT... gives them to submit.sh, waits, and sets array and merge.
run_array() {
	local ids
	ids=$(submit.sh "$@")
	read -r array merge <<<"$ids"
	await "job $merge" queue_empty
}

test_fixed_count() {
	run_array "fixed count.yaml" 3 "fixed out" --cpus-per-task 2
	expect "the merge's exit" "$(exit_code "$merge")" 0:0
	same_as_local "fixed count.yaml" "fixed out/result.json"
}

test_missed_target_in_a_range_from_7() {
	study missed.yaml 'precision: {relative: 0.001%, max: 5000}'
	run_array --array 7-9 missed.yaml 3 missed
	expect "the tasks' exit" "$(exit_code "$array")" 0:0
	expect "the merge's exit" "$(exit_code "$merge")" 3:0
	same_as_local missed.yaml missed/result.json
}

test_failed_point() {
	printf '%s\n' 'sweep: {code: [0, 1]}' 'replications: 4' \
		'model: {kind: command, run: [sh, model.sh, "{code}"], files: [model.sh]}' >failed.yaml
	cat >model.sh <<-'EOF'
		echo '{"y": 1}'
		exit "$1"
	EOF
	run_array failed.yaml 2 failed
	expect "the merge's exit" "$(exit_code "$merge")" 1:0
	same_as_local failed.yaml failed/result.json
}

test_one_index_again() {
	run_array --array 0-2:2 "fixed count.yaml" 3 again
	expect "the exit of a merge that lacks a part" "$(exit_code "$merge")" 2:0
	grep -q '1/3' "again/logs/merge-$merge.log" || fail "the merge does not name the missing shard"
	run_array --array 1 "fixed count.yaml" 3 again
	same_as_local "fixed count.yaml" again/result.json
}

refused() {
	local status=0
	"$@" 2>refused.log || status=$?
	expect "the exit of $*" "$status" 2
}

test_bad_usage() {
	refused submit.sh absent.yaml 2 out
	refused submit.sh "fixed count.yaml" 0 out
	refused submit.sh "fixed count.yaml" 2 out --array 0-1
	refused submit.sh --array
	refused shard.sh "fixed count.yaml" 2 out
	refused workers.sh
	queue_empty || fail "bad usage queued a job"
}

two_workers_of_two_threads() { [[ $(croupier cluster --format json 2>/dev/null | grep -o '"threads": *2\b' | wc -l) == 2 ]]; }

test_workers() {
	local job
	croupier certs --dir certs localhost >certs.log 2>&1
	CROUPIER_COORDINATOR=localhost:$(free_port $((30000 + RANDOM % 2000)))
	export CROUPIER_COORDINATOR CROUPIER_TLS_CA=$work/certs/ca.pem CROUPIER_TOKEN_FILE=$work/certs/token
	daemon coordinator.log croupier coordinator --listen "127.0.0.1:${CROUPIER_COORDINATOR#*:}" \
		--tls-cert certs/coordinator.pem --tls-key certs/coordinator-key.pem --worker-token-file certs/worker-token
	job=$(CROUPIER_TOKEN_FILE=$work/certs/worker-token \
		sbatch --parsable --array 1-2 --cpus-per-task 2 --output "$root/worker-%a.log" bin/workers.sh)
	await "two workers" two_workers_of_two_threads
	timeout 90 croupier submit "fixed count.yaml" --output cluster.json >submit.log 2>&1
	same_as_local "fixed count.yaml" cluster.json
	scancel "$job"
	await "the workers to leave" queue_empty
	expect "the cancelled workers' exit" "$(exit_code "$job")" 0:0
}

start_slurm "$root/slurm" "$address"
study "fixed count.yaml" 'replications: 100000'
for name in bad_usage workers fixed_count missed_target_in_a_range_from_7 failed_point one_index_again; do
	"test_$name"
	echo "ok: ${name//_/ }"
done
