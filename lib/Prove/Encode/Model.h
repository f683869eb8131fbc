// A function in the terms of the logic: its facts, and what is to be shown.

#ifndef ARX_PROVE_ENCODE_MODEL_H
#define ARX_PROVE_ENCODE_MODEL_H

#include "Prove/Solve/Facts.h"
#include "Prove/Solve/Solver.h"
#include "Prove/Terms/Substitute.h"

namespace arx::proof {

/// The value of a scalar or Vec, or the contents and shape of an array.
struct Argument {
  Term Value;
  Term Shape = {};

  Argument after(Substitution &Replace) const {
    return {Replace(Value), Shape.exists() ? Replace(Shape) : Term()};
  }
};

/// Something to be shown about an operation.
struct Obligation {
  Op *Of;
  Point At;
  Term Goal;
  /// For a goal that an operation fits: it matters only once this is needed.
  Premise *OnlyFor = nullptr;
  /// For a sum: the guess without which it may well be negative.
  const Premise *Presumes = nullptr;
};

/// A rule that matched, and may fire.
struct Match {
  Op *Rewrite;
  /// Its condition, and all that its replacement needs.
  std::vector<Obligation> Conditions;
};

/// A place at which guesses must hold, if they are to be believed.
struct Checkpoint {
  struct Test {
    Premise *Guess;
    Term Goal;
  };

  Point At;
  Term Assuming;
  std::vector<Test> Tests = {};
  /// The premises with which the guesses that are alive were shown.
  Premises Used = {};
  /// At the end of a pass of a For: the way by which its guesses reach the
  /// next.
  Crossing *Own = nullptr;
};

/// A read or a write of the elements whose index begins with `Index`.
struct Access {
  Value *Root;
  Term Index;
  bool Writes;
  Point At;
};

/// What changes from one pass of a loop to the next.
struct Variable {
  Term Head;
  Term Initial;
  Term Next = {};
  /// Whether guesses about it are worth making.
  bool Matters = false;
  /// For memory: its shape, and the array that has it in the loop.
  Term Shape = {};
  const Value *Root = nullptr;
};

struct LoopModel {
  Op *Of = nullptr;
  /// The Rewrite of whose replacement it is a part, if any.
  Op *InMatch = nullptr;
  /// The symbols from this one on belong to a pass. Those below `FirstLocal`
  /// are its state, from which the next pass's follow by `step`.
  unsigned FirstSymbol = 0;
  unsigned FirstLocal = 0;
  /// The index of a For. For a Loop, it counts the passes from 0.
  Variable Counter;
  /// The bound of a For.
  Term High = {};
  SmallVector<Variable, 4> State = {};
  /// The condition for another pass, at `End`.
  Term Again = {};
  Point End = {};

  /// Those of the model that are in the loop.
  Terms Comparisons = {};
  std::vector<Access> Accesses = {};
  /// From `invariant`.
  Terms Hints = {};
  /// Those that are alive are its invariants.
  std::vector<Checkpoint::Test> Guesses = {};
  /// From `decreases`.
  const Op *Measure = nullptr;

  bool isInvariant(Term T) const { return T->newestSymbol() < FirstSymbol; }
  bool isOfState(Term T) const { return T->newestSymbol() < FirstLocal; }
  /// Replaces the state with another of its values.
  Substitution with(Term Variable::*Which) const {
    Substitution Replace;
    Replace.map(Counter.Head, Counter.*Which);
    for (const Variable &X : State)
      Replace.map(X.Head, X.*Which);
    return Replace;
  }
  Substitution step() const { return with(&Variable::Next); }
};

struct CallModel {
  Op *Of;
  Point At;
  SmallVector<Argument, 4> Arguments;
  /// The Rewrite of whose replacement it is a part, if any.
  Op *InMatch = nullptr;
};

struct Model {
  Function *Of = nullptr;
  SmallVector<Argument, 4> Parameters;
  /// The symbols from this one on are not parameters.
  unsigned FirstLocal = 0;
  /// The term of each scalar and Vec.
  DenseMap<const Value *, Term> TermOf;
  /// The last Require outside any block, and the place after it.
  const Op *LastRequire = nullptr;
  Point AfterPrologue;
  /// From `decreases`.
  const Op *Measure = nullptr;

  // Each list is in program order.
  std::vector<Obligation> Assertions;
  /// Signed operations that are taken as exact, and sums as not negative.
  std::vector<Obligation> Fits;
  /// Conversions that may well keep their value.
  std::vector<Obligation> Casts;
  std::vector<Match> Matches;
  std::deque<LoopModel> Loops;
  std::vector<CallModel> Calls;
  std::vector<Checkpoint> Checkpoints;
  std::vector<Access> Accesses;
  /// The polynomials that the code compares with 0.
  Terms Comparisons;

  /// The blocks of branches and ranges whose facts are still known after them.
  std::vector<const Block *> Remembered;

  /// What the result of a signed operation is, if that fits.
  DenseMap<const Node *, Term> Meanings;
  /// Guesses at the extreme values of what a For returns.
  DenseMap<const Node *, Terms> Extremes;

  /// For the symbol of each memory that is unknown only because of a store to
  /// another parameter: its own parameter, and that other one.
  DenseMap<unsigned, std::pair<const Value *, const Value *>> Overlaps;

  std::deque<Crossing> Crossings;
  std::deque<Scope> Scopes;
  std::deque<Premise> AllPremises;

  Term termOf(Pool &P, const Value *V) const;
  /// `T` as it would be if no arithmetic wrapped from the symbol `First` on.
  /// This is only good for making guesses.
  Term idealised(Term T, unsigned First) const;
};

/// Also finds the invariants of the loops, and sets `Exact` where it is
/// evident.
void encode(Engine &E, Function &F, Model &Into);

/// Notes that a proof used these premises.
inline void markNeeded(ArrayRef<Premise *> Used) {
  for (Premise *P : Used)
    P->Needed = true;
}

} // namespace arx::proof

#endif
