// Finds the values on which a function's safety may depend, by walking back
// from the operations that need them.

#include "Analysis/DataFlow.h"
#include "Prove/Encode/Context.h"

namespace arx::proof {

using Marker = function_ref<void(ValueRange, Weight)>;

static bool isInRuleCondition(const Op &O) {
  for (const Block *B = O.Parent; B->Parent; B = B->Parent->Parent)
    if (B->Parent->Kind == OpKind::Rewrite && B == &B->Parent->premise())
      return true;
  return false;
}

static Weight weightOfAssertion(const Op &O, const Function &F) {
  // A rule is about the values of its sides, wrapped or not.
  if (F.Kind == Function::Role::Rule || isInRuleCondition(O))
    return Weight::Stored;
  // The divisor is critical in any case, and the dividend is data.
  if (O.How == Mode::Assume || O.How == Mode::Guard ||
      O.What->Kind == Tag::Division)
    return Weight::Tested;
  return Weight::Critical;
}

static void seed(const Op &O, const Function &F, Marker Mark) {
  if ((O.is(Trait::Divides) || O.is(Trait::Shifts)) &&
      isInteger(O.result()->Ty.Element))
    return Mark(O.rhs(), Weight::Critical);
  switch (O.Kind) {
  case OpKind::Store:
  case OpKind::Select:
  case OpKind::SubArray:
    return Mark(O.index(), Weight::Critical);
  case OpKind::VecGet:
    return Mark(O.position(), Weight::Critical);
  case OpKind::VecSlice:
    return Mark({O.start(), O.length()}, Weight::Critical);
  case OpKind::Reduce:
    return Mark(O.axes(), Weight::Critical);
  case OpKind::For:
    return Mark({O.low(), O.high()}, Weight::Critical);
  case OpKind::Call:
    return Mark(O.arguments(), F.Kind == Function::Role::Rule
                                   ? Weight::Stored
                                   : Weight::Critical);
  case OpKind::Imap:
  case OpKind::VecBuild:
  case OpKind::Measure:
    return Mark(O.Operands, Weight::Critical);
  case OpKind::If:
    return Mark(O.condition(), Weight::Tested);
  case OpKind::Loop:
    return Mark(O.body().Results.front(), Weight::Tested);
  case OpKind::Rewrite:
    return Mark(O.premise().result(), Weight::Tested);
  case OpKind::Assert:
    if (O.How != Mode::Proved)
      Mark(O.condition(), weightOfAssertion(O, F));
    return;
  default:
    return;
  }
}

static void spread(Value *V, Weight W, Marker Mark) {
  if (const Op *Reduce = V->definedBy(OpKind::Reduce)) {
    Mark(Reduce->combine().Results, Weight::Tested);
    Mark(Reduce->body().Results, Weight::Tested);
    Mark(Reduce->body().Results[V->Index], W);
    return Mark(Reduce->Operands, W);
  }
  // What a call returns, and what a Reduce combines, are unknowns.
  const Op *From = V->Def ? V->Def : V->Owner->Parent;
  if (!From || From->Kind == OpKind::Call || From->Kind == OpKind::Reduce)
    return;
  forEachSource(V, [&](Value *Source, Link How) {
    // A choice between truth values is how `&&` and `||` are written.
    if (How == Link::Choice)
      Mark(Source, V->Ty == Type::boolean() ? W : Weight::Tested);
    else if (How == Link::Data)
      Mark(Source, W);
  });
}

Weights weigh(const Function &F) {
  Weights Found;
  SmallVector<Value *, 32> Work;
  auto Mark = [&](ValueRange Vs, Weight W) {
    for (Value *V : Vs) {
      if (V->isConstant())
        continue;
      Weight Own = W;
      if (V->Ty.isArray() || isFloat(V->Ty.Element))
        Own = std::min(W, Weight::Stored);
      if (Weight &Known = Found[V]; Known < Own) {
        Known = Own;
        Work.push_back(V);
      }
    }
  };
  // What is written into each root.
  DenseMap<Value *, Values> Stored;
  walk(*F.Body, [&](Op &O) {
    seed(O, F, Mark);
    if (O.is(Trait::Writes))
      Stored[rootOf(O.array())].push_back(O.Kind == OpKind::Store ? O.element()
                                                                  : O.source());
  });
  while (!Work.empty()) {
    Value *V = Work.pop_back_val();
    const Weight W = Found.lookup(V);
    Mark(Stored.lookup(V), W);
    spread(V, W, Mark);
  }
  return Found;
}

} // namespace arx::proof
