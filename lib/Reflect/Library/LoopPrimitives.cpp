// The primitives that run a function at each index of a shape, which is their
// first argument.

#include "Reflect/Library/Library.h"

namespace arx::reflection {

constexpr llvm::StringLiteral InImap =
    "an 'imap', whose elements are made in any order";

/// Makes the block that runs at each index.
static Block *overIndices(Context &Cx, ValueRange X, StringRef Within,
                          function_ref<Values(const Place *)> Body) {
  Emitter &B = Cx.B;
  B.claimValidShape(X[0]);
  const Values Axes = B.spread(X[0]);
  Value *Rank = B.vecLength(X[0]);
  Values Results;
  const State::Trace Done = Cx.S.record(typesOf(Axes), [&] {
    Value *Index = B.asVec(B.current()->Params);
    if (isVecAxes(Axes))
      B.knowLength(Index, Rank);
    const Place *Holder = &Cx.S.hold(Index).Self;
    withoutEffects(Cx, Within, [&] { Results = Body(Holder); });
  });
  Done.Code->Results = Results;
  return Done.Code;
}

static Datum generate(Context &Cx, const Call &C, ValueRange X) {
  Block *Body = overIndices(Cx, X, InImap, [&](const Place *Index) {
    return Values{load(Cx, &callBack(Cx, C, 1, Index).Self)};
  });
  return Cx.B.Failed ? nullptr : Cx.B.imap(Cx.B.spread(X[0]), {}, Body);
}

/// The array that the last argument gives at an index.
static Value *cellAt(Context &Cx, const Call &C, const Place *Index) {
  const Object &Cell = callBack(Cx, C, C.Given.size() - 1, Index);
  return arrayIn(Cx, firstLeaf(Cx, &Cell.Self));
}

/// The block that yields each cell, and the shape of the cell within it.
static Block *cells(Context &Cx, const Call &C, ValueRange X, Value *&Shape) {
  return overIndices(Cx, X, InImap, [&](const Place *Index) {
    Value *Cell = cellAt(Cx, C, Index);
    Shape = Cx.B.Failed ? nullptr : Cx.B.shape(Cell);
    return Values{Cell};
  });
}

/// The shape of the first cell, or zeros if there is none.
static Value *firstCellShape(Context &Cx, const Call &C, ValueRange X,
                             Value *Like) {
  Emitter &B = Cx.B;
  Value *Rank = B.vecLength(X[0]);
  Value *Exists = B.hasElements(X[0]);
  const auto First = [&] {
    Value *Cell = nullptr;
    Value *Origin = B.vecBuild(Rank, [&](Value *) { return B.index(0); });
    withoutEffects(Cx, InImap,
                   [&] { Cell = cellAt(Cx, C, &Cx.S.hold(Origin).Self); });
    return B.Failed ? Origin : B.shape(Cell);
  };
  return choose(Cx.S, Exists, First, [&] { return B.placeholderLike(Like); });
}

static Datum ofCells(Context &Cx, ValueRange X, Block *Body, Value *Inner) {
  Emitter &B = Cx.B;
  Value *Rank = B.vecLength(X[0]);
  B.claimRankFits(B.add(Rank, B.vecLength(Inner)));
  if (B.Failed)
    return {};
  B.claimValidShape(B.vecConcat(X[0], Inner));
  return B.imap(B.spread(X[0]), B.spread(Inner), Body);
}

/// As `ofCells`, claiming that each cell's shape, `Own`, is `Inner`.
static Datum ofEqualCells(Context &Cx, const Call &C, ValueRange X, Block *Body,
                          Value *Own, Value *Inner) {
  Emitter &B = Cx.B;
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
    return B.placeholder(Cx.S.typeOf(*C.Result));
  return ofCells(Cx, X, Body, Inner);
}

static Datum stack(Context &Cx, const Call &C, ValueRange X) {
  Value *Own = nullptr;
  Block *Body = cells(Cx, C, X, Own);
  return ofEqualCells(Cx, C, X, Body, Own, X[1]);
}

static Datum nest(Context &Cx, const Call &C, ValueRange X) {
  Value *Own = nullptr;
  Block *Body = cells(Cx, C, X, Own);
  if (Cx.B.Failed)
    return {};
  if (Value *Inner = hoist(Cx.B, *Cx.Defining->Target, *Body, X[0], Own))
    return ofCells(Cx, X, Body, Inner);
  return ofEqualCells(Cx, C, X, Body, Own, firstCellShape(Cx, C, X, Own));
}

static Datum combine(Context &Cx, const Call &C, ValueRange X) {
  constexpr llvm::StringLiteral Within =
      "a reduction, whose terms are made in any order";
  const auto Flatten = [&](Object &O) {
    Values All;
    forEachLeaf(O, [&](Object &Leaf) {
      if (Leaf.Kind != Form::Number)
        refuse(Cx, "a reduction of anything but numbers and tuples of them",
               "use 'fold'");
      All.push_back(load(Cx, &Leaf.Self));
    });
    return All;
  };
  const auto Fill = [&](Object &O, ValueRange &All) {
    forEachLeaf(O, [&](Object &Leaf) { Cx.S.set(Leaf, All.consume_front()); });
    return &O.Self;
  };

  Object &Start = Cx.S.create(C.Result->Ty);
  copyObject(Cx, Start, C.Given[1]);
  const Values Neutral = Flatten(Start);
  if (Cx.B.Failed)
    return {};
  Block *Body = overIndices(Cx, X, Within, [&](const Place *Index) {
    return Flatten(callBack(Cx, C, 2, Index));
  });

  SmallVector<Type, 4> Types = typesOf(Neutral);
  append_range(Types, typesOf(Neutral));
  Values Combined;
  const State::Trace Pair = Cx.S.record(Types, [&] {
    withoutEffects(Cx, Within, [&] {
      ValueRange Params = Cx.B.current()->Params;
      const Place *Left = Fill(Cx.S.create(Start.Ty), Params);
      const Place *Right = Fill(Cx.S.create(Start.Ty), Params);
      Combined = Flatten(callBack(Cx, C, 3, {Left, Right}));
    });
  });
  walk(*Pair.Code, [&](const Op &O) {
    if (O.Kind != OpKind::If && O.Kind != OpKind::Assert && !O.is(Trait::Pure))
      refuse(Cx,
             "an operator of 'reduce' that reads an array, loops or recurses",
             "put what it needs in a tuple with each term, or use 'fold'");
  });
  if (Cx.B.Failed)
    return {};
  Pair.Code->Results = Combined;
  const Values Totals =
      Cx.B.reduce(Cx.B.spread(X[0]), Neutral, Body, Pair.Code);
  ValueRange Left = Totals;
  Fill(*C.Result, Left);
  return {};
}

Primitive loopPrimitive(StringRef Name) {
  return llvm::StringSwitch<Primitive>(Name)
      .Case("generate", generate)
      .Case("stack", stack)
      .Case("nest", nest)
      .Case("combine", combine)
      .Default(nullptr);
}

} // namespace arx::reflection
