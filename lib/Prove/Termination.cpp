// Guesses the measures of loops and recursive functions, from what they
// compare.

#include "Prove/Steps.h"

namespace arx::proof {

constexpr size_t MaxMeasures = 32;
/// A measure that is less than this above an earlier one adds nothing.
constexpr WideInt MinGap = 1024;

namespace {

/// Gathers measures that depend on the symbols in a range, and on none later.
struct Guesses {
  unsigned First;
  unsigned End;
  Terms Found = {};

  void add(Term Measure) {
    if (Measure->newestSymbol() >= First && Measure->newestSymbol() < End &&
        Found.size() < MaxMeasures && none_of(Found, [&](Term Other) {
          const std::optional<WideInt> Gap = (Measure - Other).asInt();
          return Gap && *Gap < MinGap;
        }))
      Found.push_back(Measure);
  }

  void addBothSigns(Term Measure) {
    add(Measure);
    add(-Measure);
  }

  void addSize(Term X) { add(maximum(X, -X)); }
};

} // namespace

/// The user's measure. It is empty, and so fails, if it needs more than the
/// state.
static Place statedBy(Engine &E, const Model &M, const Op &Measure,
                      unsigned End) {
  Place Stated{mapped(Measure.components(),
                      [&](Value *V) { return M.termOf(E.Terms, V); }),
               true};
  if (any_of(Stated.Measures, [&](Term T) { return T->newestSymbol() >= End; }))
    Stated.Measures.clear();
  return Stated;
}

static Place guessFor(const Model &M, const LoopModel &L) {
  Guesses G{L.Counter.Head->Head->Id + 1, L.FirstLocal};
  forEachPart(M.idealised(L.Again, L.FirstLocal), [&](Term Part) {
    if (Part.has(ComparesWithZero))
      G.addBothSigns(Part.operand());
    return Part.is(Kind::And) || Part.is(Kind::Not);
  });
  for (const Variable &X : L.State)
    if (X.Head->Is == Sort::Int && X.Matters)
      G.add(X.Head);
  for (const Term Compared : L.Comparisons)
    G.add(M.idealised(Compared, L.FirstLocal));
  for (const Checkpoint::Test &Invariant : L.Guesses)
    if (Invariant.Guess->Alive && Invariant.Goal.is(Kind::NonNegative) &&
        !mentions(Invariant.Goal, L.Counter.Head))
      G.add(Invariant.Goal.operand());
  for (const Variable &X : L.State)
    if (X.Head->Is == Sort::Int && X.Matters)
      G.addSize(X.Head);
    else if (X.Head->Is == Sort::Bool)
      G.addBothSigns(indicator(X.Head));
  for (const Term Compared : L.Comparisons)
    G.add(-M.idealised(Compared, L.FirstLocal));
  return {G.Found};
}

static Substitution passing(const CallModel &Call, const Model &Callee) {
  Substitution Arrive;
  for (auto [Param, Given] : zip(Callee.Parameters, Call.Arguments)) {
    Arrive.map(Param.Value, Given.Value);
    if (!Param.Shape.exists())
      continue;
    if (!Param.Shape.is(Kind::Tuple))
      Arrive.map(Param.Shape, Given.Shape);
    else
      for (const auto &[Axis, Extent] : enumerate(Param.Shape->Arguments))
        Arrive.map(Extent, get(Given.Shape, Axis));
  }
  return Arrive;
}

/// Whether two numbers differ that a function's calls to itself make equal, as
/// with the two copies of its captures that a self-passing lambda has. After
/// one call, what is known of either is known of both.
static Term anyStillDiffer(Engine &E, const Model &M, TermRange Numbers) {
  std::vector<Substitution> Calls;
  for (const CallModel &Call : M.Calls)
    if (Call.Of->Callee == M.Of)
      Calls.push_back(passing(Call, M));
  Term Differ = E.Terms.truth(false);
  for (size_t I = 0; I < Numbers.size() && !Calls.empty(); ++I)
    for (size_t J = 0; J < I; ++J)
      if (all_of(Calls, [&](Substitution &Arrive) {
            return Arrive(Numbers[I]) == Arrive(Numbers[J]);
          }))
        Differ = Differ || !equal(Numbers[I], Numbers[J]);
  return Differ;
}

static Place guessFor(Engine &E, const Model &M) {
  Guesses G{Pool::FirstFree, M.FirstLocal};
  Terms Numbers;
  for (const Argument &Param : M.Parameters)
    if (Param.Value->Is == Sort::Int)
      Numbers.push_back(Param.Value);
    else if (Param.Value->Is == Sort::Vec)
      G.add(length(Param.Value));
    else if (Param.Shape.exists() && Param.Shape.is(Kind::Tuple))
      Numbers.append(Param.Shape->Arguments);
    else if (Param.Shape.exists())
      for (const Term Size : {length(Param.Shape), get(Param.Shape, 0)})
        G.add(Size);
  G.add(indicator(anyStillDiffer(E, M, Numbers)));
  for (const Term X : Numbers)
    G.add(X);
  for (const Term Compared : M.Comparisons)
    G.addBothSigns(M.idealised(Compared, M.FirstLocal));
  for (const Term X : Numbers)
    G.addSize(X);
  for (size_t I = 0; I < Numbers.size(); ++I)
    for (size_t J = 0; J < I; ++J) {
      G.addBothSigns(Numbers[I] - Numbers[J]);
      G.add(Numbers[I] + Numbers[J]);
    }
  return {G.Found};
}

static void report(Diagnostics &Diags, const Op &Endless, const Twine &Subject,
                   bool WasStated) {
  const bool Repeats = Endless.Kind == OpKind::Loop;
  const std::string Step = Repeats ? "pass" : "call";
  Diags.report(
      {Severity::Error,
       Tag::Termination,
       Endless.Where,
       ("could not decide whether " + Subject + " terminates").str(),
       {{nullptr, WasStated ? "the measure in 'decreases' must stay at least 0 "
                              "and fall on each " +
                                  Step + ", which could not be shown"
                            : "nothing was found that falls on each " + Step +
                                  "; state it with 'decreases', or " +
                                  (Repeats ? "limit the number of passes"
                                           : "count down the depth")}}});
}

static void withhold(Op &Rewrite, Diagnostics &Diags) {
  if (std::exchange(Rewrite.Fires, false))
    Diags.remark(Rewrite.Where,
                 "rewrite rule '" + Rewrite.Rule->Name.str() +
                     "' did not fire, since its right side may not end here");
}

bool proveLoopsEnd(Engine &E, const Model &M, Diagnostics &Diags) {
  bool Succeeded = true;
  for (const LoopModel &L : M.Loops) {
    if (L.Of->Kind != OpKind::Loop || (L.InMatch && !L.InMatch->Fires))
      continue;
    Transition Pass{0, 0, L.Of, L.End, L.Again, L.step()};
    // In an endless run the next pass goes on too.
    for (const Term Part : conjuncts(L.Again))
      if (L.isOfState(Part))
        Pass.Assuming = Pass.Assuming && Pass.Arrive(Part);
    const Place Head =
        L.Measure ? statedBy(E, M, *L.Measure, L.FirstLocal) : guessFor(M, L);
    if (!findEndless(E, Head, {Pass}))
      continue;
    if (L.InMatch) {
      withhold(*L.InMatch, Diags);
    } else {
      report(Diags, *L.Of, "the loop", Head.AreStated);
      Succeeded = false;
    }
  }
  return Succeeded;
}

bool proveRecursionEnds(Engine &E, const std::deque<Model> &Group,
                        Diagnostics &Diags) {
  std::vector<Transition> Calls;
  MapVector<Op *, std::vector<Transition>> ByRule;
  for (size_t From = 0; From < Group.size(); ++From)
    for (const CallModel &Call : Group[From].Calls)
      for (size_t To = 0; To < Group.size(); ++To)
        if (Call.Of->Callee == Group[To].Of)
          (Call.InMatch ? ByRule[Call.InMatch] : Calls)
              .push_back({From, To, Call.Of, Call.At, E.Terms.truth(true),
                          passing(Call, Group[To])});
  if (Calls.empty() && ByRule.empty())
    return true;
  std::vector<Place> Starts;
  for (const Model &M : Group)
    Starts.push_back(M.Measure ? statedBy(E, M, *M.Measure, M.FirstLocal)
                               : guessFor(E, M));
  if (const Op *Endless =
          Calls.empty() ? nullptr : findEndless(E, Starts, Calls)) {
    report(Diags, *Endless, "the recursion of '" + Endless->Callee->Name + "'",
           any_of(Starts, [](const Place &P) { return P.AreStated; }));
    return false;
  }
  // A rule fires only if the recursion ends with its calls as well.
  for (auto &[Rewrite, Added] : ByRule) {
    if (!Rewrite->Fires)
      continue;
    append_range(Added, Calls);
    if (findEndless(E, Starts, Added))
      withhold(*Rewrite, Diags);
    else
      Calls = std::move(Added);
  }
  return true;
}

} // namespace arx::proof
