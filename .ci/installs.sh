#!/usr/bin/env bash
# Installs telrel as users do, outside the checkout: from a wheel, and from a git URL.
set -euo pipefail
checkout=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

demo_from() {
    local name=$1
    shift
    python3 -m venv "$name"
    "$name/bin/python" -m pip install --quiet "$@"
    "$name/bin/telrel" demo --out "$name-demo"
    for format in html pdf json xlsx; do test -s "$name-demo/report.$format"; done
    "$name/bin/telrel" verify "$name-demo/report.json"
}

"$checkout/.venv/bin/python" -m build --outdir dist "$checkout" >build.log 2>&1 || { cat build.log; exit 1; }
python3 - dist/*.whl <<'PYTHON'
import sys, zipfile
names = zipfile.ZipFile(sys.argv[1]).namelist()
strays = {name.split("/")[0] for name in names if not name.startswith("telrel")}
assert not strays, f"the wheel installs top-level names that are not ours: {strays}"
assert "telrel_core/py.typed" in names
assert not any(name.startswith("telrel_sla") for name in names)
PYTHON

# A repository of the files as they stand, so that uncommitted work is tried like the wheel.
git init --quiet --bare telrel.git
snapshot=(git -C "$checkout" --git-dir "$scratch/telrel.git" --work-tree "$checkout")
"${snapshot[@]}" add --all
"${snapshot[@]}" -c user.name=ci -c user.email=ci@localhost commit --quiet --message Snapshot

demo_from wheel dist/*.whl pytest
demo_from git "git+file://$scratch/telrel.git"
bash "$checkout/.ci/extensions.sh" "$scratch/wheel"
