// Compiler builtins and the functions of C, which have no body. The arithmetic
// of the standard library ends in them.

#include "Reflect/Library/Library.h"
#include "Reflect/Syntax/Syntax.h"

using namespace clang;

namespace arx::reflection {

static std::optional<MathFn> mathFunction(StringRef Name) {
  for (const auto [K, Fn] : enumerate(MathTable))
    if (Fn.Name == Name)
      return static_cast<MathFn>(K);
  return Name == "nearbyint" ? std::optional(MathFn::Rint) : std::nullopt;
}

/// `fdim`, which compares no NaN and subtracts only what it returns.
static Value *positiveDifference(Emitter &B, Value *X, Value *Y) {
  Value *Zero = B.real(X->Ty.Element, 0);
  const auto Where = [&](Value *Condition, Value *V) {
    return B.Floats.KeepsExceptions ? B.pick(Condition, V, Zero) : V;
  };
  Value *Ordered = B.boolean(true);
  if (B.Floats.KeepsExceptions)
    for (Value *V : {X, Y})
      Ordered = B.both(Ordered, B.eq(V, V));
  Value *Left = Where(Ordered, X);
  Value *Differs = B.complement(B.both(Ordered, B.le(Left, Where(Ordered, Y))));
  Left = Where(Differs, X);
  return B.pick(Differs, B.sub(Left, Where(Differs, Y)), Zero);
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
  if (Name == "lround" || Name == "llround")
    return B.convert(Result, B.math(MathFn::Round, X));
  if (Name == "lrint" || Name == "llrint")
    return B.convert(Result, B.math(MathFn::Rint, X));
  if (Name == "fdim")
    return positiveDifference(B, X[0], X[1]);
  if (Name == "isnan")
    return B.ne(X[0], X[0]);
  if (Name == "isinf")
    return B.eq(B.unary(OpKind::Abs, X[0]), Infinity());
  if (Name == "isinf_sign") {
    Value *Above = B.cast(Result, B.eq(X[0], Infinity()));
    return B.sub(Above,
                 B.cast(Result, B.eq(X[0], B.unary(OpKind::Neg, Infinity()))));
  }
  // `<` raises an exception for NaN.
  if (Name == "isfinite" && B.Floats.KeepsExceptions) {
    Value *IsNumber = B.eq(X[0], X[0]);
    return B.both(IsNumber, B.ne(B.unary(OpKind::Abs, X[0]), Infinity()));
  }
  if (Name == "isfinite")
    return B.lt(B.unary(OpKind::Abs, X[0]), Infinity());
  if (Name == "signbit") {
    const Scalar Bits = isSingle(S) ? Scalar::I32 : Scalar::I64;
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
  if (Name == "clz")
    return B.math(MathFn::CountLeadingZeros, X[0]);
  if (Name == "ctz")
    return B.math(MathFn::CountTrailingZeros, X[0]);
  return nullptr;
}

bool builtin(Context &Cx, const Call &C) {
  Emitter &B = Cx.B;
  const FunctionDecl &F = C.Callee;
  StringRef Name = identifierOf(F);
  // Under -fno-builtin, the functions of C have no identifier of their own.
  const bool IsFromC = F.isExternC() && isInSystemHeader(F);
  if (!F.getBuiltinID() && !IsFromC)
    return false;
  // Unlike the builtin, the functions of glibc give the sign.
  if (Name == "isinf" || Name == "isinff")
    Name = "isinf_sign";
  Name.consume_front("__builtin_");
  if (Name == "unreachable") {
    absurd(Cx);
    return true;
  }
  if (Name == "prefetch")
    return true;
  if (Name == "addressof" || Name == "is_constant_evaluated") {
    Cx.S.set(*C.Result, C.Given.empty()
                            ? Datum(B.boolean(Cx.Constants.AreManifest))
                            : Datum(C.Given[0]));
    return true;
  }

  Values X;
  for (const Place *Argument : C.Given) {
    if (!Argument->Of || Argument->Of->Kind != Form::Number)
      return false;
    X.push_back(load(Cx, Argument));
  }
  if (X.empty() || !C.Result || C.Result->Kind != Form::Number || B.Failed)
    return B.Failed;
  const Scalar Result = scalarType(Cx, C.Result->Ty);
  Value *V = nullptr;
  if (Name == "__arithmetic_fence") {
    // -fprotect-parens puts one around each pair of parentheses.
    FloatRules &Allowed = Cx.Defining->Target->Floats;
    Allowed.Reassociate = Allowed.ContractAll = false;
    Cx.Floats.AreComputed = true;
    V = X[0];
  } else if (!isFloat(X[0]->Ty.Element)) {
    V = ofIntegers(B, Name, X);
  } else if (all_equal(typesOf(X))) {
    V = ofFloats(B, Name, X, Result);
    if (!V && Name.consume_back("f"))
      V = ofFloats(B, Name, X, Result);
  }
  if (V)
    Cx.S.set(*C.Result, B.cast(Result, V));
  return V;
}

const Place *copyBytes(Context &Cx, const CallExpr &E) {
  const FunctionDecl &Callee = *E.getDirectCallee();
  if (!is_contained({"memcpy", "__builtin_memcpy"}, identifierOf(Callee)) ||
      !Callee.isExternC() || E.getNumArgs() != 3)
    return nullptr;
  const std::optional<llvm::APSInt> Size =
      E.getArg(2)->getIntegerConstantExpr(Cx.AST);
  const auto WholeObject = [&](unsigned K) -> const Expr * {
    const auto *Address =
        dyn_cast<UnaryOperator>(E.getArg(K)->IgnoreParenImpCasts());
    if (!Size || !Address || Address->getOpcode() != UO_AddrOf)
      return nullptr;
    const QualType T = Address->getSubExpr()->getType();
    return T.isTriviallyCopyableType(Cx.AST) &&
                   *Size == Cx.AST.getTypeSizeInChars(T).getQuantity()
               ? Address->getSubExpr()
               : nullptr;
  };
  const Expr *To = WholeObject(0);
  const Expr *From = WholeObject(1);
  if (!To || !From)
    return nullptr;
  const QualType T = To->getType();
  const bool IsSame = Cx.AST.hasSameUnqualifiedType(T, From->getType());
  if (!IsSame && !canBitcast(Cx.AST, From->getType(), T))
    return nullptr;

  const Place *Target = place(Cx, *To);
  const Place *Source = place(Cx, *From);
  locate(Cx, E);
  if (IsSame)
    copyOver(Cx, Target, Source, T);
  else if (Value *Bits = load(Cx, Source); !Cx.B.Failed)
    store(Cx, Target, Cx.B.bitcast(scalarType(Cx, T), Bits));
  return Target;
}

} // namespace arx::reflection
