// Arithmetic on the patterns that indices make across lanes.

#include "Lower/Values/Spread.h"

namespace arx::loops {

/// The product of two small numbers cannot wrap.
static bool isSmall(int64_t N) { return llvm::isInt<31>(N); }

static std::optional<int64_t> smallConstant(const Spread &X) {
  const std::optional<int64_t> N = X.isUniform() ? asInt(X.Base) : std::nullopt;
  return N && isSmall(*N) ? N : std::nullopt;
}

Spread consecutive(Instr *First, unsigned Lanes, int64_t Multiple) {
  Spread X(First);
  if (Lanes > 1)
    append_range(X.Steps, seq<int64_t>(Lanes));
  X.Multiple = Multiple;
  return X;
}

Instr *materialise(Builder &B, const Spread &X, Scalar Element) {
  if (!X.isPattern())
    return X.Base;
  Instr *Steps = B.constant(Type::number(Element, X.Steps.size()), X.Steps);
  if (X.Scale)
    Steps = B.mul(Steps, B.cast(Element, X.Scale));
  return asInt(X.Base) == 0 ? Steps : B.add(Steps, B.cast(Element, X.Base));
}

Spread fromFirstLane(Builder &B, Spread X) {
  if (!X.isPattern() || X.Steps[0] == 0)
    return X;
  const int64_t First = X.Steps[0];
  X.Base = B.add(X.Base, First);
  X.Multiple = 0;
  for (int64_t &Step : X.Steps)
    Step -= First;
  return X;
}

std::optional<int64_t> commonStep(const Spread &X) {
  if (!X.isPattern())
    return 0;
  const int64_t Step = X.Steps[1] - X.Steps[0];
  for (size_t Lane = 2; Lane < X.Steps.size(); ++Lane)
    if (X.Steps[Lane] - X.Steps[Lane - 1] != Step)
      return std::nullopt;
  return Step;
}

Instr *spacingOf(Builder &B, const Spread &X) {
  const std::optional<int64_t> Step = commonStep(X);
  if (X.isVector() || !Step)
    return nullptr;
  return X.Scale ? X.Scale : B.index(*Step);
}

/// `Base` plus a function of each lane's number.
static std::optional<Spread> tabulate(Builder &B, Instr *Base, size_t Lanes,
                                      function_ref<int64_t(size_t)> Step) {
  Spread X(Base);
  for (size_t Lane = 0; Lane < Lanes; ++Lane)
    X.Steps.push_back(Step(Lane));
  if (!all_of(X.Steps, isSmall))
    return std::nullopt;
  return all_equal(X.Steps) ? Spread(B.add(Base, X.Steps[0])) : X;
}

static int64_t stepAt(const Spread &X, size_t Lane) {
  return X.isPattern() ? X.Steps[Lane] : 0;
}

/// Applies `Join` to the first lanes of two evenly spaced patterns, and to
/// their spacings.
static std::optional<Spread>
joinEvenly(Builder &B, const Spread &X, const Spread &Y,
           function_ref<Instr *(Instr *, Instr *)> Join) {
  if (!spacingOf(B, X) || !spacingOf(B, Y))
    return std::nullopt;
  const size_t Lanes = std::max(X.Steps.size(), Y.Steps.size());
  Instr *Left = fromFirstLane(B, X).Base;
  Spread Joined = consecutive(Join(Left, fromFirstLane(B, Y).Base), Lanes);
  Joined.Scale = Join(spacingOf(B, X), spacingOf(B, Y));
  Joined.MayBeUnit = X.MayBeUnit || Y.MayBeUnit;
  if (const std::optional<int64_t> Step = smallConstant(Joined.Scale))
    return tabulate(B, Joined.Base, Lanes,
                    [&](int64_t L) { return L * *Step; });
  return Joined;
}

static std::optional<Spread> sum(Builder &B, OpKind Kind, const Spread &X,
                                 const Spread &Y) {
  if (X.Scale || Y.Scale)
    return joinEvenly(B, X, Y,
                      [&](Instr *P, Instr *Q) { return B.binary(Kind, P, Q); });
  const int64_t Sign = Kind == OpKind::Add ? 1 : -1;
  if (Sign > 0 && X.isUniform())
    return sum(B, Kind, Y, X);
  // A constant goes into the steps while that keeps the base a multiple.
  const std::optional<int64_t> Shift =
      X.Multiple ? smallConstant(Y) : std::nullopt;
  std::optional<Spread> Sum =
      tabulate(B, Shift ? X.Base : B.binary(Kind, X.Base, Y.Base),
               std::max(X.Steps.size(), Y.Steps.size()), [&](size_t L) {
                 return stepAt(X, L) + (Sign * Shift.value_or(stepAt(Y, L)));
               });
  if (Sum && Shift)
    Sum->Multiple = X.Multiple;
  return Sum;
}

static std::optional<Spread> scale(Builder &B, const Spread &X,
                                   const Spread &Factor) {
  if (!Factor.isUniform())
    return X.isUniform() ? scale(B, Factor, X) : std::nullopt;
  if (const std::optional<int64_t> N = smallConstant(Factor)) {
    if (*N == 1)
      return X;
    if (!X.Scale)
      return tabulate(B, B.mul(X.Base, *N), X.Steps.size(),
                      [&](size_t L) { return X.Steps[L] * *N; });
  }
  std::optional<Spread> Scaled = joinEvenly(
      B, X, X, [&](Instr *P, Instr *) { return B.mul(P, Factor.Base); });
  if (Scaled)
    Scaled->MayBeUnit = false;
  return Scaled;
}

static std::optional<Spread> divide(Builder &B, OpKind Kind, const Spread &X,
                                    int64_t Divisor) {
  if (Divisor <= 0 || !X.isPattern() || X.Scale || !X.Multiple ||
      X.Multiple % Divisor != 0 || *min_element(X.Steps) < 0)
    return std::nullopt;
  if (Kind == OpKind::Rem)
    return tabulate(B, B.index(0), X.Steps.size(),
                    [&](size_t L) { return X.Steps[L] % Divisor; });
  Instr *Base = isPowerOf2_64(Divisor)
                    ? B.binary(OpKind::Shr, X.Base, Log2_64(Divisor))
                    : B.div(X.Base, Divisor);
  std::optional<Spread> Quotient = tabulate(
      B, Base, X.Steps.size(), [&](size_t L) { return X.Steps[L] / Divisor; });
  if (Quotient)
    Quotient->Multiple = X.Multiple / Divisor;
  return Quotient;
}

/// Folds an operation on lanes that are all constants, and not negative.
static std::optional<Spread> foldLanes(Builder &B, OpKind Kind, const Spread &X,
                                       const Spread &Y) {
  auto IsKnown = [&](const Spread &Z) {
    const std::optional<int64_t> Base = smallConstant(Z.Base);
    return Base && !Z.Scale &&
           (Z.isPattern() ? *min_element(Z.Steps) : 0) + *Base >= 0;
  };
  if (!IsKnown(X) || !IsKnown(Y) ||
      (hasTrait(Kind, Trait::Divides) && smallConstant(Y).value_or(0) == 0))
    return std::nullopt;
  const Instr *Lanes = B.binary(Kind, materialise(B, X, Scalar::I64),
                                materialise(B, Y, Scalar::I64));
  return tabulate(B, B.index(0), Lanes->Ty.Lanes,
                  [&](size_t L) { return Lanes->bitsAt(L); });
}

std::optional<Spread> followPattern(Builder &B, OpKind Kind,
                                    ArrayRef<Spread> Operands) {
  if (any_of(Operands, [](const Spread &X) { return X.isVector(); }) ||
      none_of(Operands, [](const Spread &X) { return X.isPattern(); }))
    return std::nullopt;
  const Spread &X = Operands.front();
  const Spread &Y = Operands.back();
  switch (Kind) {
  case OpKind::Cast:
    return X;
  case OpKind::Neg:
    return scale(B, X, B.index(-1));
  case OpKind::Add:
  case OpKind::Sub:
    return sum(B, Kind, X, Y);
  case OpKind::Mul:
    return scale(B, X, Y);
  case OpKind::Div:
  case OpKind::Rem:
    if (std::optional<Spread> Folded = foldLanes(B, Kind, X, Y))
      return Folded;
    return divide(B, Kind, X, smallConstant(Y).value_or(0));
  case OpKind::Shr:
    if (const std::optional<int64_t> N = smallConstant(Y);
        N && llvm::isUInt<4>(*N))
      return followPattern(B, OpKind::Div, {X, B.index(1 << *N)});
    return std::nullopt;
  case OpKind::Min:
  case OpKind::Max:
    return foldLanes(B, Kind, X, Y);
  case OpKind::Pick: {
    std::optional<Spread> Picked =
        joinEvenly(B, PartsOf<Spread>(Kind, Operands).ifTrue(), Y,
                   [&](Instr *P, Instr *Q) { return B.pick(X.Base, P, Q); });
    if (Picked)
      Picked->MayBeUnit = true;
    return Picked;
  }
  default:
    return std::nullopt;
  }
}

Spread combineIndices(Builder &B, OpKind Kind, const Spread &X,
                      const Spread &Y) {
  if (std::optional<Spread> Pattern = followPattern(B, Kind, {X, Y}))
    return *Pattern;
  if (X.isUniform() && !Y.isUniform())
    return combineIndices(B, Kind, Y, X);
  Instr *Left = materialise(B, X, Scalar::I64);
  if (smallConstant(Y) == (Kind == OpKind::Mul ? 1 : 0))
    return Left;
  return B.binary(Kind, Left, materialise(B, Y, Scalar::I64));
}

} // namespace arx::loops
