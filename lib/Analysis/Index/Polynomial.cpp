// Polynomials over the integers in the values of Core, in a normal form.

#include "Analysis/Index/Polynomial.h"
#include <cmath>

namespace arx {

/// Enough for a flat index of five axes, each with an offset.
constexpr size_t MaxTerms = 16;
constexpr size_t MaxDegree = 5;
/// Leaves room in a WideInt for the sum of two.
constexpr double MaxCoefficient = 0x1p120;

static bool isNewer(const Value *A, const Value *B) { return A->Id > B->Id; }

static bool precedes(const Monomial &A, const Monomial &B) {
  return std::lexicographical_compare(
      B.Factors.begin(), B.Factors.end(), A.Factors.begin(), A.Factors.end(),
      [](const Value *X, const Value *Y) { return isNewer(Y, X); });
}

Polynomial Polynomial::atom(Value *V) {
  Polynomial P;
  P.add({{V}, 1});
  return P;
}

void Polynomial::add(Monomial T) {
  if (T.Coefficient == 0 || !Valid)
    return;
  auto *It = lower_bound(Terms, T, precedes);
  if (It == Terms.end() || It->Factors != T.Factors)
    It = Terms.insert(It, std::move(T));
  else
    It->Coefficient += T.Coefficient;
  Valid = It->Factors.size() <= MaxDegree &&
          std::abs(static_cast<double>(It->Coefficient)) < MaxCoefficient;
  if (It->Coefficient == 0)
    Terms.erase(It);
}

bool Polynomial::isSmall() const { return Valid && Terms.size() <= MaxTerms; }

std::optional<WideInt> Polynomial::asConstant() const {
  if (!Valid || newest())
    return std::nullopt;
  return Terms.empty() ? 0 : Terms[0].Coefficient;
}

std::pair<Polynomial, Polynomial> Polynomial::factor(Value *V) const {
  Polynomial With;
  Polynomial Without;
  With.Valid = Without.Valid = Valid;
  for (Monomial T : Terms)
    if (auto *It = find(T.Factors, V); It != T.Factors.end()) {
      T.Factors.erase(It);
      With.add(std::move(T));
    } else {
      Without.add(std::move(T));
    }
  return {With, Without};
}

static std::optional<Monomial> quotient(Monomial T, const Monomial &By) {
  if (T.Coefficient % By.Coefficient != 0)
    return std::nullopt;
  T.Coefficient /= By.Coefficient;
  for (Value *Factor : By.Factors) {
    auto *It = find(T.Factors, Factor);
    if (It == T.Factors.end())
      return std::nullopt;
    T.Factors.erase(It);
  }
  return T;
}

std::pair<Polynomial, Polynomial>
Polynomial::divide(const Polynomial &Divisor) const {
  Polynomial Quotient;
  Polynomial Rest = *this;
  for (size_t Step = 0; Step < MaxTerms && !Divisor.Terms.empty(); ++Step) {
    Polynomial Part;
    for (const Monomial &T : Rest.Terms)
      if (std::optional<Monomial> Q = quotient(T, Divisor.Terms[0])) {
        Part.add(std::move(*Q));
        break;
      }
    if (Part.Terms.empty())
      break;
    Quotient = Quotient + Part;
    Rest = Rest - (Part * Divisor);
  }
  return {Quotient, Rest};
}

Polynomial operator+(const Polynomial &A, const Polynomial &B) {
  Polynomial Sum = A;
  Sum.Valid &= B.Valid;
  for (const Monomial &T : B.Terms)
    Sum.add(T);
  return Sum;
}

Polynomial operator*(const Polynomial &A, const Polynomial &B) {
  Polynomial Product;
  Product.Valid = A.Valid && B.Valid;
  for (const Monomial &X : A.Terms)
    for (const Monomial &Y : B.Terms) {
      Product.Valid &=
          std::abs(static_cast<double>(X.Coefficient) *
                   static_cast<double>(Y.Coefficient)) < MaxCoefficient;
      if (!Product.Valid)
        return Product;
      Monomial T{{}, X.Coefficient * Y.Coefficient};
      std::merge(X.Factors.begin(), X.Factors.end(), Y.Factors.begin(),
                 Y.Factors.end(), std::back_inserter(T.Factors), isNewer);
      Product.add(std::move(T));
      Product.Valid &= Product.isSmall() || !A.newest() || !B.newest();
    }
  return Product;
}

} // namespace arx
