// The meaning of `Memory` and of the primitives that make and read arrays.

#include "Core/Query.h"
#include "Reflect/Evaluator.h"
#include "Reflect/Hoist.h"

using namespace clang;

namespace arx::reflection {

/// Copies, moves and assigns the memory of an `Array`.
bool Evaluator::memoryMember(const Call &C) {
  const auto &Method = llvm::cast<CXXMethodDecl>(C.Callee);
  const std::optional<MemoryType> Memory =
      memoryOf(AST, AST.getCanonicalTagType(Method.getParent()));
  if (!Memory || C.Given.size() != 2)
    return false;
  if (!isa<CXXConstructorDecl>(Method)) {
    store(C.Given[0], load(C.Given[1]));
    S.set(*C.Result, C.Given[0]);
    return true;
  }
  Object &Made = *C.Given[0]->Of;
  if (!Method.getParamDecl(0)->getType()->isRValueReferenceType()) {
    copy(Made, C.Given[1]);
    return true;
  }
  Value *Array = onChoice(C.Given[1], [&](const Place &From) {
    Value *Taken = load(&From);
    if (B.Failed || S.typeOf(*From.Of).Rank == 0)
      return B.Failed ? Taken : B.duplicate(Taken);
    assign(*From.Of, S.nothing());
    return Taken;
  });
  if (B.Failed)
    return true;
  B.withLength(B.shape(Array), Memory->Array.Rank);
  S.set(Made, B.narrow(B.subArray(Array, {}, Memory->Array.Rank)));
  return true;
}

Block *Evaluator::overIndices(Value *Shape, StringRef Within,
                              llvm::function_ref<Values(const Place *)> Body) {
  const Values Axes = B.spread(Shape);
  Value *Rank = B.vecLength(Shape);
  Values Results;
  const State::Trace Done = S.record(typesOf(Axes), [&] {
    Value *Index = B.asVec(B.current()->Params);
    if (isVecAxes(Axes))
      B.knowLength(Index, Rank);
    Object &Holder = S.hold(Index);
    const Mode Outer = B.ShapeMode;
    withoutEffects(Within, [&] { Results = Body(&Holder.Self); });
    B.ShapeMode = Outer;
  });
  Done.Code->Results = Results;
  return Done.Code;
}

/// The array that the function of `stack` or `nest` gives at an index.
Value *Evaluator::cellAt(const Call &C, const Place *Index) {
  const Object &Cell = callBack(C, C.Given.size() - 1, Index);
  return onChoice(regionOf(firstLeaf(&Cell.Self)),
                  [&](const Place &Region) { return arrayAt(Region); });
}

/// An `imap` of arrays. Without `Inner`, their shape is found from the
/// function.
Value *Evaluator::stack(const Call &C, Value *Inner) {
  constexpr llvm::StringLiteral Within =
      "an 'imap', whose elements are made in any order";
  Value *Outer = load(C.Given[0]);
  if (B.Failed)
    return nullptr;
  B.claimValidShape(Outer);
  const unsigned Time = B.now();
  Value *Own = nullptr;
  Block *Body = overIndices(Outer, Within, [&](const Place *Index) {
    Value *Cell = cellAt(C, Index);
    Own = B.Failed ? nullptr : B.shape(Cell);
    return Values{Cell};
  });
  if (B.Failed)
    return nullptr;

  const bool IsGiven = Inner;
  if (!IsGiven)
    Inner = hoist(B, *Body, Time, Own);
  if (IsGiven || !Inner) {
    const auto First = [&] {
      Value *Shape = nullptr;
      withoutEffects(Within, [&] {
        Value *Origin =
            B.vecBuild(B.vecLength(Outer), [&](Value *) { return B.index(0); });
        Value *Cell = cellAt(C, &S.hold(Origin).Self);
        Shape = B.Failed ? Outer : B.shape(Cell);
      });
      return Shape;
    };
    if (!IsGiven)
      Inner = S.choose(B.forAll(B.vecLength(Outer),
                                [&](Value *K) {
                                  return B.lt(B.index(0), B.vecGet(Outer, K));
                                }),
                       First, [&] { return B.placeholderLike(Own); });
    if (B.Failed)
      return nullptr;
    const Values Cell = Body->Results;
    B.reopen(Body);
    B.claimSameShape({Mode::Prove, Tag::Shape, "the arrays in an 'imap'"}, Own,
                     Inner);
    B.close(Cell);
    // Ranks that differ follow an assertion that will be rejected.
    if (B.components(Own) && B.components(Inner) &&
        B.vecLength(Own) != B.vecLength(Inner))
      return B.placeholder(S.typeOf(*C.Result));
  }
  B.claimRankFits(B.add(B.vecLength(Outer), B.vecLength(Inner)));
  if (B.Failed)
    return nullptr;
  B.claimValidShape(B.vecConcat(Outer, Inner));
  return B.imap(B.spread(Outer), B.spread(Inner), Body);
}

void Evaluator::combine(const Call &C) {
  constexpr llvm::StringLiteral Within =
      "a reduction, whose terms are made in any order";
  const auto Flatten = [&](Object &O) {
    Values All;
    forEachLeaf(O, [&](Object &Leaf) {
      if (Leaf.Kind != Form::Number)
        refuse("a reduction of anything but numbers and tuples of them",
               "use 'fold'");
      All.push_back(load(&Leaf.Self));
    });
    return All;
  };
  const auto Fill = [&](Object &O, ValueRange &All) {
    forEachLeaf(O, [&](Object &Leaf) { S.set(Leaf, All.consume_front()); });
    return &O.Self;
  };

  Value *Shape = load(C.Given[0]);
  Object &Start = S.create(C.Result->Ty);
  copy(Start, C.Given[1]);
  const Values Neutral = Flatten(Start);
  if (B.Failed)
    return;
  B.claimValidShape(Shape);
  Block *Body = overIndices(Shape, Within, [&](const Place *Index) {
    return Flatten(callBack(C, 2, Index));
  });

  SmallVector<Type, 4> Types = typesOf(Neutral);
  llvm::append_range(Types, typesOf(Neutral));
  Values Combined;
  const State::Trace Pair = S.record(Types, [&] {
    withoutEffects(Within, [&] {
      ValueRange Params = B.current()->Params;
      const Place *Left = Fill(S.create(Start.Ty), Params);
      const Place *Right = Fill(S.create(Start.Ty), Params);
      Combined = Flatten(callBack(C, 3, {Left, Right}));
    });
  });
  walk(*Pair.Code, [&](const Op &O) {
    if (O.Kind != OpKind::If && O.Kind != OpKind::Assert && !isPure(O.Kind))
      refuse("an operator of 'reduce' that reads an array, loops or recurses",
             "put what it needs in a tuple with each term, or use 'fold'");
  });
  if (B.Failed)
    return;
  Pair.Code->Results = Combined;
  const Values Totals = B.reduce(B.spread(Shape), Neutral, Body, Pair.Code);
  ValueRange Left = Totals;
  Fill(*C.Result, Left);
}

/// The numbers in an initializer list.
Values Evaluator::listed(const Place *List) {
  const Place *Table = follow(List);
  if (Table->Is == Place::Kind::Choice)
    refuse("a choice between braced lists");
  Value *Array = Table->Of ? Table->Of->Held.V : nullptr;
  if (!Array)
    return {};
  if (const Op *Literal = Array->definedBy(OpKind::Literal))
    return Literal->Operands;
  Values All;
  for (int64_t K = 0; K < B.extent(Array, 0)->asInt(); ++K)
    All.push_back(B.select(Array, B.index(K)));
  return All;
}

/// An array from a braced list, or a list of lists.
Value *Evaluator::literal(const Call &C, Type Ty) {
  if (Ty.Rank == 1) {
    const Values All = listed(C.Given[0]);
    return All.empty() ? B.placeholder(Ty) : B.literal(Ty.Element, All);
  }
  const Object *Rows = follow(C.Given[0])->Of;
  if (!Rows)
    return B.placeholder(Ty);
  Values All;
  const size_t Width = listed(&Rows->Parts[0]->Self).size();
  for (const Object *Row : Rows->Parts) {
    const Values Own = listed(&Row->Self);
    if (Own.size() != Width)
      B.error(Tag::Shape, "the rows of this array differ in length");
    llvm::append_range(All, Own);
  }
  return B.tabulate(
      Ty.Element,
      {static_cast<int64_t>(Rows->Parts.size()), static_cast<int64_t>(Width)},
      All);
}

bool Evaluator::arrayPrimitive(const Call &C, StringRef Name) {
  const auto Give = [&](Datum Result) {
    if (!B.Failed)
      S.set(*C.Result,
            Result.V && Result.V->Ty.isArray() ? B.narrow(Result.V) : Result);
    return true;
  };
  const auto ResultType = [&] { return S.typeOf(*C.Result); };

  if (Name == "shape_of") {
    Value *Shape = shapeOf(regionOf(C.Given[0]));
    return Give(&temporary(C.Result->Ty.getNonReferenceType(), Shape).Self);
  }
  if (Name == "element" || Name == "borrow") {
    const bool IsWhole = Name == "element";
    const Place *Region = regionOf(C.Given[0]);
    Value *Shape = shapeOf(Region);
    Value *Index = load(C.Given[1]);
    if (B.Failed)
      return true;
    B.claimWithin(Index, Shape, IsWhole, Indexed);
    const int Rank = IsWhole ? 0 : ResultType().Rank;
    if (Rank != AnyRank && !IsWhole)
      B.claim(
          {B.ShapeMode, Tag::Shape, "the rank"},
          B.eq(B.sub(B.vecLength(Shape), B.vecLength(Index)), B.index(Rank)),
          Twine(Rank));
    return Give(inner(Region, Index, Rank));
  }
  if (Name == "generate") {
    Value *Shape = load(C.Given[0]);
    if (B.Failed)
      return true;
    B.claimValidShape(Shape);
    Block *Body =
        overIndices(Shape, "an 'imap', whose elements are made in any order",
                    [&](const Place *Index) {
                      return Values{load(&callBack(C, 1, Index).Self)};
                    });
    return B.Failed || Give(B.imap(B.spread(Shape), {}, Body));
  }
  if (Name == "stack" || Name == "nest")
    return Give(stack(C, Name == "stack" ? load(C.Given[1]) : nullptr));
  if (Name == "literal")
    return Give(literal(C, ResultType()));
  if (Name == "combine") {
    combine(C);
    return true;
  }
  if (Name == "assign") {
    const Place *To = regionOf(C.Given[0]);
    const Place *From = regionOf(C.Given[1]);
    Value *Shape = shapeOf(To);
    B.claimSameShape({B.ShapeMode, Tag::Shape, "the two sides of '='"}, Shape,
                     shapeOf(From));
    overwrite(To, From);
    return true;
  }
  if (Name == "from_foreign") {
    const Place *Region = regionOf(firstLeaf(C.Given[0]));
    return Give(Region);
  }
  if (Name != "from_pointer" && Name != "from_layout")
    return false;
  B.error(Tag::Unsupported,
          "cannot extract a view of a pointer, whose bounds are not known; "
          "make it in the caller, and pass it in");
  return true;
}

} // namespace arx::reflection
