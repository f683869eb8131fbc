// Picks the primitive that a call names, and gives it its arguments.

#include "Reflect/Library/Library.h"
#include "Reflect/Syntax/Syntax.h"

using namespace clang;

namespace arx::reflection {

StringRef textOf(Context &Cx, const Call &C, unsigned Argument) {
  const Place *At = follow(Cx, C.Given[Argument]);
  if (At->Is != Place::Kind::Text)
    refuse(Cx, "a message that is not a string literal");
  return At->Text;
}

Object &callBack(Context &Cx, const Call &C, unsigned Argument,
                 ArrayRef<const Place *> With) {
  // The primitive's body has a `detail::call<T>(f, ...)` for it.
  const auto CallsIt = [&](const Stmt &S) {
    if (!calleeOf(&S) || identifierOf(*calleeOf(&S)) != "call")
      return false;
    const auto *Use =
        dyn_cast<DeclRefExpr>(cast<CallExpr>(S).getArg(0)->IgnoreImplicit());
    return Use && Use->getDecl() == C.Callee.getParamDecl(Argument);
  };
  const FunctionDecl *Caller = calleeOf(findNode(C.Callee.getBody(), CallsIt));
  if (!Caller) {
    refuse(Cx, "headers that are not those of this plugin",
           "install both from one release");
    return Cx.S.hold(Cx.B.index(0));
  }
  Arguments Given{C.Given[Argument]};
  append_range(Given, With);
  Object &Result = Cx.S.create(Caller->getReturnType());
  invoke(Cx, {*Caller, Given, &Result});
  return Result;
}

static Datum need(Context &Cx, const Call &C, ValueRange X) {
  // In the order of `arx::detail::Fault`.
  constexpr Tag Faults[] = {Tag::Bounds, Tag::Shape, Tag::Division,
                            Tag::Contract};
  const Tag Kind = Faults[X[0]->Bits % std::size(Faults)];
  Cx.B.claim({Kind == Tag::Shape ? Cx.B.ShapeMode : Mode::Prove, Kind,
              textOf(Cx, C, 2).str()},
             X[1], textOf(Cx, C, 3));
  return {};
}

static Datum known(Context &Cx, const Call &, ValueRange X) {
  // A caller may know more, take the other path, and so not prove what this one
  // needs. That is then no part of the precondition.
  if (!X[0]->isConstant() && Cx.B.ShapeMode == Mode::Require &&
      Cx.P.isOutlined(*Cx.Outermost->Of))
    Cx.B.ShapeMode = Mode::Guard;
  return Cx.B.boolean(X[0] == Cx.B.boolean(true));
}

template <OpKind OfFloats, OpKind OfIntegers>
static Datum extreme(Context &Cx, const Call &, ValueRange X) {
  return Cx.B.binary(isFloat(X[0]->Ty.Element) ? OfFloats : OfIntegers, X[0],
                     X[1]);
}

static Primitive scalarPrimitive(StringRef Name) {
  return llvm::StringSwitch<Primitive>(Name)
      .Case("need", need)
      .Case("known", known)
      .Case("maximum", extreme<OpKind::Maximum, OpKind::Max>)
      .Case("minimum", extreme<OpKind::Minimum, OpKind::Min>)
      .Default(nullptr);
}

bool primitive(Context &Cx, const Call &C) {
  if (const auto *Method = dyn_cast<CXXMethodDecl>(&C.Callee)) {
    const QualType Class = Cx.AST.getCanonicalTagType(Method->getParent());
    if (isOurClass(Class, "Vec"))
      return vecMember(Cx, C, *Method, vecLengthOf(Class));
    const std::optional<MemoryType> Memory = memoryOf(Cx.AST, Class);
    if (Memory && C.Given.size() == 2) {
      memoryMember(Cx, C, *Method, Memory->Array);
      return true;
    }
    // What `absurd()` converts to is never used.
    return identifierOf(*Method->getParent()) == "Never";
  }

  const StringRef Name = identifierOf(C.Callee);
  Primitive Run = nullptr;
  for (const auto Find :
       {scalarPrimitive, vecPrimitive, memoryPrimitive, loopPrimitive})
    Run = Run ? Run : Find(Name);
  if (!Run || !isInOurNamespace(C.Callee, "primitive"))
    return false;

  Values X;
  for (const auto [Param, At] : zip(C.Callee.parameters(), C.Given)) {
    const QualType T = Param->getType().getNonReferenceType();
    const bool IsValue = scalarOf(Cx.AST, T) || isOurClass(T, "Vec");
    X.push_back(IsValue ? load(Cx, At) : nullptr);
  }
  Datum Result;
  if (!Cx.B.Failed)
    whileUnchanged(Cx, [&] { Result = Run(Cx, C, X); });
  if (Cx.B.Failed || !Result.isSet())
    return true;
  if (Result.V && Result.V->Ty.isVec())
    Result = Cx.B.withLength(Result.V, vecLengthOf(C.Result->Ty));
  else if (Result.V && Result.V->Ty.isArray())
    Result = Cx.B.narrow(Result.V);
  Cx.S.set(*C.Result, Result);
  return true;
}

} // namespace arx::reflection
