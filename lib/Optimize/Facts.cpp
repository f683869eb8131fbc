// What is known about integers at a point in a function.

#include "Optimize/Facts.h"
#include "llvm/Support/SaveAndRestore.h"

using namespace llvm;

namespace arx::opt {

constexpr unsigned MaxSteps = 160;
constexpr unsigned MaxDepth = 32;
/// Only the latest facts about one value are tried.
constexpr size_t MaxBounds = 6;

static bool hasIntegerOperands(const Op &O) {
  return !O.Operands.empty() && O.Operands.back()->Ty.isScalar() &&
         isInteger(O.Operands.back()->Ty.Element);
}

std::optional<Polynomial> Facts::unwrapped(const Op &O) {
  if (!hasIntegerOperands(O))
    return std::nullopt;
  auto Operand = [&](unsigned I) { return formOf(O.Operands[I]); };
  switch (O.Kind == OpKind::Fits ? O.Tested : O.Kind) {
  case OpKind::Add:
    return Operand(0) + Operand(1);
  case OpKind::Sub:
    return Operand(0) - Operand(1);
  case OpKind::Mul:
    return Operand(0) * Operand(1);
  case OpKind::Neg:
    return 0 - Operand(0);
  case OpKind::Cast:
    return Operand(0);
  default:
    return std::nullopt;
  }
}

Polynomial Facts::formOf(Value *V) {
  if (V->isConstant())
    return typeRange(V).Low;
  if (Forms.count(V))
    return Forms.lookup(V);
  Polynomial Form = Polynomial::atom(V);
  if (V->Def && isInteger(V->Ty.Element) && Depth < MaxDepth) {
    std::optional<Polynomial> P;
    {
      const SaveAndRestore Deeper(Depth, Depth + 1);
      P = unwrapped(*V->Def);
    }
    if (P && P->isValid() && (V->Def->Exact || fits(*P, V->Ty.Element)))
      Form = std::move(*P);
  }
  Forms.insert(V, Form);
  return Form;
}

void Facts::assumeNonNegative(const Polynomial &P) {
  Value *V = P.newest();
  if (!V || !P.isValid())
    return;
  const auto [Scale, Rest] = P.factor(V);
  if (const std::optional<WideInt> C = Scale.asConstant())
    Bounds.insert(V,
                  *C > 0 ? Bound{*C, 0 - Rest, true} : Bound{-*C, Rest, false});
}

void Facts::assumeIndex(Value *Index, Value *Low, Value *High) {
  const Polynomial First = formOf(Low);
  const Polynomial Last = formOf(High) - 1;
  if (First == Last) {
    Forms.insert(Index, First);
    return;
  }
  assumeNonNegative(Last - First);
  assumeNonNegative(formOf(Index) - First);
  assumeNonNegative(Last - formOf(Index));
}

void Facts::assumeComparison(const Op &Compare, bool Holds) {
  const Polynomial Gap =
      formOf(Compare.Operands[1]) - formOf(Compare.Operands[0]);
  if (Compare.Kind == OpKind::Lt || Compare.Kind == OpKind::Le) {
    const Polynomial Slack = Compare.Kind == OpKind::Lt ? Gap - 1 : Gap;
    assumeNonNegative(Holds ? Slack : -1 - Slack);
    return;
  }
  for (const Polynomial &Side : {Gap, 0 - Gap})
    if (Holds == (Compare.Kind == OpKind::Eq))
      assumeNonNegative(Side);
    else if (isNonNegative(Side))
      assumeNonNegative(Side - 1);
}

void Facts::assume(Value *Condition, bool Holds) {
  if (Condition->isConstant() || Truths.count(Condition))
    return;
  Truths.insert(Condition, Holds);
  const Op *O = Condition->Def;
  if (!O || Depth >= MaxDepth)
    return;
  if (O->Kind >= OpKind::Eq && O->Kind <= OpKind::Le) {
    if (hasIntegerOperands(*O))
      assumeComparison(*O, Holds);
    return;
  }
  const SaveAndRestore Deeper(Depth, Depth + 1);
  if (O->Kind == OpKind::Not) {
    assume(O->Operands[0], !Holds);
  } else if (O->Kind == (Holds ? OpKind::And : OpKind::Or)) {
    assume(O->Operands[0], Holds);
    assume(O->Operands[1], Holds);
  } else if (O->Kind == OpKind::If) {
    // `a && b` or `a || b`: one arm would have given the other answer.
    for (const unsigned Arm : {0, 1})
      if (isInt(O->Blocks[1 - Arm]->Results[Condition->Index], !Holds)) {
        assume(O->Operands[0], Arm == 0);
        assume(O->Blocks[Arm]->Results[Condition->Index], Holds);
      }
  }
}

void Facts::addDivisionBounds(const Op &O, SmallVectorImpl<Bound> &To) {
  const Polynomial X = formOf(O.Operands[0]);
  const Polynomial D = formOf(O.Operands[1]);
  // The division has run, so its divisor is not 0.
  if (!isNonNegative(D))
    return;
  const bool IsNatural = isNonNegative(X);
  const Polynomial Slack = IsNatural ? 0 : D - 1;
  if (O.Kind == OpKind::Rem) {
    To.push_back({1, 0 - Slack, true});
    To.push_back({1, D - 1, false});
    return;
  }
  if (IsNatural)
    To.push_back({1, 0, true});
  To.push_back({D, X - D + 1, true});
  To.push_back({D, X + Slack, false});
  if (IsNatural && D.newest())
    To.push_back({1, X, false});
}

SmallVector<Facts::Bound, 4> Facts::boundsOf(Value *V) {
  SmallVector<Bound, 4> All;
  for (auto It = Bounds.begin(V); It != Bounds.end() && All.size() < MaxBounds;
       ++It)
    All.push_back(*It);
  if (const Op *O = V->Def; O && hasIntegerOperands(*O)) {
    if (O->Kind == OpKind::Div || O->Kind == OpKind::Rem)
      addDivisionBounds(*O, All);
    if (O->Kind == OpKind::Min || O->Kind == OpKind::Max)
      for (Value *X : O->Operands)
        All.push_back({1, formOf(X), O->Kind == OpKind::Max});
  }
  IntRange Range = typeRange(V);
  if (const Op *Mask = V->definedBy(OpKind::And))
    Range = intervalOf(OpKind::And, Range, typeRange(Mask->Operands[1]))
                .value_or(Range);
  if (V->definedBy(OpKind::VecProduct))
    Range = {0, MaxElements};
  All.push_back({1, Range.Low, true});
  All.push_back({1, Range.High, false});
  return All;
}

bool Facts::holdsInBothCases(const Op &Choice, const Polynomial &Scale,
                             const Polynomial &Rest) {
  if (!is_contained({OpKind::Min, OpKind::Max, OpKind::Pick}, Choice.Kind) ||
      !hasIntegerOperands(Choice))
    return false;
  const ValueRange Cases = ValueRange(Choice.Operands).take_back(2);
  return all_of(ArrayRef<unsigned>{0, 1}, [&](unsigned I) {
    const Scope InCase(*this);
    if (Choice.Kind == OpKind::Pick)
      assume(Choice.Operands[0], I == 0);
    return isNonNegative((Scale * formOf(Cases[I])) + Rest);
  });
}

bool Facts::eliminate(const Polynomial &P) {
  Value *V = P.newest();
  const auto [Scale, Rest] = P.factor(V);
  const bool Rises = isNonNegative(Scale);
  if (!Rises && !isNonNegative(0 - Scale))
    return false;
  for (const Bound &By : boundsOf(V))
    // An integer is at least 0 if it is above -1.
    if (By.IsLower == Rises &&
        isNonNegative((Scale * By.Limit) + (By.Scale * (Rest + 1)) - 1))
      return true;
  return V->Def && holdsInBothCases(*V->Def, Scale, Rest);
}

bool Facts::isNonNegative(const Polynomial &P) {
  if (const std::optional<WideInt> C = P.asConstant())
    return *C >= 0;
  if (Depth == 0)
    StepsLeft = MaxSteps;
  if (!P.isValid() || StepsLeft == 0 || Depth >= MaxDepth)
    return false;
  --StepsLeft;
  const SaveAndRestore Deeper(Depth, Depth + 1);
  return eliminate(P);
}

bool Facts::fits(const Polynomial &P, Scalar S) {
  const IntRange Limits = limitsOf(S);
  return isNonNegative(Limits.High - P) && isNonNegative(P - Limits.Low);
}

std::optional<bool> Facts::decide(Value *Condition) {
  if (Condition->isConstant())
    return Condition->Bits != 0;
  if (Truths.count(Condition))
    return Truths.lookup(Condition);
  const Op *O = Condition->Def;
  if (!O || !hasIntegerOperands(*O))
    return std::nullopt;
  if (O->Kind == OpKind::Fits) {
    const std::optional<Polynomial> Result = unwrapped(*O);
    if (Result && fits(*Result, O->Operands[0]->Ty.Element))
      return true;
  }
  if (O->Kind < OpKind::Eq || O->Kind > OpKind::Le)
    return std::nullopt;
  const Polynomial Gap = formOf(O->Operands[1]) - formOf(O->Operands[0]);
  if (O->Kind == OpKind::Lt || O->Kind == OpKind::Le) {
    const Polynomial Slack = O->Kind == OpKind::Lt ? Gap - 1 : Gap;
    if (isNonNegative(Slack))
      return true;
    return isNonNegative(-1 - Slack) ? std::optional(false) : std::nullopt;
  }
  if (isNonNegative(Gap) && isNonNegative(0 - Gap))
    return O->Kind == OpKind::Eq;
  if (isNonNegative(Gap - 1) || isNonNegative(-1 - Gap))
    return O->Kind == OpKind::Ne;
  return std::nullopt;
}

} // namespace arx::opt
