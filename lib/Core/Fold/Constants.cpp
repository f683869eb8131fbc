// Evaluates scalar operations whose operands are all constants. An operation
// that is undefined on them is left for its Assert to reject.

#include "Core/Fold/Fold.h"
#include "llvm/ADT/APFloat.h"
#include <cmath>

using namespace llvm;

namespace arx::fold {

static WideInt wide(const Value *V) { return typeRange(V).Low; }

template <typename T> static Value *compare(Builder &B, OpKind Kind, T X, T Y) {
  switch (Kind) {
  case OpKind::Eq:
    return B.boolean(X == Y);
  case OpKind::Ne:
    return B.boolean(X != Y);
  case OpKind::Lt:
    return B.boolean(X < Y);
  case OpKind::Le:
    return B.boolean(X <= Y);
  default:
    return nullptr;
  }
}

static std::optional<uint64_t> countBits(MathFn Fn, uint64_t X, Scalar S) {
  switch (Fn) {
  case MathFn::Popcount:
    return popcount(X);
  case MathFn::CountLeadingZeros:
    return countl_zero(X) - (64 - bitWidth(S));
  case MathFn::CountTrailingZeros:
    return X ? countr_zero(X) : bitWidth(S);
  default:
    return std::nullopt;
  }
}

/// The result before it is wrapped to its type.
static std::optional<WideInt> integerResult(const Request &R) {
  const Value *First = R.Operands.front();
  const Value *Last = R.Operands.back();
  const Scalar S = First->Ty.Element;
  const WideInt X = wide(First);
  const WideInt Y = wide(Last);
  const bool Divides = Y != 0 && (Y != -1 || X != limitsOf(S).Low);
  const bool Shifts = Y >= 0 && Y < bitWidth(S);
  switch (R.Kind) {
  case OpKind::Add:
    return X + Y;
  case OpKind::Sub:
    return X - Y;
  case OpKind::Mul:
    return static_cast<uint64_t>(First->Bits * Last->Bits);
  case OpKind::Div:
    return Divides ? std::optional(X / Y) : std::nullopt;
  case OpKind::Rem:
    return Divides ? std::optional(X % Y) : std::nullopt;
  case OpKind::Min:
    return std::min(X, Y);
  case OpKind::Max:
    return std::max(X, Y);
  case OpKind::And:
    return X & Y;
  case OpKind::Or:
    return X | Y;
  case OpKind::Xor:
    return X ^ Y;
  case OpKind::Shl:
    return Shifts ? std::optional<WideInt>(First->Bits << Last->Bits)
                  : std::nullopt;
  case OpKind::Shr:
    return Shifts ? std::optional(X >> Last->Bits) : std::nullopt;
  case OpKind::Neg:
    return -X;
  case OpKind::Not:
    return ~X;
  case OpKind::Math:
    return countBits(R.A.Fn, First->Bits, S);
  default:
    return std::nullopt;
  }
}

/// Only functions with an exactly specified result, so that the output does not
/// depend on the host's library.
template <typename T> static std::optional<T> exactMath(MathFn Fn, T X, T Y) {
  switch (Fn) {
  case MathFn::Sqrt:
    return std::sqrt(X);
  case MathFn::Floor:
    return std::floor(X);
  case MathFn::Ceil:
    return std::ceil(X);
  case MathFn::Trunc:
    return std::trunc(X);
  case MathFn::Round:
    return std::round(X);
  case MathFn::Copysign:
    return std::copysign(X, Y);
  default:
    return std::nullopt;
  }
}

template <typename T> static T floatOf(const Value *V) {
  return static_cast<T>(V->asFloat().value_or(0));
}

template <typename T> static std::optional<T> floatResult(const Request &R) {
  const T X = floatOf<T>(R.Operands.front());
  const T Y = floatOf<T>(R.Operands.back());
  switch (R.Kind) {
  case OpKind::Add:
    return X + Y;
  case OpKind::Sub:
    return X - Y;
  case OpKind::Mul:
    return X * Y;
  case OpKind::Div:
    return X / Y;
  case OpKind::Min:
    return std::min(X, Y);
  case OpKind::Max:
    return std::max(X, Y);
  case OpKind::Minimum:
  case OpKind::Maximum: {
    if (std::isnan(X) || std::isnan(Y))
      return X + Y;
    const bool Below = X < Y || (X == Y && std::signbit(X));
    return Below == (R.Kind == OpKind::Minimum) ? X : Y;
  }
  case OpKind::Neg:
    return -X;
  case OpKind::Abs:
    return std::abs(X);
  case OpKind::Math:
    return exactMath(R.A.Fn, X, Y);
  default:
    return std::nullopt;
  }
}

template <typename T> static Value *floats(Builder &B, const Request &R) {
  if (const std::optional<T> Result = floatResult<T>(R))
    return B.real(R.Types[0].Element, *Result);
  return compare(B, R.Kind, floatOf<T>(R.Operands.front()),
                 floatOf<T>(R.Operands.back()));
}

static Value *convert(Builder &B, Scalar To, const Value *V) {
  if (const std::optional<double> X = V->asFloat()) {
    if (isFloat(To))
      return B.real(To, *X);
    if (To == Scalar::Bool)
      return B.boolean(*X != 0);
    const double Whole = std::trunc(*X);
    const IntRange Limits = limitsOf(To);
    if (Whole >= static_cast<double>(Limits.Low) &&
        Whole < static_cast<double>(Limits.High + 1))
      return B.module().constant(
          To, static_cast<uint64_t>(static_cast<WideInt>(Whole)));
    return nullptr;
  }
  // Going through a double would round twice.
  if (To == Scalar::F32)
    return B.real(To, static_cast<float>(wide(V)));
  if (To == Scalar::F64)
    return B.real(To, static_cast<double>(wide(V)));
  return B.integer(To, static_cast<int64_t>(V->Bits));
}

static APFloat exactly(const Value *V) {
  return isSingle(V->Ty.Element) ? APFloat(floatOf<float>(V))
                                 : APFloat(floatOf<double>(V));
}

bool isQuietAndExact(const Request &R) {
  if (any_of(R.Operands, [](const Value *V) {
        return !V->isConstant() || std::isnan(V->asFloat().value_or(0));
      }))
    return false;
  const Value *First = R.Operands.front();
  const Scalar To = R.Types[0].Element;
  if (!isFloat(First->Ty.Element))
    return IntRange{-(1 << 24), 1 << 24}.contains(typeRange(First));
  APFloat X = exactly(First);
  const APFloat Y = exactly(R.Operands.back());
  constexpr RoundingMode Any = RoundingMode::NearestTiesToEven;
  switch (R.Kind) {
  case OpKind::Add:
    // The sign of a zero sum depends on the mode.
    return X.add(Y, Any) == APFloat::opOK && !X.isZero();
  case OpKind::Sub:
    return X.subtract(Y, Any) == APFloat::opOK && !X.isZero();
  case OpKind::Mul:
    return X.multiply(Y, Any) == APFloat::opOK;
  case OpKind::Div:
    return X.divide(Y, Any) == APFloat::opOK;
  case OpKind::Cast:
    return To != Scalar::F32 || floatOf<float>(First) == floatOf<double>(First);
  case OpKind::Math:
    return R.A.Fn != MathFn::Sqrt;
  default:
    return true;
  }
}

Value *constants(Builder &B, const Request &R) {
  if (R.Operands.empty() ||
      !all_of(R.Operands, [](const Value *V) { return V->isConstant(); }))
    return nullptr;
  const Value *First = R.Operands.front();
  const Scalar To = R.Types[0].Element;
  if (R.Kind == OpKind::Cast)
    return convert(B, To, First);
  if (R.Kind == OpKind::Bitcast)
    return B.module().constant(To, First->Bits);
  if (First->Ty.Element == Scalar::F32)
    return floats<float>(B, R);
  if (First->Ty.Element == Scalar::F64)
    return floats<double>(B, R);
  if (R.Kind == OpKind::Pick)
    return nullptr;
  if (const std::optional<WideInt> Result = integerResult(R))
    return B.module().constant(To, static_cast<uint64_t>(*Result));
  return compare(B, R.Kind, wide(First), wide(R.Operands.back()));
}

} // namespace arx::fold
