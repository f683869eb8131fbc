// Finds the values on which a function's safety may depend, by walking back
// from the operations that need them.

#include "Analysis/DataFlow.h"
#include "Prove/Encode/Context.h"

using namespace llvm;

namespace arx::proof {

namespace {

class Weigher {
public:
  explicit Weigher(const Function &F) : F(F) {}

  Weights run() {
    walk(*F.Body, [&](Op &O) { seed(O); });
    while (!Work.empty()) {
      Value *V = Work.pop_back_val();
      spread(V, Found.lookup(V));
    }
    return std::move(Found);
  }

private:
  void mark(ValueRange Vs, Weight W) {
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
  }

  Weight weightOfAssertion(const Op &O) const {
    // A rule is about the values of its sides, wrapped or not.
    if (F.Kind == Function::Role::Rule || isInRuleCondition(O))
      return Weight::Stored;
    // The divisor is critical in any case, and the dividend is data.
    if (O.How == Mode::Assume || O.How == Mode::Guard ||
        O.What->Kind == Tag::Division)
      return Weight::Tested;
    return Weight::Critical;
  }

  static bool isInRuleCondition(const Op &O) {
    for (const Block *B = O.Parent; B->Parent; B = B->Parent->Parent)
      if (B->Parent->Kind == OpKind::Rewrite && B == &B->Parent->premise())
        return true;
    return false;
  }

  void seed(const Op &O) {
    if ((O.is(Trait::Divides) || O.is(Trait::Shifts)) &&
        isInteger(O.result()->Ty.Element))
      return mark(O.rhs(), Weight::Critical);
    switch (O.Kind) {
    case OpKind::Store:
      Stored[rootOf(O.array())].push_back(O.element());
      [[fallthrough]];
    case OpKind::Select:
    case OpKind::SubArray:
      return mark(O.index(), Weight::Critical);
    case OpKind::Assign:
      return Stored[rootOf(O.array())].push_back(O.source());
    case OpKind::VecGet:
      return mark(O.position(), Weight::Critical);
    case OpKind::VecSlice:
      return mark({O.start(), O.length()}, Weight::Critical);
    case OpKind::Reduce:
      return mark(O.axes(), Weight::Critical);
    case OpKind::For:
      return mark({O.low(), O.high()}, Weight::Critical);
    case OpKind::Call:
      return mark(O.arguments(), F.Kind == Function::Role::Rule
                                     ? Weight::Stored
                                     : Weight::Critical);
    case OpKind::Imap:
    case OpKind::VecBuild:
    case OpKind::Measure:
      return mark(O.Operands, Weight::Critical);
    case OpKind::If:
      return mark(O.condition(), Weight::Tested);
    case OpKind::Loop:
      return mark(O.body().Results.front(), Weight::Tested);
    case OpKind::Rewrite:
      return mark(O.premise().result(), Weight::Tested);
    case OpKind::Assert:
      if (O.How != Mode::Proved)
        mark(O.condition(), weightOfAssertion(O));
      return;
    default:
      return;
    }
  }

  void spread(Value *V, Weight W) {
    mark(Stored.lookup(V), W);
    if (const Op *Reduce = V->definedBy(OpKind::Reduce)) {
      mark(Reduce->combine().Results, Weight::Tested);
      mark(Reduce->body().Results, Weight::Tested);
      mark(Reduce->body().Results[V->Index], W);
      return mark(Reduce->Operands, W);
    }
    // What a call returns, and what a Reduce combines, are unknowns.
    const Op *From = V->Def ? V->Def : V->Owner->Parent;
    if (!From || From->Kind == OpKind::Call || From->Kind == OpKind::Reduce)
      return;
    forEachSource(V, [&](Value *Source, Link How) {
      // A choice between truth values is how `&&` and `||` are written.
      if (How == Link::Choice)
        mark(Source, V->Ty == Type::boolean() ? W : Weight::Tested);
      else if (How == Link::Data)
        mark(Source, W);
    });
  }

  const Function &F;
  Weights Found;
  SmallVector<Value *, 32> Work;
  /// What is written into each root.
  DenseMap<Value *, Values> Stored;
};

} // namespace

Weights weigh(const Function &F) { return Weigher(F).run(); }

} // namespace arx::proof
