// Keeps the lanes that the source does not compute from doing harm: dividing by
// zero, or raising a floating-point exception.
//
// A quiet NaN passes through arithmetic and raises nothing, so one operand of a
// whole chain of it is filled with NaN. What would object to a NaN gets 1 or 0.

#include "Lower/Emit.h"
#include "Support/Transformation.h"
#include <limits>

namespace arx::loops {

static Transformation Filled("fill-spare-lanes");

/// The narrowest vector register. The rest of one computes as well.
constexpr unsigned RegisterBits = 128;

static bool passesNaN(const Attributes &A, Scalar Result) {
  if (A.Kind == OpKind::Math)
    return A.Fn == MathFn::Sqrt || A.Fn == MathFn::Fma;
  return isFloat(Result) &&
         (isBasicArithmetic(A.Kind) || A.Kind == OpKind::MulAdd ||
          A.Kind == OpKind::Cast);
}

static bool mayRaise(const Attributes &A, Scalar Result) {
  if (A.Kind == OpKind::Cast)
    return Result != Scalar::Bool && Result != Scalar::F64;
  if (A.Kind == OpKind::Math)
    return A.Fn != MathFn::Copysign;
  return !hasTrait(A.Kind, Trait::CopiesBits) && A.Kind != OpKind::Eq &&
         A.Kind != OpKind::Ne;
}

/// Whether `X` is plainly a quiet NaN outside `Mask`.
static bool isQuiet(const Instr *X, const Instr *Mask, unsigned Depth = 0) {
  constexpr unsigned MaxDepth = 4;
  if (Depth > MaxDepth)
    return false;
  if (X->IsFirm) {
    // Of the fillers, only NaN has the highest bit below the exponent.
    const int Digits = precisionOf(X->Ty.Element);
    return X->condition() == Mask &&
           (X->ifFalse()->bitsAt(0) >> (Digits - 2) & 1);
  }
  return X->Code == Opcode::Compute &&
         passesNaN({.Kind = X->Operation, .Fn = X->Fn}, X->Ty.Element) &&
         any_of(X->Operands, [&](const Instr *Part) {
           return isQuiet(Part, Mask, Depth + 1);
         });
}

static void fillFloats(Builder &B, Instr *Mask, const Attributes &A,
                       Scalar Result, Instrs &Operands) {
  auto Fill = [&](Instr *&X, double With) {
    ++Filled;
    X = B.fill(Mask, B.splat(X, Mask->Ty.Lanes), With);
  };
  if (!passesNaN(A, Result)) {
    const bool IsUndefinedAtOne =
        A.Kind == OpKind::Math && A.Fn == MathFn::Atanh;
    for (Instr *&X : Operands)
      if (!X->isConstant())
        Fill(X, IsUndefinedAtOne ? 0 : 1);
  } else if (none_of(Operands,
                     [&](const Instr *X) { return isQuiet(X, Mask); })) {
    // The rows of a tile share a loaded vector, and so share its filling.
    auto Rank = [](const Instr *X) {
      return std::tuple(!X->isConstant(), X->Ty.isVector(),
                        X->is(InstrTrait::Accesses));
    };
    Fill(*max_element(
             Operands,
             [&](const Instr *X, const Instr *Y) { return Rank(X) < Rank(Y); }),
         std::numeric_limits<double>::quiet_NaN());
  }
}

/// Runs a quotient or root of a few floats in a whole register.
static Instr *computeWider(Builder &B, Instr *Mask, const Attributes &A,
                           Scalar Result, Instrs Operands, unsigned Lanes) {
  const unsigned Wide = RegisterBits / bitWidth(Result);
  SmallVector<int64_t, 4> Places;
  for (unsigned Lane = 0; Lane < Wide; ++Lane)
    Places.push_back(std::min(Lane, Lanes));
  for (Instr *&X : Operands) {
    X = B.splat(X, Lanes);
    X = B.shuffle(X, X, Places);
  }
  Instr *Own = Mask ? Mask : B.firstLanes(Lanes, Lanes);
  fillFloats(B, B.shuffle(Own, B.zero(Own->Ty), Places), A, Result, Operands);
  Instr *All = B.compute(A, Result, Operands);
  return B.shuffle(All, All, ArrayRef(Places).take_front(Lanes));
}

Instr *computeIn(Builder &B, Instr *Mask, bool MayBeEmpty, const Attributes &A,
                 Scalar Result, Instrs Operands) {
  unsigned Lanes = 1;
  for (const Instr *X : Operands)
    Lanes = std::max(Lanes, X->Ty.Lanes);
  const bool Divides = hasTrait(A.Kind, Trait::Divides);
  Instr *&Last = Operands.back();
  const bool IsReal = isFloat(Last->Ty.Element);
  if (IsReal && Lanes > 1 && Lanes * bitWidth(Result) < RegisterBits &&
      (Divides || (A.Kind == OpKind::Math && A.Fn == MathFn::Sqrt)))
    return computeWider(B, Mask, A, Result, Operands, Lanes);

  // A scalar stands for all the lanes, and is wanted if any of them is.
  const bool IsRisky =
      IsReal ? mayRaise(A, Result) : Divides && asInt(Last).value_or(0) <= 0;
  if (Mask && IsRisky && (Lanes > 1 || MayBeEmpty)) {
    Instr *Wanted = Lanes > 1 ? Mask : B.anyLane(Mask);
    if (IsReal)
      fillFloats(B, Wanted, A, Result, Operands);
    else
      Last = B.pick(Wanted, Last, B.constant(Type::number(Result), 1));
  }
  return B.compute(A, Result, Operands);
}

} // namespace arx::loops
