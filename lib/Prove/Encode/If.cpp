// Encodes If. What a side shows is known afterwards, under its condition.

#include "Prove/Encode/Constructs.h"

namespace arx::proof {

void encodeIf(Context &C, Op &O) {
  const Term Condition = C.term(O.condition());
  const Values Changed = changedBy(C, O);
  const bool DefinesSomething =
      any_of(concat<Value *const>(O.Results, Changed),
             [&](const Value *V) { return C.matters(V); });

  struct Side {
    Term Taken;
    const Scope *Inside = nullptr;
    SmallVector<Argument, 4> Results = {};
    Terms Memory = {};
  };
  std::array Sides{Side{Condition}, Side{!Condition}};
  for (auto [S, Body] : zip(Sides, O.Blocks)) {
    Scope *Outer = C.enter();
    for (const Value *Root : Changed)
      S.Memory.push_back(C.Arrays.Contents.at(Root));
    C.know({S.Taken, Origin::Path});
    encodeBlock(C, *Body);
    for (Value *V : Body->Results)
      S.Results.push_back(argument(C, V));
    for (auto [Root, Memory] : zip(Changed, S.Memory))
      std::swap(C.Arrays.Contents[Root], Memory);
    S.Inside = std::exchange(C.Current, Outer);
  }

  for (auto [S, Body] : zip(Sides, O.Blocks)) {
    const unsigned Before = C.Clock;
    const bool Tests = any_of(S.Inside->facts(), [](const Fact &Inner) {
      return Inner.From == Origin::Tested;
    });
    for (const Fact &Inner : S.Inside->facts())
      if (Inner.From != Origin::Path && Inner.isUsable(Trust::All) &&
          (Tests || DefinesSomething || Inner.From == Origin::Derived))
        C.know(Inner.under(S.Taken));
    if (C.Clock != Before)
      C.M.Remembered.push_back(Body);
  }
  const auto &[Then, Else] = Sides;
  const Term Chosen = DefinesSomething ? C.settled(Condition) : Condition;
  for (auto [Root, A, B] : zip(Changed, Then.Memory, Else.Memory))
    C.Arrays.Contents[Root] = C.bounded(choice(Chosen, A, B));
  for (auto [V, A, B] : zip(O.Results, Then.Results, Else.Results))
    defineWhole(
        C, V,
        Argument{choice(Chosen, A.Value, B.Value),
                 V->Ty.isArray() ? choice(Chosen, A.Shape, B.Shape) : Term()});
}

} // namespace arx::proof
