// Looks inside terms, and replaces their parts.

#ifndef ARX_PROVE_TERMS_SUBSTITUTE_H
#define ARX_PROVE_TERMS_SUBSTITUTE_H

#include "Prove/Terms/Term.h"

namespace arx::proof {

/// Replaces terms, all at once, and simplifies what results. A term that is to
/// be replaced must not be a Sum or a Monomial.
class Substitution {
public:
  void map(Term From, Term To);
  /// Replaces each conjunct of `Condition` by true, and its negation by false.
  void assume(Term Condition);
  /// Gives each symbol from `First` on a new twin.
  void renameFrom(unsigned First) { FirstRenamed = First; }
  Term operator()(Term T);

private:
  friend std::pair<Term, Term> bind(Term, Term, unsigned);
  friend Term open(Term, Term);

  bool mayChange(Term T) const;
  Term underBinder(Term T);
  const Symbol *renamed(Pool &P, const Symbol *Head);

  DenseMap<const Node *, Term> Done;
  /// A term changes only if it mentions one of these, which are sorted.
  SmallVector<unsigned, 4> Keys;
  DenseMap<const Symbol *, const Symbol *> Twins;
  unsigned FirstRenamed = ~0U;
  /// One variable replaces another, so no binder can capture anything.
  bool OnlyRenames = false;
};

Term substitute(Term T, Term From, Term To);

/// Returns the variable of a binder above `Level` nested ones, and `Body` with
/// that in place of `Variable`.
std::pair<Term, Term> bind(Term Variable, Term Body, unsigned Level);
/// The body of a binder, at `Argument`.
Term open(Term Binder, Term Argument);

/// Whether `T` mentions the symbol that `Unknown` applies.
bool mentions(Term T, Term Unknown);

/// Visits each distinct part of `T` once, and its arguments if `Visit` is true.
/// Parts under a binder may mention its variable: see `isClosed`.
void forEachPart(Term T, function_ref<bool(Term)> Visit);
bool anyPart(Term T, function_ref<bool(Term)> Matches);

/// Whether no variable of a binder is free in `T`.
inline bool isClosed(Term T) {
  return T->Symbols.empty() || T->Symbols.front() >= Pool::FirstFree;
}

/// `T` with Wraps by a multiple of `Modulus` undone, where the
/// polynomial adds or multiplies it. The result is congruent to `T`.
Term withoutWraps(Term T, WideInt Modulus);

} // namespace arx::proof

#endif
