// Rounding, minimum and maximum from plain arithmetic, for the processors on
// which LLVM would call the C library or go lane by lane.

#include "Target/LLVM/Math/VectorMath.h"

namespace arx::codegen {

Lanes rint(Lanes X) {
  Lanes A = abs(X);
  return pick(A < X.firstWhole(),
              copySign((A + X.firstWhole()) - X.firstWhole(), X), X);
}

Lanes floor(Lanes X) {
  Lanes Nearest = rint(X);
  return pick(Nearest > X, Nearest - 1, Nearest);
}

Lanes ceil(Lanes X) { return -floor(-X); }

Lanes trunc(Lanes X) { return copySign(floor(abs(X)), X); }

Lanes round(Lanes X) {
  Lanes A = abs(X);
  Lanes Below = floor(A);
  return copySign(pick(A - Below < 0.5, Below, Below + 1), X);
}

// Taken in both orders, a comparison gives the same bits except for two zeros
// or a NaN. Their union is then -0, or still a NaN.

Lanes minimum(Lanes A, Lanes B) {
  return fromBits(toBits(atMost(A, B)) | toBits(atMost(B, A)));
}

Lanes maximum(Lanes A, Lanes B) {
  Lanes First = toBits(atLeast(A, B));
  Lanes Second = toBits(atLeast(B, A));
  return fromBits((First | Second) ^ ((First ^ Second) & toBits(A.real(-0.0))));
}

} // namespace arx::codegen
