// Decides a condition by the cheapest means that will do.

#include "Prove/Solve/Decide.h"
#include "Prove/Terms/Substitute.h"

namespace arx::proof {

/// How many facts each attempt on a goal is given.
constexpr size_t MaxFactsAtFirst = 36;
constexpr size_t MaxFactsInBrief = 120;
constexpr size_t MaxFactsInFull = 900;

Method Method::brief(const Engine &E) {
  return {Theory::Linear, {}, MaxFactsInBrief, E.Work / 8};
}

Method Method::full(const Engine &E, Theory Level) {
  return {Level,
          {.Generations = 3,
           .Instances = 1500,
           .Atoms = 2000,
           .Thorough = true,
           .OrdersFloats = true},
          MaxFactsInFull,
          E.Work};
}

Query::Query(Engine &E, ArrayRef<const Fact *> Facts, TermRange Goals,
             const Method &How, TermRange Watched)
    : Z3(E, How.Level, How.Work),
      Ground(expand(Facts, Goals, Watched, How.Limit)) {
  SmallPtrSet<Premise *, 16> Listed;
  for (const Fact *F : Facts) {
    Term Switch = F->Needs ? F->Needs->Switch : Term();
    if (F->Via && !F->Via->IsReliedOn) {
      if (!Switch.exists())
        Switch = Always.emplace_back(E.Terms.variable(Sort::Bool));
      Distant.emplace_back(Switch, F->Via);
    }
    Z3.add(Switch.exists() ? implies(Switch, F->Holds) : F->Holds);
    if (F->Needs && Listed.insert(F->Needs).second)
      Open.push_back(F->Needs);
  }
  for (const Term Lemma : Ground.Stated)
    Z3.add(Lemma);
  for (const Term Atom : Ground.Atoms)
    if (Atom->Is == Sort::Int && !Atom.is(Kind::Choice))
      Z3.addRange(Atom);
}

Answer Query::admits(Term Condition, ArrayRef<Premise *> Excluded) {
  const Term Asked = Condition.pool().variable(Sort::Bool);
  Z3.add(implies(Asked, Condition));
  Terms Assumed{Asked};
  Assumed.append(Always);
  for (const Premise *P : Open)
    if (P->Alive && !is_contained(Excluded, P))
      Assumed.push_back(P->Switch);
  const Answer Found = Z3.check(Assumed);
  if (Found == Answer::Impossible) {
    Used = filter_to_vector<2>(
        Open, [&](Premise *P) { return Z3.needed(P->Switch); });
    for (auto [Switch, Via] : Distant)
      Via->IsReliedOn |= Z3.needed(Switch);
  }
  Z3.add(!Asked);
  return Found;
}

static Verdict solve(Engine &E, const Slice &Known, Term Goal,
                     const Method &How) {
  Query Q(E, Known.Facts, Goal, How);
  const Answer Found = Q.admits(!Goal);
  if (Found != Answer::Impossible)
    return {Found == Answer::Possible ? Verdict::Outcome::Unproved
                                      : Verdict::Outcome::Exhausted};
  // A core need not be minimal, and a costly premise may become a check.
  Premises Excluded;
  Premises Kept;
  for (;;) {
    const auto *Costly = find_if(Q.used(), [&](Premise *P) {
      return P->isCostly() && !is_contained(Kept, P);
    });
    if (Costly == Q.used().end())
      return {Verdict::Outcome::Proved, Q.used()};
    Excluded.push_back(*Costly);
    if (Q.admits(!Goal, Excluded) != Answer::Impossible)
      Kept.push_back(Excluded.pop_back_val());
  }
}

bool readsElements(Term T) {
  return T->Level > 0 || anyPart(T, [](Term Part) {
           return Part.is(Kind::Read) || Part.is(Kind::Get);
         });
}

Slice allRelevant(Point At, TermRange Goals, Trust Level) {
  Terms Seeds(Goals);
  Seeds.append(At.path());
  return At.relevant(Seeds, Level, MaxFactsInFull);
}

Verdict decide(Engine &E, Point At, Term Goal, Effort How, Trust Level) {
  if (Premises Used; showByBounds(At, Goal, std::min(Level, Trust::Free), Used))
    return {Verdict::Outcome::Proved, Used};
  Method First = Method::brief(E);
  First.Limit.OrdersFloats = any_of(
      conjuncts(Goal), [](Term Part) { return Part.is(Kind::Operation); });
  // That a place is not reached can only follow from the way to it.
  const Terms Seeds = Goal.isFalse() ? At.path() : Terms{Goal};
  const Slice Near = At.relevant(Seeds, Level, First.MaxFacts);
  // A goal seldom needs facts of a harder kind than its own.
  const bool Reads = readsElements(Goal);
  Slice Alike = Near.Facts.size() > MaxFactsAtFirst
                    ? At.relevant(Seeds, Level, MaxFactsAtFirst)
                    : Near;
  erase_if(Alike.Facts, [&](const Fact *F) {
    return (F->Holds->Nonlinear && !Goal->Nonlinear) ||
           (F->Holds->Level > 0 && !Reads);
  });
  Verdict Result;
  if (Alike.Facts.size() < Near.Facts.size())
    Result = solve(E, Alike, Goal, First);
  if (!Result.proved())
    Result = solve(E, Near, Goal, First);
  if (Result.proved() || How == Effort::Brief)
    return Result;
  const Slice All = allRelevant(At, Goal, Level);
  Result = solve(E, All, Goal, Method::full(E));
  if (Result.Is == Verdict::Outcome::Exhausted)
    Result = solve(E, All, Goal, Method::full(E, Theory::Cuts));
  return Result;
}

Verdict decideExactly(Engine &E, Point At, Term Goal, Theory Level) {
  const Slice Known = allRelevant(At, Goal);
  if (Level == Theory::Nonlinear && !Goal->Nonlinear &&
      none_of(Known.Facts, [](const Fact *F) { return F->Holds->Nonlinear; }))
    return {};
  Method How = Method::full(E, Level);
  How.Limit = {};
  // Each operation on floats becomes thousands of gates.
  How.Work *= Level == Theory::Floats ? 4 : 1;
  Verdict Result = solve(E, Known, Goal, How);
  if (Result.Is == Verdict::Outcome::Exhausted)
    Result.Is = Verdict::Outcome::GaveUp;
  return Result;
}

} // namespace arx::proof
