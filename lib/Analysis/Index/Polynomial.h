// Polynomials over the integers in the values of Core, in a normal form.

#ifndef ARX_ANALYSIS_INDEX_POLYNOMIAL_H
#define ARX_ANALYSIS_INDEX_POLYNOMIAL_H

#include "Core/Query.h"

namespace arx {

struct Monomial {
  /// Newest first.
  SmallVector<Value *, 2> Factors;
  WideInt Coefficient;

  bool operator==(const Monomial &) const = default;
};

/// Nothing here wraps. A product or a coefficient that grows too large is
/// invalid, and so is all that is computed from it.
class Polynomial {
public:
  Polynomial(WideInt Constant = 0) { add({{}, Constant}); }
  static Polynomial atom(Value *V);

  bool isValid() const { return Valid; }
  /// Whether it is valid, and has few enough terms to be worth reasoning about.
  bool isSmall() const;
  /// Those with the newest factors first, and the constant last.
  ArrayRef<Monomial> terms() const { return Terms; }
  std::optional<WideInt> asConstant() const;
  /// The factor that was defined last; null for a constant.
  Value *newest() const {
    return Terms.empty() || Terms[0].Factors.empty() ? nullptr
                                                     : Terms[0].Factors[0];
  }

  /// (A, R) such that this is `A * V + R`, and `R` is free of `V`.
  std::pair<Polynomial, Polynomial> factor(Value *V) const;
  /// (Q, R) such that this is `Q * Divisor + R`. `R` has the terms that the
  /// first term of `Divisor` does not divide.
  std::pair<Polynomial, Polynomial> divide(const Polynomial &Divisor) const;

  friend Polynomial operator+(const Polynomial &A, const Polynomial &B);
  friend Polynomial operator*(const Polynomial &A, const Polynomial &B);
  friend Polynomial operator-(const Polynomial &A, const Polynomial &B) {
    return A + (B * -1);
  }
  bool operator==(const Polynomial &Other) const {
    return Valid && Other.Valid && Terms == Other.Terms;
  }

private:
  void add(Monomial T);

  SmallVector<Monomial, 2> Terms;
  bool Valid = true;
};

} // namespace arx

#endif
