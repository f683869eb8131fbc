// The meaning of `Vec` and of the primitives on shapes and indices.

#include "Reflect/Evaluator.h"

using namespace clang;

namespace arx::reflection {

StringRef Evaluator::text(const Place *At) {
  At = follow(At);
  if (At->Is == Place::Kind::Whole)
    At = follow(At);
  if (At->Is != Place::Kind::Text)
    refuse("a message that is not a string literal");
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

Object &Evaluator::callBack(const Call &C, unsigned Which,
                            ArrayRef<const Place *> With) {
  const FunctionDecl *Caller =
      callOf(C.Callee.getBody(), *C.Callee.getParamDecl(Which));
  if (!Caller) {
    refuse("headers that are not those of this plugin",
           "install both from one release");
    return S.hold(B.index(0));
  }
  Arguments Given{C.Given[Which]};
  llvm::append_range(Given, With);
  Object &Result = S.create(Caller->getReturnType());
  invoke({*Caller, Given, &Result});
  return Result;
}

bool Evaluator::vecMember(const Call &C) {
  const auto &Method = llvm::cast<CXXMethodDecl>(C.Callee);
  const std::optional<int> Length =
      vecLengthOf(AST.getCanonicalTagType(Method.getParent()));
  if (!Length)
    return false;

  if (isa<CXXConstructorDecl>(Method)) {
    Object &Made = *C.Given[0]->Of;
    Values Parts;
    for (const Place *Argument : C.Given.drop_front())
      Parts.push_back(vecAt(Argument));
    if (B.Failed)
      return true;
    for (Value *&Part : Parts)
      Part = Part->Ty.isVec() ? Part : B.cast(Scalar::I64, Part);
    S.set(Made, Parts.empty() ? S.valueOf(Made, {})
                              : B.withLength(B.asVec(Parts), *Length));
    return true;
  }
  if (identifierOf(Method) == "size") {
    Value *V = load(C.Given[0]);
    if (!B.Failed)
      S.set(*C.Result, B.vecLength(V));
    return true;
  }
  if (Method.getOverloadedOperator() != OO_Subscript)
    return false;
  Value *V = load(C.Given[0]);
  Value *K = load(C.Given[1]);
  if (B.Failed)
    return true;
  Value *Component = B.component(V, K);
  if (Method.isConst())
    S.set(*C.Result, Component);
  else
    S.set(*C.Result, mapChoice(C.Given[0], [&](const Place &Vec) {
      return S.save({.Is = Place::Kind::Component, .Of = Vec.Of, .Index = K});
    }));
  return true;
}

void Evaluator::need(const Call &C) {
  constexpr Tag Faults[] = {Tag::Bounds, Tag::Shape, Tag::Division,
                            Tag::Contract};
  Value *Fault = load(C.Given[0]);
  Value *Holds = load(C.Given[1]);
  const StringRef Subject = text(C.Given[2]);
  const StringRef Wanted = text(C.Given[3]);
  if (B.Failed)
    return;
  const Tag Kind =
      Faults[std::min<uint64_t>(Fault->Bits, std::size(Faults) - 1)];
  B.claim({Kind == Tag::Shape ? B.ShapeMode : Mode::Prove, Kind, Subject.str()},
          Holds, Wanted);
}

bool Evaluator::vecPrimitive(const Call &C, StringRef Name) {
  if (Name == "need") {
    need(C);
    return true;
  }
  if (!llvm::is_contained({"known", "build", "every", "join", "slice",
                           "element_count", "within", "ravel", "unravel",
                           "agree", "maximum", "minimum"},
                          Name))
    return false;

  // All but a function or a text is a number or a vector.
  Values X;
  for (const auto [Param, At] : llvm::zip(C.Callee.parameters(), C.Given))
    if (const QualType T = Param->getType().getNonReferenceType();
        scalarOf(AST, T) || vecLengthOf(T))
      X.push_back(load(At));
  if (B.Failed)
    return true;
  const auto At = [&](Value *K) {
    Value *Result = nullptr;
    if (!K->isConstant())
      B.Positions[K] = X[0];
    withoutEffects("a function of an axis", [&] {
      Result = load(&callBack(C, 1, &temporary(AST.LongTy, K).Self).Self);
    });
    return B.Failed ? B.integer(Name == "every" ? Scalar::Bool : Scalar::I64, 0)
                    : Result;
  };

  Value *Result = nullptr;
  if (Name == "known") {
    Result = B.boolean(X[0] == B.boolean(true));
  } else if (Name == "maximum" || Name == "minimum") {
    const bool IsFloat = isFloat(X[0]->Ty.Element);
    Result =
        B.binary(Name == "maximum" ? (IsFloat ? OpKind::Maximum : OpKind::Max)
                                   : (IsFloat ? OpKind::Minimum : OpKind::Min),
                 X[0], X[1]);
  } else if (Name == "build") {
    if (!X[0]->definedBy(OpKind::VecLength))
      B.claimRankFits(X[0]);
    Result = B.vecBuild(X[0], At);
  } else if (Name == "every") {
    Result = B.forAll(X[0]->definedBy(OpKind::VecLength)
                          ? X[0]
                          : B.binary(OpKind::Max, X[0], B.index(0)),
                      At);
  } else if (Name == "join") {
    Value *First = B.vecLength(X[0]);
    Value *Second = B.vecLength(X[1]);
    if (First != B.index(0) && Second != B.index(0))
      B.claimRankFits(B.add(First, Second));
    Result = B.Failed ? X[0] : B.vecConcat(X[0], X[1]);
  } else if (Name == "slice") {
    Result = B.slice(X[0], X[1], X[2]);
  } else if (Name == "element_count") {
    B.claimValidShape(X[0]);
    Result = B.vecProduct(X[0]);
  } else if (Name == "within") {
    B.claimWithin(X[0], X[1], false, Indexed);
  } else if (Name == "ravel") {
    B.claimValidShape(X[1]);
    B.claimWithin(X[0], X[1], true, Indexed);
    Result = B.ravel(X[0], X[1]);
  } else if (Name == "unravel") {
    B.claimValidShape(X[1]);
    B.claimWithin(B.vecMake(X[0]), B.vecMake(B.vecProduct(X[1])), true,
                  Indexed);
    Result = B.unravel(X[0], X[1]);
  } else {
    B.claimSameShape({B.ShapeMode, Tag::Shape, text(C.Given[2]).str()}, X[0],
                     X[1]);
    Result = B.components(X[1]) && !B.components(X[0]) ? X[1] : X[0];
  }
  if (Result && Result->Ty.isVec())
    Result = B.withLength(Result, vecLengthOf(C.Result->Ty).value_or(AnyRank));
  if (Result)
    S.set(*C.Result, Result);
  return true;
}

} // namespace arx::reflection
