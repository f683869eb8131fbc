// Encodes Rewrite, whose obligations only decide whether its rule fires.

#include "Prove/Encode/Constructs.h"

namespace arx::proof {

void encodeRewrite(Context &C, Op &O) {
  Match Found{&O, {}};
  Match *const OuterMatch = std::exchange(C.OpenMatch, &Found);
  Scope *Outer = C.enter();
  // The condition never runs, so it can hold no check.
  const bool Wrapped = std::exchange(C.Wrapping, true);
  encodeBlock(C, O.premise());
  C.Wrapping = Wrapped;
  const Term Condition = C.term(O.premise().result());
  Found.Conditions.push_back({&O, C.here(), Condition});
  C.know({Condition, Origin::Path});
  encodeBlock(C, O.replacement());
  argument(C, O.replacement().result());
  C.Current = Outer;
  C.OpenMatch = OuterMatch;
  C.M.Matches.push_back(std::move(Found));
}

} // namespace arx::proof
