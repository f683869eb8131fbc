// The functions of the standard library that are given their meaning directly,
// since their bodies use pointers or would hide a simple operation from the
// prover.

#include "Reflect/Library/Library.h"
#include "Reflect/Syntax/Syntax.h"

using namespace clang;

namespace arx::reflection {

/// Whether `T` is a number for which `<` is the built-in operator.
static bool isOrderedByValue(ASTContext &AST, QualType T) {
  const EnumDecl *Enum = T->getAsEnumDecl();
  if (!Enum)
    return scalarOf(AST, T).has_value();
  const DeclContext *Around = Enum->getEnclosingNamespaceContext();
  // Argument-dependent lookup goes on past an inline namespace.
  while (Around->isInlineNamespace())
    Around = Around->getParent()->getEnclosingNamespaceContext();
  return all_of(std::array{OO_Less, OO_Spaceship}, [&](auto Operator) {
    return Around->lookup(AST.DeclarationNames.getCXXOperatorName(Operator))
        .empty();
  });
}

/// `|X|` as a `To`, which can hold it.
static Value *magnitude(Emitter &B, Value *X, Scalar To) {
  if (isSigned(X->Ty.Element) && To == Scalar::U64) {
    // No signed type holds that of the least Int.
    Value *Bits = B.cast(To, X);
    Value *Negated = B.sub(B.integer(To, 0), Bits);
    return B.pick(B.lt(X, B.integer(X->Ty.Element, 0)), Negated, Bits);
  }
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
  repeat(
      S, {&Larger, &Smaller}, [](Object &) {},
      [&] {
        return choose(S, GoesOn(), Step, [&] { return B.boolean(false); });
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
      any_of(Class->methods(), [](const CXXMethodDecl *Method) {
        return Method->isUserProvided() &&
               (Method->isCopyAssignmentOperator() ||
                Method->isMoveAssignmentOperator());
      }))
    return false;
  return any_of(partsOf(*Class), assignsThroughRef);
}

bool standardFunction(Context &Cx, const Call &C) {
  Emitter &B = Cx.B;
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
           arrayMember(Cx, C,
                       First->getAsCXXRecordDecl()->field_begin()->getType());
  // Its temporary would hold no elements. The library's own classes have
  // overloads that swap each member.
  if (const CXXRecordDecl *Class = First->getAsCXXRecordDecl();
      Name == "swap" && Class && !isLibrary(*Class) &&
      assignsThroughRef(First)) {
    refuse(Cx,
           "'std::swap' of a class that holds a Ref, which would lose the "
           "elements of one side",
           "swap the members");
    return true;
  }
  if (!C.Result || !C.Callee.isInStdNamespace())
    return false;

  if (const OverloadedOperatorKind Operator = C.Callee.getOverloadedOperator())
    return (Operator == OO_EqualEqual || Operator == OO_Spaceship) &&
           isStdClass(First, "array") && compareArrays(Cx, C);
  if (Name == "gcd" || Name == "lcm") {
    const Scalar Common = scalarType(Cx, C.Result->Ty);
    Value *X = magnitude(B, load(Cx, C.Given[0]), Common);
    Value *Y = magnitude(B, load(Cx, C.Given[1]), Common);
    Cx.S.set(*C.Result,
             (Name == "gcd" ? commonDivisor : commonMultiple)(Cx.S, B, X, Y));
    return true;
  }
  if (C.Given.size() != 1)
    return false;
  if (C.Result->Kind == Form::Pointer &&
      is_contained({"move", "forward", "forward_like", "as_const",
                    "move_if_noexcept", "addressof", "__addressof"},
                   Name)) {
    Cx.S.set(*C.Result, C.Given[0]);
    return true;
  }
  if ((Name != "min" && Name != "max") ||
      !isStdClass(First, "initializer_list") ||
      !isOrderedByValue(Cx.AST, C.Result->Ty))
    return false;
  const Values All = listed(Cx, C.Given[0]);
  if (All.empty())
    return false;
  Value *Best = All.front();
  for (Value *X : ValueRange(All).drop_front())
    Best = B.binary(Name == "min" ? OpKind::Min : OpKind::Max, Best, X);
  Cx.S.set(*C.Result, Best);
  return true;
}

namespace {

/// The number that a reference refers to.
struct Extreme {
  /// What it held, if that was read when there had been `Writes` writes.
  Value *Held;
  unsigned Writes;
  std::function<const Place *()> Where;
};

} // namespace

/// Evaluates `E` if it is `std::min`, `std::max` or `std::clamp` of numbers.
static std::optional<Extreme> extreme(Context &Cx, const Expr &E) {
  const auto *Call = dyn_cast<CallExpr>(E.IgnoreParens());
  const FunctionDecl *Callee = calleeOf(Call);
  if (!Callee || !Callee->isInStdNamespace() || !isLibrary(*Callee) ||
      !E.isGLValue())
    return std::nullopt;
  const StringRef Name = identifierOf(*Callee);
  if ((Name != "min" && Name != "max" && Name != "clamp") ||
      Call->getNumArgs() != (Name == "clamp" ? 3 : 2) ||
      scalarOf(Cx.AST, E.getType()) == Scalar::Bool ||
      !isOrderedByValue(Cx.AST, E.getType()))
    return std::nullopt;

  SmallVector<Extreme, 3> Given;
  for (const Expr *Argument : Call->arguments())
    if (std::optional<Extreme> Inner = extreme(Cx, *Argument))
      Given.push_back(std::move(*Inner));
    else
      Given.push_back({nullptr, 0, [At = place(Cx, *Argument)] { return At; }});
  locate(Cx, E);
  if (E.getType()->isFloatingType())
    noteFloatOptions(Cx, *Call, false);
  // A later argument may have changed what an earlier one refers to.
  for (Extreme &One : Given)
    if (!One.Held || One.Writes != Cx.Writes.Count)
      One.Held = load(Cx, One.Where());
  if (Cx.B.Failed)
    return std::nullopt;

  const auto Choose = [&](OpKind Kind, const Extreme &X, const Extreme &Y) {
    return Extreme{
        Cx.B.binary(Kind, X.Held, Y.Held), Cx.Writes.Count, [&Cx, Kind, X, Y] {
          Value *Second = Kind == OpKind::Min ? Cx.B.lt(Y.Held, X.Held)
                                              : Cx.B.lt(X.Held, Y.Held);
          const Place *Otherwise = X.Where();
          return Cx.S.choice(Second, Y.Where(), Otherwise);
        }};
  };
  const Extreme Chosen =
      Choose(Name == "min" ? OpKind::Min : OpKind::Max, Given[0], Given[1]);
  return Name == "clamp" ? Choose(OpKind::Min, Chosen, Given[2]) : Chosen;
}

Value *extremeValue(Context &Cx, const Expr &E) {
  const std::optional<Extreme> Chosen = extreme(Cx, E);
  return Chosen ? Chosen->Held : nullptr;
}

} // namespace arx::reflection
