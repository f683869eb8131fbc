// Turns each For that only accumulates into a Reduce, which may then run in
// vectors and on threads.

#include "Analysis/DataFlow.h"
#include "Analysis/Index/Indices.h"
#include "Analysis/Memory/Aliasing.h"
#include "Optimize/Rebuilder.h"

namespace arx::opt {

static Transformation Exposed("loop-to-reduction");

namespace {

/// Follows a carried value through the body of its loop, to see whether all
/// that happens to it is one associative operation with terms that do not use
/// it.
class RunningTotal {
public:
  std::optional<OpKind> combinerOf(const Block &Body, unsigned Index) {
    Partial.insert(Body.Params[Index + 1]);
    const bool IsValid = follow(Body) && count(Body.Results) == 1 &&
                         Partial.contains(Body.Results[Index]);
    return IsValid ? Kind : std::nullopt;
  }

private:
  size_t count(ValueRange Vs) const {
    return count_if(Vs, [&](Value *V) { return Partial.contains(V); });
  }

  bool follow(const Block &B) {
    return all_of(B.Ops, [&](const Op *O) { return follow(*O); });
  }

  bool combines(const Op &O, OpKind With) {
    Partial.insert(O.result());
    return count(O.Operands) == 1 &&
           std::exchange(Kind, With).value_or(With) == With;
  }

  bool followBranch(const Op &If) {
    if (!follow(If.thenBlock()) || !follow(If.elseBlock()))
      return false;
    for (auto [Result, X, Y] :
         zip(If.Results, If.thenBlock().Results, If.elseBlock().Results)) {
      if (count({X, Y}) == 1)
        return false;
      if (Partial.contains(X))
        Partial.insert(Result);
    }
    return true;
  }

  bool follow(const Op &O) {
    if (count(O.Operands) == 0)
      return O.Kind == OpKind::If ? followBranch(O) : !usesAny(O, Partial);
    switch (O.Kind) {
    case OpKind::Sub:
      return Partial.contains(O.lhs()) && combines(O, OpKind::Add);
    case OpKind::MulAdd:
      return Partial.contains(O.addend()) && combines(O, OpKind::Add);
    case OpKind::Pick:
      Partial.insert(O.result());
      return !Partial.contains(O.condition()) && count(O.Operands) == 2;
    default:
      return (O.is(Trait::Ring) || O.is(Trait::Chooses) ||
              O.is(Trait::Bitwise)) &&
             combines(O, O.Kind);
    }
  }

  DenseSet<const Value *> Partial;
  std::optional<OpKind> Kind;
};

class Exposer : public Rebuilder {
  using Rebuilder::Rebuilder;

  Values visit(const Op &O) override {
    B.Where = O.Where;
    if (O.Kind == OpKind::Reduce)
      return withTrueNeutrals(O);
    if (O.Kind != OpKind::For || O.Results.empty() || !isIndependent(F, O))
      return cloneOp(O);

    // Inner loops go first, so that they look like terms to this one.
    Block *Body = cloneBlock(O.body());
    SmallVector<OpKind, 2> Kinds;
    for (const Value *Result : O.Results) {
      const std::optional<OpKind> Kind =
          RunningTotal().combinerOf(*Body, Result->Index);
      if (!Kind || !Result->Ty.isScalar() || !mayReorder(*Kind, Result->Ty))
        return B.create(O, (*this)[O.Operands], typesOf(O.Results), Body);
      Kinds.push_back(*Kind);
    }
    B.Where = O.Where;
    ++Exposed;
    return reduce(O, *Body, Kinds);
  }

  bool mayReorder(OpKind Kind, Type Ty) const {
    if (!isFloat(Ty.Element) || Kind == OpKind::Minimum ||
        Kind == OpKind::Maximum)
      return true;
    if (Kind == OpKind::Min || Kind == OpKind::Max)
      return F.Floats.NoNaNs && F.Floats.NoSignedZeros;
    return F.Floats.Reassociate;
  }

  /// What each partial result can start from, when all are to follow `Initial`.
  Value *neutralFor(std::optional<OpKind> Kind, Value *Initial) {
    const Scalar S = Initial->Ty.Element;
    if (Kind == OpKind::Mul)
      return B.integer(S, 1);
    if (Kind != OpKind::Add && Kind != OpKind::Xor)
      return Initial;
    return isFloat(S) && Initial != B.integer(S, 0) ? B.real(S, -0.0)
                                                    : B.integer(S, 0);
  }

  Values withTrueNeutrals(const Op &Reduce) {
    const Values Initial = (*this)[Reduce.neutral()];
    Values Neutral;
    for (auto [K, Start] : enumerate(Initial))
      Neutral.push_back(neutralFor(combinerOf(Reduce, K), Start));
    Block *Body = cloneBlock(Reduce.body());
    Block *Combine = cloneBlock(Reduce.combine());
    B.Where = Reduce.Where;
    Values Totals = B.reduce((*this)[Reduce.axes()], Neutral, Body, Combine);
    for (auto [K, Total] : enumerate(Totals)) {
      inheritName(Total, Reduce.Results[K]);
      if (Neutral[K] != Initial[K])
        Total = B.binary(*combinerOf(Reduce, K), Initial[K], Total);
    }
    return Totals;
  }

  /// The least or greatest value of a type, for a Max or Min to start from.
  Value *identityOf(OpKind Kind, Value *Initial) {
    const Scalar S = Initial->Ty.Element;
    const bool IsLeast = Kind == OpKind::Max || Kind == OpKind::Maximum;
    if (Kind == OpKind::And || Kind == OpKind::Or)
      return B.integer(S, Kind == OpKind::And ? -1 : 0);
    if (!hasTrait(Kind, Trait::Chooses))
      return neutralFor(Kind, Initial);
    if (isFloat(S))
      return B.real(S, (IsLeast ? -1 : 1) *
                           std::numeric_limits<double>::infinity());
    return B.integer(
        S, static_cast<int64_t>(IsLeast ? limitsOf(S).Low : limitsOf(S).High));
  }

  /// It may be negative. No run gets past `MaxElements`, so it may stop there.
  Value *countRounds(Value *Low, Value *High) {
    Value *Most = B.index(MaxElements);
    if (isInt(Low, 0))
      return isModerate(High) ? High : B.binary(OpKind::Min, High, Most);
    Value *Runs = B.lt(Low, High);
    Value *Count = B.sub(High, Low);
    if (!isModerate(Low) || !isModerate(High)) {
      Value *Wraps = B.lt(Count, B.index(0));
      Count = B.pick(Wraps, Most, B.binary(OpKind::Min, Count, Most));
    }
    return B.pick(Runs, Count, B.index(0));
  }

  Values reduce(const Op &For, const Block &Body, ArrayRef<OpKind> Kinds) {
    Value *Low = (*this)[For.low()];
    const Values Initial = (*this)[For.initial()];
    Values Neutral;
    for (auto [Kind, Start] : zip(Kinds, Initial))
      Neutral.push_back(identityOf(Kind, Start));
    Value *Count = countRounds(Low, (*this)[For.high()]);

    Block *Terms = B.open(Type::index());
    inheritName(Terms->Params[0], Body.Params[0]);
    Values Arguments = {B.add(Low, Terms->Params[0])};
    append_range(Arguments, Neutral);
    Values Results = Cloner(B).inlineBlock(Body, Arguments);
    for (Value *&Term : Results)
      if (const Op *Fused = Term->definedBy(OpKind::MulAdd);
          Fused && Fused->addend()->asFloat() == 0.0)
        Term = B.mul(Fused->lhs(), Fused->rhs());
    B.close(Results);

    SmallVector<Type, 4> Types = typesOf(Initial);
    append_range(Types, typesOf(Initial));
    Block *Pair = B.open(Types);
    B.close(combine(Kinds, Pair->Params,
                    ValueRange(Pair->Params).take_back(Kinds.size())));
    Values Operands = {B.binary(OpKind::Max, Count, B.index(0))};
    append_range(Operands, Neutral);
    const Values Totals = B.create(
        {.Kind = OpKind::Reduce, .Independent = !effectsOf(For).Writes.empty()},
        Operands, typesOf(Neutral), {Terms, Pair});
    return combine(Kinds, Initial, Totals);
  }

  Values combine(ArrayRef<OpKind> Kinds, ValueRange Xs, ValueRange Ys) {
    Values Combined;
    for (auto [Kind, X, Y] : zip(Kinds, Xs, Ys))
      Combined.push_back(B.binary(Kind, X, Y));
    return Combined;
  }
};

} // namespace

bool exposeReductions(PassContext &C, Function &F) {
  rebuildWith<Exposer>(C, F);
  return true;
}

} // namespace arx::opt
