// Records in Core which run-time tests make distant code safe.

#include "Prove/Protection.h"
#include "Core/Effects.h"

namespace arx::proof {

void recordProtection(const Model &M) {
  for (const Crossing &C : M.Crossings) {
    if (!C.IsReliedOn)
      continue;
    walk(C.Loop->body(), [&](Op &O) {
      if (!O.Blocks.empty() || !effectsOf(O).MayFail)
        return;
      O.Protects = std::max(O.Protects, C.To);
      if (C.To == Protection::LaterPasses)
        C.Loop->Independent = false;
    });
  }
}

} // namespace arx::proof
