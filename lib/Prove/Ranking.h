// Shows that no run takes infinitely many steps round a graph of places.

#ifndef ARX_PROVE_RANKING_H
#define ARX_PROVE_RANKING_H

#include "Prove/Encode/Model.h"

namespace arx::proof {

/// The head of a loop, or the start of a function.
struct Place {
  /// Integers that depend on the state there alone.
  Terms Measures;
  /// They are the user's, so they count in order and must not go below 0.
  bool AreStated = false;
};

/// A pass of a loop, or a call.
struct Transition {
  size_t From;
  size_t To;
  const Op *Of;
  Point At;
  Term Assuming;
  /// Gives a measure of the place `To` in terms of what is known at `At`.
  Substitution Arrive;
};

/// Returns a transition that may be taken for ever, or null if there is none.
const Op *findEndless(Engine &E, llvm::ArrayRef<Place> Places,
                      std::vector<Transition> Transitions);

} // namespace arx::proof

#endif
