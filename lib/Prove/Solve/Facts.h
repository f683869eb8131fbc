// What is known at each point of a function, and which of it bears on a goal.

#ifndef ARX_PROVE_SOLVE_FACTS_H
#define ARX_PROVE_SOLVE_FACTS_H

#include "Prove/Terms/Term.h"

namespace arx::proof {

/// What some facts depend on: a guessed invariant, or an operation that fits.
struct Premise {
  /// The truth value that stands for it in the solver.
  Term Switch;
  /// The operation that must be proved or checked not to wrap; null for a
  /// guess.
  Op *MustFit = nullptr;
  /// False once a guess is found not to hold.
  bool Alive = true;
  /// A proof has used it.
  bool Needed = false;

  /// Whether using it may add a run-time check.
  bool isCostly() const { return MustFit && !Needed; }
};

using Premises = SmallVector<Premise *, 2>;

/// The facts that a proof may use.
enum class Trust : uint8_t {
  /// Those with no premise.
  Firm,
  /// Those too whose premise is not costly.
  Free,
  All
};

enum class Origin : uint8_t {
  /// The condition of a branch, or the range of an index.
  Path,
  /// An Assert that is tested, or that the user asked to have proved.
  Tested,
  /// An Assert that follows from the facts before it.
  Derived,
  /// An assumption, a definition or an invariant.
  Given,
  /// The bound on a product of extents.
  Capacity,
};

/// The way by which facts leave one pass of a loop. They may rest on any of its
/// run-time tests.
struct Crossing {
  Op *Loop;
  Protection To;
  /// A proof has used a fact that came this way.
  bool IsReliedOn = false;
};

struct Fact {
  Term Holds;
  Origin From = Origin::Given;
  Premise *Needs = nullptr;
  /// If not 0, it only defines the symbols from this one on, and says nothing
  /// new about older ones.
  unsigned Defines = 0;
  unsigned Time = 0;
  /// If they exist, it says that the first implies the second.
  Term If = {};
  Term Then = {};
  /// The last that it has passed, if any.
  Crossing *Via = nullptr;

  Term conclusion() const { return If.exists() ? Then : Holds; }
  /// The same fact, for where the condition holds.
  Fact under(Term Condition) const;
  bool isUsable(Trust Level) const {
    return !Needs || (Needs->Alive && Level != Trust::Firm &&
                      (Level == Trust::All || !Needs->isCostly()));
  }
};

using FactList = SmallVector<const Fact *, 2>;

/// Notes that a proof used these facts, and adds their premises to `Used`.
void relyOn(ArrayRef<const Fact *> Facts, Premises &Used);

/// The facts of one block, which hold from their time to its end.
class Scope {
public:
  explicit Scope(const Scope *Outer) : Outer(Outer) {}

  /// Adds each conjunct of the fact.
  void add(const Fact &F);
  const std::deque<Fact> &facts() const { return All; }
  bool isInside(const Scope &Other) const {
    return this == &Other || (Outer && Outer->isInside(Other));
  }

private:
  friend struct Point;

  const Scope *Outer;
  std::deque<Fact> All;
  // Each list is in order of time.
  FactList Unconditional;
  DenseMap<unsigned, FactList> Defining;
  DenseMap<unsigned, FactList> Mentioning;
  DenseMap<const Node *, FactList> BySubject;
};

/// The leading atom of a comparison of integers; any other condition itself.
Term subjectOf(Term Condition);

struct Slice {
  std::vector<const Fact *> Facts;
  /// No fact that bears on the goals was left out.
  bool Complete = true;
};

/// A place in the function, after the facts of its time.
struct Point {
  const Scope *In = nullptr;
  unsigned Time = 0;

  /// The newest few facts that conclude something of this subject, newest
  /// first.
  FactList about(Term Subject, Trust Level) const;
  /// The facts that are linked to the goals by the symbols that they share,
  /// nearest first and about `Most` in number. `PerSymbol` limits those that
  /// merely mention a symbol.
  Slice relevant(TermRange Goals, Trust Level, size_t Most,
                 size_t PerSymbol = SIZE_MAX) const;
  /// The conditions under which the place is reached, innermost first.
  Terms path() const;
};

} // namespace arx::proof

#endif
