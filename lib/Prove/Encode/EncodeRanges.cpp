// Encodes blocks that run once for each index of a shape, and what a Reduce
// makes of their results.

#include "Analysis/Memory/Effects.h"
#include "Prove/Encode/Encoder.h"
#include "llvm/ADT/Sequence.h"

using namespace llvm;

namespace arx::proof {

Term Encoder::Range::forAll(Term Holds) const {
  Holds = implies(Within, Holds);
  for (const Term Index : reverse(Indices))
    Holds = proof::forAll(Index, Holds);
  return Holds;
}

Encoder::Range Encoder::openRange(TermRange Indices, Term Within) {
  Scope *Outside = enter();
  Binders.append(Indices.begin(), Indices.end());
  know({Within, Origin::Path});
  return {Terms(Indices), Within, Current, Outside};
}

Encoder::Range Encoder::openShape(ValueRange Params, Term Shape) {
  Terms Indices;
  for (const Value *Param : Params) {
    Indices.push_back(P.variable(Param->Ty.isVec() ? Sort::Vec : Sort::Int));
    M.TermOf[Param] = Indices.back();
  }
  if (isVecAxes(Params))
    return openRange(Indices, inShape(Indices[0], Shape));
  for (const auto &[Axis, Index] : enumerate(Indices))
    M.Comparisons.push_back(get(Shape, Axis) - Index - 1);
  return openRange(Indices, inShape(tuple(P, Indices), Shape));
}

void Encoder::closeRange(const Range &R, const Block &Body, bool KeepAll) {
  Binders.pop_back_n(R.Indices.size());
  Current = R.Outside;
  const std::deque<Fact> &Facts = R.Inside->facts();
  KeepAll |=
      any_of(Facts, [](const Fact &X) { return X.From == Origin::Tested; });
  if (!KeepAll)
    return;
  M.Remembered.push_back(&Body);
  Crossing *Out = crossing(*Body.Parent, Protection::LaterCode);
  for (Fact Inner : Facts)
    if (Inner.isUsable(Trust::All) &&
        (Inner.From == Origin::Tested || Inner.From == Origin::Given)) {
      Inner.Holds = R.forAll(Inner.Holds);
      Inner.If = {};
      Inner.Via = Out;
      know(Inner);
    }
}

/// Whether `Combined` is always one of `X` and `Y`.
static bool selects(Term Combined, Term X, Term Y) {
  bool Only = true;
  Terms Leaves{Combined};
  for (unsigned Steps = 0; Only && !Leaves.empty(); ++Steps) {
    const Term Leaf = Leaves.pop_back_val();
    if (Leaf.is(Kind::Choice) && Steps < 64)
      Leaves.append({Leaf[1], Leaf[2]});
    else
      Only = Leaf == X || Leaf == Y;
  }
  return Only;
}

/// The condition under which a selection gives `X`.
static Term takes(Term Combined, Term X) {
  if (!Combined.is(Kind::Choice))
    return X.pool().truth(Combined == X);
  return choice(Combined[0], takes(Combined[1], X), takes(Combined[2], X));
}

/// The operation is not trusted to be associative, nor its neutral value to be
/// neutral. A result that only selects is still the neutral value or an
/// element.
void Encoder::describeSelection(const Range &R, TermRange Results,
                                TermRange Elements, TermRange Neutrals,
                                TermRange Left, TermRange Right,
                                TermRange Combined) {
  if (!any_of(seq(Results.size()), [&](size_t I) {
        return selects(Combined[I], Left[I], Right[I]);
      }))
    return;
  const unsigned First = Results[0]->Head->Id;
  auto Know = [&](Term Holds) { know({.Holds = Holds, .Defines = First}); };
  auto Witness = [&] {
    Substitution At;
    for (const Term Index : R.Indices)
      At.map(Index, unknown(Symbol{.Is = Index->Is, .Vague = true}));
    // Wherever the range is not empty, the witness is in it.
    Know(R.forAll(P.truth(false)) || At(R.Within));
    return At;
  };
  bool Together = true;
  for (size_t I = 0; I < Results.size(); ++I)
    Together = Together && selects(Combined[I], Left[I], Right[I]) &&
               takes(Combined[I], Left[I]) == takes(Combined[0], Left[0]);

  if (Together) {
    Substitution At = Witness();
    Substitution NeutralFirst;
    Substitution NeutralLast;
    Term IsElement = At(R.Within);
    Term IsNeutral = P.truth(true);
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
    if (Z->Is != Sort::Int || !selects(Z, Left[I], Right[I]))
      continue;
    if (!Together) {
      Substitution At = Witness();
      Know(equal(Results[I], Neutrals[I]) ||
           (At(R.Within) && equal(Results[I], At(Elements[I]))));
    }
    // A target need not combine the neutral value with anything, so it bounds
    // nothing.
    if (isEvident(Z <= Left[I] && Z <= Right[I]))
      Know(R.forAll(Results[I] <= Elements[I]));
    else if (isEvident(Left[I] <= Z && Right[I] <= Z))
      Know(R.forAll(Elements[I] <= Results[I]));
  }
}

/// A sum of terms that are at least 0 can only wrap downwards.
void Encoder::describeSum(Op &O, const Range &R, Term Sum, Term Element,
                          Term Shape, Point End) {
  const unsigned First = Sum->Head->Id;
  const Term Count = product(Shape, 0);
  const Interval Limits = Sum->Range;
  if (Element->Range.Low < 0 && Element->Range.largestMagnitude() < 1 << 16) {
    const Term Least = Element->Range.Low * Count;
    const Term Most = Element->Range.High * Count;
    know({.Holds = implies(within(Least, Limits) && within(Most, Limits),
                           Least <= Sum && Sum <= Most),
          .Defines = First});
  }

  if (Interval{0, 1}.contains(Element->Range) && R.Indices.size() == 1 &&
      R.Indices[0]->Is == Sort::Int)
    know({.Holds = implies(Count <= Limits.High,
                           equal(Sum, total(R.Indices[0], Element, Count))),
          .Defines = First});

  Checkpoint Each{End, P.truth(true)};
  Crossing *Out = crossing(O, Protection::LaterCode);
  auto Guess = [&](Term OfElement, Term OfSum) {
    Each.Tests.push_back({newPremise(), OfElement});
    know({.Holds = OfSum,
          .Needs = Each.Tests.back().Guess,
          .Defines = First,
          .Via = Out});
  };
  const Term Natural = unknown(Scalar::Bool);
  Guess(Element >= 0, Natural && implies(equal(Count, 0), equal(Sum, 0)));
  for (const WideInt Most : {WideInt{1}, Element->Range.High})
    if (Most >= 1 && Most < Limits.High)
      Guess(within(Element, {0, Most}),
            Sum <= Most * Count &&
                implies(Most * Count <= Limits.High, Sum >= 0));
  const Premise *IsNatural = Each.Tests.front().Guess;
  M.Checkpoints.push_back(std::move(Each));
  settleGuesses();
  if (IsRule || OpenMatch || Limits.Low == 0 || O.Results.size() > 1 || O.Wraps)
    return;
  Premise *Unwrapped = newPremise(&O);
  M.Fits.push_back({&O, here(), Sum >= 0, Unwrapped, IsNatural});
  know({.Holds = implies(Natural, Sum >= 0),
        .Needs = Unwrapped,
        .Defines = First});
}

/// One term for equal reductions of equal elements.
Term Encoder::reduction(const Range &R, Term Shape, Term Element, Term Neutral,
                        Term Combined, Scalar S) {
  const Symbol *&Function = Reductions[Combined.node()];
  if (!Function)
    Function = unknown(S)->Head;
  const Term Index = P.variable(Sort::Vec);
  Substitution At;
  for (const auto &[Axis, Own] : enumerate(R.Indices))
    At.map(Own, Own->Is == Sort::Int ? get(Index, Axis) : Index);
  return P.apply(Function, {Shape, table(Index, At(Element), S), Neutral});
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
void Encoder::equateWithEarlier(const Op &O, const Range &R, Term Shape) {
  const std::optional<OpKind> Does = combinerOf(O);
  const Scalar S = O.result()->Ty.Element;
  const Term Neutral = term(O.Operands.back());
  if (!Does || !isInteger(S) || !matters(O.result()) ||
      !isNeutral(Neutral, *Does, S))
    return;
  const Term Way =
      P.integer(static_cast<int>(*Does) << 8 | static_cast<int>(S));
  const Term Key =
      reduction(R, Shape, term(O.body().Results[0]), Neutral, Way, S);
  const Term Result = term(O.result());
  if (const auto [First, IsNew] = Reduced.try_emplace(Key.node(), Result);
      !IsNew)
    know({.Holds = equal(Result, First->second), .Defines = Result->Head->Id});
}

void Encoder::reduce(Op &O) {
  const Term Shape = axes(outerAxes(O));
  const Range Each = openShape(O.body().Params, Shape);
  block(O.body());
  const Point End = here();
  const bool Matters = any_of(O.Results, [&](const Value *V) {
    return matters(V) && needsFacts(V) && (IsRule || !isFloat(V->Ty.Element));
  });
  closeRange(Each, O.body(), Matters);

  // The second block stands for any of the combinations, so it leaves no facts.
  const Block &Combine = *O.Blocks[1];
  Scope *Outer = enter();
  for (Value *Param : Combine.Params) {
    const Scalar S = Param->Ty.Element;
    const Symbol *&Operand =
        Combinands[{static_cast<unsigned>(S), Param->Index}];
    if (!Operand || !IsRule)
      Operand = unknown(S)->Head;
    define(Param, P.apply(Operand));
  }
  const bool Wrapped = std::exchange(Wrapping, true);
  block(Combine);
  Wrapping = Wrapped;
  Current = Outer;

  const size_t Count = O.Results.size();
  const Terms Operands = terms(Combine.Params);
  const Terms Combined = terms(Combine.Results);
  const Terms Elements = terms(O.body().Results);
  const Terms Neutrals = terms(afterOuterAxes(O));
  const Term X = Operands[0];
  const Term Y = Operands[Count];
  const Term Z = Combined[0];
  if (Count == 1 && Z->Is == Sort::Bool) {
    if (Z == (X && Y) && Neutrals[0].isTrue())
      return define(O.result(), Each.forAll(Elements[0]));
    if (Z == (X || Y) && Neutrals[0].isFalse())
      return define(O.result(), !Each.forAll(!Elements[0]));
  }
  if (IsRule && Count == 1 && Z->Symbols.size() == 2 && mentions(Z, X) &&
      mentions(Z, Y))
    return define(O.result(), reduction(Each, Shape, Elements[0], Neutrals[0],
                                        Z, O.result()->Ty.Element));

  for (Value *V : O.Results)
    define(V, unknown(V->Ty.Element));
  equateWithEarlier(O, Each, Shape);
  if (!Matters)
    return;
  const Terms Results = terms(O.Results);
  describeSelection(Each, Results, Elements, Neutrals,
                    TermRange(Operands).take_front(Count),
                    TermRange(Operands).drop_front(Count), Combined);
  for (size_t I = 0; I < Count; ++I)
    if (Results[I]->Is == Sort::Int && Neutrals[I].asInt() == 0 &&
        Combined[I] ==
            wrap(Operands[I] + Operands[Count + I], Results[I]->Range))
      describeSum(O, Each, Results[I], Elements[I], Shape, End);
}

} // namespace arx::proof
