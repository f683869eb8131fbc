// The primitives that run a function at each index of a shape, which is their
// first argument.

#include "Core/Query.h"
#include "Reflect/Hoist.h"
#include "Reflect/Primitive.h"

using namespace clang;

namespace arx::reflection {

constexpr llvm::StringLiteral InImap =
    "an 'imap', whose elements are made in any order";

/// Makes the block that runs at each index.
Block *Primitive::overIndices(StringRef Within,
                              llvm::function_ref<Values(const Place *)> Body) {
  B.claimValidShape(X[0]);
  const Values Axes = B.spread(X[0]);
  Value *Rank = B.vecLength(X[0]);
  Values Results;
  const State::Trace Done = S.record(typesOf(Axes), [&] {
    Value *Index = B.asVec(B.current()->Params);
    if (isVecAxes(Axes))
      B.knowLength(Index, Rank);
    const Place *Holder = &S.hold(Index).Self;
    E.withoutEffects(Within, [&] { Results = Body(Holder); });
  });
  Done.Code->Results = Results;
  return Done.Code;
}

Datum Primitive::generate() {
  Block *Body = overIndices(InImap, [&](const Place *Index) {
    return Values{E.load(&callBack(1, Index).Self)};
  });
  return B.Failed ? nullptr : B.imap(B.spread(X[0]), {}, Body);
}

/// The array that the last argument gives at an index.
Value *Primitive::cellAt(const Place *Index) {
  const Object &Cell = callBack(C.Given.size() - 1, Index);
  return E.onChoice(E.regionOf(E.firstLeaf(&Cell.Self)),
                    [&](const Place &Region) { return E.arrayAt(Region); });
}

/// The block that yields each cell, and the shape of the cell within it.
Block *Primitive::cells(Value *&Shape) {
  return overIndices(InImap, [&](const Place *Index) {
    Value *Cell = cellAt(Index);
    Shape = B.Failed ? nullptr : B.shape(Cell);
    return Values{Cell};
  });
}

/// The shape of the first cell, or zeros if there is none.
Value *Primitive::firstCellShape(Value *Like) {
  Value *Rank = B.vecLength(X[0]);
  Value *Exists = B.forAll(
      Rank, [&](Value *K) { return B.lt(B.index(0), B.vecGet(X[0], K)); });
  const auto First = [&] {
    Value *Cell = nullptr;
    Value *Origin = B.vecBuild(Rank, [&](Value *) { return B.index(0); });
    E.withoutEffects(InImap, [&] { Cell = cellAt(&S.hold(Origin).Self); });
    return B.Failed ? Origin : B.shape(Cell);
  };
  return S.choose(Exists, First, [&] { return B.placeholderLike(Like); });
}

Datum Primitive::ofCells(Block *Body, Value *Inner) {
  Value *Rank = B.vecLength(X[0]);
  B.claimRankFits(B.add(Rank, B.vecLength(Inner)));
  if (B.Failed)
    return {};
  B.claimValidShape(B.vecConcat(X[0], Inner));
  return B.imap(B.spread(X[0]), B.spread(Inner), Body);
}

/// As `ofCells`, claiming that each cell's shape, `Own`, is `Inner`.
Datum Primitive::ofEqualCells(Block *Body, Value *Own, Value *Inner) {
  if (B.Failed)
    return {};
  const Values Cell = Body->Results;
  B.reopen(Body);
  B.claimSameShape({Mode::Prove, Tag::Shape, "the arrays in an 'imap'"}, Own,
                   Inner);
  B.close(Cell);
  // Ranks that differ follow an assertion that will be rejected.
  if (B.components(Own) && B.components(Inner) &&
      B.vecLength(Own) != B.vecLength(Inner))
    return B.placeholder(S.typeOf(*C.Result));
  return ofCells(Body, Inner);
}

Datum Primitive::stack() {
  Value *Own = nullptr;
  Block *Body = cells(Own);
  return ofEqualCells(Body, Own, X[1]);
}

Datum Primitive::nest() {
  Value *Own = nullptr;
  Block *Body = cells(Own);
  if (B.Failed)
    return {};
  if (Value *Inner = hoist(B, *E.Defining->Target, *Body, X[0], Own))
    return ofCells(Body, Inner);
  return ofEqualCells(Body, Own, firstCellShape(Own));
}

Datum Primitive::combine() {
  constexpr llvm::StringLiteral Within =
      "a reduction, whose terms are made in any order";
  const auto Flatten = [&](Object &O) {
    Values All;
    forEachLeaf(O, [&](Object &Leaf) {
      if (Leaf.Kind != Form::Number)
        E.refuse("a reduction of anything but numbers and tuples of them",
                 "use 'fold'");
      All.push_back(E.load(&Leaf.Self));
    });
    return All;
  };
  const auto Fill = [&](Object &O, ValueRange &All) {
    forEachLeaf(O, [&](Object &Leaf) { S.set(Leaf, All.consume_front()); });
    return &O.Self;
  };

  Object &Start = S.create(C.Result->Ty);
  E.copy(Start, C.Given[1]);
  const Values Neutral = Flatten(Start);
  if (B.Failed)
    return {};
  Block *Body = overIndices(
      Within, [&](const Place *Index) { return Flatten(callBack(2, Index)); });

  SmallVector<Type, 4> Types = typesOf(Neutral);
  llvm::append_range(Types, typesOf(Neutral));
  Values Combined;
  const State::Trace Pair = S.record(Types, [&] {
    E.withoutEffects(Within, [&] {
      ValueRange Params = B.current()->Params;
      const Place *Left = Fill(S.create(Start.Ty), Params);
      const Place *Right = Fill(S.create(Start.Ty), Params);
      Combined = Flatten(callBack(3, {Left, Right}));
    });
  });
  walk(*Pair.Code, [&](const Op &O) {
    if (O.Kind != OpKind::If && O.Kind != OpKind::Assert && !isPure(O.Kind))
      E.refuse("an operator of 'reduce' that reads an array, loops or recurses",
               "put what it needs in a tuple with each term, or use 'fold'");
  });
  if (B.Failed)
    return {};
  Pair.Code->Results = Combined;
  const Values Totals = B.reduce(B.spread(X[0]), Neutral, Body, Pair.Code);
  ValueRange Left = Totals;
  Fill(*C.Result, Left);
  return {};
}

} // namespace arx::reflection
