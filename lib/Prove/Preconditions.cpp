// Finds the preconditions that a caller and its callee may compute differently.

#include "Analysis/Rounding.h"
#include "Core/Text/Describe.h"
#include "Prove/Steps.h"

namespace arx::proof {

/// Whether some conditions are computed from the arguments of `Call` by an
/// integer reduction that depends on its order. A callee that knows its length
/// has written it out in one order, and so finds nothing unsteady in its own.
static bool reducesInAnyOrder(ValueRange Conditions, const Op &Call,
                              const Function &Caller) {
  SmallSetVector<Value *, 8> Needed(from_range, Conditions);
  auto DependsOnOrder = [&](const Op &O) {
    return O.Kind == OpKind::Reduce && !isFloat(O.result()->Ty.Element) &&
           !isReproducible(O, Caller);
  };
  for (size_t I = 0; I < Needed.size(); ++I) {
    const Op *O = Needed[I]->Def;
    if (!O || any_of(Call.arguments(),
                     [&](Value *V) { return rootOf(V) == rootOf(Needed[I]); }))
      continue;
    if (anyInside(O, DependsOnOrder))
      return true;
    Needed.insert_range(freeValues(*O));
  }
  return false;
}

void testUnsteadyPreconditions(Module &M) {
  SmallSetVector<const Function *, 8> Called;
  SmallPtrSet<const Function *, 8> Doubted;
  for (const Function *Caller : M.Functions) {
    if (!Caller->Body)
      continue;
    // A precondition is placed at the call that follows it, or within that.
    DenseMap<uint64_t, Values> ProvedAt;
    walk(*Caller->Body, [&](Op &O) {
      if (isAssert(O, Mode::Prove) && O.What->Kind == Tag::Contract)
        for (const Site *Where = O.Where; Where; Where = Where->Caller)
          ProvedAt[Where->Handle].push_back(O.condition());
      if (O.Kind != OpKind::Call || !O.Callee->Body)
        return;
      Called.insert(O.Callee);
      if (O.Where &&
          reducesInAnyOrder(std::exchange(ProvedAt[O.Where->Handle], {}), O,
                            *Caller))
        Doubted.insert(O.Callee);
    });
  }
  for (const Function *Callee : Called) {
    SmallVector<Op *, 2> Tested = unsteadyPreconditions(*Callee);
    if (Doubted.contains(Callee))
      walk(*Callee->Body, [&](Op &O) {
        if (isRequire(O) && O.What->Kind == Tag::Contract &&
            !is_contained(Tested, &O))
          Tested.push_back(&O);
      });
    for (Op *Require : Tested)
      makeRunTimeTest(M, *Require, Mode::Check);
  }
}

} // namespace arx::proof
