// Bounds on the work of one extraction. Past one, the user gets [arx-limit].

#ifndef ARX_CORE_LIMITS_H
#define ARX_CORE_LIMITS_H

#include <cstdint>

namespace arx {

struct Limits {
  /// `max-depth`: calls and blocks nested during evaluation.
  uint64_t Depth = 512;
  /// `max-terms`: operations in one function.
  uint64_t Terms = 500000;
  /// `max-solver-work`: Z3 resource units for one condition.
  uint64_t SolverWork = 2000000;
  /// `max-rewrites`: rules applied in a row to one expression.
  uint64_t Rewrites = 64;
};

} // namespace arx

#endif
