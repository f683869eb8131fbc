// Sums of naturals with integer factors, and what is known about them.
//
// Kaleidoscope has no negative numbers. So additions and subtractions are kept
// as such sums, and written only where the total is known not to be negative.

#ifndef ARX_TARGET_KALEIDOSCOPE_LINEAR_H
#define ARX_TARGET_KALEIDOSCOPE_LINEAR_H

#include "Core/Query.h"
#include "Target/Source/Text.h"
#include <vector>

namespace arx::kaleidoscope {

using source::Expr;

struct Linear {
  struct Term {
    /// A natural number. Equal texts have equal values.
    Expr Atom;
    WideInt Factor;
  };

  Linear(WideInt Constant = 0) : Constant(Constant) {}
  explicit Linear(Expr Atom) : Terms{{std::move(Atom), 1}} {}

  std::optional<WideInt> asConstant() const {
    return Terms.empty() ? std::optional(Constant) : std::nullopt;
  }
  /// Whether nothing in it is subtracted.
  bool isPlainlyNatural() const;
  /// Whether every number in it is far from the limits of 64 bits.
  bool isSmall() const;

  /// The sum of what is added.
  Expr added() const;
  /// What is added, less what is subtracted.
  Expr text() const;

  /// No factor is 0.
  std::vector<Term> Terms;
  WideInt Constant = 0;
};

Linear operator+(Linear A, const Linear &B);
/// One of the two is a constant.
Linear operator*(Linear A, Linear B);
inline Linear operator-(const Linear &A, const Linear &B) { return A + B * -1; }

inline bool isPlainlyNatural(const Linear &L) { return L.isPlainlyNatural(); }
inline bool isSmall(const Linear &L) { return L.isSmall(); }
inline Expr added(const Linear &L) { return L.added(); }
inline Expr text(const Linear &L) { return L.text(); }

struct AtomTable {
  Linear intern(Expr Atom) { return Linear(std::move(Atom)); }
};

/// What holds at one point of a function. Copy it to enter a branch.
class Facts {
public:
  void assumeNatural(Linear L) { Naturals.push_back(std::move(L)); }
  void assumeZero(const Linear &L);
  void assumeNonZero(Linear L) { NonZeros.push_back(std::move(L)); }

  /// False if `L` may be negative, or if that could not be decided.
  bool isNatural(const Linear &L) const;
  /// Whether this point cannot be reached.
  bool isContradictory() const {
    return isNatural(Linear(-1) - Linear(Expr{"?"}));
  }

private:
  std::vector<Linear> Naturals, NonZeros;
};

} // namespace arx::kaleidoscope

#endif
