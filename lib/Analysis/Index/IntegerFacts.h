// What is known about integers at a point in a function.

#ifndef ARX_ANALYSIS_INDEX_INTEGERFACTS_H
#define ARX_ANALYSIS_INDEX_INTEGERFACTS_H

#include "Analysis/Index/Polynomial.h"
#include "llvm/ADT/ScopedHashTable.h"

namespace arx {

/// Answers by eliminating one value at a time through its bounds, newest first,
/// within a fixed number of steps. "False" means "not shown".
class IntegerFacts {
  /// `Scale * value` is at least, or at most, `Limit`. `Scale` is positive.
  struct Bound {
    Polynomial Scale;
    Polynomial Limit;
    bool IsLower;
  };

public:
  /// Forgets, when it ends, what was learnt while it lived.
  class Scope {
  public:
    explicit Scope(IntegerFacts &Of)
        : Forms(Of.Forms), Bounds(Of.Bounds), Truths(Of.Truths) {}

  private:
    llvm::ScopedHashTableScope<Value *, Polynomial> Forms;
    llvm::ScopedHashTableScope<Value *, Bound> Bounds;
    llvm::ScopedHashTableScope<Value *, bool> Truths;
  };

  /// An integer as a polynomial. An operation that may have wrapped is an atom.
  Polynomial formOf(Value *V);
  bool isAtom(Value *V) { return formOf(V) == Polynomial::atom(V); }

  void assume(Value *Condition, bool Holds = true);
  /// `Low <= Index < High`. A null `Low` is 0.
  void assumeIndex(Value *Index, Value *Low, Value *High);
  /// Assumes what holds on entry to `Source`: the condition of its branch, or
  /// the bounds of its indices. It is being copied, with `Arguments` for its
  /// parameters and `CopyOf` for the values around it.
  void enter(const Block &Source, ValueRange Arguments,
             function_ref<Value *(Value *)> CopyOf);
  /// Assumes what the loops and branches around `O`, and the tests before it,
  /// say.
  void assumeReached(const Op &O);

  bool isNonNegative(const Polynomial &P);
  bool isZero(const Polynomial &P) {
    return isNonNegative(P) && isNonNegative(0 - P);
  }
  bool fits(const Polynomial &P, Scalar S);
  /// The value of a Bool, if it is known.
  std::optional<bool> decide(Value *Condition);

private:
  std::optional<Polynomial> unwrapped(const Op &O);
  void assumeNonNegative(const Polynomial &P);

  void assumeComparison(const Op &Compare, bool Holds);
  void addDivisionBounds(const Op &O, SmallVectorImpl<Bound> &To);
  SmallVector<Bound, 4> boundsOf(Value *V);
  bool holdsInBothCases(const Op &Choice, const Polynomial &Scale,
                        const Polynomial &Rest);
  bool eliminate(const Polynomial &P);

  llvm::ScopedHashTable<Value *, Polynomial> Forms;
  llvm::ScopedHashTable<Value *, Bound> Bounds;
  llvm::ScopedHashTable<Value *, bool> Truths;
  unsigned Depth = 0;
  unsigned StepsLeft = 0;
};

} // namespace arx

#endif
