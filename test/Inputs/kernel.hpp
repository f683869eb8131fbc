// What a test's kernels start from: the library, the harness and some names.

#ifndef ARX_TEST_KERNEL_HPP
#define ARX_TEST_KERNEL_HPP

#include "harness.hpp"

#include <algorithm>
#include <array>
#include <cmath>

using namespace arx;
using namespace harness;

constexpr Size<"m"> m;
constexpr Size<"n"> n;
constexpr Size<"k"> k;
constexpr Sizes<"s"> s;
constexpr Sizes<"t"> t;

#endif
