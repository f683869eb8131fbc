// Picks the primitive that a call names, and gives it its arguments.

#include "Reflect/Primitive.h"
#include "llvm/ADT/StringSwitch.h"

using namespace clang;

namespace arx::reflection {

StringRef Primitive::text(unsigned Argument) {
  const Place *At = E.follow(C.Given[Argument]);
  if (At->Is != Place::Kind::Text)
    E.refuse("a message that is not a string literal");
  return At->Text;
}

/// Finds `detail::call<T>(f, ...)` in the body of a primitive.
static const FunctionDecl *callOf(const Stmt *S, const ParmVarDecl &F) {
  if (!S)
    return nullptr;
  if (const auto *Call = dyn_cast<CallExpr>(S);
      Call && Call->getDirectCallee() &&
      identifierOf(*Call->getDirectCallee()) == "call")
    if (const auto *Use =
            dyn_cast<DeclRefExpr>(Call->getArg(0)->IgnoreImplicit());
        Use && Use->getDecl() == &F)
      return Call->getDirectCallee();
  for (const Stmt *Child : S->children())
    if (const FunctionDecl *Found = callOf(Child, F))
      return Found;
  return nullptr;
}

Object &Primitive::callBack(unsigned Argument, ArrayRef<const Place *> With) {
  const FunctionDecl *Caller =
      callOf(C.Callee.getBody(), *C.Callee.getParamDecl(Argument));
  if (!Caller) {
    E.refuse("headers that are not those of this plugin",
             "install both from one release");
    return S.hold(B.index(0));
  }
  Arguments Given{C.Given[Argument]};
  llvm::append_range(Given, With);
  Object &Result = S.create(Caller->getReturnType());
  E.invoke({*Caller, Given, &Result});
  return Result;
}

Datum Primitive::need() {
  // In the order of `arx::detail::Fault`.
  constexpr Tag Faults[] = {Tag::Bounds, Tag::Shape, Tag::Division,
                            Tag::Contract};
  const Tag Kind = Faults[X[0]->Bits % std::size(Faults)];
  B.claim({Kind == Tag::Shape ? B.ShapeMode : Mode::Prove, Kind, text(2).str()},
          X[1], text(3));
  return {};
}

Datum Primitive::known() {
  // A caller may know more, take the other path, and so not prove what this one
  // needs. That is then no part of the precondition.
  if (!X[0]->isConstant() && B.ShapeMode == Mode::Require &&
      E.P.isOutlined(*E.Outermost->Of))
    B.ShapeMode = Mode::Guard;
  return B.boolean(X[0] == B.boolean(true));
}

Datum Primitive::maximum() {
  return B.binary(isFloat(X[0]->Ty.Element) ? OpKind::Maximum : OpKind::Max,
                  X[0], X[1]);
}

Datum Primitive::minimum() {
  return B.binary(isFloat(X[0]->Ty.Element) ? OpKind::Minimum : OpKind::Min,
                  X[0], X[1]);
}

bool Primitive::evaluate() {
  if (const auto *Method = dyn_cast<CXXMethodDecl>(&C.Callee)) {
    const QualType Class = E.AST.getCanonicalTagType(Method->getParent());
    if (const std::optional<int> Length = vecLengthOf(Class))
      return vecMember(*Method, *Length);
    const std::optional<MemoryType> Memory = memoryOf(E.AST, Class);
    if (Memory && C.Given.size() == 2) {
      memoryMember(*Method, Memory->Array);
      return true;
    }
    // What `absurd()` converts to is never used.
    return identifierOf(*Method->getParent()) == "Never";
  }

  using Meaning = Datum (Primitive::*)();
  const Meaning Run = llvm::StringSwitch<Meaning>(identifierOf(C.Callee))
                          .Case("need", &Primitive::need)
                          .Case("known", &Primitive::known)
                          .Case("maximum", &Primitive::maximum)
                          .Case("minimum", &Primitive::minimum)
                          .Case("build", &Primitive::build)
                          .Case("every", &Primitive::every)
                          .Case("join", &Primitive::join)
                          .Case("slice", &Primitive::slice)
                          .Case("within", &Primitive::within)
                          .Case("ravel", &Primitive::ravel)
                          .Case("unravel", &Primitive::unravel)
                          .Case("agree", &Primitive::agree)
                          .Case("element", &Primitive::element)
                          .Case("borrow", &Primitive::borrow)
                          .Case("assign", &Primitive::assign)
                          .Case("literal", &Primitive::literal)
                          .Case("generate", &Primitive::generate)
                          .Case("stack", &Primitive::stack)
                          .Case("nest", &Primitive::nest)
                          .Case("combine", &Primitive::combine)
                          .Case("element_count", &Primitive::elementCount)
                          .Case("shape_of", &Primitive::shapeOf)
                          .Case("from_foreign", &Primitive::fromForeign)
                          .Case("from_pointer", &Primitive::fromPointer)
                          .Case("from_layout", &Primitive::fromPointer)
                          .Default(nullptr);
  if (!Run || !isInOurNamespace(C.Callee, "primitive"))
    return false;

  for (const auto [Param, At] : llvm::zip(C.Callee.parameters(), C.Given)) {
    const QualType T = Param->getType().getNonReferenceType();
    X.push_back(scalarOf(E.AST, T) || vecLengthOf(T) ? E.load(At) : nullptr);
  }
  const bool IsOutermost = E.Pure.Within.empty();
  if (IsOutermost)
    E.BeforeBarrier = B.current();
  Datum Result = B.Failed ? Datum() : (this->*Run)();
  if (IsOutermost)
    E.BeforeBarrier = nullptr;
  if (B.Failed || !Result.isSet())
    return true;
  if (Result.V && Result.V->Ty.isVec())
    Result =
        B.withLength(Result.V, vecLengthOf(C.Result->Ty).value_or(AnyRank));
  else if (Result.V && Result.V->Ty.isArray())
    Result = B.narrow(Result.V);
  S.set(*C.Result, Result);
  return true;
}

} // namespace arx::reflection
