// The arrextract array language: plain C++20 that runs with any compiler, and
// that the plugin proves and extracts.

#ifndef ARX_ARX_HPP
#define ARX_ARX_HPP

#include "array.hpp"
#include "contracts.hpp"
#include "detail/entry.hpp"
#include "loops.hpp"

#endif
