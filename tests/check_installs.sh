#!/usr/bin/env bash
# Installs sgraph outside the checkout from dist/'s wheel, its sdist, and the last commit, and uses
# each without and with the extras. Name some of `wheel sdist git` to try only those.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
cp -r "$root/examples" .

for source in ${*:-wheel sdist git}; do
    case $source in
        wheel) url=file://$(echo "$root"/dist/*.whl) ;;
        sdist) url=file://$(echo "$root"/dist/*.tar.gz) ;;
        git) url=git+file://localhost$root@$(git -C "$root" rev-parse HEAD) ;;
    esac
    "${PYTHON:-python3}" -m venv "$source"
    bin=$scratch/$source/bin

    "$bin/pip" install --quiet "sgraph-scheduler @ $url"
    "$bin/sgraph" solve examples/brewery.toml --out plan.csv | grep "optimal: tardiness 5 h"
    "$bin/sgraph" check examples/brewery.toml plan.csv
    if "$bin/sgraph" solve examples/week.csv --out chart.png 2>refusal.txt; then exit 1; fi
    grep -q "pip install matplotlib" refusal.txt

    "$bin/pip" install --quiet "sgraph-scheduler[all] @ $url" Cython setuptools mypy
    "$bin/sgraph" solve examples/week-changed.xlsx --out chart.png --out report.html | grep optimal
    "$bin/sgraph" solve examples/three-products.toml --method milp | grep "optimal: makespan 12 h"
    "$bin/python" -c "import distributed"
    "$bin/mypy" --strict examples/throughput.py
    (cd examples/cython && "$bin/cythonize" -3 --force --inplace --quiet one_unit.pyx >/dev/null &&
        "$bin/python" -c "import one_unit, numpy as n; assert one_unit.count_orders(*n.array([[1] * 4, [9] * 4])) == 24")
    echo "$source: works, with $("$bin/python" --version)"
done
