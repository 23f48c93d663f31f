#!/usr/bin/env bash
# Installs the wheel in dist/, and the Git URL of the last commit, into fresh
# virtual environments outside the checkout. With no Go on PATH, each must run
# the README's Python, and a SimPy sweep here and on two workers to one digest.
set -euo pipefail
shopt -s inherit_errexit
checkout=$(realpath "$(dirname "$0")/..")
unset "${!CROUPIER_@}" PYTHONPATH
# shellcheck source=.ci/processes.sh
source "$checkout/.ci/processes.sh"
cd "$scratch"

fail() {
  echo "FAIL $*" >&2
  return 1
}

# within ENVIRONMENT COMMAND... becomes the command, with only that environment's programs on PATH.
within() {
  exec timeout --foreground 300 env PATH="$scratch/$1/bin" "${@:2}"
}

mkdir work
cp "$checkout/examples/simpy/bank.py" work
awk '/^```$/ && inside { exit } inside; /^```python$/ { inside = 1 }' "$checkout/README.md" >work/readme.py
cat >work/sweep.py <<'PYTHON'
import sys

import bank
import croupier

ARRIVAL_RATE = 1


def day(seed, tellers):
    return bank.simulate(seed, tellers, ARRIVAL_RATE)


where = {"coordinator": sys.argv[1]} if sys.argv[1:] else {}
result = croupier.run(day, sweep={"tellers": range(2, 5)}, replications=40, **where)
waits = list(result.to_pandas()["wait"])
assert waits[0] > waits[1] > waits[2] > 0, waits
print(result.digest)
PYTHON

# try ENVIRONMENT uses what is installed there. Workers start in another folder than the script's.
try() {
  local address name here there
  [[ $(head -c 4 "$1/bin/croupier") == $'\x7fELF' ]] || fail "$1: the croupier command is not the binary"
  [[ $(PATH=/nonexistent "$1/bin/python" -m croupier version) == "$(within "$1" croupier version)" ]] ||
    fail "$1: the package does not find its own binary"
  "$checkout/.ci/notices.sh" "$1/bin/croupier" "$1"/lib/python*/site-packages/croupier-*.dist-info/licenses/THIRD_PARTY_NOTICES.txt
  (cd work && within "$1" python readme.py) >"$1-readme.log"
  grep -q price "$1-readme.log" || fail "$1: the README's Python printed no price"

  here=$(cd work && within "$1" python sweep.py)
  within "$1" croupier coordinator --listen 127.0.0.1:0 2>"$1-coordinator.log" &
  address=$(logged "$1-coordinator.log" 'msg=listening .*?address=\K\S+')
  for name in "$1-a" "$1-b"; do
    within "$1" croupier worker --coordinator "$address" --threads 1 --name "$name" --allow-commands 2>"$name.log" &
    logged "$name.log" 'joined a coordinator' >/dev/null
  done
  there=$(cd work && within "$1" python sweep.py "$address")
  [[ $here == sha256:* && $here == "$there" ]] || fail "$1: $here here, and $there on two workers"
  echo "ok   $1 $here"
}

# The system's packages bring pip, SimPy, NumPy and pandas, so no index is needed.
for name in wheel git; do
  /usr/bin/python3 -m venv --system-site-packages --without-pip "$name"
done
install=(python -m pip install --quiet --no-index --no-cache-dir --ignore-installed)

if (within git "${install[@]}" "$checkout") &>no-go.log; then
  fail "the source was installed with no Go"
fi
grep -q 'needs Go' no-go.log || fail "pip did not say that the source needs Go"

(within wheel "${install[@]}" --find-links "$checkout/dist" croupier)
PATH=$scratch/git/bin:$PATH "${install[@]}" "git+file://$checkout"
try wheel
try git
