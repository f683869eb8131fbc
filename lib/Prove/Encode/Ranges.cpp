// Opens and closes the blocks that run once for each index of a range.

#include "Prove/Encode/Constructs.h"

namespace arx::proof {

Term Range::forAll(Term Holds) const {
  Holds = implies(Within, Holds);
  for (const Term Index : reverse(Indices))
    Holds = proof::forAll(Index, Holds);
  return Holds;
}

Range openRange(Context &C, TermRange Indices, Term Within) {
  Scope *Outside = C.enter();
  C.Binders.append(Indices.begin(), Indices.end());
  C.know({Within, Origin::Path});
  return {Terms(Indices), Within, C.Current, Outside};
}

Range openShape(Context &C, ValueRange Params, Term Shape) {
  Terms Indices;
  for (const Value *Param : Params) {
    Indices.push_back(C.P.variable(Param->Ty.isVec() ? Sort::Vec : Sort::Int));
    C.M.TermOf[Param] = Indices.back();
  }
  if (isVecAxes(Params))
    return openRange(C, Indices, inShape(Indices[0], Shape));
  for (const auto &[Axis, Index] : enumerate(Indices))
    C.M.Comparisons.push_back(get(Shape, Axis) - Index - 1);
  return openRange(C, Indices, inShape(tuple(C.P, Indices), Shape));
}

void closeRange(Context &C, const Range &R, const Block &Body, bool KeepAll) {
  C.Binders.pop_back_n(R.Indices.size());
  C.Current = R.Outside;
  const std::deque<Fact> &Facts = R.Inside->facts();
  KeepAll |=
      any_of(Facts, [](const Fact &X) { return X.From == Origin::Tested; });
  if (!KeepAll)
    return;
  C.M.Remembered.push_back(&Body);
  Crossing *Out = C.crossing(*Body.Parent, Protection::LaterCode);
  for (Fact Inner : Facts)
    if (Inner.isUsable(Trust::All) &&
        (Inner.From == Origin::Tested || Inner.From == Origin::Given)) {
      Inner.Holds = R.forAll(Inner.Holds);
      Inner.If = {};
      Inner.Via = Out;
      C.know(Inner);
    }
}

} // namespace arx::proof
