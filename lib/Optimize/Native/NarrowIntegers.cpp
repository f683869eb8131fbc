// C++ widens bytes and shorts before any arithmetic. This computes with them in
// the narrowest type that holds each result, so that a vector has more lanes.

#include "Optimize/Rebuilder.h"

namespace arx::opt {

static Transformation NarrowedArithmetic("narrow-arithmetic");
static Transformation NarrowedSums("narrow-sum");

namespace {

/// An integer, and a value of any type that equals it.
struct Small {
  Value *Equal;
  IntRange Range;
};

class Narrower : public Rebuilder {
public:
  Narrower(Builder &B, PassContext &C, const Function &F) : Rebuilder(B, C, F) {
    auto Use = [&](const Value *V, Scalar As) {
      if (!V->definedBy(OpKind::Reduce))
        return;
      Scalar &Widest = Needed.try_emplace(V, As).first->second;
      Widest = bitWidth(As) > bitWidth(Widest) ? As : Widest;
    };
    auto UseWhole = [&](const Value *V) { Use(V, V->Ty.Element); };
    for_each(F.Body->Results, UseWhole);
    walk(F.Body->Ops, [&](const Op &O) {
      if (O.Kind == OpKind::Cast && isInteger(O.result()->Ty.Element))
        return Use(O.operand(), O.result()->Ty.Element);
      for_each(O.Operands, UseWhole);
      for (const Block *Inner : O.Blocks)
        for_each(Inner->Results, UseWhole);
    });
  }

private:
  Values visit(const Op &O) override {
    B.Where = O.Where;
    if (O.Kind == OpKind::Reduce)
      return sum(O);
    if (!O.is(Trait::Lanewise) || O.Kind == OpKind::Fits)
      return cloneOp(O);
    Value *Narrowed = O.Kind == OpKind::Cast ? cast(O) : arithmetic(O);
    return Narrowed ? Values{Narrowed} : cloneOp(O);
  }

  std::optional<Small> find(Value *V) const {
    if (V->isConstant() && isInteger(V->Ty.Element))
      return Small{V, typeRange(V)};
    auto It = Known.find(V);
    return It == Known.end() ? std::nullopt : std::optional(It->second);
  }

  Value *widen(Scalar To, Small X) {
    Value *Wide = B.cast(To, X.Equal);
    // A cast may fold to an older value, which need not be small elsewhere.
    const Op *Made = Wide->definedBy(OpKind::Cast);
    if (Wide == X.Equal || (Made && Made->operand() == X.Equal))
      Known.try_emplace(Wide, X);
    return Wide;
  }

  /// The narrowest type that holds all the ranges and is no wider than `Most`.
  static std::optional<Scalar> typeFor(ArrayRef<IntRange> Ranges, Scalar Most) {
    for (const Scalar S : {Scalar::I16, Scalar::U16, Scalar::I32})
      if (bitWidth(S) <= bitWidth(Most) &&
          all_of(Ranges, [&](IntRange R) { return limitsOf(S).contains(R); }))
        return S;
    return std::nullopt;
  }

  Value *cast(const Op &O) {
    if (O.DynamicRounding || O.KeepsExceptions)
      return nullptr;
    Value *From = (*this)[O.operand()];
    const Scalar To = O.result()->Ty.Element;
    std::optional<Small> X = find(From);
    if (!X && bitWidth(From->Ty.Element) <= bitWidth(Scalar::I16))
      X = {From, limitsOf(From->Ty.Element)};
    if (!X)
      return nullptr;
    const bool IsKept = isInteger(To) && limitsOf(To).contains(X->Range);
    return IsKept ? widen(To, *X) : B.cast(To, X->Equal);
  }

  static std::optional<IntRange> rangeOf(OpKind Kind, IntRange X, IntRange Y) {
    if (hasTrait(Kind, Trait::Compares))
      return X.hull(Y);
    // The operation must be defined in the narrow type too.
    const bool IsDefined =
        hasTrait(Kind, Trait::Shifts)
            ? IntRange{0, bitWidth(Scalar::I16) - 1}.contains(Y)
            : Kind != OpKind::Rem || Y.Low > 0;
    return IsDefined ? intervalOf(Kind, X, Y) : std::nullopt;
  }

  Value *arithmetic(const Op &O) {
    Values Operands = (*this)[O.Operands];
    const MutableArrayRef<Value *> Numbers =
        MutableArrayRef(Operands).drop_front(O.Kind == OpKind::Pick);
    const std::optional<Small> X = find(Numbers.front());
    const std::optional<Small> Y = find(Numbers.back());
    if (!X || !Y || (X->Equal->isConstant() && Y->Equal->isConstant()))
      return nullptr;
    const Scalar Wide = Numbers.back()->Ty.Element;
    const std::optional<IntRange> Range = rangeOf(O.Kind, X->Range, Y->Range);
    if (!Range || !limitsOf(Wide).contains(*Range))
      return nullptr;
    const std::optional<Scalar> S = typeFor({X->Range, Y->Range, *Range}, Wide);
    if (!S)
      return nullptr;
    if (*S != Wide)
      ++NarrowedArithmetic;
    Numbers.front() = B.cast(*S, X->Equal);
    Numbers.back() = B.cast(*S, Y->Equal);
    const bool Compares = O.result()->Ty == Type::boolean();
    Value *Result = B.create({.Kind = O.Kind}, Operands,
                             Type::scalar(Compares ? Scalar::Bool : *S))
                        .front();
    return Compares ? Result : widen(Wide, {Result, *Range});
  }

  /// A sum of a few small terms is small, and one that is then truncated may
  /// wrap.
  Values sum(const Op &O) {
    if (O.Results.size() != 1 || combinerOf(O, 0) != OpKind::Add ||
        !isInt(O.neutral().front(), 0))
      return cloneOp(O);
    WideInt Count = 1;
    for (const Value *Extent : O.axes())
      Count = std::clamp<WideInt>(Count * Extent->asInt().value_or(MaxElements),
                                  0, MaxElements);
    const Scalar Wide = O.result()->Ty.Element;
    Block *Body = cloneBlock(O.body());
    const std::optional<Small> Term = find(Body->Results[0]);
    const IntRange Range =
        Term ? *intervalOf(OpKind::Mul, Term->Range, {0, Count})
             : limitsOf(Scalar::I64);
    const std::optional<Scalar> Narrow =
        limitsOf(Wide).contains(Range) ? typeFor(Range, Wide) : std::nullopt;
    const Scalar Kept = Needed.lookup_or(O.result(), Wide);
    const Scalar S =
        Narrow.value_or(bitWidth(Kept) < bitWidth(Wide) ? Kept : Wide);
    if (S != Wide)
      ++NarrowedSums;
    B.reopen(Body);
    B.close(B.cast(S, Term ? Term->Equal : Body->Results[0]));
    Block *Pair = B.open({Type::scalar(S), Type::scalar(S)});
    B.close(B.add(Pair->Params[0], Pair->Params[1]));
    B.Where = O.Where;
    Values Operands = (*this)[O.axes()];
    Operands.push_back(B.integer(S, 0));
    Value *Total =
        B.create({.Kind = OpKind::Reduce, .Independent = O.Independent},
                 Operands, Type::scalar(S), {Body, Pair})
            .front();
    inheritName(Total, O.result());
    return {Narrow ? widen(Wide, {Total, Range}) : B.cast(Wide, Total)};
  }

  DenseMap<const Value *, Small> Known;
  /// The widest type as which each result of a Reduce is used.
  DenseMap<const Value *, Scalar> Needed;
};

} // namespace

bool narrowIntegers(PassContext &C, Function &F) {
  rebuildWith<Narrower>(C, F);
  return true;
}

} // namespace arx::opt
