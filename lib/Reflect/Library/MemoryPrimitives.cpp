// `Memory`, and the primitives that reach into it.

#include "Reflect/Library/Library.h"
#include "Reflect/Syntax/Syntax.h"

using namespace clang;

namespace arx::reflection {

void memoryMember(Context &Cx, const Call &C, const CXXMethodDecl &Method,
                  Type Array) {
  if (!isa<CXXConstructorDecl>(Method)) {
    Value *Given = load(Cx, C.Given[1]);
    onEachChoice(Cx, ownerAt(Cx, C.Given[0], /*ToAssign=*/true),
                 [&](const Place &To) { replaceArray(Cx, *To.Of, Given); });
    return Cx.S.set(*C.Result, C.Given[0]);
  }
  Object &Made = *C.Given[0]->Of;
  const QualType Source = Method.getParamDecl(0)->getType();
  const std::optional<MemoryType> Other =
      memoryOf(Cx.AST, Source.getNonReferenceType());
  // An array of rank 0 cannot be left empty.
  if (!Source->isRValueReferenceType() || (Other && Other->Array.Rank == 0))
    return copyObject(Cx, Made, C.Given[1]);
  Value *Moved =
      onChoice(Cx, ownerAt(Cx, C.Given[1], /*ToAssign=*/true),
               [&](const Place &From) { return moveFrom(Cx, *From.Of); });
  if (Cx.B.Failed)
    return;
  Cx.B.withLength(Cx.B.shape(Moved), Array.Rank);
  Cx.S.set(Made, Cx.B.narrow(Cx.B.subArray(Moved, {}, Array.Rank)));
}

static Datum shapeOfMemory(Context &Cx, const Call &C, ValueRange) {
  return &Cx.S.hold(shapeOf(Cx, regionOf(Cx, C.Given[0]))).Self;
}

static Datum element(Context &Cx, const Call &C, ValueRange X) {
  const Place *Region = regionOf(Cx, C.Given[0]);
  Cx.B.claimWithin(X[1], shapeOf(Cx, Region), /*Whole=*/true, Cx.Indexed);
  return inner(Cx, Region, X[1], 0);
}

static Datum borrow(Context &Cx, const Call &C, ValueRange X) {
  Emitter &B = Cx.B;
  const Place *Region = regionOf(Cx, C.Given[0]);
  Value *Shape = shapeOf(Cx, Region);
  B.claimWithin(X[1], Shape, /*Whole=*/false, Cx.Indexed);
  const int Rank = Cx.S.typeOf(*C.Result).Rank;
  if (Rank != AnyRank) {
    Value *Axes = B.vecLength(Shape);
    B.claim({B.ShapeMode, Tag::Shape, "the rank"},
            B.eq(B.sub(Axes, B.vecLength(X[1])), B.index(Rank)), Twine(Rank));
  }
  return inner(Cx, Region, X[1], Rank);
}

static Datum assignElements(Context &Cx, const Call &C, ValueRange) {
  const Place *To = regionOf(Cx, C.Given[0]);
  const Place *From = regionOf(Cx, C.Given[1]);
  Value *Shape = shapeOf(Cx, To);
  Cx.B.claimSameShape({Cx.B.ShapeMode, Tag::Shape, "the two sides of '='"},
                      Shape, shapeOf(Cx, From));
  overwrite(Cx, To, From);
  return {};
}

static Datum literal(Context &Cx, const Call &C, ValueRange) {
  const Type Ty = Cx.S.typeOf(*C.Result);
  if (Ty.Rank == 1) {
    const Values All = listed(Cx, C.Given[0]);
    return All.empty() ? Cx.B.placeholder(Ty) : Cx.B.literal(Ty.Element, All);
  }
  const Object *Rows = listAt(Cx, C.Given[0])->Of;
  if (!Rows)
    return Cx.B.placeholder(Ty);
  Values All;
  const size_t Width = listed(Cx, &Rows->Parts[0]->Self).size();
  for (const Object *Row : Rows->Parts) {
    const Values Own = listed(Cx, &Row->Self);
    if (Own.size() != Width)
      Cx.B.error(Tag::Shape, "the rows of this array differ in length");
    append_range(All, Own);
  }
  return Cx.B.tabulate(
      Ty.Element,
      {static_cast<int64_t>(Rows->Parts.size()), static_cast<int64_t>(Width)},
      All);
}

static Datum fromPointer(Context &Cx, const Call &, ValueRange) {
  Cx.B.error(Tag::Unsupported,
             "cannot extract a view of a pointer, whose bounds are not known; "
             "make it in the caller, and pass it in");
  return {};
}

static Datum fromForeign(Context &Cx, const Call &C, ValueRange X) {
  const QualType T = C.Callee.getParamDecl(0)->getType().getNonReferenceType();
  if (!T->isArrayType() && !isStdClass(T, "array"))
    return fromPointer(Cx, C, X);
  return regionOf(Cx, firstLeaf(Cx, C.Given[0]));
}

Primitive memoryPrimitive(StringRef Name) {
  return llvm::StringSwitch<Primitive>(Name)
      .Case("element", element)
      .Case("borrow", borrow)
      .Case("assign", assignElements)
      .Case("literal", literal)
      .Case("shape_of", shapeOfMemory)
      .Case("from_foreign", fromForeign)
      .Case("from_pointer", fromPointer)
      .Case("from_layout", fromPointer)
      .Default(nullptr);
}

} // namespace arx::reflection
