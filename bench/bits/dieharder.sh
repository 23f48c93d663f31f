#!/bin/sh
# Runs the quicker of Dieharder's tests on the words that a command
# writes, and fails if any test does. Usage: dieharder.sh COMMAND [ARGUMENT...]
set -eu

# Each test has its default size. With fewer than 100 repeats, Dieharder's test of
# their p-values calls sound generators weak, so slow tests are left out, not cut short.
# A line is a test's number, its repeats and, if it takes one, its tuple or lag.
battery() {
	for test in 0 3 4 8 10 11 12 15 100 102; do echo "$test 100"; done
	echo "200 100 3"
	echo "201 100 3"
	echo "202 100 5"
	echo "203 100 0"
	echo "204 100"
}

echo "# $*"
# Each test has its own seed, so that no two read the same words.
battery | {
	seed=0 status=0
	while read -r test repeats tuple; do
		seed=$((seed + 1))
		lines=$("$@" -seed "$seed" | dieharder -g 200 -d "$test" -p "$repeats" ${tuple:+-n "$tuple"} \
			-D test_name -D ntuple -D tsamples -D psamples -D pvalues -D assessment)
		echo "$lines"
		case $lines in
		*FAILED*) status=1 ;;
		*PASSED* | *WEAK*) ;;
		*) status=1 ;;
		esac
	done
	echo "# finished with status $status"
	exit "$status"
}
