// Encodes what a Reduce makes of its elements.

#include "Prove/Encode/Constructs.h"

namespace arx::proof {

/// The most terms that are looked through to see that a combination selects.
constexpr unsigned MaxSelections = 64;
/// A signed sum is bounded by its count if its elements are smaller than this.
constexpr WideInt MaxSummand = 1 << 16;

/// Whether `Combined` is always one of `X` and `Y`.
static bool selects(Term Combined, Term X, Term Y) {
  Terms Leaves{Combined};
  for (unsigned Steps = 0; !Leaves.empty(); ++Steps) {
    const Term Leaf = Leaves.pop_back_val();
    if (Leaf.is(Kind::Choice) && Steps < MaxSelections)
      Leaves.append({Leaf.ifTrue(), Leaf.ifFalse()});
    else if (Leaf != X && Leaf != Y)
      return false;
  }
  return true;
}

/// The condition under which a selection gives `X`.
static Term takes(Term Combined, Term X) {
  if (!Combined.is(Kind::Choice))
    return X.pool().truth(Combined == X);
  return choice(Combined.condition(), takes(Combined.ifTrue(), X),
                takes(Combined.ifFalse(), X));
}

/// The operation is not trusted to be associative, nor its neutral value to be
/// neutral. A result that only selects is still the neutral value or an
/// element.
static void describeSelection(Context &C, const Range &R, TermRange Results,
                              TermRange Elements, TermRange Neutrals,
                              TermRange Left, TermRange Right,
                              TermRange Combined) {
  auto Selects = [&](size_t I) {
    return selects(Combined[I], Left[I], Right[I]);
  };
  if (none_of(seq(Results.size()), Selects))
    return;
  const unsigned First = Results[0]->Head->Id;
  auto Know = [&](Term Holds) { C.know({.Holds = Holds, .Defines = First}); };
  auto Witness = [&] {
    Substitution At;
    for (const Term Index : R.Indices)
      At.map(Index, C.unknown(Symbol{.Is = Index->Is, .Vague = true}));
    // Wherever the range is not empty, the witness is in it.
    Know(R.forAll(C.P.truth(false)) || At(R.Within));
    return At;
  };
  const bool Together = all_of(seq(Results.size()), [&](size_t I) {
    return Selects(I) &&
           takes(Combined[I], Left[I]) == takes(Combined[0], Left[0]);
  });

  if (Together) {
    Substitution At = Witness();
    Substitution NeutralFirst;
    Substitution NeutralLast;
    Term IsElement = At(R.Within);
    Term IsNeutral = C.P.truth(true);
    for (size_t I = 0; I < Results.size(); ++I) {
      IsElement = IsElement && equal(Results[I], At(Elements[I]));
      IsNeutral = IsNeutral && equal(Results[I], Neutrals[I]);
      NeutralFirst.map(Left[I], Neutrals[I]);
      NeutralFirst.map(Right[I], At(Elements[I]));
      NeutralLast.map(Left[I], At(Elements[I]));
      NeutralLast.map(Right[I], Neutrals[I]);
    }
    // The neutral value only comes out if it was preferred to some element.
    const Term KeepsLeft = takes(Combined[0], Left[0]);
    Know(IsElement ||
         (IsNeutral && implies(At(R.Within), NeutralFirst(KeepsLeft) ||
                                                 !NeutralLast(KeepsLeft))));
  }
  for (size_t I = 0; I < Results.size(); ++I) {
    const Term Z = Combined[I];
    if (Z->Is != Sort::Int || !Selects(I))
      continue;
    if (!Together) {
      Substitution At = Witness();
      Know(equal(Results[I], Neutrals[I]) ||
           (At(R.Within) && equal(Results[I], At(Elements[I]))));
    }
    // A target need not combine the neutral value with anything, so it bounds
    // nothing.
    if (C.isEvident(Z <= Left[I] && Z <= Right[I]))
      Know(R.forAll(Results[I] <= Elements[I]));
    else if (C.isEvident(Left[I] <= Z && Right[I] <= Z))
      Know(R.forAll(Elements[I] <= Results[I]));
  }
}

/// A sum of terms that are at least 0 can only wrap downwards.
static void describeSum(Context &C, Op &O, const Range &R, Term Sum,
                        Term Element, Term Shape, Point End) {
  const unsigned First = Sum->Head->Id;
  const Term Count = product(Shape, 0);
  const Interval Limits = Sum->Range;
  if (Element->Range.Low < 0 &&
      Element->Range.largestMagnitude() < MaxSummand) {
    const Term Least = Element->Range.Low * Count;
    const Term Most = Element->Range.High * Count;
    C.know({.Holds = implies(within(Least, Limits) && within(Most, Limits),
                             Least <= Sum && Sum <= Most),
            .Defines = First});
  }

  if (Interval{0, 1}.contains(Element->Range) && R.Indices.size() == 1 &&
      R.Indices[0]->Is == Sort::Int)
    C.know({.Holds = implies(Count <= Limits.High,
                             equal(Sum, total(R.Indices[0], Element, Count))),
            .Defines = First});

  Checkpoint Each{End, C.P.truth(true)};
  Crossing *Out = C.crossing(O, Protection::LaterCode);
  auto Guess = [&](Term OfElement, Term OfSum) {
    Each.Tests.push_back({C.newPremise(), OfElement});
    C.know({.Holds = OfSum,
            .Needs = Each.Tests.back().Guess,
            .Defines = First,
            .Via = Out});
  };
  const Term Natural = C.unknown(Scalar::Bool);
  Guess(Element >= 0, Natural && implies(equal(Count, 0), equal(Sum, 0)));
  for (const WideInt Most : {WideInt{1}, Element->Range.High})
    if (Most >= 1 && Most < Limits.High)
      Guess(within(Element, {0, Most}),
            Sum <= Most * Count &&
                implies(Most * Count <= Limits.High, Sum >= 0));
  const Premise *IsNatural = Each.Tests.front().Guess;
  C.M.Checkpoints.push_back(std::move(Each));
  settleGuesses(C);
  if (C.IsRule || C.OpenMatch || Limits.Low == 0 || O.Results.size() > 1 ||
      O.Wraps)
    return;
  Premise *Unwrapped = C.newPremise(&O);
  C.M.Fits.push_back({&O, C.here(), Sum >= 0, Unwrapped, IsNatural});
  C.know({.Holds = implies(Natural, Sum >= 0),
          .Needs = Unwrapped,
          .Defines = First});
}

/// One term for equal reductions of equal elements.
static Term reduction(Context &C, const Range &R, Term Shape, Term Element,
                      Term Neutral, Term Combined, Scalar S) {
  const Symbol *&Function = C.Reductions.Functions[Combined.node()];
  if (!Function)
    Function = C.unknown(S)->Head;
  const Term Index = C.P.variable(Sort::Vec);
  Substitution At;
  for (const auto &[Axis, Own] : enumerate(R.Indices))
    At.map(Own, Own->Is == Sort::Int ? get(Index, Axis) : Index);
  return C.P.apply(Function, {Shape, table(Index, At(Element), S), Neutral});
}

static bool isNeutral(Term X, OpKind Does, Scalar S) {
  switch (Does) {
  case OpKind::Add:
  case OpKind::Or:
  case OpKind::Xor:
    return X.asInt() == 0;
  case OpKind::Mul:
    return X.asInt() == 1;
  case OpKind::Min:
    return X.asInt() == limitsOf(S).High;
  case OpKind::Max:
    return X.asInt() == limitsOf(S).Low;
  default:
    return false;
  }
}

/// Core keeps a reduction apart from its twin in an earlier branch, such as the
/// right of `&&`. They agree if the order of combining makes no difference.
static void equateWithEarlier(Context &C, const Op &O, const Range &R,
                              Term Shape) {
  const std::optional<OpKind> Does = combinerOf(O);
  const Scalar S = O.result()->Ty.Element;
  const Term Neutral = C.term(O.neutral().back());
  if (!Does || !isInteger(S) || !C.matters(O.result()) ||
      !isNeutral(Neutral, *Does, S))
    return;
  const Term Way =
      C.P.integer(static_cast<int>(*Does) << CHAR_BIT | static_cast<int>(S));
  const Term Key =
      reduction(C, R, Shape, C.term(O.body().result()), Neutral, Way, S);
  const Term Result = C.term(O.result());
  if (const auto [First, IsNew] =
          C.Reductions.Results.try_emplace(Key.node(), Result);
      !IsNew)
    C.know(
        {.Holds = equal(Result, First->second), .Defines = Result->Head->Id});
}

void encodeReduce(Context &C, Op &O) {
  const Term Shape = C.axes(O.axes());
  const Range Each = openShape(C, O.body().Params, Shape);
  encodeBlock(C, O.body());
  const Point End = C.here();
  const bool Matters = any_of(O.Results, [&](const Value *V) {
    return C.matters(V) && C.needsFacts(V) &&
           (C.IsRule || !isFloat(V->Ty.Element));
  });
  closeRange(C, Each, O.body(), Matters);

  // The second block stands for any of the combinations, so it leaves no facts.
  const Block &Combine = O.combine();
  Scope *Outer = C.enter();
  for (Value *Param : Combine.Params) {
    const Scalar S = Param->Ty.Element;
    const Symbol *&Operand =
        C.Reductions.Operands[{static_cast<unsigned>(S), Param->Index}];
    if (!Operand || !C.IsRule)
      Operand = C.unknown(S)->Head;
    C.define(Param, C.P.apply(Operand));
  }
  const bool Wrapped = std::exchange(C.Wrapping, true);
  encodeBlock(C, Combine);
  C.Wrapping = Wrapped;
  C.Current = Outer;

  const size_t Count = O.Results.size();
  const Terms Inputs = C.terms(Combine.Params);
  const Terms Combined = C.terms(Combine.Results);
  const Terms Elements = C.terms(O.body().Results);
  const Terms Neutrals = C.terms(O.neutral());
  const Term X = Inputs[0];
  const Term Y = Inputs[Count];
  const Term Z = Combined[0];
  if (Count == 1 && Z->Is == Sort::Bool) {
    if (Z == (X && Y) && Neutrals[0].isTrue())
      return C.define(O.result(), Each.forAll(Elements[0]));
    if (Z == (X || Y) && Neutrals[0].isFalse())
      return C.define(O.result(), !Each.forAll(!Elements[0]));
  }
  if (C.IsRule && Count == 1 && Z->Symbols.size() == 2 && mentions(Z, X) &&
      mentions(Z, Y))
    return C.define(O.result(),
                    reduction(C, Each, Shape, Elements[0], Neutrals[0], Z,
                              O.result()->Ty.Element));

  for (Value *V : O.Results)
    C.define(V, C.unknown(V->Ty.Element));
  equateWithEarlier(C, O, Each, Shape);
  if (!Matters)
    return;
  const Terms Results = C.terms(O.Results);
  describeSelection(C, Each, Results, Elements, Neutrals,
                    TermRange(Inputs).take_front(Count),
                    TermRange(Inputs).drop_front(Count), Combined);
  for (size_t I = 0; I < Count; ++I)
    if (Results[I]->Is == Sort::Int && Neutrals[I].asInt() == 0 &&
        Combined[I] == wrap(Inputs[I] + Inputs[Count + I], Results[I]->Range))
      describeSum(C, O, Each, Results[I], Elements[I], Shape, End);
}

} // namespace arx::proof
