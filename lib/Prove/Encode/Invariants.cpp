// Keeps the largest set of guesses that can be shown from one another: the
// Houdini algorithm of Flanagan and Leino.

#include "Prove/Encode/Invariants.h"
#include "Prove/Solve/Bounds.h"
#include "Prove/Solve/Decide.h"
#include <numeric>

using namespace llvm;

namespace arx::proof {

/// So few guesses are tried without the solver first.
constexpr size_t MaxTriedByBounds = 6;

static SmallVector<Checkpoint::Test, 16> livingTests(const Checkpoint &C) {
  return to_vector<16>(make_filter_range(
      C.Tests, [](const Checkpoint::Test &T) { return T.Guess->Alive; }));
}

static bool showAllByBounds(Checkpoint &C, ArrayRef<Checkpoint::Test> Tests) {
  return Tests.size() <= MaxTriedByBounds &&
         all_of(Tests, [&](const Checkpoint::Test &T) {
           return showByBounds(C.At, implies(C.Assuming, T.Goal), Trust::Free,
                               C.Used);
         });
}

static std::unique_ptr<Query> queryFor(Engine &E, const Checkpoint &C) {
  Terms Goals{!C.Assuming};
  for (const Checkpoint::Test &T : livingTests(C))
    Goals.push_back(T.Goal);
  Method How = Method::brief(E);
  How.Limit.Instances = 1500;
  How.MaxFacts = 600;
  How.Work = E.Work;
  return std::make_unique<Query>(
      E, C.At.relevant(Goals, Trust::All, How.MaxFacts).Facts, Goals, How);
}

/// Kills the guesses that fail at `C`, and returns whether there were any.
static bool prune(Engine &E, Checkpoint &C, std::unique_ptr<Query> &Q) {
  for (bool Killed = false;; Killed = true) {
    const auto Tests = livingTests(C);
    C.Used.clear();
    if (showAllByBounds(C, Tests))
      return Killed;
    if (!Q)
      Q = queryFor(E, C);
    Terms Goals;
    for (const Checkpoint::Test &T : Tests)
      Goals.push_back(T.Goal);
    const Answer Found = Q->admits(C.Assuming && !conjunction(E.Terms, Goals));
    if (Found == Answer::Impossible) {
      C.Used = Q->used();
      return Killed;
    }
    bool Progress = false;
    if (Found == Answer::Possible)
      for (const Checkpoint::Test &T : Tests)
        if (Q->valueOf(T.Goal) != 1) {
          T.Guess->Alive = false;
          Progress = true;
        }
    if (Progress)
      continue;
    // The solver gave up, so the harder guesses go, or else all of them.
    auto IsHard = [](const Checkpoint::Test &T) {
      return T.Goal->Nonlinear || T.Goal->Level > 0;
    };
    const bool AnyHard = any_of(Tests, IsHard);
    for (const Checkpoint::Test &T : Tests)
      T.Guess->Alive = AnyHard && !IsHard(T);
    Q.reset();
  }
}

void keepWhatHolds(Engine &E, MutableArrayRef<Checkpoint> Checkpoints) {
  // In program order, what each one assumes has been thinned out the most.
  std::vector<size_t> Order(Checkpoints.size());
  std::iota(Order.begin(), Order.end(), 0);
  std::sort(Order.begin(), Order.end(), [&](size_t A, size_t B) {
    return std::pair(Checkpoints[A].At.Time, A) <
           std::pair(Checkpoints[B].At.Time, B);
  });
  std::vector<std::unique_ptr<Query>> Queries(Checkpoints.size());
  bool IsFirst = true;
  for (bool Killed = true; std::exchange(Killed, false); IsFirst = false)
    for (const size_t I : Order)
      if (IsFirst || any_of(Checkpoints[I].Used,
                            [](const Premise *P) { return !P->Alive; }))
        Killed |= prune(E, Checkpoints[I], Queries[I]);
}

void dropWeaker(ArrayRef<Checkpoint::Test> Invariants) {
  DenseMap<const Node *, const Checkpoint::Test *> Strongest;
  for (const Checkpoint::Test &T : Invariants) {
    if (!T.Guess->Alive || !T.Goal.is(Kind::NonNegative))
      continue;
    const Term Slack = T.Goal[0];
    const Checkpoint::Test *&Best = Strongest[(Slack - offset(Slack)).node()];
    const Checkpoint::Test *Weaker = &T;
    if (!Best || offset(Slack) < offset(Best->Goal[0]))
      std::swap(Best, Weaker);
    if (Weaker)
      Weaker->Guess->Alive = false;
  }
}

} // namespace arx::proof
