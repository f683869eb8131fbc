// Decides whether a condition follows from the facts at a point.

#ifndef ARX_PROVE_SOLVE_DECIDE_H
#define ARX_PROVE_SOLVE_DECIDE_H

#include "Prove/Solve/Facts.h"
#include "Prove/Solve/Solver.h"

namespace arx::proof {

enum class Effort : uint8_t {
  /// For what may go unproved at no great cost.
  Brief,
  /// For what is an error otherwise.
  Full,
};

struct Reach {
  /// How many times an instance may lead to one at a new position.
  unsigned Generations = 2;
  /// No instance is added past either of these counts.
  size_t Instances = 200;
  size_t Atoms = 500;
  /// Whether to add the lemmas that are seldom needed, such as what follows
  /// from a chain like `p(i) <= p(i + 1)`.
  bool Thorough = false;
  /// Whether comparisons of floats mean something even if none is converted.
  bool OrdersFloats = false;
  /// If not 0, vectors are at most this long, and all is said about them.
  unsigned SmallRank = 0;
  /// Whether to give each product with a small factor its value.
  bool SmallFactors = false;
};

struct Expansion {
  /// The lemmas and instances that are to be asserted beside the facts.
  std::vector<Term> Stated;
  /// Every integer atom met, and every read of memory.
  Terms Atoms;
};

/// `Watched` are further terms whose values will be asked for.
Expansion expand(ArrayRef<const Fact *> Facts, TermRange Goals,
                 TermRange Watched, Reach Limit);

/// How a problem is put to the solver.
struct Method {
  Theory Level = Theory::Linear;
  Reach Limit;
  size_t MaxFacts = 0;
  uint64_t Work = 0;

  static Method brief(const Engine &E);
  static Method full(const Engine &E, Theory Level = Theory::Linear);
};

/// Asks for ways in which some goals can fail, given the same facts.
class Query {
public:
  Query(Engine &E, ArrayRef<const Fact *> Facts, TermRange Goals,
        const Method &How, TermRange Watched = {});

  /// Whether `Condition` can hold with the facts whose premises are alive and
  /// not `Excluded`. It is made of the negated goals and of their atoms.
  Answer admits(Term Condition, ArrayRef<Premise *> Excluded = {});
  /// After Impossible: the premises that were needed.
  const Premises &used() const { return Used; }
  /// After Possible.
  std::optional<WideInt> valueOf(Term T) { return Z3.valueOf(T); }
  TermRange atoms() const { return Ground.Atoms; }

private:
  Solver Z3;
  const Expansion Ground;
  Premises Open;
  Premises Used;
  /// Each fact that has left a loop has a switch, to show whether it is used.
  /// These are the switches that stand for no premise.
  Terms Always;
  SmallVector<std::pair<Term, Crossing *>, 2> Distant;
};

struct Verdict {
  enum class Outcome : uint8_t {
    Proved,
    /// The goal does not follow by the prover's means. It may still be true.
    Unproved,
    /// The same, and a search with full arithmetic ran out of work.
    GaveUp,
    /// The work ran out before any answer.
    Exhausted,
  };

  Outcome Is = Outcome::Unproved;
  Premises Used = {};

  bool proved() const { return Is == Outcome::Proved; }
};

/// Tries bounds, then the solver on linear arithmetic with lemmas. It avoids
/// costly premises where it can.
Verdict decide(Engine &E, Point At, Term Goal, Effort How,
               Trust Level = Trust::All);

/// The last resort, for a goal that `decide` left unproved.
Verdict decideExactly(Engine &E, Point At, Term Goal, Theory Level);

/// Whether a term looks into an array or a vector, as quantified facts do.
bool readsElements(Term T);

/// The facts for a goal that is given full effort.
Slice allRelevant(Point At, TermRange Goals, Trust Level = Trust::All);

/// For a goal that `decide` left unproved. It does nothing unless the goal or a
/// fact has such an operation.
Verdict decideOnBits(Engine &E, Point At, Term Goal);

/// Tries for a short while to show `Goal` by replacing its unknowns, newest
/// first, with their bounds. On success it adds the premises used to `Used`.
bool showByBounds(Point At, Term Goal, Trust Level, Premises &Used);

/// The same, from the facts that have no premise.
inline bool isEvident(Point At, Term Goal) {
  Premises None;
  return showByBounds(At, Goal, Trust::Firm, None);
}

} // namespace arx::proof

#endif
