// The Builder's arithmetic. It folds what the choice of loops and accesses
// depends on, and leaves the rest to the target.

#include "LoopIR/Builder.h"
#include "llvm/ADT/bit.h"

using namespace llvm;

namespace arx::loops {

std::optional<int64_t> asInt(const Instr *I) {
  if (I->Code != Opcode::Constant || I->Ty.isVector() || I->Ty.isPointer() ||
      isFloat(I->Ty.Element))
    return std::nullopt;
  return I->Immediates[0];
}

std::optional<double> asReal(const Instr *I) {
  if (I->Code != Opcode::Constant || I->Ty != Type::number(Scalar::F64))
    return std::nullopt;
  return bit_cast<double>(I->Immediates[0]);
}

std::pair<Instr *, int64_t> splitConstant(Instr *I) {
  if (const std::optional<int64_t> N = asInt(I))
    return {nullptr, *N};
  if (I->Code == Opcode::Compute && I->Operation == OpKind::Add)
    if (const std::optional<int64_t> N = asInt(I->Operands[1]))
      return {I->Operands[0], *N};
  return {I, 0};
}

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

Instr *Builder::foldIndex(OpKind Kind, Instr *A, Instr *B) {
  const auto [X, M] = splitConstant(A);
  const auto [Y, N] = splitConstant(B);
  switch (Kind) {
  case OpKind::Add:
  case OpKind::Sub: {
    const int64_t Fixed = *evaluate(Kind, M, N);
    if (Kind == OpKind::Sub && X == Y)
      return index(Fixed);
    if (!Y && !Fixed)
      return X;
    if (!Y)
      return Kind == OpKind::Add && M == 0 ? nullptr : add(X, Fixed);
    if (!X && Kind == OpKind::Add)
      return add(Y, Fixed);
    if (M == 0 && N == 0)
      return nullptr;
    return add(binary(Kind, X ? X : index(0), Y), Fixed);
  }
  case OpKind::Mul:
    if (!X)
      return mul(B, A);
    if (Y)
      return nullptr;
    if (N == 0 || N == 1)
      return N ? A : B;
    return M ? add(mul(X, B), *evaluate(Kind, M, N)) : nullptr;
  case OpKind::Div:
  case OpKind::Rem:
    if (Y || N != 1)
      return nullptr;
    return Kind == OpKind::Div ? A : index(0);
  case OpKind::Min:
  case OpKind::Max:
    return A == B ? A : nullptr;
  default:
    return compares(Kind) && A == B ? boolean(*evaluate(Kind, 0, 0)) : nullptr;
  }
}

Instr *Builder::fold(OpKind Kind, Instr *A, Instr *B) {
  if (A->Ty.Element == Scalar::Bool &&
      (Kind == OpKind::And || Kind == OpKind::Or)) {
    for (auto [X, Y] : {std::pair(A, B), std::pair(B, A)})
      if (X->Code == Opcode::Constant && X->Immediates.size() == 1)
        return X->Immediates[0] == (Kind == OpKind::Or) ? X : Y;
    return nullptr;
  }
  if (const std::optional<double> X = asReal(A), Y = asReal(B); X && Y) {
    if (Kind == OpKind::Add || Kind == OpKind::Mul)
      return real(A->Ty, Kind == OpKind::Add ? *X + *Y : *X * *Y);
    return Kind == OpKind::Lt ? boolean(*X < *Y) : nullptr;
  }
  if (!isSigned(A->Ty.Element))
    return nullptr;
  if (A->Code != Opcode::Constant || B->Code != Opcode::Constant)
    return A->Ty == Type::index() ? foldIndex(Kind, A, B) : nullptr;

  SmallVector<int64_t, 16> Lanes;
  for (unsigned Lane = 0; Lane < A->Ty.Lanes; ++Lane) {
    const std::optional<int64_t> Bits =
        evaluate(Kind, A->Immediates[Lane % A->Immediates.size()],
                 B->Immediates[Lane % B->Immediates.size()]);
    if (!Bits)
      return nullptr;
    Lanes.push_back(*Bits);
  }
  return constant(
      compares(Kind) ? Type::number(Scalar::Bool, A->Ty.Lanes) : A->Ty, Lanes);
}

Instr *Builder::binary(OpKind Kind, Term A, Term B) {
  Instr *Operands[] = {index(A), index(B)};
  return compute({.Kind = Kind},
                 compares(Kind) ? Scalar::Bool : Operands[0]->Ty.Element,
                 Operands);
}

Instr *Builder::both(Instr *A, Instr *B) {
  if (!A || !B)
    return A ? A : B;
  return binary(OpKind::And, A, B);
}

Instr *Builder::complement(Instr *A) {
  return compute({.Kind = OpKind::Not}, A->Ty.Element, A);
}

Instr *Builder::pick(Instr *Condition, Term A, Term B) {
  return compute({.Kind = OpKind::Pick}, index(A)->Ty.Element,
                 {Condition, index(A), index(B)});
}

Instr *Builder::cast(Scalar To, Instr *A) {
  return A->Ty.Element == To ? A : compute({.Kind = OpKind::Cast}, To, A);
}

Instr *Builder::ceilDiv(Term A, Term B) { return div(add(A, sub(B, 1)), B); }

Instr *Builder::product(InstrRange Factors) {
  Instr *Product = index(1);
  for (Instr *Factor : Factors)
    Product = mul(Product, Factor);
  return Product;
}

} // namespace arx::loops
