#!/usr/bin/env bash
# Installs what is missing, builds, and shows the plugin at work on the
# Fashion-MNIST images. The arguments go to the network: see `cnn --help`.
set -euo pipefail
cd "$(dirname "$0")/.."

utils/setup.sh
cmake --build build --target fashion cnn

echo
echo "== examples/fashion/pipeline.cpp, compiled without and with the plugin"
build/bin/fashion

echo
echo "== examples/fashion/off_by_one.cpp, which must be refused"
if messages=$(clang++-22 -std=c++20 -Iruntime/include -fsyntax-only \
  -fplugin=build/lib/arrextract.so examples/fashion/off_by_one.cpp 2>&1); then
  echo "error: the off-by-one was accepted" >&2
  exit 1
fi
echo "$messages"
[[ $messages == *'[arx-bounds]'* ]]

echo
echo "== examples/cnn: training the network"
build/bin/cnn "$@"
