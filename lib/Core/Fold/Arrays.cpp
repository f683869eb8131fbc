// Folds shapes and accesses, and gives axes the form that their array calls
// for: I64s where it has fixed rank, and exactly one Vec where it has any rank.

#include "Core/Clone.h"
#include "Core/Fold/Fold.h"

namespace arx::fold {

Value *withKnownRank(Value *A) {
  const Op *View = A->definedBy(OpKind::SubArray);
  if (View && A->Ty.isAnyRank() && View->index().empty())
    return View->array();
  return A;
}

/// Axes as `Count` I64s.
static Values spread(Builder &B, ValueRange Axes, int Count) {
  if (!isVecAxes(Axes))
    return Values(Axes);
  Values Components;
  for (int K = 0; K < Count; ++K)
    Components.push_back(B.vecGet(Axes[0], B.index(K)));
  return Components;
}

static Values concatAxes(Builder &B, ValueRange First, ValueRange Second) {
  if (isVecAxes(First) || isVecAxes(Second)) {
    Value *Front = B.asVec(First);
    return {B.vecConcat(Front, B.asVec(Second))};
  }
  return join(First, Second);
}

std::pair<Value *, Values> accessRoot(Builder &B, Value *A, ValueRange Index) {
  Values Axes(Index);
  while (true) {
    A = withKnownRank(A);
    Axes =
        A->Ty.isAnyRank() ? Values{B.asVec(Axes)} : spread(B, Axes, A->Ty.Rank);
    const Op *View = A->definedBy(OpKind::SubArray);
    if (!View)
      return {A, Axes};
    Axes = concatAxes(B, View->index(), Axes);
    A = View->array();
  }
}

static Value *fromSource(Builder &B, ShapeSource Source) {
  if (!Source.From->Ty.isArray())
    return Source.From;
  return Source.Axis == ShapeSource::WholeShape
             ? B.shape(Source.From)
             : B.extent(Source.From, Source.Axis);
}

static Value *extent(Builder &B, Value *A, unsigned Axis) {
  if (A->Ty.isAnyRank())
    return B.vecGet(B.shape(A), B.index(Axis));
  if (const Op *Literal = A->definedBy(OpKind::Literal))
    return B.index(static_cast<int64_t>(Literal->elements().size()));
  if (const Op *Imap = A->definedBy(OpKind::Imap))
    return allAxes(*Imap)[Axis];
  if (const Op *View = A->definedBy(OpKind::SubArray);
      View && View->array()->Ty.isAnyRank()) {
    Value *Whole = B.shape(View->array());
    Value *Skipped = B.vecLength(View->index().front());
    return B.vecGet(Whole, B.add(Skipped, B.index(Axis)));
  }
  const ShapeSource Source = traceShape(A, static_cast<int>(Axis));
  return Source.From == A ? nullptr : fromSource(B, Source);
}

static Value *shape(Builder &B, Value *A) {
  if (!withKnownRank(A)->Ty.isAnyRank())
    return B.vecMake(B.axes(withKnownRank(A)));
  if (const Op *Imap = A->definedBy(OpKind::Imap))
    return allAxes(*Imap).size() == 1
               ? allAxes(*Imap).front()
               : B.vecConcat(allAxes(*Imap).front(), allAxes(*Imap).back());
  if (const Op *View = A->definedBy(OpKind::SubArray)) {
    Value *Whole = B.shape(View->array());
    Value *Skipped = B.vecLength(View->index().front());
    return B.vecSlice(Whole, Skipped, B.sub(B.vecLength(Whole), Skipped));
  }
  const ShapeSource Source = traceShape(A, ShapeSource::WholeShape);
  return Source.From == A ? nullptr : fromSource(B, Source);
}

static Value *select(Builder &B, Value *A, ValueRange Index) {
  const auto [Root, Axes] = accessRoot(B, A, Index);
  return Root == A && ValueRange(Axes) == Index ? nullptr
                                                : B.select(Root, Axes);
}

/// A SubArray of an array of fixed rank. It hides the rank only in a step of
/// its own, with no prefix.
static Value *subArrayOfFixed(Builder &B, Value *A, ValueRange Prefix,
                              int Rank) {
  if (isVecAxes(Prefix)) {
    if (const std::optional<ValueRange> Known = knownComponents(Prefix[0]))
      return B.subArray(A, *Known, Rank);
    if (Rank != AnyRank)
      return B.subArray(A, spread(B, Prefix, A->Ty.Rank - Rank), Rank);
    return B.subArray(B.subArray(A, {}, AnyRank), Prefix, Rank);
  }
  // Ranks that do not add up follow an Assert that will be rejected.
  const int Left = A->Ty.Rank - static_cast<int>(Prefix.size());
  if (Left < 0 || (Rank != AnyRank && Rank != Left))
    return B.placeholder(Type::array(A->Ty.Element, Rank));
  if (Prefix.empty())
    return Rank == AnyRank ? nullptr : A;
  if (Rank == AnyRank)
    return B.subArray(B.subArray(A, Prefix, Left), {}, AnyRank);
  if (const Op *View = A->definedBy(OpKind::SubArray))
    return B.subArray(View->array(), concatAxes(B, View->index(), Prefix),
                      Rank);
  return nullptr;
}

static Value *subArray(Builder &B, Value *A, ValueRange Prefix, int Rank) {
  if (!A->Ty.isAnyRank())
    return subArrayOfFixed(B, A, Prefix, Rank);
  const std::optional<Values> Known = fixedAxes(Prefix);
  if (Known && Known->empty() && Rank == AnyRank)
    return A;
  if (Value *Fixed = withKnownRank(A); Fixed != A) {
    if (Known || Rank != AnyRank)
      return B.subArray(Fixed, Prefix, Rank);
  } else if (const Op *View = A->definedBy(OpKind::SubArray)) {
    return B.subArray(View->array(), concatAxes(B, View->index(), Prefix),
                      Rank);
  }
  return isVecAxes(Prefix) ? nullptr : B.subArray(A, B.vecMake(Prefix), Rank);
}

Block *reindex(Builder &B, const Block &Body, ValueRange Axes,
               function_ref<void(Values &)> Finish) {
  const Block *Copy = B.open(typesOf(Axes));
  const Values Index =
      isVecAxes(Body.Params)
          ? Values{B.asVec(Copy->Params)}
          : spread(B, Copy->Params, static_cast<int>(Body.Params.size()));
  for (auto [New, Old] : zip(Index, Body.Params))
    inheritName(New, Old);
  Values Results = Cloner(B).inlineBlock(Body, Index);
  if (Finish)
    Finish(Results);
  return B.close(Results);
}

static Value *imap(Builder &B, const Request &R) {
  Block &Body = R.body();
  const ValueRange Outer = R.axes();
  const ValueRange Inner = R.innerAxes();
  const Type Element = Body.result()->Ty;

  const std::optional<Values> FixedOuter = fixedAxes(Outer);
  const std::optional<Values> FixedInner = fixedAxes(Inner);
  const bool IsFixed = FixedOuter && FixedInner;
  const bool IsNested = !FixedInner || !FixedInner->empty();
  const Values NewOuter = IsFixed ? *FixedOuter : Values{B.asVec(Outer)};
  Values NewInner;
  Type NewElement = Type::scalar(Element.Element);
  if (IsNested) {
    NewInner = IsFixed ? *FixedInner : Values{B.asVec(Inner)};
    NewElement = Type::array(
        Element.Element, IsFixed ? static_cast<int>(NewInner.size()) : AnyRank);
  }
  if (ValueRange(NewOuter) == Outer && ValueRange(NewInner) == Inner &&
      NewElement == Element)
    return nullptr;

  Block *Converted = reindex(B, Body, NewOuter, [&](Values &Results) {
    if (IsNested)
      Results[0] = B.subArray(Results[0], {}, NewElement.Rank);
    else if (Element.isArray())
      Results[0] = B.select(Results[0], {});
  });
  return B.subArray(B.imap(NewOuter, NewInner, Converted), {}, R.Types[0].Rank);
}

Value *array(Builder &B, const Request &R) {
  switch (R.Kind) {
  case OpKind::Extent:
    return extent(B, R.array(), R.A.Axis);
  case OpKind::Shape:
    return shape(B, R.array());
  case OpKind::Select:
    return select(B, R.array(), R.index());
  case OpKind::SubArray:
    return subArray(B, R.array(), R.index(), R.Types[0].Rank);
  case OpKind::Imap:
    return imap(B, R);
  default:
    return nullptr;
  }
}

} // namespace arx::fold
