// Makes local variables, and binds names to places.

#include "Reflect/Syntax/Syntax.h"
#include "Reflect/Types/Conform.h"
#include "clang/AST/Attr.h"

using namespace clang;

namespace arx::reflection {

static void nameLeaves(Module &M, Object &O, const std::string &Name) {
  if (O.Kind != Form::Record) {
    O.Name = M.save(Name);
    State::name(O.Held.V, O.Name);
    return;
  }
  const CXXRecordDecl *Class = O.Ty->getAsCXXRecordDecl();
  if (!Class || Class->isLambda())
    return;
  for (Object *Base : O.Parts.take_front(Class->getNumBases()))
    nameLeaves(M, *Base, Name);
  for (const auto [Field, Part] :
       zip(Class->fields(), O.Parts.drop_front(Class->getNumBases()))) {
    const StringRef Member = identifierOf(*Field);
    const bool IsHidden = isOurs(*Class) || Member.starts_with("_");
    nameLeaves(M, *Part, IsHidden ? Name : Name + "." + Member.str());
  }
}

void bindName(Context &Cx, const ValueDecl &D, const Place *At) {
  Cx.Top->Locals[&D] = At;
  const StringRef Name = identifierOf(D);
  if (Cx.Top->IsLibrary || D.isImplicit() || Cx.B.Failed)
    return;
  const QualType T = D.getType();
  if (T->isPointerType() && !isFunctionVariable(T) &&
      !T->getPointeeType()->isCharType()) {
    locate(Cx, D.getLocation());
    return refuse(Cx, "the pointer '" + Name + "', whose bounds are not known",
                  "use a View, a Ref or a reference");
  }
  if (At->Is != Place::Kind::Whole || Name.empty())
    return;
  // What a reference refers to keeps the name that it has.
  bool IsNamed = false;
  forEachLeaf(*At->Of, [&](Object &Leaf) { IsNamed |= !Leaf.Name.empty(); });
  if (!IsNamed || isa<BindingDecl>(D))
    nameLeaves(Cx.P.M, *At->Of, Name.str());
}

void declareLocal(Context &Cx, const VarDecl &D) {
  locate(Cx, D.getLocation());
  const QualType T = D.getType();
  if (D.hasGlobalStorage()) {
    if (!D.isUsableInConstantExpressions(Cx.AST) &&
        !D.hasConstantInitialization())
      refuse(Cx, "the static variable '" + identifierOf(D) + "'",
             "make it constexpr, or an ordinary local");
    return;
  }
  if (D.hasAttr<CleanupAttr>())
    return refuse(Cx, "the 'cleanup' attribute", "call the function yourself");
  // Some constants only Clang can compute, such as those that ask
  // `std::is_constant_evaluated`. Those that are used are taken from it then.
  const bool IsConstant = D.isUsableInConstantExpressions(Cx.AST);
  if (IsConstant && !isa<DecompositionDecl>(D) && !T->isReferenceType() &&
      Cx.P.Types.of(T).empty())
    return;

  const Place *At = nullptr;
  if (T->isReferenceType()) {
    const SaveAndRestore Manifestly(Cx.Constants.AreManifest,
                                    Cx.Constants.AreManifest || IsConstant);
    At = place(Cx, *D.getInit());
  } else {
    Object &O = Cx.S.create(T);
    At = &O.Self;
    // Its own initialiser may take its address, as a recursive lambda does.
    Cx.Top->Locals[&D] = At;
    if (IsConstant)
      initialiseConstant(Cx, O, D);
    else if (D.getInit())
      initialise(Cx, O, *D.getInit());
    else if (O.Kind == Form::Owned)
      zeroObject(Cx, O);
  }
  locate(Cx, D.getLocation());
  if (!Cx.P.Types.of(T).empty())
    conform(Cx, {{T, At, "'" + identifierOf(D).str() + "'"}},
            Cx.Top->Around.Names, Mode::Prove,
            [&](const Place *Leaf, const Typed &As, const Refinement &R) {
              if (!T->isReferenceType())
                constrain(Cx, Leaf, As, R);
            });
  bindName(Cx, D, At);

  if (const auto *Parts = dyn_cast<DecompositionDecl>(&D))
    for (const BindingDecl *Binding : Parts->flat_bindings()) {
      if (const VarDecl *Holder = Binding->getHoldingVar())
        Cx.Top->Locals[Holder] = place(Cx, *Holder->getInit());
      bindName(Cx, *Binding, place(Cx, *Binding->getBinding()));
    }
}

} // namespace arx::reflection
