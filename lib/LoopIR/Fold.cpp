// Folds the arithmetic that the choice of loops and accesses depends on, and
// leaves the rest to the target. Core evaluates constants.

#include "Core/Fold/Fold.h"
#include "LoopIR/Builder.h"

namespace arx::loops {

/// Null if Core leaves the operation on some lane, as it does an undefined one.
static Instr *foldConstants(Builder &B, OpKind Kind, Type Result,
                            InstrRange Operands) {
  arx::Builder Core(B.module());
  const Attributes A = {.Kind = Kind};
  const arx::Type LaneType = arx::Type::scalar(Result.Element);
  SmallVector<int64_t, 16> Lanes;
  for (unsigned Lane = 0; Lane < Result.Lanes; ++Lane) {
    Values Parts;
    for (const Instr *X : Operands)
      Parts.push_back(B.module().constant(X->Ty.Element, X->bitsAt(Lane)));
    const Value *Folded = fold::constants(Core, {{Kind, Parts}, A, LaneType});
    if (!Folded)
      return nullptr;
    Lanes.push_back(static_cast<int64_t>(Folded->Bits));
  }
  return B.constant(Result, Lanes);
}

/// Moves constants to the outside of sums, and drops neutral operands.
static Instr *foldIndex(Builder &B, OpKind Kind, Instr *Lhs, Instr *Rhs) {
  const auto [X, M] = splitConstant(Lhs);
  const auto [Y, N] = splitConstant(Rhs);
  if (Kind == OpKind::Add || Kind == OpKind::Sub) {
    int64_t Fixed = 0;
    Kind == OpKind::Add ? AddOverflow(M, N, Fixed) : SubOverflow(M, N, Fixed);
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
    return M ? B.add(B.mul(X, Rhs), B.mul(M, N)) : nullptr;
  }
  if (hasTrait(Kind, Trait::Divides) && !Y && N == 1)
    return Kind == OpKind::Div ? Lhs : B.index(0);
  if (Lhs == Rhs && hasTrait(Kind, Trait::Chooses))
    return Lhs;
  return Lhs == Rhs && compares(Kind) ? B.binary(Kind, 0, 0) : nullptr;
}

/// Whether the choice of loops may depend on this operation on constants. Of
/// floats, that is so only of the estimates of work.
static bool isWanted(OpKind Kind, Type Result, const Instr &First) {
  if (Kind == OpKind::Cast || Kind == OpKind::Not)
    return asInt(&First) &&
           (!isFloat(Result.Element) ||
            (Result.Element == Scalar::F64 && isSigned(First.Ty.Element)));
  if (First.Ty == Type::number(Scalar::F64))
    return Kind == OpKind::Add || Kind == OpKind::Mul || Kind == OpKind::Lt;
  return isSigned(First.Ty.Element) &&
         (hasTrait(Kind, Trait::Binary) || compares(Kind));
}

Instr *foldCompute(Builder &B, OpKind Kind, Type Result, InstrRange Operands) {
  Instr *Lhs = Operands.front();
  Instr *Rhs = Operands.back();
  if (Result.Element == Scalar::Bool &&
      (Kind == OpKind::And || Kind == OpKind::Or)) {
    for (auto [X, Y] : {std::pair(Lhs, Rhs), std::pair(Rhs, Lhs)})
      if (X->isConstant() && all_equal(X->Bits))
        return X->bitsAt(0) == (Kind == OpKind::Or) ? X : Y;
    return nullptr;
  }
  if (Lhs->isConstant() && Rhs->isConstant())
    return isWanted(Kind, Result, *Lhs)
               ? foldConstants(B, Kind, Result, Operands)
               : nullptr;
  return Lhs->Ty == Type::index() ? foldIndex(B, Kind, Lhs, Rhs) : nullptr;
}

} // namespace arx::loops
