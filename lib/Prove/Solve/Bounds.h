// Settles easy conditions without the solver.

#ifndef ARX_PROVE_SOLVE_BOUNDS_H
#define ARX_PROVE_SOLVE_BOUNDS_H

#include "Prove/Solve/Facts.h"

namespace arx::proof {

/// Tries for a short while to show `Goal` by replacing its unknowns, newest
/// first, with their bounds. On success it adds the premises used to `Used`.
bool showByBounds(Point At, Term Goal, Trust Level, Premises &Used);

/// The same, from the facts that have no premise.
inline bool isEvident(Point At, Term Goal) {
  Premises None;
  return showByBounds(At, Goal, Trust::Firm, None);
}

} // namespace arx::proof

#endif
