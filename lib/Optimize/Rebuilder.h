// What the passes that rebuild a function have in common.

#ifndef ARX_OPTIMIZE_REBUILDER_H
#define ARX_OPTIMIZE_REBUILDER_H

#include "Analysis/Memory/Timeline.h"
#include "Analysis/Rounding.h"
#include "Optimize/Naming.h"
#include "Optimize/Passes.h"
#include "Support/Transformation.h"

namespace arx::opt {

/// The operation of `Body` that makes what it yields, if it has this kind.
inline const Op *yieldedBy(const Block &Body, OpKind Kind) {
  const Op *O = Body.result()->definedBy(Kind);
  return O && O->Parent == &Body ? O : nullptr;
}

/// Copies the body of `F`. A pass overrides `visit`.
class Rebuilder : public Cloner {
public:
  Rebuilder(Builder &B, PassContext &C, const Function &F)
      : Cloner(B), C(C), F(F) {}

  /// Whether a transformation was applied.
  bool Changed = false;

protected:
  void applied(Transformation &T) {
    ++T;
    Changed = true;
  }

  void visitAll(OpRange Ops) {
    for (const Op *O : Ops)
      map(O->Results, visit(*O));
  }

  /// These describe the old body, and are made when first needed.
  const Timeline &times() const { return Times ? *Times : Times.emplace(F); }
  const ComputedOnce &once() const { return Once ? *Once : Once.emplace(F); }

  PassContext &C;
  const Function &F;

private:
  mutable std::optional<Timeline> Times;
  mutable std::optional<ComputedOnce> Once;
};

/// Gives `F` the body that a `Pass` makes, and returns its `Changed`.
template <typename Pass, typename... Types>
bool rebuildWith(PassContext &C, Function &F, const Types &...More) {
  Builder B(C.M);
  Pass Copy(B, C, F, More...);
  rebuild(B, F, [&](const Block &Old) {
    return static_cast<Cloner &>(Copy).inlineBlock(Old, Old.Params);
  });
  return Copy.Changed;
}

} // namespace arx::opt

#endif
