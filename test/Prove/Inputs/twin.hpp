// What the prover's tests share.

#ifndef ARX_TEST_TWIN_HPP
#define ARX_TEST_TWIN_HPP

#include <arx/arx.hpp>

#include <algorithm>
#include <cmath>
#include <cstdint>

// The first form is right. The second, chosen by -DWRONG, must be refused.
#ifdef WRONG
#define TWIN(right, wrong) (wrong)
#else
#define TWIN(right, wrong) (right)
#endif

using namespace arx;
using std::size_t;

constexpr Size<"m"> m;
constexpr Size<"n"> n;
constexpr Size<"k"> k;
constexpr Sizes<"s"> s;
constexpr Sizes<"t"> t;

#endif
