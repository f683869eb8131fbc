// Initialises objects: constructors, braces, closures and C arrays.

#include "Reflect/Syntax/Syntax.h"

using namespace clang;

namespace arx::reflection {

Value *makeTable(Context &Cx, QualType T, ValueRange Elements) {
  const TableType Table = tableOf(Cx.AST, T).value_or(TableType{});
  return Cx.B.tabulate(Table.Element, Table.Extents, Elements);
}

void construct(Context &Cx, const CXXConstructExpr &E, Object &Into) {
  if (Into.Ty->isArrayType()) {
    for (Object *Element : Into.Parts)
      construct(Cx, E, *Element);
    return;
  }
  const CXXConstructorDecl &Constructor = *E.getConstructor();
  if (E.requiresZeroInitialization())
    zeroObject(Cx, Into);
  if (Constructor.isTrivial() && Constructor.isDefaultConstructor()) {
    forEachLeaf(Into, [&](Object &Leaf) {
      if (!Leaf.Held.isSet() &&
          (Leaf.Kind == Form::Owned || isStdClass(Leaf.Ty, "initializer_list")))
        zeroObject(Cx, Leaf);
    });
    return;
  }

  Arguments Given{&Into.Self};
  for (const Expr *Argument : E.arguments())
    Given.push_back(argument(Cx, *Argument));
  locate(Cx, E);
  if (Constructor.isTrivial())
    copyObject(Cx, Into, Given[1]);
  else
    invoke(Cx, {Constructor, Given, nullptr});
}

void initialiseMembers(Context &Cx, const CXXConstructorDecl &Constructor) {
  const CXXRecordDecl &Class = *Constructor.getParent();
  for (const CXXCtorInitializer *Initialiser : Constructor.inits()) {
    const Place *At = Cx.Top->This;
    if (const FieldDecl *Field = Initialiser->getAnyMember()) {
      if (Initialiser->isIndirectMemberInitializer())
        return refuse(Cx, "a member of an anonymous struct");
      At = field(Cx, At, *Field);
    } else if (const clang::Type *Base = Initialiser->getBaseClass()) {
      At = part(Cx, At, positionOfBase(Class, QualType(Base, 0)));
    }
    if (Cx.B.Failed)
      return;
    initialise(Cx, *At->Of, *Initialiser->getInit());
  }
  forEachLeaf(*Cx.Top->This->Of, [&](Object &Leaf) {
    if (!Leaf.Held.isSet() && Leaf.Kind == Form::Owned)
      zeroObject(Cx, Leaf);
  });
}

const StringLiteral *stringIn(const Expr &E) {
  const auto *List = dyn_cast<InitListExpr>(&E);
  return dyn_cast<StringLiteral>(
      (List && List->isStringLiteralInit() ? List->getInit(0) : &E)
          ->IgnoreParens());
}

/// The numbers that `E` gives an object of type `T`. Null stands for zeros.
static void listElements(Context &Cx, const Expr *E, QualType T,
                         Values &Elements) {
  Emitter &B = Cx.B;
  const ConstantArrayType *Array = Cx.AST.getAsConstantArrayType(T);
  if (E && isa<ImplicitValueInitExpr>(E))
    E = nullptr;
  if (!Array) {
    Object &Element = Cx.S.create(T);
    if (E)
      initialise(Cx, Element, *E);
    Elements.push_back(Cx.S.valueOf(Element, Element.Held));
    return;
  }
  const StringLiteral *Text = E ? stringIn(*E) : nullptr;
  const auto *List = dyn_cast_or_null<InitListExpr>(E);
  if (E && !List && !Text)
    return refuse(Cx, *E);
  if (Array->getZExtSize() + Elements.size() > B.Bounds.Terms)
    B.error(Tag::Limit, "this array has over " + Twine(B.Bounds.Terms) +
                            " elements to list; use an arx::Array, or raise "
                            "-fplugin-arg-arrextract-max-terms");
  ArrayRef<Expr *> Rest = List ? List->inits() : ArrayRef<Expr *>();
  for (uint64_t K = 0; K < Array->getZExtSize() && !B.Failed; ++K) {
    if (Text) {
      Elements.push_back(
          B.integer(scalarType(Cx, Array->getElementType()),
                    K < Text->getLength() ? Text->getCodeUnit(K) : 0));
      continue;
    }
    const Expr *Given = !List          ? nullptr
                        : Rest.empty() ? List->getArrayFiller()
                                       : Rest.consume_front();
    // One '#embed' stands for a run of elements.
    if (const auto *Bytes = dyn_cast_or_null<EmbedExpr>(
            Given ? Given->IgnoreParenImpCasts() : nullptr)) {
      for (const IntegerLiteral *Byte : Bytes->underlying_data_elements())
        Elements.push_back(
            B.cast(scalarType(Cx, Array->getElementType()), number(Cx, *Byte)));
      K += Bytes->getDataElementCount() - 1;
      continue;
    }
    listElements(Cx, Given, Array->getElementType(), Elements);
  }
  B.checkSize();
}

void initialiseTable(Context &Cx, const Expr *E, Object &Into) {
  // An element that reads an earlier one must not see what was there before.
  Cx.S.set(Into, {});
  Values Elements;
  if (E)
    listElements(Cx, E, Into.Ty, Elements);
  if (!Cx.B.Failed)
    Cx.S.set(Into, makeTable(Cx, Into.Ty, Elements));
}

const Place *listAt(Context &Cx, const Place *List) {
  const Place *Table = follow(Cx, List);
  return Table->Then ? refusePlace(Cx, "a choice between braced lists", "")
                     : Table;
}

Values listed(Context &Cx, const Place *List) {
  const Place *Table = listAt(Cx, List);
  Value *Array = Table->Of ? Table->Of->Held.V : nullptr;
  if (!Array)
    return {};
  if (const Op *Literal = Array->definedBy(OpKind::Literal))
    return Values(Literal->elements());
  Values All;
  for (int64_t K = 0; K < Cx.B.extent(Array, 0)->asInt(); ++K)
    All.push_back(Cx.B.select(Array, Cx.B.index(K)));
  return All;
}

void initialiseParts(Context &Cx, const Expr &E, ArrayRef<Expr *> Parts,
                     const Expr *Filler, Object &Into) {
  if (isTable(Into))
    return initialiseTable(Cx, Parts.empty() ? nullptr : &E, Into);
  if (Into.Kind != Form::Record)
    return refusePointer(Cx);
  for (const auto [K, Part] : enumerate(Into.Parts)) {
    const Expr *Given = K < Parts.size() ? Parts[K] : Filler;
    if (!Given)
      continue;
    // A default member initialiser sees the object that it belongs to.
    const SaveAndRestore Own(Cx.Top->This, isa<CXXDefaultInitExpr>(Given)
                                               ? &Into.Self
                                               : Cx.Top->This);
    initialise(Cx, *Part, *Given);
  }
}

void initialiseClosure(Context &Cx, const LambdaExpr &E, Object &Into) {
  for (const auto [Part, Capture] : zip(Into.Parts, E.capture_inits()))
    if (Capture)
      initialise(Cx, *Part, *Capture);
  if (!Cx.Top->IsLibrary || !Cx.Top->Around.Names.empty())
    Cx.S.set(*Into.Parts.back(),
             Cx.S.save({.Is = Place::Kind::Scope,
                        .Around = &Cx.Scopes.emplace_back(Cx.Top->Around)}));
}

void copyElements(Context &Cx, const ArrayInitLoopExpr &E, Object &Into) {
  const Place *Source = place(Cx, *E.getCommonExpr()->getSourceExpr());
  if (Into.Kind == Form::Owned)
    return copyObject(Cx, Into, Source);
  Cx.Top->Locals[E.getCommonExpr()] = Source;
  for (const auto [K, Part] : enumerate(Into.Parts)) {
    Cx.Top->Locals[nullptr] =
        &Cx.S.hold(Cx.B.integer(Scalar::U64, static_cast<int64_t>(K))).Self;
    initialise(Cx, *Part, *E.getSubExpr());
  }
}

} // namespace arx::reflection
