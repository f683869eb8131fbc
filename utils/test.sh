#!/usr/bin/env bash
# Installs what is missing, builds, and runs the tests.
# usage: utils/test.sh [--lint] [PATH...]
set -euo pipefail
utils=$(dirname "$0")

packages=(
  llvm-22-tools libclang-rt-22-dev lld-22 g++ git python3 ccache gdb pkg-config
  dpkg-dev file libeigen3-dev libxtensor-dev libc++-22-dev libc++abi-22-dev
)
parts=(--only tests)
if [[ ${1-} == --lint ]]; then
  shift
  parts=()
  # The benchmark's peers are linted too, so their headers are needed.
  packages+=(
    clang-format-22 clang-tidy-22 flake8 mypy shellcheck
    libomp-22-dev libhalide14-0-dev libopenblas-dev libxsimd-dev python3-numpy
  )
fi

"$utils/setup.sh" "${packages[@]}"
exec /usr/bin/python3 "$utils/check.py" "${parts[@]}" "$@"
