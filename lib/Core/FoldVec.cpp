// Folds operations on Vecs. One whose length is a constant always becomes a
// VecMake, which is what specialises code of any rank to a known rank.

#include "Core/Clone.h"
#include "Core/Fold.h"

using namespace llvm;

namespace arx::fold {

std::optional<ValueRange> knownComponents(const Value *V) {
  if (const Op *Make = V->definedBy(OpKind::VecMake))
    return ValueRange(Make->Operands);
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
      Length && Length->Operands[0] == V)
    return true;
  if (!V->Def)
    return false;
  const Values &X = V->Def->Operands;
  switch (V->Def->Kind) {
  case OpKind::VecMake:
    return isInt(N, static_cast<int64_t>(X.size()));
  case OpKind::VecBuild:
    return X[0] == N;
  case OpKind::VecSlice:
    return X[2] == N;
  default:
    return false;
  }
}

static Value *build(Builder &B, Value *Length, const Block &Body) {
  if (const std::optional<int64_t> N = Length->asInt();
      N && *N <= B.module().MaxRank)
    return B.vecBuild(Length, [&](Value *K) {
      return Cloner(B).inlineBlock(Body, K).front();
    });
  const Op *Get = Body.Results[0]->definedBy(OpKind::VecGet);
  if (Body.Ops.size() == 1 && Get == Body.Ops[0] &&
      Get->Operands[1] == Body.Params[0] &&
      isLengthOf(Length, Get->Operands[0]))
    return Get->Operands[0];
  return nullptr;
}

static Value *length(Builder &B, const Value *V) {
  if (!V->Def)
    return nullptr;
  const Values &X = V->Def->Operands;
  switch (V->Def->Kind) {
  case OpKind::VecMake:
    return B.index(static_cast<int64_t>(X.size()));
  case OpKind::VecBuild:
    return X[0];
  case OpKind::VecSlice:
    return X[2];
  case OpKind::VecConcat: {
    Value *First = B.vecLength(X[0]);
    return B.add(First, B.vecLength(X[1]));
  }
  case OpKind::Unravel:
    return B.vecLength(X[1]);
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
    for (const unsigned I : {0, 1})
      if (isLengthOf(Sum->Operands[I], First) &&
          typeRange(Sum->Operands[1 - I]).Low >= 0)
        return B.vecGet(Second, Sum->Operands[1 - I]);
  return nullptr;
}

/// Whether computing one component again is as good as reading it. Copies of
/// copies cannot pile up, because a block that has grown is not copied.
static bool isSmallAndPure(const Block &Body) {
  constexpr size_t MaxOps = 12;
  return Body.Ops.size() <= MaxOps &&
         all_of(Body.Ops, [](const Op *O) { return isPure(O->Kind); });
}

static Value *get(Builder &B, const Value *V, Value *K) {
  if (!V->Def)
    return nullptr;
  const Values &X = V->Def->Operands;
  switch (V->Def->Kind) {
  case OpKind::VecMake:
    if (K->isConstant() && K->Bits < X.size())
      return X[K->Bits];
    return !X.empty() && all_equal(X) ? X[0] : nullptr;
  case OpKind::VecBuild:
    if (isSmallAndPure(V->Def->body()))
      return Cloner(B).inlineBlock(V->Def->body(), K).front();
    return nullptr;
  case OpKind::VecSlice:
    return B.vecGet(X[0], B.add(X[1], K));
  case OpKind::VecConcat:
    return getFromConcat(B, X[0], X[1], K);
  default:
    return nullptr;
  }
}

static Value *concat(Builder &B, Value *V, Value *W) {
  if (isEmpty(V))
    return W;
  if (isEmpty(W))
    return V;
  std::optional<Values> All = fixedAxes(V);
  const std::optional<ValueRange> Rest = knownComponents(W);
  if (!All || !Rest)
    return nullptr;
  append_range(*All, *Rest);
  return B.vecMake(*All);
}

static Value *slice(Builder &B, Value *V, Value *First, Value *Length) {
  if (const std::optional<int64_t> N = Length->asInt();
      N && *N <= B.module().MaxRank)
    return B.vecBuild(Length,
                      [&](Value *K) { return B.vecGet(V, B.add(First, K)); });
  if (isInt(First, 0) && isLengthOf(Length, V))
    return V;
  if (const Op *Inner = V->definedBy(OpKind::VecSlice))
    return B.vecSlice(Inner->Operands[0], B.add(Inner->Operands[1], First),
                      Length);
  if (const Op *Parts = V->definedBy(OpKind::VecConcat)) {
    if (isLengthOf(First, Parts->Operands[0]))
      return B.vecSlice(Parts->Operands[1], B.index(0), Length);
    if (isInt(First, 0) && isLengthOf(Length, Parts->Operands[0]))
      return Parts->Operands[0];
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
      Inverse && Inverse->Operands[1] == Shape)
    return Inverse->Operands[0];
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
      Inverse && Inverse->Operands[1] == Shape)
    return Inverse->Operands[0];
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
  const ValueRange X = R.Operands;
  switch (R.A.Kind) {
  case OpKind::VecBuild:
    return build(B, X[0], *R.Blocks[0]);
  case OpKind::VecLength:
    return length(B, X[0]);
  case OpKind::VecGet:
    return get(B, X[0], X[1]);
  case OpKind::VecConcat:
    return concat(B, X[0], X[1]);
  case OpKind::VecSlice:
    return slice(B, X[0], X[1], X[2]);
  case OpKind::VecProduct:
    return product(B, X[0]);
  case OpKind::Ravel:
    return ravel(B, X[0], X[1]);
  case OpKind::Unravel:
    return unravel(B, X[0], X[1]);
  default:
    return nullptr;
  }
}

} // namespace arx::fold
