#!/usr/bin/env bash
# Installs the peers, builds arrextract, and runs the benchmark: see --help.
set -euo pipefail
here=$(dirname "$0")

"$here/../setup.sh" g++ libomp-22-dev libeigen3-dev libxtensor-dev \
  libxsimd-dev libhalide14-0-dev libopenblas-dev python3-numpy >&2

# Debian's NumPy belongs to Debian's Python.
python=/usr/bin/python3
[[ -x $python ]] || python=python3
exec "$python" -B "$here/benchmark.py" "$@"
