// Ranges of integers that may be unbounded on either side.

#ifndef ARX_PROVE_TERMS_INTERVAL_H
#define ARX_PROVE_TERMS_INTERVAL_H

#include "Core/Query.h"
#include <algorithm>
#include <string>

namespace arx::proof {

/// No constant or coefficient of a term is larger than this.
constexpr WideInt Largest = WideInt{1} << 120;
constexpr WideInt Unbounded = WideInt{1} << 124;

constexpr WideInt magnitude(WideInt X) { return X < 0 ? -X : X; }

/// The quotient rounded down. `Divisor` is positive.
constexpr WideInt divideDown(WideInt X, WideInt Divisor) {
  return X / Divisor - (X % Divisor < 0 ? 1 : 0);
}

/// The product, or `Unbounded` with its sign if that is beyond `Largest`.
inline WideInt saturatingProduct(WideInt X, WideInt Y) {
  if (X == 0 || Y == 0)
    return 0;
  if (magnitude(X) <= Largest / magnitude(Y))
    return X * Y;
  return (X < 0) == (Y < 0) ? Unbounded : -Unbounded;
}

inline std::string decimal(WideInt X) {
  std::string Digits;
  for (WideInt Rest = magnitude(X); Rest > 0 || Digits.empty(); Rest /= 10)
    Digits.insert(Digits.begin(), static_cast<char>('0' + Rest % 10));
  return X < 0 ? "-" + Digits : Digits;
}

struct Interval : IntRange {
  Interval() : IntRange{-Unbounded, Unbounded} {}
  Interval(WideInt Low, WideInt High) : IntRange{Low, High} {}
  Interval(IntRange Same) : IntRange(Same) {}

  /// Rounds outwards what is too large to be kept exactly.
  static Interval between(WideInt Low, WideInt High) {
    return {Low < -Largest ? -Unbounded : std::min(Low, Largest),
            High > Largest ? Unbounded : std::max(High, -Largest)};
  }

  bool hasLow() const { return Low != -Unbounded; }
  bool hasHigh() const { return High != Unbounded; }
  WideInt largestMagnitude() const { return std::max(-Low, High); }

  Interval operator+(const Interval &Other) const {
    return between(Low + Other.Low, High + Other.High);
  }
  Interval operator*(const Interval &Other) const {
    const auto [Least, Most] = std::minmax(
        {saturatingProduct(Low, Other.Low), saturatingProduct(Low, Other.High),
         saturatingProduct(High, Other.Low),
         saturatingProduct(High, Other.High)});
    return between(Least, Most);
  }
};

} // namespace arx::proof

#endif
