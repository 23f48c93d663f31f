.PHONY: slurm-test

# The scripts on a real one-node Slurm of their own. It needs Linux, and root to
# install Debian's packages if they are missing.
slurm-test: build
	PATH="$$PATH:/usr/sbin"; for program in slurmctld slurmd sbatch munged ss; do \
		command -v $$program >/dev/null || { apt-get update && apt-get install --yes --no-install-recommends slurm-wlm munge iproute2; } || exit; \
	done
	deploy/slurm/test/run.sh bin/croupier
