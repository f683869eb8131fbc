// `Vec`, and the primitives on shapes and indices.

#include "Reflect/Primitive.h"

using namespace clang;

namespace arx::reflection {

bool Primitive::vecMember(const CXXMethodDecl &Method, int Length) {
  const bool Constructs = isa<CXXConstructorDecl>(Method);
  if (!Constructs && identifierOf(Method) != "size" &&
      Method.getOverloadedOperator() != OO_Subscript)
    return false;
  for (const Place *Argument : C.Given.drop_front(Constructs ? 1 : 0))
    X.push_back(E.vecAt(Argument));
  if (B.Failed)
    return true;

  if (Constructs) {
    Object &Made = *C.Given[0]->Of;
    for (Value *&Part : X)
      Part = Part->Ty.isVec() ? Part : B.cast(Scalar::I64, Part);
    S.set(Made,
          X.empty() ? S.valueOf(Made, {}) : B.withLength(B.asVec(X), Length));
  } else if (X.size() == 1) {
    S.set(*C.Result, B.vecLength(X[0]));
  } else {
    Value *Component = B.component(X[0], X[1]);
    S.set(*C.Result,
          Method.isConst()
              ? Datum(Component)
              : Datum(E.componentAt(C.Given[0], X[1], B.vecLength(X[0]))));
  }
  return true;
}

/// What the function of `build` or `every` gives for position `K`.
Value *Primitive::atAxis(Value *K, Scalar Result) {
  if (!K->isConstant())
    B.Positions[K] = X[0];
  Value *V = nullptr;
  E.withoutEffects("a function of an axis",
                   [&] { V = E.load(&callBack(1, &S.hold(K).Self).Self); });
  return B.Failed ? B.integer(Result, 0) : V;
}

Datum Primitive::build() {
  if (!X[0]->definedBy(OpKind::VecLength))
    B.claimRankFits(X[0]);
  return B.vecBuild(X[0], [&](Value *K) { return atAxis(K, Scalar::I64); });
}

Datum Primitive::every() {
  Value *Length = X[0]->definedBy(OpKind::VecLength)
                      ? X[0]
                      : B.binary(OpKind::Max, X[0], B.index(0));
  return B.forAll(Length, [&](Value *K) { return atAxis(K, Scalar::Bool); });
}

Datum Primitive::join() {
  Value *First = B.vecLength(X[0]);
  Value *Second = B.vecLength(X[1]);
  if (First != B.index(0) && Second != B.index(0))
    B.claimRankFits(B.add(First, Second));
  return B.Failed ? nullptr : B.vecConcat(X[0], X[1]);
}

Datum Primitive::slice() { return B.slice(X[0], X[1], X[2]); }

Datum Primitive::elementCount() {
  B.claimValidShape(X[0]);
  return B.vecProduct(X[0]);
}

Datum Primitive::within() {
  B.claimWithin(X[0], X[1], /*Whole=*/false, E.Indexed);
  return {};
}

Datum Primitive::ravel() {
  B.claimValidShape(X[1]);
  B.claimWithin(X[0], X[1], /*Whole=*/true, E.Indexed);
  return B.ravel(X[0], X[1]);
}

Datum Primitive::unravel() {
  B.claimValidShape(X[1]);
  Value *Position = B.vecMake(X[0]);
  B.claimWithin(Position, B.vecMake(B.vecProduct(X[1])), /*Whole=*/true,
                E.Indexed);
  return B.unravel(X[0], X[1]);
}

Datum Primitive::agree() {
  B.claimSameShape({B.ShapeMode, Tag::Shape, text(2).str()}, X[0], X[1]);
  return B.components(X[1]) && !B.components(X[0]) ? X[1] : X[0];
}

} // namespace arx::reflection
