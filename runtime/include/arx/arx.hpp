// The arrextract array language: plain C++20 that runs with any compiler, and
// that the plugin proves and extracts.

#ifndef ARX_ARX_HPP
#define ARX_ARX_HPP

#include "array.hpp"
#include "axes.hpp"
#include "contracts.hpp"
#include "create.hpp"
#include "detail/entry.hpp"
#include "elementwise.hpp"
#include "loops.hpp"
#include "maths.hpp"
#include "print.hpp"
#include "reductions.hpp"
#include "scan.hpp"
#include "structure.hpp"

#endif
