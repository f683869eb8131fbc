// The semantic pass: settles every Assert and shows that the code terminates.

#ifndef ARX_PROVE_PROVE_H
#define ARX_PROVE_PROVE_H

#include "Core/IR.h"
#include "Core/Limits.h"

namespace arx {

struct ProveOptions {
  /// `unproved=check`.
  bool CheckUnproved = false;
  Limits Bounds;
};

/// A module with no Assert left in mode Prove or Guard. Only this file's
/// functions make one, so later stages cannot be handed unproved code.
class ProvedModule {
public:
  Module &operator*() const { return *M; }
  Module *operator->() const { return M; }

private:
  explicit ProvedModule(Module &M) : M(&M) {}
  friend std::optional<ProvedModule> prove(Module &, const ProveOptions &,
                                           Diagnostics &);
  friend Expected<ProvedModule> takeAsProved(Module &);
  Module *M;
};

/// Also sets `Exact`, `Independent` and `Fires`, and adds a check before each
/// signed operation that a proof, size or index relies on and that may wrap.
/// Returns nothing if it reported an error.
std::optional<ProvedModule> prove(Module &M, const ProveOptions &Options,
                                  Diagnostics &Diags);

/// For tests of the later stages: trusts a module with nothing left to prove.
Expected<ProvedModule> takeAsProved(Module &M);

/// States afresh what each operation needs, and proves that along with
/// termination. What is false is an error, and what cannot be decided a
/// warning. It leaves the functions fit for nothing else.
void reprove(ProvedModule Optimised, const Limits &Bounds, Diagnostics &Diags);

} // namespace arx

#endif
