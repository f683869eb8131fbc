// Decides which loops of constant length are written out in full.

#include "Schedule/Plan.h"
#include <cmath>

using namespace llvm;

namespace arx::loops {

/// The operations that a loop may have once it is unrolled in full.
constexpr double UnrolledSize = 640;

/// Whether an operation is likely to fold away once its loop is unrolled.
static bool isOnIndices(const Op &O) {
  return O.Kind <= OpKind::Fits &&
         all_of(concat<Value *const>(O.Operands, O.Results),
                [](const Value *V) {
                  return V->Ty == arx::Type::index() ||
                         V->Ty == arx::Type::boolean();
                });
}

double instructionsIn(const Op &O) {
  if (O.Kind != OpKind::Math)
    return 1;
  return O.Fn == MathFn::Sqrt || (O.Fn >= MathFn::Floor &&
                                  O.Fn != MathFn::Pow && O.Fn != MathFn::Atan2)
             ? 2
             : 20;
}

/// The size of a body that might be unrolled. It is too large if it has a loop.
static double sizeOf(OpRange Ops) {
  double Size = 0;
  walk(Ops, [&](const Op &O) {
    if (!O.Blocks.empty() && O.Kind != OpKind::If)
      Size += UnrolledSize + 1;
    else if (!isOnIndices(O) && !isAudit(O))
      Size += O.Kind == OpKind::Assert || O.Kind == OpKind::Call
                  ? 20
                  : instructionsIn(O);
  });
  return std::max(Size, 1.0);
}

unsigned unrolledLoops(const Plan &P, unsigned Crowd) {
  constexpr double MaxRounds = 64;
  const std::optional<int64_t> Columns = P.constantColumns();
  if (!Columns || P.WithinRuns)
    return 0;
  const double Size = sizeOf(P.Loops->Ops) * Crowd;
  double Rounds = std::ceil(static_cast<double>(*Columns) / P.Lanes);
  auto Fits = [&] {
    return Rounds <= MaxRounds && Rounds * Size <= UnrolledSize;
  };
  if (!Fits())
    return 0;
  unsigned Count = 1;
  const SmallVector<unsigned, 4> Outer = P.outerAxes();
  for (const unsigned K : reverse(Outer)) {
    const Axis &A = P.Loops->Axes[K];
    if (K < P.Column - P.Merged || K > P.Column)
      Rounds *= guessCount(A);
    if (!A.constantCount() || !Fits())
      break;
    ++Count;
  }
  return Count;
}

/// The size of a For once it and the short Fors in it are written out.
static double unrolledSize(const Op &For) {
  const std::optional<int64_t> Count = axisOf(For).constantCount();
  if (!Count || *Count > 8)
    return UnrolledSize + 1;
  double Size = 0;
  for (const Op *O : For.body().Ops)
    if (O->Kind == OpKind::For)
      Size += unrolledSize(*O);
    else if (!isOnIndices(*O))
      Size += sizeOf(O);
  return static_cast<double>(*Count) * std::max(Size, 1.0);
}

bool isUnrolled(const Op &For, unsigned Crowd) {
  const bool IsWindow = anyInside(For.body().Ops, isLoop);
  return unrolledSize(For) * Crowd <= UnrolledSize / (IsWindow ? 1 : 2);
}

} // namespace arx::loops
