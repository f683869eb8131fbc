// The arithmetic of the standard library, which ends in compiler builtins or in
// functions of C with no body.

#include "clang/Basic/Builtins.h"
#include "Core/Query.h"
#include "Reflect/Evaluator.h"
#include "clang/Basic/SourceManager.h"

using namespace clang;

namespace arx::reflection {

static std::optional<MathFn> mathFunction(StringRef Name) {
  for (unsigned K = 0; K <= static_cast<unsigned>(MathFn::Fma); ++K)
    if (mathName(static_cast<MathFn>(K)) == Name)
      return static_cast<MathFn>(K);
  return Name == "nearbyint" ? std::optional(MathFn::Rint) : std::nullopt;
}

/// A function of floats, by the name that it has for `double`.
static Value *ofFloats(Emitter &B, StringRef Name, ValueRange X,
                       Scalar Result) {
  const Scalar S = X[0]->Ty.Element;
  const auto Infinity = [&] {
    return B.real(S, std::numeric_limits<double>::infinity());
  };
  if (const std::optional<MathFn> Fn = mathFunction(Name))
    return X.size() == mathArity(*Fn) ? B.math(*Fn, X) : nullptr;
  if (Name == "fabs")
    return B.unary(OpKind::Abs, X[0]);
  if (Name == "lround" || Name == "llround" || Name == "lrint" ||
      Name == "llrint")
    return B.convert(
        Result,
        B.math(Name.ends_with("rint") ? MathFn::Rint : MathFn::Round, X));
  if (Name == "fdim")
    return B.pick(B.le(X[0], X[1]), B.real(S, 0), B.sub(X[0], X[1]));
  if (Name == "isnan")
    return B.ne(X[0], X[0]);
  if (Name == "isinf")
    return B.eq(B.unary(OpKind::Abs, X[0]), Infinity());
  if (Name == "isfinite")
    return B.lt(B.unary(OpKind::Abs, X[0]), Infinity());
  if (Name == "signbit") {
    const Scalar Bits = S == Scalar::F32 ? Scalar::I32 : Scalar::I64;
    return B.lt(B.bitcast(Bits, X[0]), B.integer(Bits, 0));
  }
  return nullptr;
}

static Value *ofIntegers(Emitter &B, StringRef Name, ValueRange X) {
  if (Name == "abs" || Name == "labs" || Name == "llabs")
    return B.binary(OpKind::Max, X[0], B.unary(OpKind::Neg, X[0]));
  if (Name == "expect" || Name == "expect_with_probability")
    return X[0];
  Name = Name.rtrim('l');
  if (!isUnsigned(X[0]->Ty.Element))
    return nullptr;
  if (Name == "popcount")
    return B.math(MathFn::Popcount, X[0]);
  if (Name == "clz" || Name == "ctz")
    return B.math(Name == "clz" ? MathFn::CountLeadingZeros
                                : MathFn::CountTrailingZeros,
                  X[0]);
  return nullptr;
}

bool Evaluator::builtin(const Call &C) {
  const FunctionDecl &F = C.Callee;
  StringRef Name = identifierOf(F);
  // Under -fno-builtin, the functions of C have no identifier of their own.
  const bool IsFromC =
      F.isExternC() && AST.getSourceManager().isInSystemHeader(F.getLocation());
  if (!F.getBuiltinID() && !IsFromC && !F.isInStdNamespace())
    return false;
  if (F.isInStdNamespace()) {
    const bool IsCast =
        C.Given.size() == 1 && C.Result && C.Result->Kind == Form::Pointer &&
        llvm::is_contained({"move", "forward", "forward_like", "as_const",
                            "move_if_noexcept", "addressof", "__addressof"},
                           Name);
    if (IsCast)
      S.set(*C.Result, C.Given[0]);
    return IsCast;
  }
  Name.consume_front("__builtin_");
  if (Name == "unreachable") {
    absurd();
    return true;
  }
  if (Name == "assume" || Name == "prefetch")
    return true;
  if (Name == "addressof" || Name == "is_constant_evaluated") {
    S.set(*C.Result,
          C.Given.empty() ? Datum(B.boolean(false)) : Datum(C.Given[0]));
    return true;
  }

  Values X;
  for (const Place *Argument : C.Given) {
    if (!Argument->Of || Argument->Of->Kind != Form::Number)
      return false;
    X.push_back(load(Argument));
  }
  if (X.empty() || !C.Result || C.Result->Kind != Form::Number || B.Failed)
    return B.Failed;
  const Scalar Result = scalarType(C.Result->Ty);
  Value *V = nullptr;
  if (!isFloat(X[0]->Ty.Element)) {
    V = ofIntegers(B, Name, X);
  } else if (llvm::all_equal(typesOf(X))) {
    V = ofFloats(B, Name, X, Result);
    if (!V && Name.consume_back("f"))
      V = ofFloats(B, Name, X, Result);
  }
  if (V)
    S.set(*C.Result, B.cast(Result, V));
  return V;
}

/// Functions that the standard library writes with pointers.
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
  if ((Name == "front" || Name == "back") && isStdClass(First, "array")) {
    const QualType Table =
        First->getAsCXXRecordDecl()->field_begin()->getType();
    const ConstantArrayType *Sized = AST.getAsConstantArrayType(Table);
    const int64_t K = Name == "back" && Sized ? Sized->getSExtSize() - 1 : 0;
    S.set(*C.Result,
          elementAt(part(C.Given[0], 0), Table, B.index(K), Indexed));
    return true;
  }
  if (Name == "fill" && isStdClass(First, "array") && C.Given.size() == 2) {
    const Place *Region = regionOf(firstLeaf(C.Given[0]));
    Value *Shape = shapeOf(Region);
    Value *X = load(C.Given[1]);
    if (!B.Failed) {
      Value *Filled = B.imap(B.spread(Shape), [&](ValueRange) { return X; });
      overwrite(Region, S.region(Filled, B.vecMake({}), 1));
    }
    return true;
  }
  if ((Name != "min" && Name != "max") || C.Given.size() != 1 ||
      !isStdClass(First, "initializer_list") || C.Result->Kind != Form::Number)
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

/// The value of `std::min`, `std::max` or `std::clamp` of numbers, where the
/// reference that they return is read at once. Null for any other call.
Value *Evaluator::extremum(const CallExpr &E) {
  const FunctionDecl *Callee = E.getDirectCallee();
  if (!Callee || !Callee->isInStdNamespace())
    return nullptr;
  const StringRef Name = identifierOf(*Callee);
  if (E.getNumArgs() != (Name == "clamp" ? 3 : 2) ||
      !E.getType()->isArithmeticType() || E.getType()->isBooleanType() ||
      (Name != "min" && Name != "max" && Name != "clamp"))
    return nullptr;
  // A later argument may change a variable that an earlier one refers to.
  SmallVector<Datum, 3> Operands;
  for (const Expr *Argument : E.arguments())
    if (isa<CallExpr>(Argument->IgnoreParenImpCasts()) &&
        !E.HasSideEffects(AST, false))
      Operands.emplace_back(loadOperand(*Argument));
    else
      Operands.emplace_back(place(*Argument));
  Values X;
  for (const Datum Operand : Operands)
    X.push_back(Operand.V ? Operand.V : load(Operand.P));
  if (B.Failed)
    return nullptr;
  locate(E);
  Value *V = B.binary(Name == "min" ? OpKind::Min : OpKind::Max, X[0], X[1]);
  return Name == "clamp" ? B.binary(OpKind::Min, V, X[2]) : V;
}

} // namespace arx::reflection
