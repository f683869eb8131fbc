// Small questions about values and operations that several passes ask.

#include "Core/Query.h"
#include "llvm/ADT/SmallPtrSet.h"

using namespace llvm;

namespace arx {

IntRange limitsOf(Scalar S) {
  const WideInt Count = WideInt{1} << bitWidth(S);
  if (isSigned(S))
    return {-Count / 2, (Count / 2) - 1};
  return {0, Count - 1};
}

IntRange typeRange(const Value *V) {
  const Scalar S = V->Ty.Element;
  if (V->isConstant()) {
    const WideInt N =
        isSigned(S) ? WideInt{static_cast<int64_t>(V->Bits)} : WideInt{V->Bits};
    return {N, N};
  }
  if (V->definedBy(OpKind::Extent) || V->definedBy(OpKind::VecLength))
    return {0, MaxElements};
  if (const Op *Get = V->definedBy(OpKind::VecGet))
    if (Get->vec()->definedBy(OpKind::Shape))
      return {0, MaxElements};
  if (const Op *Cast = V->definedBy(OpKind::Cast))
    if (const Value *From = Cast->operand(); !isFloat(From->Ty.Element)) {
      // Casts can form long chains, so look through only one.
      const IntRange Source = From->definedBy(OpKind::Cast)
                                  ? limitsOf(From->Ty.Element)
                                  : typeRange(From);
      if (limitsOf(S).contains(Source))
        return Source;
    }
  return limitsOf(S);
}

std::optional<IntRange> intervalOf(OpKind Kind, IntRange X, IntRange Y) {
  auto Hull = [](std::initializer_list<WideInt> Corners) {
    return IntRange{std::min(Corners), std::max(Corners)};
  };
  const IntRange Small = limitsOf(Scalar::I64);
  switch (Kind) {
  case OpKind::Cast:
    return X;
  case OpKind::Add:
    return IntRange{X.Low + Y.Low, X.High + Y.High};
  case OpKind::Sub:
    return IntRange{X.Low - Y.High, X.High - Y.Low};
  case OpKind::Min:
    return IntRange{std::min(X.Low, Y.Low), std::min(X.High, Y.High)};
  case OpKind::Max:
    return IntRange{std::max(X.Low, Y.Low), std::max(X.High, Y.High)};
  case OpKind::Mul:
    if (Small.contains(X) && Small.contains(Y))
      return Hull(
          {X.Low * Y.Low, X.Low * Y.High, X.High * Y.Low, X.High * Y.High});
    break;
  case OpKind::Div:
    if (Y.Low > 0 && Y.High > 0)
      return Hull(
          {X.Low / Y.Low, X.Low / Y.High, X.High / Y.Low, X.High / Y.High});
    break;
  case OpKind::Rem:
    if (Y.Low >= 0)
      return IntRange{X.Low < 0 ? -Y.High : 0,
                      std::max<WideInt>(Y.High - 1, 0)};
    break;
  case OpKind::And:
    if (Y.Low >= 0)
      return IntRange{0, Y.High};
    break;
  default:
    break;
  }
  return std::nullopt;
}

bool isCommutative(OpKind Kind, Scalar S) {
  return hasTrait(Kind, Trait::Commutes) ||
         (hasTrait(Kind, Trait::Chooses) && !isFloat(S));
}

bool isTotal(const Op &O) {
  if (O.KeepsExceptions)
    return false;
  if (O.is(Trait::Divides))
    return isFloat(O.rhs()->Ty.Element) ||
           (O.rhs()->isConstant() && !isInt(O.rhs(), 0) && !isInt(O.rhs(), -1));
  if (O.is(Trait::Shifts))
    return O.rhs()->isConstant() &&
           O.rhs()->Bits < bitWidth(O.rhs()->Ty.Element);
  switch (O.Kind) {
  case OpKind::Cast:
    return !isFloat(O.operand()->Ty.Element) ||
           !isInteger(O.result()->Ty.Element);
  case OpKind::VecProduct:
    return O.shape()->definedBy(OpKind::Shape);
  case OpKind::SubArray:
    return O.index().empty();
  default:
    return O.is(Trait::Total);
  }
}

static bool isComplementOf(const Value *A, const Value *B) {
  if (const Op *Not = A->definedBy(OpKind::Not))
    return Not->operand() == B;
  if (A->definedBy(OpKind::Eq) && B->definedBy(OpKind::Ne))
    return A->Def->Operands == B->Def->Operands;
  return A->definedBy(OpKind::Lt) && B->definedBy(OpKind::Le) &&
         !isFloat(A->Def->lhs()->Ty.Element) &&
         equal(A->Def->Operands, reverse(B->Def->Operands));
}

bool areOpposite(const Value *A, const Value *B) {
  return isComplementOf(A, B) || isComplementOf(B, A);
}

std::optional<OpKind> combinerOf(const Op &Reduce) {
  const Block &Combine = Reduce.combine();
  if (Combine.Results.size() != 1 || Combine.Ops.size() != 1)
    return std::nullopt;
  const Op &O = *Combine.Ops.front();
  if (!O.is(Trait::Binary) || O.is(Trait::Shifts) ||
      Combine.result() != O.result() ||
      !std::ranges::is_permutation(O.Operands, Combine.Params))
    return std::nullopt;
  return O.Kind;
}

Carried carriedBy(const Op &Loop) {
  const size_t Count = Loop.Results.size();
  return {Loop.initial(), ValueRange(Loop.body().Params).take_back(Count),
          ValueRange(Loop.body().Results).take_back(Count)};
}

void forEachUse(const Op &O, function_ref<void(Value *)> Visit) {
  for_each(O.Operands, Visit);
  for (const Block *Inner : O.Blocks) {
    for (const Op *Nested : Inner->Ops)
      forEachUse(*Nested, Visit);
    for_each(Inner->Results, Visit);
  }
}

Values freeValues(const Op &O) {
  SmallPtrSet<Value *, 16> Seen;
  for (const Block *Inner : O.Blocks) {
    Seen.insert_range(Inner->Params);
    walk(*Inner, [&](Op &Nested) {
      Seen.insert_range(Nested.Results);
      for (const Block *B : Nested.Blocks)
        Seen.insert_range(B->Params);
    });
  }
  Values Free;
  forEachUse(O, [&](Value *V) {
    if (!V->isConstant() && Seen.insert(V).second)
      Free.push_back(V);
  });
  return Free;
}

SmallVector<Type, 4> typesOf(ValueRange Vs) {
  SmallVector<Type, 4> Types;
  for (const Value *V : Vs)
    Types.push_back(V->Ty);
  return Types;
}

size_t countOps(const Block &B) {
  size_t Count = 0;
  walk(B, [&](Op &) { ++Count; });
  return Count;
}

namespace {

class ShapeTracer {
public:
  ShapeSource trace(Value *A, int Axis) {
    if (!A->Def || Depth == MaxDepth)
      return {A, Axis};
    if (auto It = Known.find({A, Axis}); It != Known.end())
      return It->second;
    ++Depth;
    const ShapeSource Source = step(A, Axis).value_or(ShapeSource{A, Axis});
    --Depth;
    return Known[{A, Axis}] = Source;
  }

private:
  static constexpr unsigned MaxDepth = 256;

  ShapeSource traceSize(Value *Size) {
    if (const Op *Extent = Size->definedBy(OpKind::Extent))
      return trace(Extent->array(), static_cast<int>(Extent->Axis));
    if (const Op *Shape = Size->definedBy(OpKind::Shape))
      return trace(Shape->array(), ShapeSource::WholeShape);
    return {Size};
  }

  /// Follows what is yielded from one carried array to the next, as when two
  /// are swapped. All must start with the same extent.
  std::optional<ShapeSource> carried(const Op &Loop, unsigned I, int Axis) {
    const Carried Vars = carriedBy(Loop);
    const ShapeSource Before = trace(Vars.Initial[I], Axis);
    SmallVector<ShapeSource, 4> Reached{{Vars.Params[I], Axis}};
    for (size_t K = 0; K < Reached.size(); ++K) {
      const auto [From, Own] = Reached[K];
      auto Follow = [&](Value *Next) {
        if (const ShapeSource Source = trace(Next, Own);
            Source != Before && !is_contained(Reached, Source))
          Reached.push_back(Source);
      };
      const size_t J = find(Vars.Params, From) - Vars.Params.begin();
      if (!From->Ty.isArray() || Reached.size() > MaxDepth)
        return std::nullopt;
      if (From->definedBy(OpKind::If) && isDefinedIn(From, Loop.body()))
        for (const Block *Arm : From->Def->Blocks)
          Follow(Arm->Results[From->Index]);
      else if (J < Vars.Params.size() && trace(Vars.Initial[J], Own) == Before)
        Follow(Vars.Next[J]);
      else
        return std::nullopt;
    }
    return Before;
  }

  std::optional<ShapeSource> step(Value *A, int Axis) {
    const Op &O = *A->Def;
    const unsigned I = A->Index;
    switch (O.Kind) {
    case OpKind::Imap:
      if (!A->Ty.isAnyRank())
        return traceSize(O.Operands[Axis]);
      if (O.innerAxes().empty())
        return traceSize(O.axes().front());
      break;
    case OpKind::SubArray:
      if (!A->Ty.isAnyRank() && !O.array()->Ty.isAnyRank())
        return trace(O.array(), Axis + static_cast<int>(O.index().size()));
      break;
    case OpKind::If:
      if (const ShapeSource Then = trace(O.thenBlock().Results[I], Axis);
          Then == trace(O.elseBlock().Results[I], Axis))
        return Then;
      break;
    case OpKind::For:
    case OpKind::Loop:
      return carried(O, I, Axis);
    default:
      break;
    }
    return std::nullopt;
  }

  SmallDenseMap<std::pair<Value *, int>, ShapeSource> Known;
  unsigned Depth = 0;
};

} // namespace

ShapeSource traceShape(Value *A, int Axis) {
  return ShapeTracer().trace(A, Axis);
}

} // namespace arx
