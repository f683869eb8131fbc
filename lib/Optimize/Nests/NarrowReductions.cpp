// Takes from a Reduce each axis on which only one position can count: because
// its extent is 1, or because a condition on the term pins its index, as in a
// convolution with padding. Also joins a sum of sums into one.

#include "Analysis/Cost.h"
#include "Analysis/Index/IntegerFacts.h"
#include "Optimize/Nests/Rows.h"
#include "Optimize/Rebuilder.h"

namespace arx::opt {

static Transformation Joined("join-sum-of-sums");
static Transformation Narrowed("narrow-reduction");

/// The condition without which the term of a Reduce is its neutral value.
static Value *conditionOfTerm(const Op &Reduce) {
  const Value *Term = Reduce.body().result();
  const Value *Neutral = Reduce.neutral().back();
  if (const Op *Pick = Term->definedBy(OpKind::Pick))
    return Pick->ifFalse() == Neutral ? Pick->condition() : nullptr;
  const Op *If = Term->definedBy(OpKind::If);
  return If && If->elseBlock().Results[Term->Index] == Neutral ? If->condition()
                                                               : nullptr;
}

/// The one value from outside that an index has wherever its term counts.
static Value *pinnedValue(const Op &Reduce, Value *Index) {
  Value *Condition = conditionOfTerm(Reduce);
  if (!Condition || !mayRepeatNeutral(Reduce) || effectsOf(Reduce).MayFail)
    return nullptr;
  IntegerFacts Known;
  const IntegerFacts::Scope Scope(Known);
  Known.assume(Condition);
  for (const Op *O : Reduce.body().Ops) {
    if (!O->is(Trait::Compares) || !is_contained(O->Operands, Index))
      continue;
    Value *Other = O->lhs() == Index ? O->rhs() : O->lhs();
    const Polynomial Gap = Known.formOf(Index) - Known.formOf(Other);
    if (!isDefinedIn(Other, Reduce.body()) && Known.isZero(Gap))
      return Other;
  }
  return nullptr;
}

/// The Reduce that is all the work of each term of `Outer`, and is like it.
static const Op *innerSum(const Op &Outer, const ComputedOnce &Once) {
  const Op *Inner = yieldedBy(Outer.body(), OpKind::Reduce);
  if (!Inner || !mayRepeatNeutral(Outer) ||
      combinerOf(*Inner) != combinerOf(Outer) ||
      Inner->neutral() != Outer.neutral() || isVecAxes(Inner->axes()) ||
      any_of(Inner->Operands,
             [&](const Value *V) { return isDefinedIn(V, Outer.body()); }))
    return nullptr;
  const bool IsAlone = all_of(Outer.body().Ops, [&](const Op *O) {
    return O == Inner ||
           ((O->is(Trait::Pure) || O->Kind == OpKind::Select) && !isCostly(O) &&
            !Once.contains(*O) && !is_contained(O->Operands, Inner->result()));
  });
  return IsAlone ? Inner : nullptr;
}

namespace {

class ReductionNarrower : public Rebuilder {
  using Rebuilder::Rebuilder;

  /// Emits `O` over the axes for which `Index` is null.
  Values emitOverRest(const Op &O, Values Index) {
    Values Operands;
    Block *Body = B.open();
    for (auto [V, Param, Extent] : zip(Index, O.body().Params, O.axes()))
      if (!V) {
        V = B.module().addParam(*Body, Param->Ty);
        inheritName(V, Param);
        Operands.push_back((*this)[Extent]);
      }
    B.close(inlineBlock(O.body(), Index));
    append_range(Operands, (*this)[O.neutral()]);
    return B.create(O, Operands, typesOf(O.Results),
                    {Body, cloneBlock(O.combine())});
  }

  std::optional<Values> narrow(const Op &O) {
    Values Index;
    Value *Exists = B.boolean(true);
    for (auto [Param, Extent] : zip(O.body().Params, O.axes())) {
      Value *Only = isInt(Extent, 1) ? B.index(0) : pinnedValue(O, Param);
      Index.push_back(Only ? (*this)[Only] : nullptr);
      if (!Only)
        continue;
      Exists = B.both(Exists, B.le(B.index(0), Index.back()));
      Exists = B.both(Exists, B.lt(Index.back(), (*this)[Extent]));
    }
    if (none_of(Index, [](const Value *V) { return V; }))
      return std::nullopt;
    applied(Narrowed);
    B.open();
    Block *Then = B.close(emitOverRest(O, Index));
    B.open();
    return B.ifElse(Exists, Then, B.close((*this)[O.neutral()]));
  }

  Values join(const Op &Outer, const Op &Inner) {
    applied(Joined);
    Values Axes = (*this)[Outer.axes()];
    append_range(Axes, (*this)[Inner.axes()]);
    Values Indices(Outer.body().Params);
    append_range(Indices, Inner.body().Params);
    Block *Body = openLike(B, Indices);
    map(Indices, Body->Params);
    for (const Op *O : Outer.body().Ops)
      if (O != &Inner)
        map(O->Results, visit(*O));
    B.close(inlineBlock(Inner.body(), (*this)[Inner.body().Params]));
    B.Where = Outer.Where;
    return B.reduce(Axes, (*this)[Outer.neutral()], Body,
                    cloneBlock(Outer.combine()));
  }

  Values visit(const Op &O) override {
    if (O.Kind != OpKind::Reduce || isVecAxes(O.axes()))
      return cloneOp(O);
    B.Where = O.Where;
    const Op *Inner = innerSum(O, once());
    const std::optional<Values> Results = Inner ? join(O, *Inner) : narrow(O);
    return Results ? named(*Results, O.Results) : cloneOp(O);
  }
};

} // namespace

bool narrowReductions(PassContext &C, Function &F) {
  return rebuildWith<ReductionNarrower>(C, F);
}

} // namespace arx::opt
