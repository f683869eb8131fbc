// Polynomials over the integers in the values of Core, in a normal form.

#ifndef ARX_OPTIMIZE_POLYNOMIAL_H
#define ARX_OPTIMIZE_POLYNOMIAL_H

#include "Core/Query.h"

namespace arx::opt {

/// Nothing here wraps. A result that grows too large is invalid, and so is all
/// that is computed from it.
class Polynomial {
public:
  struct Term {
    /// Newest first.
    llvm::SmallVector<Value *, 2> Factors;
    WideInt Coefficient;

    bool operator==(const Term &) const = default;
  };

  Polynomial(WideInt Constant = 0);
  static Polynomial atom(Value *V);

  bool isValid() const { return Valid; }
  /// Those with the newest factors first, and the constant last.
  llvm::ArrayRef<Term> terms() const { return Terms; }
  std::optional<WideInt> asConstant() const;
  /// The factor that was defined last; null for a constant.
  Value *newest() const;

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
  void add(Term T);

  llvm::SmallVector<Term, 2> Terms;
  bool Valid = true;
};

} // namespace arx::opt

#endif
