// Decides conditions about operations on bits with Z3's bit-vectors.

#ifndef ARX_PROVE_SOLVE_BITS_H
#define ARX_PROVE_SOLVE_BITS_H

#include "Prove/Solve/Decide.h"

namespace arx::proof {

/// For a goal that `decide` left unproved. It does nothing unless the goal or a
/// fact has such an operation.
Verdict decideOnBits(Engine &E, Point At, Term Goal);

} // namespace arx::proof

#endif
