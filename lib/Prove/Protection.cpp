// Records in Core which run-time tests make distant code safe.

#include "Analysis/Memory/Effects.h"
#include "Prove/Steps.h"

namespace arx::proof {

void recordProtection(const Model &M) {
  for (const Crossing &C : M.Crossings) {
    if (!C.IsReliedOn)
      continue;
    walk(C.Loop->body(), [&](Op &O) {
      // Where arguments overlap, assumptions of elements become tests too.
      if (O.Kind == OpKind::Call ||
          (O.Kind == OpKind::Assert && O.How != Mode::Proved))
        O.Protects = std::max(O.Protects, C.To);
    });
    if (C.To == Protection::LaterPasses && effectsOf(*C.Loop).MayFail)
      C.Loop->Independent = false;
  }
}

} // namespace arx::proof
