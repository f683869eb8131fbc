// Writes Core's arithmetic with Kaleidoscope's nine operators on naturals.

#include "Core/Text/Describe.h"
#include "Target/Kaleidoscope/Writer.h"
#include "llvm/Support/MathExtras.h"

using namespace llvm;

namespace arx::kaleidoscope {

using source::infix;

WideInt limitOf(Scalar S) { return limitsOf(S).High + 1; }

void Writer::refuse(Tag Kind, const Site *Where, std::string Message,
                    StringRef Note) {
  if (!std::exchange(Failed, true))
    Diags.report({Severity::Error,
                  Kind,
                  Where ? Where : F.Where,
                  std::move(Message),
                  {{nullptr, Note.str()}}});
}

/// A value that is used once is computed here, under the facts of that use.
Writer::Number Writer::number(const Value *V) {
  if (V->isConstant())
    return {typeRange(V).Low, V};
  if (!Bound.contains(V))
    bind(V, {compute(*V->Def), V});
  return Bound[V];
}

Writer::Numbers Writer::numbers(ValueRange Vs) {
  Numbers Result;
  for (const Value *V : Vs)
    Result.push_back(number(V));
  return Result;
}

Expr Writer::natural(const Number &N) {
  if (!Failed && !Known.isNatural(N.Sum)) {
    const Op *Def = N.Origin ? N.Origin->Def : nullptr;
    std::string What = N.Sum.isConstant()
                           ? "-" + (N.Sum * -1).text().Text + " is"
                           : "'" + N.Sum.text().Text + "' may go";
    refuse(Tag::Unsupported, Def ? Def->Where : nullptr,
           What + " below zero, and Kaleidoscope has only natural numbers",
           "a subtraction needs an 'if' or an 'expects' that compares its "
           "operands");
  }
  return N.Sum.text();
}

/// A constant, if the condition was tested on the way here.
Linear Writer::decide(const Value *Condition) {
  Linear Test = number(Condition).Sum;
  for (bool Truth : {false, true})
    nested([&] {
      assume(Condition, Truth);
      if (!Test.isConstant() && Known.isContradictory())
        Test = !Truth;
    });
  return Test;
}

void Writer::assume(const Value *Condition, bool Truth) {
  Known.assumeZero(number(Condition).Sum - Truth);
  if (const Value *Origin = number(Condition).Origin)
    Condition = Origin;
  const Op *O = Condition->Def;
  if (!O)
    return;
  if (O->Kind == OpKind::Not)
    return assume(O->Operands[0], !Truth);
  if (O->Kind == (Truth ? OpKind::And : OpKind::Or)) {
    assume(O->Operands[0], Truth);
    return assume(O->Operands[1], Truth);
  }
  if (O->Kind < OpKind::Eq || O->Kind > OpKind::Le)
    return;

  Linear Gap = number(O->Operands[1]).Sum - number(O->Operands[0]).Sum;
  if (O->Kind == OpKind::Lt)
    Known.assumeNatural(Truth ? Gap - 1 : Gap * -1);
  else if (O->Kind == OpKind::Le)
    Known.assumeNatural(Truth ? Gap : Gap * -1 - 1);
  else if (Truth == (O->Kind == OpKind::Eq))
    Known.assumeZero(Gap);
  else
    Known.assumeNonZero(Gap);
}

/// What is subtracted on one side is added on the other, so neither side has to
/// be natural.
Linear Writer::compare(OpKind Kind, const Linear &A, const Linear &B) {
  Linear Gap = B - A + (Kind == OpKind::Le);
  bool IsOrder = Kind == OpKind::Lt || Kind == OpKind::Le;
  if ((Gap - 1).isPlainlyNatural())
    return Kind != OpKind::Eq;
  if ((Gap * -1 - !IsOrder).isPlainlyNatural())
    return Kind == OpKind::Ne;
  if (Gap.isConstant())
    return Kind == OpKind::Eq;

  Expr Left = (Gap * -1).added(), Right = Gap.added();
  if (!IsOrder)
    return Linear(infix(Left, Kind == OpKind::Eq ? "==" : "!=", Right));
  return Linear(A.isConstant() ? infix(Right, ">", Left)
                               : infix(Left, "<", Right));
}

Linear Writer::both(const Linear &A, const Linear &B) {
  if (A.isConstant() || B.isConstant())
    return A.isConstant() ? B * A.Constant : A * B.Constant;
  return Linear(infix(A.text(), "&&", B.text()));
}

Linear Writer::product(const Number &A, const Number &B) {
  if (A.Sum.isSmall() && B.Sum.isSmall()) {
    if (A.Sum.isConstant())
      return B.Sum * A.Sum.Constant;
    if (B.Sum.isConstant())
      return A.Sum * B.Sum.Constant;
  }
  return Linear(infix(natural(A), "*", natural(B)));
}

Linear Writer::quotient(const Number &A, const Number &B) {
  Linear Result(infix(natural(A), "/", natural(B)));
  Linear Left = A.Sum - product({Result}, B);
  Known.assumeNatural(A.Sum - Result);
  Known.assumeNatural(Left);
  Known.assumeNatural(B.Sum - 1 - Left);
  return Result;
}

Linear Writer::remainder(const Number &A, const Number &B) {
  Linear Result(infix(natural(A), "-", product({quotient(A, B)}, B).text()));
  Known.assumeNatural(A.Sum - Result);
  Known.assumeNatural(B.Sum - 1 - Result);
  return Result;
}

/// Unsigned arithmetic wraps. Signed arithmetic that overflows has no meaning
/// in C++, and is exact here.
Linear Writer::wrap(const Linear &L, const Value *Result) {
  if (!isUnsigned(Result->Ty.Element))
    return L;
  Linear Limit = limitOf(Result->Ty.Element);
  if (Known.isNatural(Limit - 1 - L))
    return Linear(natural({L, Result}));
  return remainder({L, Result}, {Limit});
}

Linear Writer::extreme(const Op &O) {
  Numbers Args = numbers(O.Operands);
  bool IsMin = O.Kind == OpKind::Min;
  const Number &A = Args[!IsMin], &B = Args[IsMin];
  auto Branch = [&](const Number &Chosen, const Linear &Fact) {
    return source::indent(nested([&] {
      Known.assumeNatural(Fact);
      line(natural(Chosen).Text);
    }));
  };
  Linear Result =
      let(O.result(), "if (" + compare(OpKind::Lt, B.Sum, A.Sum).text().Text +
                          "):\n" + Branch(Args[1], A.Sum - B.Sum - 1) +
                          "else:\n" + Branch(Args[0], B.Sum - A.Sum));
  for (const Number &Arg : Args)
    Known.assumeNatural((Result - Arg.Sum) * (IsMin ? -1 : 1));
  return Result;
}

Linear Writer::logic(const Op &O) {
  Numbers Args = numbers(O.Operands);
  const Linear &A = Args[0].Sum, &B = Args.back().Sum;
  if (O.result()->Ty == Type::boolean())
    return O.Kind == OpKind::And   ? both(A, B)
           : O.Kind == OpKind::Or  ? compare(OpKind::Lt, 0, A + B)
           : O.Kind == OpKind::Xor ? compare(OpKind::Ne, A, B)
                                   : compare(OpKind::Eq, A, 0);

  if (B.isConstant() && B.Constant >= 0) {
    if (O.Kind == OpKind::And && isMask_64(B.Constant))
      return remainder(Args[0], {B + 1});
    Number Power{WideInt{1} << (B.Constant % 64)};
    if (O.Kind == OpKind::Shr)
      return quotient(Args[0], Power);
    if (O.Kind == OpKind::Shl && isUnsigned(O.result()->Ty.Element))
      return wrap(product(Args[0], Power), O.result());
  }
  refuse(Tag::Unsupported, O.Where, "Kaleidoscope has no operations on bits",
         "use '*', '/' and '%' with powers of 2");
  return {};
}

Linear Writer::cast(const Op &O) {
  Number A = number(O.Operands[0]);
  Scalar From = O.Operands[0]->Ty.Element, To = O.result()->Ty.Element;
  if (To == Scalar::Bool)
    return compare(OpKind::Ne, A.Sum, 0);
  if (isUnsigned(To))
    natural(A);
  if (O.Exact || limitOf(From) <= limitOf(To))
    return A.Sum;
  if (isUnsigned(To))
    return wrap(A.Sum, O.result());
  natural(A);
  if (!Known.isNatural(Linear(limitOf(To) - 1) - A.Sum))
    refuse(Tag::Unsupported, O.Where,
           "converting '" + describe(O.Operands[0]).Text +
               "' may give a negative number, and Kaleidoscope has only "
               "natural numbers",
           "convert to an unsigned or a wider type");
  return A.Sum;
}

/// The result of an operation that has no block and is no call.
Linear Writer::compute(const Op &O) {
  switch (O.Kind) {
  case OpKind::Min:
  case OpKind::Max:
    return extreme(O);
  case OpKind::And:
  case OpKind::Or:
  case OpKind::Xor:
  case OpKind::Not:
  case OpKind::Shl:
  case OpKind::Shr:
    return logic(O);
  case OpKind::Cast:
  case OpKind::Bitcast:
    return cast(O);
  case OpKind::Pick:
    return let(O.result(),
               branches(
                   O.Operands[0], [&] { finish(numbers(O.Operands[1])); },
                   [&] { finish(numbers(O.Operands[2])); }));
  default:
    break;
  }

  Numbers Args = numbers(O.Operands);
  const Number &A = Args.front(), &B = Args.back();
  auto Exactly = [&](OpKind Kind) {
    return Kind == OpKind::Add   ? A.Sum + B.Sum
           : Kind == OpKind::Sub ? A.Sum - B.Sum
                                 : product(A, B);
  };
  switch (O.Kind) {
  case OpKind::Add:
  case OpKind::Mul:
    return wrap(Exactly(O.Kind), O.result());
  case OpKind::Sub:
  case OpKind::Neg: {
    Linear Result = O.Kind == OpKind::Sub ? A.Sum - B.Sum : A.Sum * -1;
    if (isUnsigned(O.result()->Ty.Element))
      natural({Result, O.result()});
    return Result;
  }
  case OpKind::Div:
    return quotient(A, B);
  case OpKind::Rem:
    return remainder(A, B);
  case OpKind::Eq:
  case OpKind::Ne:
  case OpKind::Lt:
  case OpKind::Le:
    return compare(O.Kind, A.Sum, B.Sum);
  case OpKind::Fits: {
    Linear Result = Exactly(O.Tested);
    WideInt Limit = limitOf(O.Operands[0]->Ty.Element);
    if (O.Tested == OpKind::Sub && Known.isNatural(A.Sum) &&
        Known.isNatural(B.Sum))
      return 1;
    return both(compare(OpKind::Lt, Result, Limit),
                compare(OpKind::Le, -Limit, Result));
  }
  case OpKind::ShapeFits: {
    // A factor of 0 counts as 1.
    Linear Count = 1;
    for (const Number &Axis : Args)
      Count = product({Count}, {Axis.Sum + compare(OpKind::Eq, Axis.Sum, 0)});
    return compare(OpKind::Le, Count, MaxElements);
  }
  default:
    refuse(
        Tag::Unsupported, O.Where,
        "Kaleidoscope has no '" +
            (O.Kind == OpKind::Math ? mathName(O.Fn) : opName(O.Kind)).str() +
            "'",
        "it has only '+', '-', '*', '/' and comparisons");
    return {};
  }
}

} // namespace arx::kaleidoscope
