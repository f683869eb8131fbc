// What is known about integers at a point in a function.

#include "Analysis/Index/IntegerFacts.h"
#include "Analysis/Index/Indices.h"

namespace arx {

/// The eliminations for one question, which keep a pass's time linear.
constexpr unsigned MaxSteps = 160;
/// Of any recursion here, for the sake of the stack.
constexpr unsigned MaxDepth = 32;
/// Only the latest facts about one value are tried.
constexpr size_t MaxBounds = 6;

static bool hasIntegerOperands(const Op &O) {
  return !O.Operands.empty() && O.Operands.back()->Ty.isScalar() &&
         isInteger(O.Operands.back()->Ty.Element);
}

std::optional<Polynomial> IntegerFacts::unwrapped(const Op &O) {
  if (!hasIntegerOperands(O))
    return std::nullopt;
  switch (O.Kind == OpKind::Fits ? O.Tested : O.Kind) {
  case OpKind::Add:
    return formOf(O.lhs()) + formOf(O.rhs());
  case OpKind::Sub:
    return formOf(O.lhs()) - formOf(O.rhs());
  case OpKind::Mul:
    return formOf(O.lhs()) * formOf(O.rhs());
  case OpKind::Neg:
    return 0 - formOf(O.operand());
  case OpKind::Cast:
    return formOf(O.operand());
  default:
    return std::nullopt;
  }
}

Polynomial IntegerFacts::formOf(Value *V) {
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
    if (P && P->isSmall() && (V->Def->Exact || fits(*P, V->Ty.Element)))
      Form = std::move(*P);
  }
  Forms.insert(V, Form);
  return Form;
}

void IntegerFacts::assumeNonNegative(const Polynomial &P) {
  Value *V = P.newest();
  if (!V || !P.isSmall())
    return;
  const auto [Scale, Rest] = P.factor(V);
  if (const std::optional<WideInt> C = Scale.asConstant())
    Bounds.insert(V,
                  *C > 0 ? Bound{*C, 0 - Rest, true} : Bound{-*C, Rest, false});
}

void IntegerFacts::assumeIndex(Value *Index, Value *Low, Value *High) {
  const Polynomial First = Low ? formOf(Low) : 0;
  const Polynomial Last = formOf(High) - 1;
  if (First == Last) {
    Forms.insert(Index, First);
    return;
  }
  assumeNonNegative(Last - First);
  assumeNonNegative(formOf(Index) - First);
  assumeNonNegative(Last - formOf(Index));
}

void IntegerFacts::enter(const Block &Source, ValueRange Arguments,
                         function_ref<Value *(Value *)> CopyOf) {
  if (const Op *O = Source.Parent; O && O->Kind == OpKind::If)
    assume(CopyOf(O->condition()), &Source == &O->thenBlock());
  for (auto [Param, Index] : zip(Source.Params, Arguments))
    if (const std::optional<LoopBounds> Loop = loopBounds(Param);
        Loop && !Index->Ty.isVec())
      assumeIndex(Index, Loop->Low ? CopyOf(Loop->Low) : nullptr,
                  CopyOf(Loop->High));
}

void IntegerFacts::assumeReached(const Op &O) {
  const Block &In = *O.Parent;
  if (In.Parent)
    assumeReached(*In.Parent);
  enter(In, In.Params, [](Value *V) { return V; });
  for (const Op *Earlier : make_range(In.Ops.begin(), find(In.Ops, &O)))
    if (isTest(*Earlier))
      assume(Earlier->condition());
}

void IntegerFacts::assumeComparison(const Op &Compare, bool Holds) {
  const Polynomial Gap = formOf(Compare.rhs()) - formOf(Compare.lhs());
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

void IntegerFacts::assume(Value *Condition, bool Holds) {
  if (Condition->isConstant() || Truths.count(Condition))
    return;
  Truths.insert(Condition, Holds);
  const Op *O = Condition->Def;
  if (!O || Depth >= MaxDepth)
    return;
  if (O->is(Trait::Compares)) {
    if (hasIntegerOperands(*O))
      assumeComparison(*O, Holds);
    return;
  }
  const SaveAndRestore Deeper(Depth, Depth + 1);
  if (O->Kind == OpKind::Not) {
    assume(O->operand(), !Holds);
  } else if (O->Kind == (Holds ? OpKind::And : OpKind::Or)) {
    assume(O->lhs(), Holds);
    assume(O->rhs(), Holds);
  } else if (O->Kind == OpKind::If) {
    // `a && b` or `a || b`: one arm would have given the other answer.
    const Block *Then = &O->thenBlock();
    const Block *Else = &O->elseBlock();
    for (auto [Arm, Other] : {std::pair(Then, Else), std::pair(Else, Then)})
      if (isInt(Other->Results[Condition->Index], !Holds)) {
        assume(O->condition(), Arm == Then);
        assume(Arm->Results[Condition->Index], Holds);
      }
  }
}

void IntegerFacts::addDivisionBounds(const Op &O, SmallVectorImpl<Bound> &To) {
  const Polynomial X = formOf(O.lhs());
  const Polynomial D = formOf(O.rhs());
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

SmallVector<IntegerFacts::Bound, 4> IntegerFacts::boundsOf(Value *V) {
  SmallVector<Bound, 4> All;
  for (auto It = Bounds.begin(V); It != Bounds.end() && All.size() < MaxBounds;
       ++It)
    All.push_back(*It);
  if (const Op *O = V->Def; O && hasIntegerOperands(*O)) {
    if (O->is(Trait::Divides))
      addDivisionBounds(*O, All);
    if (O->Kind == OpKind::Min || O->Kind == OpKind::Max)
      for (Value *X : O->Operands)
        All.push_back({1, formOf(X), O->Kind == OpKind::Max});
  }
  IntRange Range = typeRange(V);
  if (const Op *Mask = V->definedBy(OpKind::And))
    Range =
        intervalOf(OpKind::And, Range, typeRange(Mask->rhs())).value_or(Range);
  if (V->definedBy(OpKind::VecProduct))
    Range = {0, MaxElements};
  All.push_back({1, Range.Low, true});
  All.push_back({1, Range.High, false});
  return All;
}

bool IntegerFacts::holdsInBothCases(const Op &Choice, const Polynomial &Scale,
                                    const Polynomial &Rest) {
  if (!hasIntegerOperands(Choice))
    return false;
  auto HoldsOf = [&](Value *Case, bool IsFirst) {
    const Scope InCase(*this);
    if (Choice.Kind == OpKind::Pick)
      assume(Choice.condition(), IsFirst);
    return isNonNegative((Scale * formOf(Case)) + Rest);
  };
  if (Choice.Kind == OpKind::Pick)
    return HoldsOf(Choice.ifTrue(), true) && HoldsOf(Choice.ifFalse(), false);
  return Choice.is(Trait::Chooses) && HoldsOf(Choice.lhs(), true) &&
         HoldsOf(Choice.rhs(), false);
}

bool IntegerFacts::eliminate(const Polynomial &P) {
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

bool IntegerFacts::isNonNegative(const Polynomial &P) {
  if (const std::optional<WideInt> C = P.asConstant())
    return *C >= 0;
  if (Depth == 0)
    StepsLeft = MaxSteps;
  if (!P.isSmall() || StepsLeft == 0 || Depth >= MaxDepth)
    return false;
  --StepsLeft;
  const SaveAndRestore Deeper(Depth, Depth + 1);
  return eliminate(P);
}

bool IntegerFacts::fits(const Polynomial &P, Scalar S) {
  const IntRange Limits = limitsOf(S);
  return isNonNegative(Limits.High - P) && isNonNegative(P - Limits.Low);
}

std::optional<bool> IntegerFacts::decide(Value *Condition) {
  if (Condition->isConstant())
    return Condition->Bits != 0;
  if (Truths.count(Condition))
    return Truths.lookup(Condition);
  const Op *O = Condition->Def;
  if (!O || !hasIntegerOperands(*O))
    return std::nullopt;
  if (O->Kind == OpKind::Fits) {
    const std::optional<Polynomial> Result = unwrapped(*O);
    if (Result && fits(*Result, O->lhs()->Ty.Element))
      return true;
  }
  if (!O->is(Trait::Compares))
    return std::nullopt;
  const Polynomial Gap = formOf(O->rhs()) - formOf(O->lhs());
  if (O->Kind == OpKind::Lt || O->Kind == OpKind::Le) {
    const Polynomial Slack = O->Kind == OpKind::Lt ? Gap - 1 : Gap;
    if (isNonNegative(Slack))
      return true;
    return isNonNegative(-1 - Slack) ? std::optional(false) : std::nullopt;
  }
  if (isZero(Gap))
    return O->Kind == OpKind::Eq;
  if (isNonNegative(Gap - 1) || isNonNegative(-1 - Gap))
    return O->Kind == OpKind::Ne;
  return std::nullopt;
}

} // namespace arx
