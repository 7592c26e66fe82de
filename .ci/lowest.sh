#!/usr/bin/env bash
# Runs the demo and the reader's tests with each dependency at the lowest version that we declare.
# Usage: .ci/with-postgres .ci/lowest.sh
set -euo pipefail
checkout=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

python3 - "$checkout/pyproject.toml" >floors.txt <<'PYTHON'
import sys, tomllib
project = tomllib.load(open(sys.argv[1], "rb"))["project"]
for each in project["dependencies"] + project["optional-dependencies"]["sql"]:
    print(each.replace(">=", "=="))
PYTHON
python3 -m venv lowest
lowest/bin/python -m pip install --quiet --requirement floors.txt --editable "$checkout" \
    hypothesis odfpy openpyxl "psycopg[binary]" pytest pytest-xdist

lowest/bin/telrel demo --out demo 2>stderr.txt || { cat stderr.txt; exit 1; }
if grep -i -E 'leak|warning' stderr.txt; then exit 1; fi
lowest/bin/telrel verify demo/report.json
lowest/bin/pytest -q -n auto -p no:cacheprovider "$checkout/tests/telrel_core/intake"
