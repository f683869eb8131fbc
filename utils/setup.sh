#!/usr/bin/env bash
# Installs the Debian 12 packages that are missing, and builds into build/.
# usage: utils/setup.sh [EXTRA-PACKAGE...]
set -euo pipefail
cd "$(dirname "$0")/.."

packages=(
  clang-22 libclang-22-dev libclang-cpp22-dev llvm-22-dev libtbb-dev libz3-dev
  zlib1g-dev cmake ninja-build dataset-fashion-mnist "$@"
)

if command -v dpkg-query >/dev/null; then
  missing=()
  for package in "${packages[@]}"; do
    # shellcheck disable=SC2016 # dpkg-query expands it
    dpkg-query -W -f='${db:Status-Status}\n' "$package" 2>/dev/null |
      grep -qx installed || missing+=("$package")
  done
  if ((${#missing[@]})); then
    echo "Installing ${missing[*]}"
    apt=(env DEBIAN_FRONTEND=noninteractive apt-get -q)
    ((EUID == 0)) || apt=(sudo "${apt[@]}")
    # One unreachable source fails the update, though the others may serve.
    "${apt[@]}" update || true
    "${apt[@]}" install -y --no-install-recommends "${missing[@]}"
  fi
else
  echo "Not Debian: assuming the equivalents of ${packages[*]}" >&2
fi

if [[ ! -f build/build.ninja && ! -f build/Makefile ]]; then
  cmake -S . -B build -G Ninja -DCMAKE_CXX_COMPILER=clang++-22
fi
cmake --build build --parallel "$(nproc)"
