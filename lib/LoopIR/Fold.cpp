// Folds the arithmetic that the choice of loops and accesses depends on, and
// leaves the rest to the target.

#include "LoopIR/Fold.h"

using namespace llvm;

namespace arx::loops {

/// Wraps, and gives nothing for a division that might trap.
static std::optional<int64_t> evaluate(OpKind Kind, int64_t A, int64_t B) {
  const auto X = static_cast<uint64_t>(A);
  const auto Y = static_cast<uint64_t>(B);
  switch (Kind) {
  case OpKind::Add:
    return X + Y;
  case OpKind::Sub:
    return X - Y;
  case OpKind::Mul:
    return X * Y;
  case OpKind::Div:
    return B > 0 ? std::optional(A / B) : std::nullopt;
  case OpKind::Rem:
    return B > 0 ? std::optional(A % B) : std::nullopt;
  case OpKind::Shr:
    return isUInt<6>(B) ? std::optional(A >> B) : std::nullopt;
  case OpKind::And:
    return A & B;
  case OpKind::Min:
    return std::min(A, B);
  case OpKind::Max:
    return std::max(A, B);
  case OpKind::Eq:
    return A == B;
  case OpKind::Ne:
    return A != B;
  case OpKind::Lt:
    return A < B;
  case OpKind::Le:
    return A <= B;
  default:
    return std::nullopt;
  }
}

/// Moves constants to the outside of sums, and drops neutral operands.
static Instr *foldIndex(Builder &B, OpKind Kind, Instr *Lhs, Instr *Rhs) {
  const auto [X, M] = splitConstant(Lhs);
  const auto [Y, N] = splitConstant(Rhs);
  if (Kind == OpKind::Add || Kind == OpKind::Sub) {
    const int64_t Fixed = *evaluate(Kind, M, N);
    if (Kind == OpKind::Sub && X == Y)
      return B.index(Fixed);
    if (!Y && !Fixed)
      return X;
    if (!Y)
      return Kind == OpKind::Add && M == 0 ? nullptr : B.add(X, Fixed);
    if (!X && Kind == OpKind::Add)
      return B.add(Y, Fixed);
    if (M == 0 && N == 0)
      return nullptr;
    return B.add(B.binary(Kind, X ? X : B.index(0), Y), Fixed);
  }
  if (Kind == OpKind::Mul) {
    if (!X)
      return B.mul(Rhs, Lhs);
    if (Y)
      return nullptr;
    if (N == 0 || N == 1)
      return N ? Lhs : Rhs;
    return M ? B.add(B.mul(X, Rhs), *evaluate(Kind, M, N)) : nullptr;
  }
  if (hasTrait(Kind, Trait::Divides) && !Y && N == 1)
    return Kind == OpKind::Div ? Lhs : B.index(0);
  if (Lhs == Rhs && hasTrait(Kind, Trait::Chooses))
    return Lhs;
  return Lhs == Rhs && compares(Kind) ? B.boolean(*evaluate(Kind, 0, 0))
                                      : nullptr;
}

static Instr *foldBinary(Builder &B, OpKind Kind, Type Result, Instr *Lhs,
                         Instr *Rhs) {
  if (Lhs->Ty.Element == Scalar::Bool &&
      (Kind == OpKind::And || Kind == OpKind::Or)) {
    for (auto [X, Y] : {std::pair(Lhs, Rhs), std::pair(Rhs, Lhs)})
      if (X->isConstant() && all_equal(X->Bits))
        return X->bitsAt(0) == (Kind == OpKind::Or) ? X : Y;
    return nullptr;
  }
  if (const std::optional<double> X = asReal(Lhs), Y = asReal(Rhs); X && Y) {
    if (Kind == OpKind::Add || Kind == OpKind::Mul)
      return B.real(Result, Kind == OpKind::Add ? *X + *Y : *X * *Y);
    return Kind == OpKind::Lt ? B.boolean(*X < *Y) : nullptr;
  }
  if (!isSigned(Lhs->Ty.Element))
    return nullptr;
  if (!Lhs->isConstant() || !Rhs->isConstant())
    return Lhs->Ty == Type::index() ? foldIndex(B, Kind, Lhs, Rhs) : nullptr;

  SmallVector<int64_t, 16> Lanes;
  for (unsigned Lane = 0; Lane < Result.Lanes; ++Lane) {
    const std::optional<int64_t> Bits =
        evaluate(Kind, Lhs->bitsAt(Lane), Rhs->bitsAt(Lane));
    if (!Bits)
      return nullptr;
    Lanes.push_back(*Bits);
  }
  return B.constant(Result, Lanes);
}

Instr *fold(Builder &B, OpKind Kind, Type Result, InstrRange Operands) {
  if (Operands.size() == 2)
    return foldBinary(B, Kind, Result, Operands.front(), Operands.back());
  const std::optional<int64_t> X = asInt(Operands.front());
  if (X && Kind == OpKind::Cast && isInteger(Result.Element))
    return B.constant(Result, *X);
  if (X && Kind == OpKind::Cast && Result.Element == Scalar::F64 &&
      isSigned(Operands.front()->Ty.Element))
    return B.real(Result, static_cast<double>(*X));
  return X && Kind == OpKind::Not ? B.constant(Result, ~*X) : nullptr;
}

} // namespace arx::loops
