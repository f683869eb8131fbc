// What every test of the SaC target starts with.

#ifndef ARX_TEST_SAC_PRELUDE_HPP
#define ARX_TEST_SAC_PRELUDE_HPP

#include "../../../../utils/sac/calls.hpp"
#include <harness.hpp>

using namespace arx;
using harness::sample;
using harness::sample_in;

inline constexpr Size<"m"> m;
inline constexpr Size<"n"> n;
inline constexpr Size<"k"> k;
inline constexpr Sizes<"s"> s;
inline constexpr Sizes<"t"> t;

#endif
