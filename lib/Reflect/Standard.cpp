// The functions of the standard library that are given their meaning directly,
// since their bodies use pointers or would hide a simple operation from the
// prover.

#include "Reflect/Standard.h"
#include "Reflect/Evaluator.h"

using namespace clang;

namespace arx::reflection {

bool isEmptyStdArray(QualType T) {
  return isStdClass(T, "array") &&
         cast<ClassTemplateSpecializationDecl>(T->getAsCXXRecordDecl())
             ->getTemplateArgs()[1]
             .getAsIntegral()
             .isZero();
}

/// The user's own `swap`, if the library's code in `S` ends up calling one.
static const FunctionDecl *
ownSwapIn(const Stmt *S, llvm::DenseSet<const FunctionDecl *> &Seen) {
  if (!S)
    return nullptr;
  for (const Stmt *Child : S->children())
    if (const FunctionDecl *Found = ownSwapIn(Child, Seen))
      return Found;
  const auto *Call = dyn_cast<CallExpr>(S);
  const FunctionDecl *Callee = Call ? Call->getDirectCallee() : nullptr;
  if (!Callee || !Seen.insert(Callee).second)
    return nullptr;
  if (isLibrary(*Callee))
    return ownSwapIn(Callee->getBody(), Seen);
  return identifierOf(*Callee) == "swap" ? Callee : nullptr;
}

/// Whether `Swap` takes two `T`s as they are, and gives nothing.
static bool swapsPlainly(const FunctionDecl &Swap, QualType T) {
  return Swap.getReturnType()->isVoidType() && Swap.getNumParams() == 2 &&
         llvm::all_of(Swap.parameters(), [&](const ParmVarDecl *Param) {
           return Param->getType()->isReferenceType() &&
                  ASTContext::hasSameUnqualifiedType(
                      Param->getType().getNonReferenceType(), T);
         });
}

/// A member of a `std::array` that holds the C array `Table`.
bool Evaluator::arrayMember(const Call &C, QualType Table) {
  const StringRef Name = identifierOf(C.Callee);
  const ConstantArrayType *Sized = AST.getAsConstantArrayType(Table);
  const Place *Own = part(C.Given[0], 0);
  const bool HasIndex =
      Name == "at" || C.Callee.getOverloadedOperator() == OO_Subscript;
  if (HasIndex || Name == "front" || Name == "back") {
    Value *K =
        HasIndex
            ? B.cast(Scalar::I64, load(C.Given[1]))
            : B.index(Name == "back" && Sized ? Sized->getSExtSize() - 1 : 0);
    S.set(*C.Result, elementAt(Own, Table, K, Indexed));
    return true;
  }
  if ((Name != "fill" && Name != "swap") || !Sized ||
      !Table.isTriviallyCopyableType(AST))
    return false;

  const QualType Element = Sized->getElementType();
  llvm::DenseSet<const FunctionDecl *> Seen;
  if (const FunctionDecl *Swap = ownSwapIn(C.Callee.getBody(), Seen)) {
    const auto Exchange = [&](const auto &Self, const Place *X, const Place *Y,
                              QualType T) -> void {
      if (swapsPlainly(*Swap, T))
        return invoke({*Swap, Arguments{X, Y}, nullptr});
      if (isStdClass(T, "array"))
        return Self(Self, part(X, 0), part(Y, 0),
                    T->getAsCXXRecordDecl()->field_begin()->getType());
      const ConstantArrayType *Row = AST.getAsConstantArrayType(T);
      if (!Row)
        return refuse(
            "a 'swap' of elements that converts them, or has a result",
            "swap them in a loop");
      for (int64_t K = 0; K < Row->getSExtSize() && !B.Failed; ++K) {
        const Place *First = elementAt(X, T, B.index(K), {});
        Self(Self, First, elementAt(Y, T, B.index(K), {}),
             Row->getElementType());
      }
    };
    Exchange(Exchange, Own, part(C.Given[1], 0), Table);
  } else if (Name == "swap") {
    const Place *Other = part(C.Given[1], 0);
    Object &Before = S.create(Table);
    copy(Before, Own);
    copyOver(Own, Other, Table);
    copyOver(Other, &Before.Self, Table);
  } else if (const std::optional<Scalar> Number = scalarOf(AST, Element)) {
    if (Value *X = load(C.Given[1]); !B.Failed)
      overwrite(regionOf(Own),
                S.whole(B.tabulate(*Number, Sized->getSExtSize(), X)));
  } else {
    for (unsigned K = 0; K < Sized->getZExtSize(); ++K)
      copyOver(part(Own, K), C.Given[1], Element);
  }
  return true;
}

/// Whether `T` is a number for which `<` is the built-in operator.
static bool isOrderedByValue(ASTContext &AST, QualType T) {
  const EnumDecl *Enum = T->getAsEnumDecl();
  if (!Enum)
    return scalarOf(AST, T).has_value();
  const DeclContext *Around = Enum->getEnclosingNamespaceContext();
  // Argument-dependent lookup goes on past an inline namespace.
  while (Around->isInlineNamespace())
    Around = Around->getParent()->getEnclosingNamespaceContext();
  return llvm::all_of(std::array{OO_Less, OO_Spaceship}, [&](auto Operator) {
    return Around->lookup(AST.DeclarationNames.getCXXOperatorName(Operator))
        .empty();
  });
}

/// `|X|` as a `To`, which can hold it.
static Value *magnitude(Emitter &B, Value *X, Scalar To) {
  if (isSigned(X->Ty.Element)) {
    X = B.cast(Scalar::I64, X);
    X = B.binary(OpKind::Max, X, B.unary(OpKind::Neg, X));
  }
  return B.cast(To, X);
}

/// Euclid's algorithm, on two numbers that are at least 0.
static Value *commonDivisor(State &S, Emitter &B, Value *X, Value *Y) {
  Object &Larger = S.hold(X);
  Object &Smaller = S.hold(Y);
  const auto GoesOn = [&] {
    return B.lt(B.integer(X->Ty.Element, 0), Smaller.Held.V);
  };
  const auto Step = [&] {
    Value *Rest = B.arithmetic(OpKind::Rem, Larger.Held.V, Smaller.Held.V);
    S.set(Larger, Smaller.Held);
    S.set(Smaller, Rest);
    return B.boolean(true);
  };
  S.repeat(
      {&Larger, &Smaller}, [](Object &) {},
      [&] {
        return S.choose(GoesOn(), Step, [&] { return B.boolean(false); });
      });
  return Larger.Held.V;
}

static Value *commonMultiple(State &S, Emitter &B, Value *X, Value *Y) {
  Value *Divisor = B.binary(OpKind::Max, commonDivisor(S, B, X, Y),
                            B.integer(X->Ty.Element, 1));
  return B.mul(B.arithmetic(OpKind::Div, X, Divisor), Y);
}

/// Whether an assignment to a `T` goes member by member, and so through a Ref.
static bool assignsThroughRef(QualType T) {
  const CXXRecordDecl *Class =
      T->getBaseElementTypeUnsafe()->getAsCXXRecordDecl();
  if (!Class)
    return false;
  if (isOurs(*Class))
    return isOurRef(QualType(T->getBaseElementTypeUnsafe(), 0));
  if (!isLibrary(*Class) &&
      llvm::any_of(Class->methods(), [](const CXXMethodDecl *Method) {
        return Method->isUserProvided() &&
               (Method->isCopyAssignmentOperator() ||
                Method->isMoveAssignmentOperator());
      }))
    return false;
  return llvm::any_of(Class->bases(),
                      [](const CXXBaseSpecifier &Base) {
                        return assignsThroughRef(Base.getType());
                      }) ||
         llvm::any_of(Class->fields(), [](const FieldDecl *Field) {
           return assignsThroughRef(Field->getType());
         });
}

bool Evaluator::standardFunction(const Call &C) {
  const StringRef Name = identifierOf(C.Callee);
  if (!isLibrary(C.Callee) || C.Given.empty())
    return false;
  if (Name == "__glibcxx_assert_fail") {
    B.claim({Mode::Check, Tag::Contract, "an assertion"}, B.boolean(false),
            "true");
    return true;
  }
  const QualType First = argumentTypes(C.Callee)[0].getNonReferenceType();
  if (isa<CXXMethodDecl>(C.Callee))
    return isStdClass(First, "array") && !isEmptyStdArray(First) &&
           arrayMember(C,
                       First->getAsCXXRecordDecl()->field_begin()->getType());
  // Its temporary would hold no elements. The library's own classes have
  // overloads that swap each member.
  if (const CXXRecordDecl *Class = First->getAsCXXRecordDecl();
      Name == "swap" && Class && !isLibrary(*Class) &&
      assignsThroughRef(First)) {
    refuse("'std::swap' of a class that holds a Ref, which would lose the "
           "elements of one side",
           "swap the members");
    return true;
  }
  if (!C.Result || !C.Callee.isInStdNamespace())
    return false;

  if (const OverloadedOperatorKind Operator = C.Callee.getOverloadedOperator())
    return (Operator == OO_EqualEqual || Operator == OO_Spaceship) &&
           isStdClass(First, "array") && compareArrays(C);
  if (Name == "gcd" || Name == "lcm") {
    const Scalar Common = scalarType(C.Result->Ty);
    Value *X = magnitude(B, load(C.Given[0]), Common);
    Value *Y = magnitude(B, load(C.Given[1]), Common);
    S.set(*C.Result,
          (Name == "gcd" ? commonDivisor : commonMultiple)(S, B, X, Y));
    return true;
  }
  if (C.Given.size() != 1)
    return false;
  if (C.Result->Kind == Form::Pointer &&
      llvm::is_contained({"move", "forward", "forward_like", "as_const",
                          "move_if_noexcept", "addressof", "__addressof"},
                         Name)) {
    S.set(*C.Result, C.Given[0]);
    return true;
  }
  if ((Name != "min" && Name != "max") ||
      !isStdClass(First, "initializer_list") ||
      !isOrderedByValue(AST, C.Result->Ty))
    return false;
  const Values All = listed(C.Given[0]);
  if (All.empty())
    return false;
  Value *Best = All.front();
  for (Value *X : ValueRange(All).drop_front())
    Best = B.binary(Name == "min" ? OpKind::Min : OpKind::Max, Best, X);
  S.set(*C.Result, Best);
  return true;
}

/// The number that a reference refers to.
struct Evaluator::Extreme {
  /// What it held, if that was read when there had been `Writes` writes.
  Value *Held;
  unsigned Writes;
  std::function<const Place *()> Where;
};

/// Evaluates `E` if it is `std::min`, `std::max` or `std::clamp` of numbers.
std::optional<Evaluator::Extreme> Evaluator::extreme(const Expr &E) {
  const auto *Call = dyn_cast<CallExpr>(E.IgnoreParens());
  const FunctionDecl *Callee = Call ? Call->getDirectCallee() : nullptr;
  if (!Callee || !Callee->isInStdNamespace() || !E.isGLValue())
    return std::nullopt;
  const StringRef Name = identifierOf(*Callee);
  if ((Name != "min" && Name != "max" && Name != "clamp") ||
      Call->getNumArgs() != (Name == "clamp" ? 3 : 2) ||
      scalarOf(AST, E.getType()) == Scalar::Bool ||
      !isOrderedByValue(AST, E.getType()))
    return std::nullopt;

  SmallVector<Extreme, 3> Operands;
  for (const Expr *Argument : Call->arguments())
    if (std::optional<Extreme> Inner = extreme(*Argument))
      Operands.push_back(std::move(*Inner));
    else
      Operands.push_back({nullptr, 0, [At = place(*Argument)] { return At; }});
  locate(E);
  if (E.getType()->isFloatingType())
    noteFloatOptions(*Call, false);
  // A later argument may have changed what an earlier one refers to.
  for (Extreme &One : Operands)
    if (!One.Held || One.Writes != Writes)
      One.Held = load(One.Where());
  if (B.Failed)
    return std::nullopt;

  const auto Choose = [&](OpKind Kind, const Extreme &X, const Extreme &Y) {
    return Extreme{B.binary(Kind, X.Held, Y.Held), Writes, [this, Kind, X, Y] {
                     Value *Second = Kind == OpKind::Min ? B.lt(Y.Held, X.Held)
                                                         : B.lt(X.Held, Y.Held);
                     const Place *Otherwise = X.Where();
                     return S.choice(Second, Y.Where(), Otherwise);
                   }};
  };
  const Extreme Chosen = Choose(Name == "min" ? OpKind::Min : OpKind::Max,
                                Operands[0], Operands[1]);
  return Name == "clamp" ? Choose(OpKind::Min, Chosen, Operands[2]) : Chosen;
}

/// Likewise, where the reference that it returns is read at once; or null.
Value *Evaluator::extremeValue(const Expr &E) {
  const std::optional<Extreme> Chosen = extreme(E);
  return Chosen ? Chosen->Held : nullptr;
}

} // namespace arx::reflection
