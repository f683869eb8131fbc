// Small questions about values and operations that several passes ask.

#include "Core/Query.h"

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
  case OpKind::Neg:
    return IntRange{-X.High, -X.Low};
  case OpKind::Pick:
    return X.hull(Y);
  case OpKind::Shl:
  case OpKind::Shr:
    if (Y.Low != Y.High || Y.Low < 0 || Y.Low >= bitWidth(Scalar::I64))
      break;
    if (Kind == OpKind::Shr)
      return IntRange{X.Low >> Y.Low, X.High >> Y.Low};
    return intervalOf(OpKind::Mul, X,
                      {WideInt{1} << Y.Low, WideInt{1} << Y.Low});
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

bool makesArray(const Op &O) {
  return O.Kind != OpKind::SubArray &&
         any_of(O.Results, [](const Value *V) { return V->Ty.isArray(); });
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
  return Reduce.Results.size() == 1 && Reduce.combine().Ops.size() == 1
             ? combinerOf(Reduce, 0)
             : std::nullopt;
}

std::optional<OpKind> combinerOf(const Op &Reduce, unsigned Result) {
  const Block &Combine = Reduce.combine();
  const Op *O = Combine.Results[Result]->Def;
  if (!O || !O->is(Trait::Binary) || O->is(Trait::Shifts) ||
      !is_contained(O->Operands, Combine.Params[Result]) ||
      !is_contained(O->Operands,
                    Combine.Params[Reduce.Results.size() + Result]))
    return std::nullopt;
  // Another result that follows this one needs its true running value.
  size_t Uses = 0;
  forEachUse(Combine, [&](const Value *V) {
    Uses += V == O->result() || is_contained(O->Operands, V);
  });
  return Uses == O->Operands.size() + 1 ? std::optional(O->Kind) : std::nullopt;
}

Carried carriedBy(const Op &Loop) {
  const size_t Count = Loop.Results.size();
  return {Loop.initial(), ValueRange(Loop.body().Params).take_back(Count),
          ValueRange(Loop.body().Results).take_back(Count)};
}

void walk(OpRange Ops, function_ref<void(const Op &)> Visit) {
  for (const Op *O : Ops) {
    Visit(*O);
    for (const Block *Inner : O->Blocks)
      walk(Inner->Ops, Visit);
  }
}

bool anyInside(OpRange Ops, function_ref<bool(const Op &)> Holds) {
  return any_of(Ops, [&](const Op *O) {
    return Holds(*O) || any_of(O->Blocks, [&](const Block *Inner) {
             return anyInside(Inner->Ops, Holds);
           });
  });
}

bool isDefinedBy(const Value *V, const Op &O) {
  return V->Def == &O || any_of(O.Blocks, [&](const Block *Inner) {
           return isDefinedIn(V, *Inner);
         });
}

void forEachWrite(const Op &O, function_ref<void(Value *)> Visit) {
  if (O.is(Trait::Writes))
    Visit(rootOf(O.array()));
  else if (O.Kind == OpKind::Call)
    for (auto [Argument, Param] : zip(O.arguments(), O.Callee->Params))
      if (Param.Writable && Argument->Ty.isArray())
        Visit(rootOf(Argument));
}

/// `&&` leans to the left, so its right side gets half of the `Depth`.
static void forEachConjunct(Value *V, function_ref<void(Value *)> Visit,
                            unsigned Depth) {
  const Op *If = V->definedBy(OpKind::If);
  if (Depth > 0 && V->definedBy(OpKind::And)) {
    forEachConjunct(V->Def->lhs(), Visit, Depth - 1);
    forEachConjunct(V->Def->rhs(), Visit, Depth / 2);
  } else if (Depth > 0 && If && isInt(If->elseBlock().Results[V->Index], 0)) {
    forEachConjunct(If->condition(), Visit, Depth - 1);
    forEachConjunct(If->thenBlock().Results[V->Index], Visit, Depth / 2);
  } else {
    Visit(V);
  }
}

void forEachConjunct(Value *Condition, function_ref<void(Value *)> Visit) {
  constexpr unsigned MaxDepth = 32;
  forEachConjunct(Condition, Visit, MaxDepth);
}

void forEachUse(const Op &O, function_ref<void(Value *)> Visit) {
  for_each(O.Operands, Visit);
  for (const Block *Inner : O.Blocks)
    forEachUse(*Inner, Visit);
}

void forEachUse(const Block &B, function_ref<void(Value *)> Visit) {
  for (const Op *O : B.Ops)
    forEachUse(*O, Visit);
  for_each(B.Results, Visit);
}

DenseMap<const Value *, unsigned> countUses(const Block &B) {
  DenseMap<const Value *, unsigned> Uses;
  forEachUse(B, [&](const Value *V) { ++Uses[V]; });
  return Uses;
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
  return SmallVector<Type, 4>(map_range(Vs, [](Value *V) { return V->Ty; }));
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
        return traceSize(allAxes(O)[Axis]);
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
