// Folds operations on Vecs. One whose length is a constant always becomes a
// VecMake, which is what specialises code of any rank to a known rank.

#include "Core/Clone.h"
#include "Core/Fold/Fold.h"

namespace arx::fold {

std::optional<ValueRange> knownComponents(const Value *V) {
  if (const Op *Make = V->definedBy(OpKind::VecMake))
    return Make->components();
  return std::nullopt;
}

std::optional<Values> fixedAxes(ValueRange Axes) {
  if (!isVecAxes(Axes))
    return Values(Axes);
  if (const std::optional<ValueRange> Known = knownComponents(Axes[0]))
    return Values(*Known);
  return std::nullopt;
}

static bool isEmpty(const Value *V) {
  const std::optional<ValueRange> Known = knownComponents(V);
  return Known && Known->empty();
}

/// Whether `N` is already known to be the length of `V`.
static bool isLengthOf(const Value *N, const Value *V) {
  if (const Op *Length = N->definedBy(OpKind::VecLength);
      Length && Length->vec() == V)
    return true;
  if (const std::optional<ValueRange> Known = knownComponents(V))
    return isInt(N, static_cast<int64_t>(Known->size()));
  return V->Def && hasPart(V->Def->Kind, Part::Length) && V->Def->length() == N;
}

static Value *build(Builder &B, Value *Length, const Block &Body) {
  if (smallLength(B.module(), Length))
    return B.vecBuild(Length, [&](Value *K) {
      return Cloner(B).inlineBlock(Body, K).front();
    });
  const Op *Get = Body.result()->definedBy(OpKind::VecGet);
  if (Body.Ops.size() == 1 && Get == Body.Ops[0] &&
      Get->position() == Body.Params[0] && isLengthOf(Length, Get->vec()))
    return Get->vec();
  return nullptr;
}

static Value *length(Builder &B, const Value *V) {
  if (!V->Def)
    return nullptr;
  const Op &O = *V->Def;
  switch (O.Kind) {
  case OpKind::VecMake:
    return B.index(static_cast<int64_t>(O.components().size()));
  case OpKind::VecBuild:
  case OpKind::VecSlice:
    return O.length();
  case OpKind::VecConcat: {
    Value *First = B.vecLength(O.lhs());
    return B.add(First, B.vecLength(O.rhs()));
  }
  case OpKind::Unravel:
    return B.vecLength(O.shape());
  default:
    return nullptr;
  }
}

static Value *getFromConcat(Builder &B, Value *First, Value *Second, Value *K) {
  if (const std::optional<ValueRange> Front = knownComponents(First))
    if (const std::optional<int64_t> N = K->asInt()) {
      const auto Size = static_cast<int64_t>(Front->size());
      return *N < Size ? B.vecGet(First, K)
                       : B.vecGet(Second, B.index(*N - Size));
    }
  if (isLengthOf(K, First))
    return B.vecGet(Second, B.index(0));
  if (const Op *Sum = K->definedBy(OpKind::Add))
    for (auto [Skipped, Rest] : Sum->eitherOrder())
      if (isLengthOf(Skipped, First) && typeRange(Rest).Low >= 0)
        return B.vecGet(Second, Rest);
  return nullptr;
}

/// Whether computing one component again is as good as reading it. Copies of
/// copies cannot pile up, because a block that has grown is not copied. A
/// second copy of float arithmetic might round differently.
static bool isSmallAndPure(const Block &Body) {
  constexpr size_t MaxOps = 12;
  return Body.Ops.size() <= MaxOps && all_of(Body.Ops, [](const Op *O) {
           return O->is(Trait::Pure) &&
                  none_of(O->Operands, [](const Value *V) {
                    return isFloat(V->Ty.Element);
                  });
         });
}

static Value *get(Builder &B, const Value *V, Value *K) {
  if (!V->Def)
    return nullptr;
  const Op &O = *V->Def;
  switch (O.Kind) {
  case OpKind::VecMake:
    if (K->isConstant() && K->Bits < O.components().size())
      return O.components()[K->Bits];
    return !isEmpty(V) && all_equal(O.components()) ? O.components().front()
                                                    : nullptr;
  case OpKind::VecBuild:
    if (isSmallAndPure(O.body()))
      return Cloner(B).inlineBlock(O.body(), K).front();
    return nullptr;
  case OpKind::VecSlice:
    return B.vecGet(O.vec(), B.add(O.start(), K));
  case OpKind::VecConcat:
    return getFromConcat(B, O.lhs(), O.rhs(), K);
  default:
    return nullptr;
  }
}

static Value *concat(Builder &B, Value *V, Value *W) {
  if (isEmpty(V))
    return W;
  if (isEmpty(W))
    return V;
  const std::optional<ValueRange> Front = knownComponents(V);
  const std::optional<ValueRange> Rest = knownComponents(W);
  return Front && Rest ? B.vecMake(join(*Front, *Rest)) : nullptr;
}

static Value *slice(Builder &B, Value *V, Value *First, Value *Length) {
  if (smallLength(B.module(), Length))
    return B.vecBuild(Length,
                      [&](Value *K) { return B.vecGet(V, B.add(First, K)); });
  if (isInt(First, 0) && isLengthOf(Length, V))
    return V;
  if (const Op *Inner = V->definedBy(OpKind::VecSlice))
    return B.vecSlice(Inner->vec(), B.add(Inner->start(), First), Length);
  if (const Op *Parts = V->definedBy(OpKind::VecConcat)) {
    if (isLengthOf(First, Parts->lhs()))
      return B.vecSlice(Parts->rhs(), B.index(0), Length);
    if (isInt(First, 0) && isLengthOf(Length, Parts->lhs()))
      return Parts->lhs();
  }
  return nullptr;
}

static Value *product(Builder &B, const Value *Shape) {
  const std::optional<ValueRange> Extents = knownComponents(Shape);
  if (!Extents)
    return nullptr;
  Value *Product = B.index(1);
  for (Value *Extent : *Extents)
    Product = B.mul(Product, Extent);
  return Product;
}

static Value *ravel(Builder &B, Value *Index, Value *Shape) {
  if (const Op *Inverse = Index->definedBy(OpKind::Unravel);
      Inverse && Inverse->shape() == Shape)
    return Inverse->position();
  std::optional<ValueRange> Known = knownComponents(Shape);
  if (!Known)
    Known = knownComponents(Index);
  if (!Known)
    return nullptr;
  Value *Position = B.index(0);
  for (size_t Axis = 0; Axis < Known->size(); ++Axis) {
    Value *K = B.index(static_cast<int64_t>(Axis));
    if (Axis > 0)
      Position = B.mul(Position, B.vecGet(Shape, K));
    Position = B.add(Position, B.vecGet(Index, K));
  }
  return Position;
}

static Value *unravel(Builder &B, Value *Position, const Value *Shape) {
  if (const Op *Inverse = Position->definedBy(OpKind::Ravel);
      Inverse && Inverse->shape() == Shape)
    return Inverse->vec();
  const std::optional<ValueRange> Extents = knownComponents(Shape);
  if (!Extents)
    return nullptr;
  Values Index(Extents->size());
  for (size_t Axis = Index.size(); Axis-- > 1;) {
    Index[Axis] = B.binary(OpKind::Rem, Position, (*Extents)[Axis]);
    Position = B.binary(OpKind::Div, Position, (*Extents)[Axis]);
  }
  if (!Index.empty())
    Index[0] = Position;
  return B.vecMake(Index);
}

Value *vec(Builder &B, const Request &R) {
  switch (R.Kind) {
  case OpKind::VecBuild:
    return build(B, R.length(), R.body());
  case OpKind::VecLength:
    return length(B, R.vec());
  case OpKind::VecGet:
    return get(B, R.vec(), R.position());
  case OpKind::VecConcat:
    return concat(B, R.lhs(), R.rhs());
  case OpKind::VecSlice:
    return slice(B, R.vec(), R.start(), R.length());
  case OpKind::VecProduct:
    return product(B, R.shape());
  case OpKind::Ravel:
    return ravel(B, R.vec(), R.shape());
  case OpKind::Unravel:
    return unravel(B, R.position(), R.shape());
  default:
    return nullptr;
  }
}

} // namespace arx::fold
