#!/bin/sh
# Runs every Dieharder test that is rated good on the words that a command
# writes, and fails if any test does. Usage: dieharder.sh COMMAND [ARGUMENT...]
set -eu

# Each test has its default size, but fewer repeats than under `dieharder -a`.
# A line is a test's number, its repeats and, if it takes one, its tuple or lag.
battery() {
	for test in 0 3 4 8 9 10 11 12 15 100 101 102; do echo "$test 50"; done
	for test in 1 13 16; do echo "$test 25"; done
	echo "2 10"
	echo "17 15"
	for bits in 1 2 3 4 5 6 7 8 9 10 11 12; do echo "200 10 $bits"; done
	for dimensions in 2 3 4 5; do echo "201 100 $dimensions"; done
	for length in 2 3 4 5; do echo "202 50 $length"; done
	for lag in 0 1 2 3 7 15 31; do echo "203 10 $lag"; done
	echo "204 250"
	for test in 205 206 207 208 209; do echo "$test 1"; done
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
