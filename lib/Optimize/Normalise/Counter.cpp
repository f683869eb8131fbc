// Recognises the counters of a Loop, and the test that ends it.

#include "Optimize/Normalise/Counter.h"
#include "Analysis/DataFlow.h"
#include "Analysis/Invariance.h"
#include "Analysis/Memory/Effects.h"

namespace arx::counting {

namespace {

class Recogniser {
public:
  Recogniser(const Function &F, const Op &Loop)
      : F(F), Body(Loop.body()), Vars(carriedBy(Loop)) {
    W.Loop = &Loop;
  }

  std::optional<WhileLoop> run() {
    if (!findBranch() || hasMeasure(Body) || !classifyTest())
      return std::nullopt;
    for (unsigned I = 0; I < Vars.Params.size(); ++I)
      if (const std::optional<Counter> C = counterAt(I))
        W.Others.push_back(*C);
    for (auto *It = W.Others.begin(); It != W.Others.end(); ++It)
      if (const std::optional<Test> T = testOn(*It)) {
        W.Ends = *T;
        W.Others.erase(It);
        return std::move(W);
      }
    return std::nullopt;
  }

private:
  /// Without a branch the whole block is the test, which is copied three times.
  bool findBranch() {
    auto Last =
        find_if(reverse(Body.Ops), [](Op *O) { return !O->is(Trait::Pure); });
    if (Last != Body.Ops.rend() && (*Last)->Kind == OpKind::If &&
        (*Last)->condition() == Body.Results[0])
      W.Branch = *Last;
    return W.Branch ||
           all_of(Body.Ops, [](const Op *O) { return O->Blocks.empty(); });
  }

  /// A `decreases` needs the Loop that it belongs to.
  static bool hasMeasure(const Block &B) {
    return any_of(B.Ops, [](const Op *O) {
      return O->Kind == OpKind::Measure ||
             (O->Kind != OpKind::Loop &&
              any_of(O->Blocks, [](Block *In) { return hasMeasure(*In); }));
    });
  }

  bool classifyTest() {
    const OpRange Test = OpRange(Body.Ops).take_until(
        [&](const Op *O) { return O == W.Branch; });
    for (const Op *O : invariantsOf(F, Body.Ops, Body.Params, makesArray).All)
      if (is_contained(Test, O))
        W.Invariant.insert(O);
    return all_of(Test,
                  [](const Op *O) { return effectsOf(*O).Writes.empty(); });
  }

  /// Whether `V` can be computed ahead of the loop.
  bool isInvariant(const Value *V) const {
    return isComputedFrom(V, [&](const Value *Part) {
      return !isDefinedIn(Part, Body) || W.Invariant.contains(Part->Def);
    });
  }

  /// Takes off a conversion between integers, if there is one.
  static bool peelCast(Value *&V) {
    const Op *Cast = V->definedBy(OpKind::Cast);
    if (!Cast || !isInteger(V->Ty.Element) ||
        !isInteger(Cast->operand()->Ty.Element))
      return false;
    V = Cast->operand();
    return true;
  }

  /// Takes off the addition or subtraction of an invariant, and returns that.
  Value *peelAddend(Value *&V, bool &Subtracts) const {
    Subtracts = V->definedBy(OpKind::Sub);
    if (!Subtracts && !V->definedBy(OpKind::Add))
      return nullptr;
    Value *Rest = V->Def->lhs();
    Value *Addend = V->Def->rhs();
    if (!Subtracts && isInvariant(Rest))
      std::swap(Rest, Addend);
    if (!isInvariant(Addend))
      return nullptr;
    V = Rest;
    return Addend;
  }

  std::optional<Counter> counterAt(unsigned I) const {
    const Value *Param = Vars.Params[I];
    const Scalar S = Param->Ty.Element;
    if (!Param->Ty.isScalar() || !isInteger(S))
      return std::nullopt;
    Value *V = Vars.Next[I];
    if (W.Branch && V->Def == W.Branch)
      V = W.Branch->thenBlock().Results[V->Index];
    else if (V->definedBy(OpKind::Pick) &&
             V->Def->condition() == Body.Results[0])
      V = V->Def->ifTrue();
    Counter C{.Index = I};
    const bool IsPromoted = peelCast(V);
    C.Wraps = IsPromoted || isUnsigned(S);
    if (bitWidth(V->Ty.Element) < bitWidth(S))
      return std::nullopt;
    C.Step = peelAddend(V, C.Subtracts);
    if (IsPromoted)
      peelCast(V);
    return C.Step && V == Param ? std::optional(C) : std::nullopt;
  }

  std::optional<Test> testOn(const Counter &C) const {
    const Op *Compare = Body.Results[0]->Def;
    if (!Compare || !Compare->is(Trait::Compares) ||
        Compare->Kind == OpKind::Eq)
      return std::nullopt;
    const bool IsOnLeft = !isInvariant(Compare->lhs());
    Value *V = IsOnLeft ? Compare->lhs() : Compare->rhs();
    Test T{.Counts = C,
           .Relation = Compare->Kind,
           .Ascends = IsOnLeft,
           .Bound = IsOnLeft ? Compare->rhs() : Compare->lhs(),
           .Unchanged = limitsOf(V->Ty.Element)};
    if (!isInvariant(T.Bound) || !isInteger(V->Ty.Element))
      return std::nullopt;
    auto PeelCasts = [&] {
      while (peelCast(V)) {
        const IntRange Limits = limitsOf(V->Ty.Element);
        T.Unchanged = {std::max(T.Unchanged.Low, Limits.Low),
                       std::min(T.Unchanged.High, Limits.High)};
      }
    };
    PeelCasts();
    // A sum that is narrowed for the test may wrap without overflowing.
    if (T.Unchanged.High < limitsOf(V->Ty.Element).High / 2 &&
        V != Vars.Params[C.Index])
      return std::nullopt;
    T.Offset = peelAddend(V, T.SubtractsOffset);
    PeelCasts();
    if (V != Vars.Params[C.Index])
      return std::nullopt;
    if (T.Relation == OpKind::Ne) {
      const std::optional<int64_t> Step = C.Step->asInt();
      if (!Step)
        return std::nullopt;
      T.Ascends = (*Step < 0) == C.Subtracts;
    }
    return T;
  }

  const Function &F;
  const Block &Body;
  Carried Vars;
  WhileLoop W;
};

} // namespace

std::optional<WhileLoop> recognise(const Function &F, const Op &Loop) {
  return Recogniser(F, Loop).run();
}

} // namespace arx::counting
