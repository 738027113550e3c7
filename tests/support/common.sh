# Sourced by the test scripts: moves to the top of the repository and makes a scratch folder.
# shellcheck shell=bash disable=SC2034
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/../.."
root=$PWD
target=$(realpath -m "${CARGO_TARGET_DIR:-target}")
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

warnings=(-Wall -Wextra -Wpedantic -Wshadow -Wconversion -Werror)
# The cases of tests/c that are quick even under valgrind or an emulator.
quick_cases=(matrices bad_input by_name duality files callbacks checkpoints jobs panic paper proofs)

step() { printf '== [%3ds] %s\n' "$SECONDS" "$*"; }

fail() {
  echo "FAILED: $*" >&2
  exit 1
}

# prints LINE COMMAND...: the command must succeed, and one line of its output must be LINE.
prints() {
  local output
  output=$("${@:2}") || fail "${*:2} ended with status $?: $output"
  grep -qxF -- "$1" <<<"$output" || fail "${*:2} should print '$1', but printed: $output"
}

# silent COMMAND...: the command must succeed and print nothing.
silent() {
  local output
  output=$("$@" 2>&1) && [[ -z $output ]] || fail "$*"$'\n'"$output"
}

memcheck() {
  valgrind --quiet --error-exitcode=1 --leak-check=full --fair-sched=yes \
    --suppressions="$root/tests/support/valgrind.supp" "$@"
}

# snippet FILE LANGUAGE: the first block of code in that language.
snippet() {
  awk -v fence='```'"$2" '$0 == fence {inside = 1; next} inside && /^```/ {exit} inside' "$1" |
    grep '' || fail "$1 has no $2 snippet"
}

# Installs the dev build under $prefix, and sets $candual to the flags that use its shared library.
install_dev_build() {
  prefix=$scratch/prefix
  bindings/c/install --from "$target/debug" "$prefix" >/dev/null
  candual=(-I"$prefix/include" -L"$prefix/lib" "-Wl,-rpath,$prefix/lib" -lcandual)
}

# proves OPTIMUM FILE COMMAND...: that `candual` must prove this optimum.
proves() {
  "${@:3}" solve "$2" --json 2>/dev/null </dev/null | python3 -c '
import json, math, sys
answer, optimum = json.load(sys.stdin), float(sys.argv[1])
assert answer["status"] == "optimal", answer
assert math.isclose(answer["objective"], optimum, rel_tol=1e-4), answer' "$1"
}

solves_g18() { proves -0.8660254 "$root/examples/cec2006/g18.qplib" "$1"; }
