// The image pipeline of examples/fashion gives the C++ values in SaC, and stops
// on bad arguments.
// REQUIRES: sac2c
// RUN: %record_sac %s
// RUN: %compare_sac %t/fashion.sac -O0

#define BUILD with_plugin

#include "../../../../utils/sac/calls.hpp"
#include <fashion/pipeline.cpp> // NOLINT(bugprone-suspicious-include)
#include <harness.hpp>

int main() {
  using harness::sample;
  for (const Int count : {1, 300})
    SAC_CALL(fashion::with_plugin::prepare, sample<std::uint8_t>(count, 8, 6),
             sample(count, 3, 2));
  sac::stops("prepare", sample<std::uint8_t>(2, 8, 7), sample(2, 3, 2));
}
