# shellcheck shell=bash
# A one-node Slurm that shares nothing with the machine's own: configuration,
# munge key, socket and state are all under the folder given to start_slurm.

daemons=()

fail() {
	echo "FAIL: $*" >&2
	exit 1
}

# await WHAT COMMAND... polls until the command succeeds.
await() {
	local what=$1 deadline=$((SECONDS + 90))
	shift
	until "$@"; do
		((SECONDS < deadline)) || fail "timed out waiting for $what"
		sleep 0.2
	done
}

# daemon LOG COMMAND... starts a process that stop_daemons will end.
daemon() {
	"${@:2}" >"$1" 2>&1 &
	daemons=("$!" "${daemons[@]}")
}

queue_empty() { [[ -z $(squeue --noheader) ]]; }
node_idle() { [[ $(sinfo --noheader --format %t 2>/dev/null) == idle ]]; }

# Jobs go first, as their processes would outlive slurmd.
stop_daemons() {
	local pid
	if [[ -n ${slurm_ready-} ]]; then
		scancel --partition test || true
		(await "jobs to end" queue_empty) || true
	fi
	for pid in "${daemons[@]}"; do
		kill "$pid" 2>/dev/null || true
		wait "$pid" || true
	done
}

# free_port FROM prints an unused port. Callers stay below the ephemeral range.
free_port() {
	local port=$1
	while [[ -n $(ss -Htan "sport = :$port") ]]; do port=$((port + 1)); done
	echo "$port"
}

# start_slurm FOLDER ADDRESS, where the host's name resolves to ADDRESS.
start_slurm() {
	local root=$1 address=$2 controller node listener port
	controller=$(free_port $((20000 + RANDOM % 10000)))
	node=$(free_port $((controller + 1)))
	mkdir -m 755 "$root" "$root/state" "$root/spool"
	(umask 077 && head -c 128 /dev/urandom >"$root/munge.key")
	export SLURM_CONF=$root/slurm.conf
	cat >"$SLURM_CONF" <<-EOF
		ClusterName=croupier
		SlurmctldHost=$(hostname -s)($address)
		SlurmctldPort=$controller
		SlurmdPort=$node
		CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
		SlurmUser=$(id -un)
		SlurmdUser=$(id -un)
		AuthType=auth/munge
		AuthInfo=socket=$root/munge.socket
		StateSaveLocation=$root/state
		SlurmdSpoolDir=$root/spool
		SlurmctldPidFile=$root/slurmctld.pid
		SlurmdPidFile=$root/slurmd.pid
		ProctrackType=proctrack/linuxproc
		TaskPlugin=task/none
		MpiDefault=none
		MailProg=/bin/true
		SelectType=select/cons_tres
		SelectTypeParameters=CR_CPU
		SchedulerParameters=batch_sched_delay=0,sched_interval=1
		# Four CPUs on any machine, so that the tests' allocations fit.
		SlurmdParameters=config_overrides
		NodeName=node NodeHostname=$(hostname -s) NodeAddr=$address CPUs=4
		PartitionName=test Nodes=node Default=YES State=UP
	EOF
	daemon "$root/munged.log" munged --foreground --key-file "$root/munge.key" --socket "$root/munge.socket" \
		--pid-file "$root/munged.pid" --seed-file "$root/munged.seed"
	await munged test -S "$root/munge.socket"
	daemon "$root/slurmctld.log" slurmctld -D
	daemon "$root/slurmd.log" slurmd -D -N node
	await "the node" node_idle
	slurm_ready=yes
	for port in "$controller" "$node"; do
		listener=$(ss -Htln "sport = :$port" | awk '{print $4}')
		[[ $listener == "$address:$port" ]] || fail "Slurm listens on '$listener', not on $address:$port"
	done
}
