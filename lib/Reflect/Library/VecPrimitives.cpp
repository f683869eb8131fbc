// `Vec`, and the primitives on shapes and indices.

#include "Reflect/Library/Library.h"

using namespace clang;

namespace arx::reflection {

bool vecMember(Context &Cx, const Call &C, const CXXMethodDecl &Method,
               int Length) {
  Emitter &B = Cx.B;
  const bool Constructs = isa<CXXConstructorDecl>(Method);
  if (!Constructs && identifierOf(Method) != "size" &&
      Method.getOverloadedOperator() != OO_Subscript)
    return false;
  Values X;
  for (const Place *Argument : C.Given.drop_front(Constructs ? 1 : 0))
    X.push_back(vecAt(Cx, Argument));
  if (B.Failed)
    return true;

  if (Constructs) {
    Object &Made = *C.Given[0]->Of;
    for (Value *&Part : X)
      Part = Part->Ty.isVec() ? Part : B.cast(Scalar::I64, Part);
    Cx.S.set(Made, X.empty() ? Cx.S.valueOf(Made, {})
                             : B.withLength(B.asVec(X), Length));
  } else if (X.size() == 1) {
    Cx.S.set(*C.Result, B.vecLength(X[0]));
  } else {
    Value *Component = B.component(X[0], X[1]);
    Cx.S.set(*C.Result,
             Method.isConst()
                 ? Datum(Component)
                 : Datum(componentAt(Cx, C.Given[0], X[1], B.vecLength(X[0]))));
  }
  return true;
}

/// What the function of `build` or `every` gives for position `K`.
static Value *atAxis(Context &Cx, const Call &C, ValueRange X, Value *K,
                     Scalar Result) {
  if (!K->isConstant())
    Cx.B.Positions[K] = X[0];
  Value *V = nullptr;
  withoutEffects(Cx, "a function of an axis", [&] {
    V = load(Cx, &callBack(Cx, C, 1, &Cx.S.hold(K).Self).Self);
  });
  return Cx.B.Failed ? Cx.B.integer(Result, 0) : V;
}

static Datum build(Context &Cx, const Call &C, ValueRange X) {
  if (!X[0]->definedBy(OpKind::VecLength))
    Cx.B.claimRankFits(X[0]);
  return Cx.B.vecBuild(
      X[0], [&](Value *K) { return atAxis(Cx, C, X, K, Scalar::I64); });
}

static Datum every(Context &Cx, const Call &C, ValueRange X) {
  Value *Length = X[0]->definedBy(OpKind::VecLength)
                      ? X[0]
                      : Cx.B.binary(OpKind::Max, X[0], Cx.B.index(0));
  return Cx.B.forAll(
      Length, [&](Value *K) { return atAxis(Cx, C, X, K, Scalar::Bool); });
}

static Datum join(Context &Cx, const Call &, ValueRange X) {
  Emitter &B = Cx.B;
  Value *First = B.vecLength(X[0]);
  Value *Second = B.vecLength(X[1]);
  if (First != B.index(0) && Second != B.index(0))
    B.claimRankFits(B.add(First, Second));
  return B.Failed ? nullptr : B.vecConcat(X[0], X[1]);
}

static Datum slice(Context &Cx, const Call &, ValueRange X) {
  Emitter &B = Cx.B;
  const Demand D{B.ShapeMode, Tag::Shape, "a run of axes"};
  B.claim(D, B.le(B.index(0), X[1]), "within the rank");
  B.claim(D, B.le(B.index(0), X[2]), "within the rank");
  B.claim(D, B.le(X[2], B.sub(B.vecLength(X[0]), X[1])), "within the rank");
  return B.vecSlice(X[0], X[1], X[2]);
}

static Datum elementCount(Context &Cx, const Call &, ValueRange X) {
  Cx.B.claimValidShape(X[0]);
  return Cx.B.vecProduct(X[0]);
}

static Datum within(Context &Cx, const Call &, ValueRange X) {
  Cx.B.claimWithin(X[0], X[1], /*Whole=*/false, Cx.Indexed);
  return {};
}

static Datum ravel(Context &Cx, const Call &, ValueRange X) {
  Cx.B.claimValidShape(X[1]);
  Cx.B.claimWithin(X[0], X[1], /*Whole=*/true, Cx.Indexed);
  return Cx.B.ravel(X[0], X[1]);
}

static Datum unravel(Context &Cx, const Call &, ValueRange X) {
  Emitter &B = Cx.B;
  B.claimValidShape(X[1]);
  Value *Position = B.vecMake(X[0]);
  B.claimWithin(Position, B.vecMake(B.vecProduct(X[1])), /*Whole=*/true,
                Cx.Indexed);
  return B.unravel(X[0], X[1]);
}

static Datum agree(Context &Cx, const Call &C, ValueRange X) {
  Cx.B.claimSameShape({Cx.B.ShapeMode, Tag::Shape, textOf(Cx, C, 2).str()},
                      X[0], X[1]);
  return Cx.B.components(X[1]) && !Cx.B.components(X[0]) ? X[1] : X[0];
}

Primitive vecPrimitive(StringRef Name) {
  return llvm::StringSwitch<Primitive>(Name)
      .Case("build", build)
      .Case("every", every)
      .Case("join", join)
      .Case("slice", slice)
      .Case("within", within)
      .Case("ravel", ravel)
      .Case("unravel", unravel)
      .Case("agree", agree)
      .Case("element_count", elementCount)
      .Default(nullptr);
}

} // namespace arx::reflection
