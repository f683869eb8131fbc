// Writes Core's arithmetic with Kaleidoscope's nine operators on naturals.

#include "Core/Text/Describe.h"
#include "Target/Kaleidoscope/Context.h"
#include "llvm/Support/MathExtras.h"

using namespace llvm;

namespace arx::kaleidoscope {

static Polynomial both(Context &C, const Polynomial &A, const Polynomial &B) {
  if (A.asConstant() || B.asConstant())
    return A * B;
  return atom(C, infix(text(A), "&&", text(B)));
}

static Polynomial product(Context &C, const Number &A, const Number &B) {
  if (hasSmallCoefficients(A.Sum) && hasSmallCoefficients(B.Sum) &&
      (A.Sum.asConstant() || B.Sum.asConstant()))
    return A.Sum * B.Sum;
  return atom(C, infix(natural(C, A), "*", natural(C, B)));
}

static Polynomial quotient(Context &C, const Number &A, const Number &B) {
  Polynomial Result = atom(C, infix(natural(C, A), "/", natural(C, B)));
  Polynomial Left = A.Sum - product(C, {Result}, B);
  C.Known.assumeNatural(A.Sum - Result);
  C.Known.assumeNatural(Left);
  C.Known.assumeNatural(B.Sum - 1 - Left);
  return Result;
}

static Polynomial remainder(Context &C, const Number &A, const Number &B) {
  Polynomial Whole = product(C, {quotient(C, A, B)}, B);
  Polynomial Result = atom(C, infix(natural(C, A), "-", text(Whole)));
  C.Known.assumeNatural(A.Sum - Result);
  C.Known.assumeNatural(B.Sum - 1 - Result);
  return Result;
}

/// Unsigned arithmetic wraps. Signed arithmetic that overflows has no meaning
/// in C++, and is exact here.
static Polynomial wrap(Context &C, const Polynomial &L, const Value *Result) {
  if (!isUnsigned(Result->Ty.Element))
    return L;
  Polynomial Limit = limitOf(Result->Ty.Element);
  if (C.Known.isNatural(Limit - 1 - L))
    return atom(C, natural(C, {L, Result}));
  return remainder(C, {L, Result}, {Limit});
}

static Polynomial extreme(Context &C, const Op &O, const Number &A,
                          const Number &B) {
  // At least 1 where `B` is chosen.
  int Sign = O.Kind == OpKind::Min ? -1 : 1;
  Polynomial Lead = (B.Sum - A.Sum) * Sign;
  auto Branch = [&](const Number &Chosen, const Polynomial &Fact) {
    return nested(C, [&] {
      C.Known.assumeNatural(Fact);
      line(C, natural(C, Chosen).Text);
    });
  };
  Polynomial Test = Sign < 0 ? compare(C, OpKind::Lt, B.Sum, A.Sum)
                             : compare(C, OpKind::Lt, A.Sum, B.Sum);
  std::string Then = Branch(B, Lead - 1);
  Polynomial Result =
      let(C, O.result(), ifElse(Test, Then, Branch(A, Lead * -1)));
  C.Known.assumeNatural((Result - A.Sum) * Sign);
  C.Known.assumeNatural((Result - B.Sum) * Sign);
  return Result;
}

static Polynomial logic(Context &C, const Op &O, const Number &A,
                        const Number &B) {
  Scalar T = O.result()->Ty.Element;
  if (T == Scalar::Bool)
    return O.Kind == OpKind::And   ? both(C, A.Sum, B.Sum)
           : O.Kind == OpKind::Or  ? compare(C, OpKind::Lt, 0, A.Sum + B.Sum)
           : O.Kind == OpKind::Xor ? compare(C, OpKind::Ne, A.Sum, B.Sum)
                                   : compare(C, OpKind::Eq, A.Sum, 0);

  if (WideInt Right = B.Sum.asConstant().value_or(-1); Right >= 0) {
    if (O.Kind == OpKind::And && isMask_64(Right))
      return remainder(C, A, {Right + 1});
    Number Power{WideInt{1} << (Right % bitWidth(Scalar::U64))};
    if (O.Kind == OpKind::Shr)
      return quotient(C, A, Power);
    if (O.Kind == OpKind::Shl && isUnsigned(T))
      return wrap(C, product(C, A, Power), O.result());
  }
  refuse(C, Tag::Unsupported, O.Where, "Kaleidoscope has no operations on bits",
         "use '*', '/' and '%' with powers of 2");
  return {};
}

static Polynomial cast(Context &C, const Op &O, const Number &A) {
  Scalar From = O.operand()->Ty.Element, To = O.result()->Ty.Element;
  if (To == Scalar::Bool)
    return compare(C, OpKind::Ne, A.Sum, 0);
  if (isUnsigned(To))
    natural(C, A);
  if (O.Exact || limitOf(From) <= limitOf(To))
    return A.Sum;
  if (isUnsigned(To))
    return wrap(C, A.Sum, O.result());
  natural(C, A);
  if (!C.Known.isNatural(Polynomial(limitOf(To) - 1) - A.Sum))
    refuse(C, Tag::Unsupported, O.Where,
           "converting '" + describe(O.operand()).Text +
               "' may give a negative number, and Kaleidoscope has only "
               "natural numbers",
           "convert to an unsigned or a wider type");
  return A.Sum;
}

static Polynomial fits(Context &C, const Op &O, const Number &A,
                       const Number &B) {
  if (O.Tested == OpKind::Sub && C.Known.isNatural(A.Sum) &&
      C.Known.isNatural(B.Sum))
    return 1;
  Polynomial Result = O.Tested == OpKind::Add   ? A.Sum + B.Sum
                      : O.Tested == OpKind::Sub ? A.Sum - B.Sum
                                                : product(C, A, B);
  WideInt Limit = limitOf(O.lhs()->Ty.Element);
  return both(C, compare(C, OpKind::Lt, Result, Limit),
              compare(C, OpKind::Le, -Limit, Result));
}

static Polynomial shapeFits(Context &C, const Numbers &Axes) {
  // A factor of 0 counts as 1.
  Polynomial Count = 1;
  for (const Number &Axis : Axes)
    Count =
        product(C, {Count}, {Axis.Sum + compare(C, OpKind::Eq, Axis.Sum, 0)});
  return compare(C, OpKind::Le, Count, MaxElements);
}

Polynomial compute(Context &C, const Op &O) {
  // A Pick computes each of its values in a branch.
  Numbers Args = numbers(C, O.Kind == OpKind::Pick ? ValueRange() : O.Operands);
  PartsOf<Number> In(O.Kind, Args);
  switch (O.Kind) {
  case OpKind::Add:
    return wrap(C, In.lhs().Sum + In.rhs().Sum, O.result());
  case OpKind::Sub:
  case OpKind::Neg: {
    Polynomial Difference = O.Kind == OpKind::Sub ? In.lhs().Sum - In.rhs().Sum
                                                  : In.operand().Sum * -1;
    // An unsigned one must not wrap.
    if (isUnsigned(O.result()->Ty.Element))
      natural(C, {Difference, O.result()});
    return Difference;
  }
  case OpKind::Mul:
    return wrap(C, product(C, In.lhs(), In.rhs()), O.result());
  case OpKind::Div:
    return quotient(C, In.lhs(), In.rhs());
  case OpKind::Rem:
    return remainder(C, In.lhs(), In.rhs());
  case OpKind::Min:
  case OpKind::Max:
    return extreme(C, O, In.lhs(), In.rhs());
  case OpKind::And:
  case OpKind::Or:
  case OpKind::Xor:
  case OpKind::Shl:
  case OpKind::Shr:
    return logic(C, O, In.lhs(), In.rhs());
  case OpKind::Not:
    return logic(C, O, In.operand(), In.operand());
  case OpKind::Eq:
  case OpKind::Ne:
  case OpKind::Lt:
  case OpKind::Le:
    return compare(C, O.Kind, In.lhs().Sum, In.rhs().Sum);
  case OpKind::Cast:
  case OpKind::Bitcast:
    return cast(C, O, In.operand());
  case OpKind::Pick:
    return let(C, O.result(),
               branches(
                   C, O.condition(), [&] { finish(C, numbers(C, O.ifTrue())); },
                   [&] { finish(C, numbers(C, O.ifFalse())); }));
  case OpKind::Fits:
    return fits(C, O, In.lhs(), In.rhs());
  case OpKind::ShapeFits:
    return shapeFits(C, Args);
  case OpKind::Minimum:
  case OpKind::Maximum:
  case OpKind::Abs:
  case OpKind::MulAdd:
  case OpKind::Math:
#define ARX_SCALAR_OP(...)
#include "Core/OtherOps.def"
    break;
  }
  StringRef Name = O.Kind == OpKind::Math ? mathName(O.Fn) : opName(O.Kind);
  refuse(C, Tag::Unsupported, O.Where,
         "Kaleidoscope has no '" + Name.str() + "'",
         "it has only '+', '-', '*', '/' and comparisons");
  return {};
}

} // namespace arx::kaleidoscope
