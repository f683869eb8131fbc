// Makes and copies objects: constructors, braces, closures and C arrays.

#include "Reflect/Evaluator.h"

using namespace clang;

namespace arx::reflection {

/// A C array of type `T` with these elements in row-major order, or of zeros.
Value *Evaluator::table(QualType T, ValueRange Elements) {
  const TableType Table = tableOf(AST, T).value_or(TableType{});
  return B.tabulate(Table.Element, Table.Extents, Elements);
}

void Evaluator::zero(Object &O) {
  forEachLeaf(O, [&](Object &Leaf) {
    if (Leaf.Kind == Form::Pointer)
      S.set(Leaf, S.nothing());
    else
      S.set(Leaf, S.valueOf(Leaf, {}));
  });
}

/// Initialises `To` as a copy, leaf by leaf.
void Evaluator::copy(Object &To, const Place *From) {
  if (B.Failed)
    return;
  if (To.Kind == Form::Record) {
    for (const auto [K, Part] : llvm::enumerate(To.Parts))
      copy(*Part, part(From, K));
  } else if (isUnset(*From)) {
    return;
  } else if (To.Kind == Form::Pointer) {
    S.set(To, follow(From));
  } else if (To.Kind == Form::Owned) {
    S.set(To, onChoice(regionOf(From), [&](const Place &Region) {
            return B.duplicate(arrayAt(Region));
          }));
  } else {
    S.set(To, load(From));
  }
}

/// Initialises `To` with the very arrays of `From`, which is not used again.
void Evaluator::takeOver(Object &To, const Object &From) {
  for (const auto [Part, Source] : llvm::zip(To.Parts, From.Parts))
    takeOver(*Part, *Source);
  if (From.Held.isSet())
    S.set(To, From.Held);
}

/// A trivial assignment of an object of type `T`.
void Evaluator::copyOver(const Place *To, const Place *From, QualType T) {
  // The source is read first, as it may be part of the target.
  Object &Source = S.create(T.getUnqualifiedType());
  copy(Source, From);
  const auto Write = [&](const auto &Self, const Place *At, Object &O) -> void {
    for (const auto [K, Part] : llvm::enumerate(O.Parts))
      Self(Self, part(At, K), *Part);
    if (B.Failed || !O.Held.isSet())
      return;
    if (O.Kind == Form::Pointer)
      onEachChoice(At, [&](const Place &Leaf) { assign(*Leaf.Of, O.Held); });
    else if (O.Kind == Form::Owned)
      overwrite(regionOf(At), regionOf(&O.Self));
    else
      store(At, O.Held.V);
  };
  Write(Write, To, Source);
}

void Evaluator::construct(const CXXConstructExpr &E, Object &Into) {
  if (Into.Ty->isArrayType()) {
    for (Object *Element : Into.Parts)
      construct(E, *Element);
    return;
  }
  const CXXConstructorDecl &Constructor = *E.getConstructor();
  if (E.requiresZeroInitialization())
    zero(Into);
  if (Constructor.isTrivial() && Constructor.isDefaultConstructor()) {
    forEachLeaf(Into, [&](Object &Leaf) {
      if (!Leaf.Held.isSet() &&
          (Leaf.Kind == Form::Owned || isStdClass(Leaf.Ty, "initializer_list")))
        zero(Leaf);
    });
    return;
  }

  Arguments Given{&Into.Self};
  for (const Expr *Argument : E.arguments())
    Given.push_back(argument(*Argument));
  locate(E);
  if (Constructor.isTrivial())
    copy(Into, Given[1]);
  else
    invoke({Constructor, Given, nullptr});
}

void Evaluator::initialiseMembers(const CXXConstructorDecl &Constructor) {
  const CXXRecordDecl &Class = *Constructor.getParent();
  for (const CXXCtorInitializer *Initialiser : Constructor.inits()) {
    const Place *At = Top->This;
    if (const FieldDecl *Field = Initialiser->getAnyMember()) {
      if (Initialiser->isIndirectMemberInitializer())
        return refuse("a member of an anonymous struct");
      At = field(At, *Field);
    } else if (const clang::Type *Base = Initialiser->getBaseClass()) {
      At = part(At, positionOfBase(Class, QualType(Base, 0)));
    }
    if (B.Failed)
      return;
    initialise(*At->Of, *Initialiser->getInit());
  }
  forEachLeaf(*Top->This->Of, [&](Object &Leaf) {
    if (!Leaf.Held.isSet() && Leaf.Kind == Form::Owned)
      zero(Leaf);
  });
}

const StringLiteral *stringIn(const Expr &E) {
  const auto *List = dyn_cast<InitListExpr>(&E);
  return dyn_cast<StringLiteral>(
      (List && List->isStringLiteralInit() ? List->getInit(0) : &E)
          ->IgnoreParens());
}

/// The numbers that `E` gives an object of type `T`. Null stands for zeros.
void Evaluator::listElements(const Expr *E, QualType T, Values &Elements) {
  const ConstantArrayType *Array = AST.getAsConstantArrayType(T);
  if (E && isa<ImplicitValueInitExpr>(E))
    E = nullptr;
  if (!Array) {
    Object &Element = S.create(T);
    if (E)
      initialise(Element, *E);
    Elements.push_back(S.valueOf(Element, Element.Held));
    return;
  }
  const StringLiteral *Text = E ? stringIn(*E) : nullptr;
  const auto *List = dyn_cast_or_null<InitListExpr>(E);
  if (E && !List && !Text)
    return refuse(*E);
  if (Array->getZExtSize() + Elements.size() > B.Bounds.Terms)
    B.error(Tag::Limit, "this array has over " + Twine(B.Bounds.Terms) +
                            " elements to list; use an arx::Array, or raise "
                            "-fplugin-arg-arrextract-max-terms");
  for (uint64_t K = 0; K < Array->getZExtSize() && !B.Failed; ++K) {
    if (Text) {
      Elements.push_back(
          B.integer(scalarType(Array->getElementType()),
                    K < Text->getLength() ? Text->getCodeUnit(K) : 0));
      continue;
    }
    const Expr *Given = !List                     ? nullptr
                        : K < List->getNumInits() ? List->getInit(K)
                                                  : List->getArrayFiller();
    listElements(Given, Array->getElementType(), Elements);
  }
  B.checkSize();
}

void Evaluator::initialiseTable(const Expr *E, Object &Into) {
  // An element that reads an earlier one must not see what was there before.
  S.set(Into, {});
  Values Elements;
  if (E)
    listElements(E, Into.Ty, Elements);
  if (!B.Failed)
    S.set(Into, table(Into.Ty, Elements));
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

void Evaluator::initialiseParts(const Expr &E, ArrayRef<Expr *> Parts,
                                const Expr *Filler, Object &Into) {
  if (isTable(Into))
    return initialiseTable(Parts.empty() ? nullptr : &E, Into);
  if (Into.Kind != Form::Record)
    return refusePointer();
  for (const auto [K, Part] : llvm::enumerate(Into.Parts)) {
    const Expr *Given = K < Parts.size() ? Parts[K] : Filler;
    if (!Given)
      continue;
    // A default member initialiser sees the object that it belongs to.
    const Place *Outer = Top->This;
    if (isa<CXXDefaultInitExpr>(Given))
      Top->This = &Into.Self;
    initialise(*Part, *Given);
    Top->This = Outer;
  }
}

void Evaluator::closure(const LambdaExpr &E, Object &Into) {
  for (const auto [Part, Capture] : llvm::zip(Into.Parts, E.capture_inits()))
    if (Capture)
      initialise(*Part, *Capture);
  if (!Top->IsLibrary || !Top->Around.Names.empty())
    S.set(*Into.Parts.back(),
          S.save({.Is = Place::Kind::Scope,
                  .Around = &Scopes.emplace_back(Top->Around)}));
}

/// The copy of a C array that a closure or an implicit constructor makes.
void Evaluator::copyElements(const ArrayInitLoopExpr &E, Object &Into) {
  const Place *Source = place(*E.getCommonExpr()->getSourceExpr());
  if (Into.Kind == Form::Owned)
    return copy(Into, Source);
  Top->Locals[E.getCommonExpr()] = Source;
  for (const auto [K, Part] : llvm::enumerate(Into.Parts)) {
    Top->Locals[nullptr] =
        &S.hold(B.integer(Scalar::U64, static_cast<int64_t>(K))).Self;
    initialise(*Part, *E.getSubExpr());
  }
}

} // namespace arx::reflection
