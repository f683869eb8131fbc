// Finds loop invariants: guesses many, and keeps those that hold together.

#ifndef ARX_PROVE_ENCODE_INVARIANTS_H
#define ARX_PROVE_ENCODE_INVARIANTS_H

#include "Prove/Encode/Model.h"

namespace arx::proof {

/// Conditions on the loop's state that may hold at the head of each pass.
std::vector<Term> guessInvariants(const Model &M, const LoopModel &L);

/// Values between which `X` may lie after that many passes.
Terms guessExtremes(const Model &M, const LoopModel &L, const Variable &X,
                    Term Passes);

/// Kills guesses until the rest can be shown at their checkpoints from one
/// another. By induction on the steps of a run, those are true.
void keepWhatHolds(Engine &E, llvm::MutableArrayRef<Checkpoint> Checkpoints);

/// Drops each invariant that differs from a stronger one only in its constant.
void dropWeaker(llvm::ArrayRef<Checkpoint::Test> Invariants);

} // namespace arx::proof

#endif
