#!/usr/bin/env bash
# Install the example extension and a new plugin as an outsider would, and use them.
# Usage: .ci/extensions.sh VENV, where VENV has telrel and pytest. The plugins are removed at the end.
set -euo pipefail

bin="$(cd "${1:?Usage: $0 VENV}/bin" && pwd)"
checkout="$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)"
scratch="$(mktemp -d)"
cd "$scratch"

clean_up() {
    "$bin/python" -m pip uninstall --quiet --yes telrel-sla telrel-trial || true
    rm -rf "$scratch"
}
trap clean_up EXIT

expect() {
    grep --quiet --fixed-strings -- "$2" "$1" || { echo "$1 lacks: $2" >&2; exit 1; }
}

# The source goes once it is installed, so that a file left out of the wheel fails the tests.
install_and_test() {
    "$bin/python" -m pip install --quiet "./$1[test]"
    rm -r "${1:?}/${1//-/_}"
    "$bin/python" -m pytest --quiet "$1"
}

# Without telrel here, pip would look for that name in an index.
"$bin/telrel" --version

echo "== The example extension"
cp -R "$checkout/examples/telrel-sla" .
install_and_test telrel-sla
"$bin/telrel" test sla:rules
"$bin/telrel" run telrel-sla/example/report.yaml --out sla
expect sla/report.md "USD 2,735.00 is owed in credits"
expect sla/report.md "The count has risen"
expect sla/report.md "ETH-107 was 93.87% available in 2025-11"
expect sla/report.md "**Status: fail**"
expect sla/report.html "Cumulative excess over the allowance"
expect sla/report.json '"telrel_sla"'
"$bin/telrel" verify sla/report.json

echo "== A new plugin"
"$bin/telrel" new-plugin telrel-trial
install_and_test telrel-trial
"$bin/telrel" run telrel-trial/example/report.yaml --out trial
expect trial/report.html "The 3 of 4 outages whose duration is known cost 27,760."
