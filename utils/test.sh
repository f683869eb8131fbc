#!/usr/bin/env bash
# Installs what is missing, builds, and runs the tests and the linters. The
# arguments are those of utils/check.py. The last row of packages is for linting
# the benchmark.
set -euo pipefail
root=$(dirname "$0")/..

"$root/utils/setup.sh" llvm-22-tools libclang-rt-22-dev lld-22 g++ git python3 \
  clang-format-22 clang-tidy-22 flake8 mypy shellcheck \
  ccache gdb pkg-config dpkg-dev file libeigen3-dev libxtensor-dev \
  libomp-22-dev libhalide14-0-dev libopenblas-dev python3-numpy
exec /usr/bin/python3 "$root/utils/check.py" "$@"
