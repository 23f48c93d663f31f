# shellcheck shell=bash
# For scripts that start processes in the background: a scratch folder for their
# logs, and an exit that ends them and removes it.

scratch=$(mktemp -d)
finish() {
  local status=$? running
  mapfile -t running < <(jobs -pr)
  ((${#running[@]} == 0)) || kill "${running[@]}" || true
  wait
  ((status == 0)) || tail -n 20 "$scratch"/*.log >&2
  rm -rf "$scratch"
}
trap finish EXIT

# logged LOG PATTERN waits for the pattern in the log, and prints what matched.
logged() {
  local deadline=$((SECONDS + 60))
  until grep -soPm1 "$2" "$1"; do
    if ((SECONDS > deadline)); then
      echo "gave up waiting for '$2' in $1" >&2
      return 1
    fi
    sleep 0.05
  done
}
