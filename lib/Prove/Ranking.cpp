// Builds a lexicographic measure, one component at a time.
//
// A component is one measure for each place, and no transition may raise it. An
// endless run can then lower it, from above a fixed bound, only finitely often.
// So those cases are set aside, and the next component need only suit the rest.
// When no cycle of transitions is left, every run ends.

#include "Prove/Steps.h"

namespace arx::proof {

/// The bound for a guessed measure. Its size spares guessing constants exactly.
constexpr WideInt Floor = -(WideInt{1} << 20);
constexpr size_t MaxRounds = 4;
constexpr int MaxChoices = 2000;

namespace {

class Ranker {
public:
  Ranker(Engine &E, ArrayRef<Place> Places, std::vector<Transition> Transitions)
      : E(E), Places(Places), Open(std::move(Transitions)) {
    for (const Place &P : Places)
      if (P.AreStated)
        Stated = std::max(Stated, P.Measures.size());
  }

  const Op *run() {
    if (fallsEvidently(Trust::Free))
      return nullptr;
    dropFinished();
    for (; !Open.empty() && Round < (Stated ? Stated : MaxRounds); ++Round) {
      Rising.clear();
      Progress = false;
      Terms Chosen;
      choose(Chosen);
      if (!Progress)
        break;
    }
    markNeeded(Used);
    // In a long function the solver may run out of work.
    return Open.empty() || fallsEvidently(Trust::All) ? nullptr
                                                      : Open.front().Of;
  }

private:
  Term falls(Transition &T, Term Before, Term After) const {
    return T.Arrive(After) < Before && Before >= (Stated ? 0 : Floor);
  }

  /// The usual case, which needs no solver.
  bool fallsEvidently(Trust Level) {
    if (Places.size() != 1 || Stated != 0)
      return false;
    for (const Term Measure : Places[0].Measures) {
      Premises Needed;
      if (all_of(Open, [&](Transition &T) {
            return showByBounds(T.At,
                                implies(T.Assuming, falls(T, Measure, Measure)),
                                Level, Needed);
          })) {
        markNeeded(Needed);
        return true;
      }
    }
    return false;
  }

  bool holds(const Transition &T, Term Goal, Premises &Needed) {
    const Verdict Result = decide(E, T.At, implies(T.Assuming, Goal),
                                  Stated ? Effort::Full : Effort::Brief);
    Needed.append(Result.Used);
    return Result.proved();
  }

  bool isOnCycle(const Transition &T) const {
    SmallVector<size_t, 8> Reached{T.To};
    for (size_t I = 0; I < Reached.size(); ++I)
      for (const Transition &Next : Open)
        if (Next.From == Reached[I] && !is_contained(Reached, Next.To))
          Reached.push_back(Next.To);
    return is_contained(Reached, T.From);
  }

  void dropFinished() {
    erase_if(Open, [&](const Transition &T) {
      return holds(T, E.Terms.truth(false), Used);
    });
    std::vector<Transition> Cyclic;
    for (const Transition &T : Open)
      if (isOnCycle(T))
        Cyclic.push_back(T);
    Open = std::move(Cyclic);
  }

  /// Whether the transitions that the last choice completes do not raise it.
  bool neverRises(TermRange Chosen, Premises &Needed) {
    for (Transition &T : Open) {
      if (std::max(T.From, T.To) + 1 != Chosen.size())
        continue;
      const Term Goal = T.Arrive(Chosen[T.To]) <= Chosen[T.From];
      if (Rising.contains({T.Of, Goal.node()}) || !holds(T, Goal, Needed)) {
        Rising.insert({T.Of, Goal.node()});
        return false;
      }
    }
    return true;
  }

  void adopt(TermRange Chosen) {
    Progress |= Stated != 0;
    if (!Adopted.insert(tuple(E.Terms, Chosen).node()).second)
      return;
    bool Narrowed = false;
    for (Transition &T : Open) {
      const Term Falls = falls(T, Chosen[T.From], Chosen[T.To]);
      Narrowed |= !Falls.isFalse();
      T.Assuming = T.Assuming && !Falls;
    }
    if (!Narrowed)
      return;
    Progress = true;
    Used.append(Pending);
    dropFinished();
  }

  /// Tries each measure for the next place.
  void choose(Terms &Chosen) {
    if (Chosen.size() == Places.size())
      return adopt(Chosen);
    const Place &Next = Places[Chosen.size()];
    Terms Options = Next.Measures;
    const bool IsInvolved = any_of(
        Open, [&](const Transition &T) { return T.From == Chosen.size(); });
    if (Next.AreStated && Round < Options.size())
      Options = {Options[Round]};
    else if (Next.AreStated || !IsInvolved)
      Options = {E.Terms.integer(0)};
    for (const Term Measure : Options) {
      if (Open.empty() || --Choices < 0)
        return;
      const size_t Before = Pending.size();
      Chosen.push_back(Measure);
      if (neverRises(Chosen, Pending))
        choose(Chosen);
      Chosen.pop_back();
      Pending.truncate(Before);
    }
  }

  Engine &E;
  ArrayRef<Place> Places;
  /// The transitions, with the cases of them that are not yet set aside.
  std::vector<Transition> Open;
  /// The length of the longest measure that the user stated.
  size_t Stated = 0;
  size_t Round = 0;
  bool Progress = false;
  int Choices = MaxChoices;
  DenseSet<std::pair<const Op *, const Node *>> Rising;
  DenseSet<const Node *> Adopted;
  /// The premises of the components adopted, and of the one being chosen.
  Premises Used;
  Premises Pending;
};

} // namespace

const Op *findEndless(Engine &E, ArrayRef<Place> Places,
                      std::vector<Transition> Transitions) {
  return Ranker(E, Places, std::move(Transitions)).run();
}

} // namespace arx::proof
