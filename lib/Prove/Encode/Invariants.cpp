// Keeps the largest set of guesses that can be shown from one another: the
// Houdini algorithm of Flanagan and Leino.

#include "Prove/Encode/Constructs.h"

namespace arx::proof {

/// So few guesses are tried without the solver first.
constexpr size_t MaxTriedByBounds = 6;
/// The size of the problem in which all the guesses are tested together.
constexpr size_t MaxInstances = 800;
constexpr size_t MaxFacts = 600;
constexpr size_t MaxFactsPerSymbol = 16;

static SmallVector<Checkpoint::Test, 16> livingTests(const Checkpoint &C) {
  return filter_to_vector<16>(C.Tests, [](auto &T) { return T.Guess->Alive; });
}

namespace {

/// Tests the guesses at one checkpoint. Each time that the solver gives up, it
/// goes on with weaker means.
class Examiner {
public:
  Examiner(Engine &E, Checkpoint &C) : E(E), C(C) {}

  /// Kills the guesses that fail, and returns whether there were any.
  bool prune() {
    const size_t Before = livingTests(C).size();
    // To show the guesses from themselves is not yet to use them.
    const bool WasReliedOn = C.Own && C.Own->IsReliedOn;
    while (!allHold()) {
    }
    if (C.Own)
      C.Own->IsReliedOn = WasReliedOn;
    return livingTests(C).size() < Before;
  }

  bool restsOnDeadGuess() const {
    return any_of(C.Used, [](const Premise *P) { return !P->Alive; });
  }

private:
  enum class Means : uint8_t { Everything, PlainFacts, Bounds };

  bool showByBounds(const Checkpoint::Test &T) {
    return proof::showByBounds(C.At, implies(C.Assuming, T.Goal), Trust::Free,
                               C.Used);
  }

  void makeQuery(TermRange Goals) {
    Terms Seeds(Goals);
    Seeds.push_back(!C.Assuming);
    Method How = Method::brief(E);
    How.Limit.Instances = How.Limit.Atoms = MaxInstances;
    How.Work = E.Work / 2;
    Slice Known = C.At.relevant(Seeds, Trust::All, MaxFacts, MaxFactsPerSymbol);
    const bool Plain = With == Means::PlainFacts;
    const bool Quantified = !Plain && any_of(Goals, readsElements);
    erase_if(Known.Facts, [&](const Fact *F) {
      return (Plain && F->Holds->Nonlinear) ||
             (!Quantified && F->Holds->Level > 0);
    });
    Q = std::make_unique<Query>(E, Known.Facts, Seeds, How);
  }

  /// If it returns false, it has killed a guess or weakened its means.
  bool allHold() {
    const auto Tests = livingTests(C);
    C.Used.clear();
    if (With == Means::Bounds) {
      for (const Checkpoint::Test &T : Tests)
        T.Guess->Alive = showByBounds(T);
      return livingTests(C).size() == Tests.size();
    }
    if (Tests.size() <= MaxTriedByBounds &&
        all_of(Tests,
               [&](const Checkpoint::Test &T) { return showByBounds(T); }))
      return true;

    const Terms Goals = mapped(Tests, [](const auto &T) { return T.Goal; });
    if (!Q)
      makeQuery(Goals);
    const Answer Found = Q->admits(C.Assuming && !conjunction(E.Terms, Goals));
    if (Found == Answer::Impossible) {
      C.Used = Q->used();
      return true;
    }
    if (Found == Answer::Possible)
      for (const Checkpoint::Test &T : Tests)
        T.Guess->Alive = Q->valueOf(T.Goal) == 1;
    if (livingTests(C).size() == Tests.size()) {
      With = With == Means::Everything ? Means::PlainFacts : Means::Bounds;
      Q.reset();
    }
    return false;
  }

  Engine &E;
  Checkpoint &C;
  Means With = Means::Everything;
  std::unique_ptr<Query> Q;
};

} // namespace

/// Kills guesses until the rest can be shown at their checkpoints from one
/// another. By induction on the steps of a run, those are true.
static void keepWhatHolds(Engine &E, MutableArrayRef<Checkpoint> Checkpoints) {
  // In program order, what each one assumes has been thinned out the most.
  auto Order = to_vector(make_pointer_range(Checkpoints));
  sort(Order, [](const Checkpoint *A, const Checkpoint *B) {
    return std::pair(A->At.Time, A) < std::pair(B->At.Time, B);
  });
  std::deque<Examiner> Examiners;
  for (Checkpoint *C : Order)
    Examiners.emplace_back(E, *C);
  bool IsFirst = true;
  for (bool Killed = true; std::exchange(Killed, false); IsFirst = false)
    for (Examiner &Next : Examiners)
      if (IsFirst || Next.restsOnDeadGuess())
        Killed |= Next.prune();
}

/// Drops each invariant that differs from a stronger one only in its constant.
static void dropWeaker(ArrayRef<Checkpoint::Test> Invariants) {
  DenseMap<const Node *, const Checkpoint::Test *> Strongest;
  for (const Checkpoint::Test &T : Invariants) {
    if (!T.Guess->Alive || !T.Goal.is(Kind::NonNegative))
      continue;
    const Term Slack = T.Goal.operand();
    const Checkpoint::Test *&Best = Strongest[(Slack - offset(Slack)).node()];
    const Checkpoint::Test *Weaker = &T;
    if (!Best || offset(Slack) < offset(Best->Goal.operand()))
      std::swap(Best, Weaker);
    if (Weaker)
      Weaker->Guess->Alive = false;
  }
}

void settleGuesses(Context &C) {
  if (!C.OpenLoops.empty())
    return;
  keepWhatHolds(
      C.E, MutableArrayRef(C.M.Checkpoints).drop_front(C.SettledCheckpoints));
  C.SettledCheckpoints = C.M.Checkpoints.size();
  for (; C.SettledLoops < C.M.Loops.size(); ++C.SettledLoops)
    dropWeaker(C.M.Loops[C.SettledLoops].Guesses);
}

} // namespace arx::proof
