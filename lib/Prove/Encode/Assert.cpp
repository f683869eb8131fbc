// Encodes Assert: an obligation if it is to be proved, and then a fact.
// Also Rewrite, whose obligations only decide whether its rule fires.

#include "Prove/Encode/Constructs.h"

namespace arx::proof {

/// A loop up to `size - 1` has such a guard. It would stop the program where
/// that wraps, and so hide the bad access that the user should hear of.
static bool limitsUnsignedCount(const Op &Guard) {
  const Op *Test = Guard.condition()->definedBy(OpKind::Le);
  return Test && Test->lhs()->Ty == Type::scalar(Scalar::U64) &&
         isInt(Test->rhs(), std::numeric_limits<int64_t>::max());
}

void encodeAssert(Context &C, Op &O) {
  if (O.How == Mode::Proved)
    return;
  const Term Condition = C.term(O.condition());
  const Purpose Why = O.What->Why;
  if (Why == Purpose::Invariant)
    noteHint(C, Condition);
  // The condition of a rule is never run, so nothing in it can be tested.
  if (C.OpenMatch && C.Wrapping && O.How != Mode::Assume)
    O.How = Mode::Prove;
  if (O.How == Mode::Prove || O.How == Mode::Guard) {
    const bool IsStated = Why == Purpose::UserProof || Why == Purpose::Absurd ||
                          Why == Purpose::Invariant;
    if (!C.isEvident(Condition)) {
      (C.OpenMatch && O.How == Mode::Prove ? C.OpenMatch->Conditions
                                           : C.M.Assertions)
          .push_back({&O, C.here(), Condition});
    } else {
      O.How = Mode::Proved;
      // It is as easy to find again as to look up.
      if (!IsStated)
        return;
    }
    if (O.condition()->definedBy(OpKind::ShapeFits))
      return C.know({Condition, Origin::Capacity});
    if (O.How == Mode::Guard && limitsUnsignedCount(O))
      return;
    if (O.How == Mode::Guard)
      return C.know({Condition, Origin::Given});
    return C.know({Condition, IsStated ? Origin::Tested : Origin::Derived});
  }
  C.know({Condition, isTest(O) ? Origin::Tested : Origin::Given});
  if (O.How == Mode::Require && O.Parent == C.F.Body) {
    C.M.LastRequire = &O;
    C.M.AfterPrologue = C.here();
  }
}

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
