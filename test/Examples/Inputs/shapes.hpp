// The sizes at which the examples are compared: 0, 1, odd, prime and large.

#ifndef ARX_TEST_SHAPES_HPP
#define ARX_TEST_SHAPES_HPP

#include "harness.hpp"

namespace harness {

inline constexpr Int lengths[] = {0, 1, 9, 31, 20011};

/// For work that is quadratic or cubic in the size.
inline constexpr Int sides[] = {0, 1, 9, 17, 66};

inline constexpr arx::Vec<2> matrices[] = {{0, 0},  {0, 3},   {3, 0},    {1, 1},
                                           {9, 15}, {13, 31}, {130, 157}};

inline constexpr arx::Vec<arx::dyn> shapes[] = {
    {}, {0}, {1}, {31}, {9, 15}, {3, 0, 4}, {2, 3, 5, 7}, {17, 19, 64}};

} // namespace harness

#endif
