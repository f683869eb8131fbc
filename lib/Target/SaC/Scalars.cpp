// Writes values as SaC expressions, and the operations on scalars.

#include "Target/SaC/Writer.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/MathExtras.h"
#include <charconv>
#include <cmath>

using namespace llvm;

namespace arx::sac {

Expr choice(const Expr &Condition, const Expr &A, const Expr &B) {
  return {Condition.within(Binding::Or) + " ? " + A.within(Binding::Or) +
              " : " + B.within(Binding::Or),
          Binding::Choice};
}

/// Applies a function or an operator of the prelude.
Expr Writer::apply(StringRef Key, Scalar T, ArrayRef<Expr> Arguments) {
  std::string Name = U.Support.use(Key, T);
  if (isAlpha(Name.front()))
    return {Name + "(" + source::commaList(Arguments) + ")"};
  if (Arguments.size() == 1)
    return {Name + Arguments[0].within(Binding::Atom), Binding::Prefix};
  return source::infix(Arguments[0], Name, Arguments[1]);
}

Expr Writer::integer(WideInt Number, Scalar T) {
  if (Number >= 0)
    return {utostr(static_cast<uint64_t>(Number)) + literalSuffix(T).str()};
  // There are no negative literals, and the lowest value has no opposite.
  if (Number == limitsOf(T).Low)
    return apply("-", T, {integer(Number + 1, T), integer(1, T)});
  return apply("- unary", T, integer(-Number, T));
}

Expr Writer::real(double Number, Scalar T) {
  if (!std::isfinite(Number))
    return apply(std::isnan(Number) ? "nan" : "infinity", T,
                 real(std::copysign(1.0, Number), T));
  if (std::signbit(Number))
    return apply("- unary", T, real(-Number, T));
  char Digits[32];
  char *End =
      T == Scalar::F32
          ? std::to_chars(Digits, std::end(Digits), static_cast<float>(Number))
                .ptr
          : std::to_chars(Digits, std::end(Digits), Number).ptr;
  return {std::string(Digits, End) + literalSuffix(T).str()};
}

Expr Writer::constant(const Value *V, Scalar T) {
  if (T == Scalar::Bool)
    return {V->Bits ? "true" : "false"};
  return isFloat(V->Ty.Element) ? real(*V->asFloat(), T)
                                : integer(Bounds.of(V).Low, T);
}

Expr Writer::convert(const Expr &E, Type Ty, Scalar From, Scalar To) {
  if (From == To)
    return E;
  if (!Ty.isScalar())
    return apply(To == Scalar::I32 ? "narrow" : "widen", From, E);
  return {U.Support.useConversion(From, To) + "(" + E.Text + ")"};
}

/// The operation that defines `V`, if it has no variable.
const Op *Writer::inlined(const Value *V) const {
  return Variables.contains(V) ? nullptr : V->Def;
}

/// `V` in the type in which it is held.
Expr Writer::get(const Value *V) {
  if (V->isConstant())
    return constant(V, Bounds.held(V));
  const Op *O = inlined(V);
  return O ? compute(*O) : Expr{Variables.lookup(V)};
}

Expr Writer::as(const Value *V, Scalar T) {
  if (V->isConstant() &&
      (isFloat(V->Ty.Element)
           ? isFloat(T)
           : !isFloat(T) && limitsOf(T).contains(Bounds.of(V))))
    return constant(V, T);
  return convert(get(V), V->Ty, Bounds.held(V), T);
}

/// `V` as an `int`, where it is known to be an index or an extent. Then so are
/// the parts of a sum or product in which nothing is negative.
Expr Writer::asIndex(const Value *V) {
  const Op *O = inlined(V);
  if (O && Bounds.held(V) != Scalar::I32 &&
      (O->Kind == OpKind::Add || O->Kind == OpKind::Mul)) {
    const Value *A = O->Operands[0], *B = O->Operands[1];
    auto Fits = [&](const Value *Part, const Value *Other) {
      return Bounds.of(Part).Low >= 0 &&
             (O->Kind == OpKind::Add || Bounds.held(Part) == Scalar::I32 ||
              Bounds.of(Other).Low > 0);
    };
    if (Fits(A, B) && Fits(B, A))
      return apply(O->Kind == OpKind::Add ? "+" : "*", Scalar::I32,
                   {asIndex(A), asIndex(B)});
  }
  return as(V, Scalar::I32);
}

static bool isComparison(const Op &O) {
  return O.Kind >= OpKind::Eq && O.Kind <= OpKind::Le;
}

Expr Writer::negated(const Value *V) {
  const Op *O = inlined(V);
  if (O && O->Kind == OpKind::Not)
    return get(O->Operands[0]);
  if (O && isComparison(*O) && !isFloat(O->Operands[0]->Ty.Element))
    return comparison(*O, /*Negate=*/true);
  if (V->isConstant())
    return {V->Bits ? "false" : "true"};
  return apply("!", Scalar::Bool, get(V));
}

/// The type in which values of one Core type can all be held.
Scalar Writer::commonType(ValueRange Vs) const {
  Scalar T = Scalar::I32;
  for (const Value *V : Vs)
    if (Bounds.held(V) != Scalar::I32)
      T = Bounds.held(V);
  return T;
}

Expr Writer::comparison(const Op &O, bool Negate) {
  // By kind; then negated; then with the operands exchanged.
  static constexpr StringLiteral Operators[4][2][2] = {
      {{"==", "=="}, {"!=", "!="}},
      {{"!=", "!="}, {"==", "=="}},
      {{"<", ">"}, {">=", "<="}},
      {{"<=", ">="}, {">", "<"}}};
  Scalar T = commonType(O.Operands);
  if (T == Scalar::Bool && O.Kind >= OpKind::Lt)
    T = Scalar::I32;
  bool Exchange = O.Operands[0]->isConstant();
  unsigned Row =
      static_cast<unsigned>(O.Kind) - static_cast<unsigned>(OpKind::Eq);
  return apply(Operators[Row][Negate][Exchange], T,
               {as(O.Operands[Exchange], T), as(O.Operands[!Exchange], T)});
}

/// An operation whose operands and result are all computed in `T`.
Expr Writer::arithmetic(const Op &O, Scalar T) {
  Exprs Arguments;
  auto Apply = [&](StringRef Key) {
    for (const Value *V : O.Operands)
      Arguments.push_back(as(V, T));
    return apply(Key, T, Arguments);
  };
  bool IsBool = T == Scalar::Bool;
  const Value *Last = O.Operands.back();
  WideInt Constant =
      Last->isConstant() && isInteger(T) ? Bounds.of(Last).Low : 0;

  switch (O.Kind) {
  case OpKind::Add:
    for (unsigned Side : {0, 1}) {
      WideInt Added = isSigned(T) ? O.Operands[Side]->asInt().value_or(0) : 0;
      if (Added < 0 && Added > limitsOf(T).Low)
        return apply("-", T, {as(O.Operands[1 - Side], T), integer(-Added, T)});
    }
    return Apply("+");
  case OpKind::Sub:
    return Apply("-");
  case OpKind::Mul:
    if (Constant > 0)
      return apply("*", T, {as(Last, T), as(O.Operands[0], T)});
    return Apply("*");
  case OpKind::Div:
    return Apply("/");
  case OpKind::Rem:
    return Apply("%");
  case OpKind::Min:
    return Apply(IsBool ? "&" : "min");
  case OpKind::Max:
    return Apply(IsBool ? "|" : "max");
  case OpKind::Minimum:
    return Apply("minimum");
  case OpKind::Maximum:
    return Apply("maximum");
  case OpKind::And:
    if (Constant > 0 && Constant <= INT64_MAX && isMask_64(Constant))
      return apply("low_bits", T,
                   {as(O.Operands[0], T), integer(Log2_64(Constant) + 1, T)});
    return Apply(IsBool ? "&" : "bit_and");
  case OpKind::Or:
    return Apply(IsBool ? "|" : "bit_or");
  case OpKind::Xor:
    return Apply(IsBool ? "!=" : "bit_xor");
  case OpKind::Shl:
    return Apply("shift_left");
  case OpKind::Shr:
    return Apply("shift_right");
  case OpKind::Neg:
    if (isUnsigned(T))
      return apply("-", T, {integer(0, T), get(Last)});
    return Apply("- unary");
  case OpKind::Not:
    return IsBool ? negated(Last) : Apply("bit_not");
  case OpKind::Abs:
    return Apply("fabs");
  default:
    assert(O.Kind == OpKind::MulAdd);
    return apply(
        "+", T,
        {apply("*", T, {get(O.Operands[0]), get(O.Operands[1])}), get(Last)});
  }
}

Expr Writer::cast(const Op &O) {
  const Value *From = O.Operands[0];
  Scalar Held = Bounds.held(From), To = Bounds.held(O.result());
  if (To == Scalar::Bool && Held != Scalar::Bool)
    return apply("!=", Held, {get(From), {zeroOf(Held)}});
  return convert(get(From), From->Ty, Held, To);
}

Expr Writer::bitcast(const Op &O) {
  const Value *From = O.Operands[0];
  Scalar To = O.result()->Ty.Element;
  if (isFloat(To) == isFloat(From->Ty.Element))
    return as(From, To);

  Scalar Real = isFloat(To) ? To : From->Ty.Element;
  bool IsSingle = Real == Scalar::F32;
  Expr Unit = real(IsSingle ? 0x1p23 : 0x1p52, Real);
  Expr Bias = real(IsSingle ? 127 : 1023, Real);
  if (!isFloat(To))
    return convert(apply("to_bits", Real, {get(From), Unit, Bias}), From->Ty,
                   Scalar::U64, To);
  Scalar Bits = IsSingle ? Scalar::U32 : Scalar::U64;
  return apply(
      "from_bits", Real,
      {convert(as(From, Bits), From->Ty, Bits, Scalar::U64), Unit, Bias});
}

Expr Writer::math(const Op &O) {
  Scalar T = O.result()->Ty.Element;
  Exprs Arguments;
  for (const Value *V : O.Operands)
    Arguments.push_back(get(V));
  switch (O.Fn) {
  case MathFn::Popcount:
    return apply("popcount", T, Arguments);
  case MathFn::CountLeadingZeros:
    return apply("countl_zero", T, {Arguments[0], integer(bitWidth(T), T)});
  case MathFn::CountTrailingZeros:
    return apply("countr_zero", T, Arguments);
  default:
    return apply(mathName(O.Fn), T, Arguments);
  }
}

/// The one result of `O`, in the type in which it is held.
Expr Writer::compute(const Op &O) {
  const Value *Result = O.result();
  Scalar Held = Bounds.held(Result);
  if (O.Kind <= OpKind::MulAdd) {
    Scalar T = Held == Scalar::I32 ? commonType(O.Operands) : Held;
    return convert(arithmetic(O, T), Result->Ty, T, Held);
  }
  if (isComparison(O))
    return comparison(O, /*Negate=*/false);

  switch (O.Kind) {
  case OpKind::Math:
    return math(O);
  case OpKind::Cast:
    return cast(O);
  case OpKind::Bitcast:
    return bitcast(O);
  case OpKind::Pick:
    return choice(get(O.Operands[0]), as(O.Operands[1], Held),
                  as(O.Operands[2], Held));
  case OpKind::Fits: {
    IntRange Room = limitsOf(O.Operands[0]->Ty.Element);
    return apply(
        O.Tested == OpKind::Add   ? "add_fits"
        : O.Tested == OpKind::Sub ? "sub_fits"
                                  : "mul_fits",
        Scalar::I64,
        {as(O.Operands[0], Scalar::I64), as(O.Operands[1], Scalar::I64),
         integer(Room.Low, Scalar::I64), integer(Room.High, Scalar::I64)});
  }
  case OpKind::Select:
    return read(placeOf(O.Operands[0], ValueRange(O.Operands).drop_front()),
                /*IsScalar=*/true);
  case OpKind::SubArray:
    return read(placeOf(Result), Result->Ty.Rank == 0);
  case OpKind::Imap:
    return genarray(O);
  case OpKind::Reduce:
    return fold(O);
  case OpKind::Call:
    return callOf(O);
  default: {
    Scalar T = Held;
    Expr E = vectorOp(O, T);
    return convert(E, Result->Ty, T, Held);
  }
  }
}

} // namespace arx::sac
