// Decides what follows from linear inequalities over the natural numbers.

#ifndef ARX_ANALYSIS_INDEX_INEQUALITIES_H
#define ARX_ANALYSIS_INDEX_INEQUALITIES_H

#include "Analysis/Index/Polynomial.h"
#include <vector>

namespace arx {

/// Each product of factors is an unknown natural, with no other bound than is
/// assumed. Unlike `IntegerFacts`, this combines any assumptions with one
/// another, and takes longer. Copy it to enter a branch.
class Inequalities {
public:
  void assumeNatural(Polynomial P) { Naturals.push_back(std::move(P)); }
  void assumeZero(const Polynomial &P) {
    assumeNatural(P);
    assumeNatural(P * -1);
  }
  void assumeNonZero(Polynomial P) { NonZeros.push_back(std::move(P)); }

  /// False if `P` may be negative, or if that could not be decided.
  bool isNatural(const Polynomial &P) const;
  bool isContradictory() const;

private:
  std::vector<Polynomial> Naturals, NonZeros;
};

/// Whether nothing in `P` is subtracted.
bool isPlainlyNatural(const Polynomial &P);
/// Whether every coefficient is less than `Limit` in size. The default leaves
/// the solver room in its 64 bits, and it ignores what is larger.
bool hasSmallCoefficients(const Polynomial &P,
                          WideInt Limit = WideInt{1} << 48);

} // namespace arx

#endif
