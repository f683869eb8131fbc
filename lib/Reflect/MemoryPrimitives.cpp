// `Memory`, and the primitives that reach into it.

#include "Reflect/Primitive.h"

using namespace clang;

namespace arx::reflection {

/// Assigns, copies or moves the memory of an `Array`.
void Primitive::memoryMember(const CXXMethodDecl &Method, Type Array) {
  if (!isa<CXXConstructorDecl>(Method)) {
    Value *Given = E.load(C.Given[1]);
    E.onEachChoice(E.ownerAt(C.Given[0], /*ToAssign=*/true),
                   [&](const Place &To) { E.replace(*To.Of, Given); });
    return S.set(*C.Result, C.Given[0]);
  }
  Object &Made = *C.Given[0]->Of;
  const QualType Source = Method.getParamDecl(0)->getType();
  const std::optional<MemoryType> Other =
      memoryOf(E.AST, Source.getNonReferenceType());
  // An array of rank 0 cannot be left empty.
  if (!Source->isRValueReferenceType() || (Other && Other->Array.Rank == 0))
    return E.copy(Made, C.Given[1]);
  Value *Moved =
      E.onChoice(E.ownerAt(C.Given[1], /*ToAssign=*/true),
                 [&](const Place &From) { return E.moveFrom(*From.Of); });
  if (B.Failed)
    return;
  B.withLength(B.shape(Moved), Array.Rank);
  S.set(Made, B.narrow(B.subArray(Moved, {}, Array.Rank)));
}

Datum Primitive::shapeOf() {
  return &S.hold(E.shapeOf(E.regionOf(C.Given[0]))).Self;
}

Datum Primitive::element() {
  const Place *Region = E.regionOf(C.Given[0]);
  B.claimWithin(X[1], E.shapeOf(Region), /*Whole=*/true, E.Indexed);
  return E.inner(Region, X[1], 0);
}

Datum Primitive::borrow() {
  const Place *Region = E.regionOf(C.Given[0]);
  Value *Shape = E.shapeOf(Region);
  B.claimWithin(X[1], Shape, /*Whole=*/false, E.Indexed);
  const int Rank = S.typeOf(*C.Result).Rank;
  if (Rank != AnyRank) {
    Value *Axes = B.vecLength(Shape);
    B.claim({B.ShapeMode, Tag::Shape, "the rank"},
            B.eq(B.sub(Axes, B.vecLength(X[1])), B.index(Rank)), Twine(Rank));
  }
  return E.inner(Region, X[1], Rank);
}

Datum Primitive::assign() {
  const Place *To = E.regionOf(C.Given[0]);
  const Place *From = E.regionOf(C.Given[1]);
  Value *Shape = E.shapeOf(To);
  B.claimSameShape({B.ShapeMode, Tag::Shape, "the two sides of '='"}, Shape,
                   E.shapeOf(From));
  E.overwrite(To, From);
  return {};
}

Datum Primitive::literal() {
  const Type Ty = S.typeOf(*C.Result);
  if (Ty.Rank == 1) {
    const Values All = E.listed(C.Given[0]);
    return All.empty() ? B.placeholder(Ty) : B.literal(Ty.Element, All);
  }
  const Place *List = E.follow(C.Given[0]);
  if (List->Is == Place::Kind::Choice)
    E.refuse("a choice between braced lists");
  const Object *Rows = List->Of;
  if (!Rows)
    return B.placeholder(Ty);
  Values All;
  const size_t Width = E.listed(&Rows->Parts[0]->Self).size();
  for (const Object *Row : Rows->Parts) {
    const Values Own = E.listed(&Row->Self);
    if (Own.size() != Width)
      B.error(Tag::Shape, "the rows of this array differ in length");
    llvm::append_range(All, Own);
  }
  return B.tabulate(
      Ty.Element,
      {static_cast<int64_t>(Rows->Parts.size()), static_cast<int64_t>(Width)},
      All);
}

Datum Primitive::fromForeign() {
  const QualType T = C.Callee.getParamDecl(0)->getType().getNonReferenceType();
  if (!T->isArrayType() && !isStdClass(T, "array"))
    return fromPointer();
  return E.regionOf(E.firstLeaf(C.Given[0]));
}

Datum Primitive::fromPointer() {
  B.error(Tag::Unsupported,
          "cannot extract a view of a pointer, whose bounds are not known; "
          "make it in the caller, and pass it in");
  return {};
}

} // namespace arx::reflection
