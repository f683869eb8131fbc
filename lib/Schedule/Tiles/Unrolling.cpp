// Decides which loops of constant length are written out in full.

#include "Analysis/Cost.h"
#include "Schedule/Planner.h"
#include <cmath>

namespace arx::schedule {

using namespace tuning;

constexpr double TooLarge = MaxUnrolledSize + 1;

/// Whether an operation is likely to fold away once its loop is unrolled.
static bool isOnIndices(const Op &O) {
  return O.is(Trait::Lanewise) &&
         all_of(concat<Value *const>(O.Operands, O.Results),
                [](const Value *V) {
                  return V->Ty == Type::index() || V->Ty == Type::boolean();
                });
}

/// The size of a body that might be unrolled. It is too large if it has a loop.
static double sizeOf(OpRange Ops) {
  double Size = 0;
  walk(Ops, [&](const Op &O) {
    if (O.is(Trait::Repeats))
      Size += TooLarge;
    else if (!isOnIndices(O) && !isAudit(O))
      Size += O.Kind == OpKind::Assert || O.Kind == OpKind::Call
                  ? UnrolledCheckSize
                  : costOf(O).Size;
  });
  return std::max(Size, 1.0);
}

unsigned unrolledLoops(const Tiling &T, unsigned Crowd) {
  const std::optional<int64_t> Columns = T.constantColumns();
  if (!Columns || T.WithinRuns)
    return 0;
  const double Size = sizeOf(T.Loops->Ops) * Crowd;
  double Rounds = std::ceil(static_cast<double>(*Columns) / T.Lanes);
  auto Fits = [&] {
    return Rounds <= MaxUnrolledTerms && Rounds * Size <= MaxUnrolledSize;
  };
  if (!Fits())
    return 0;
  unsigned Count = 1;
  const SmallVector<unsigned, 4> Outer = T.outerAxes();
  for (const unsigned K : reverse(Outer)) {
    const Axis &A = T.Loops->Axes[K];
    if (!T.isColumn(K))
      Rounds *= guessCount(A);
    if (!A.constantCount() || !Fits())
      break;
    ++Count;
  }
  return Count;
}

/// The size of a For once it and the short Fors in it are written out.
static double unrolledSize(const Op &For) {
  if (!axisOf(For).isAtMost(MaxUnrolledRounds))
    return TooLarge;
  double Size = 0;
  for (const Op *O : For.body().Ops)
    if (O->Kind == OpKind::For)
      Size += unrolledSize(*O);
    else if (!isOnIndices(*O))
      Size += sizeOf(O);
  return guessCount(axisOf(For)) * std::max(Size, 1.0);
}

bool isUnrolled(const Op &For, unsigned Crowd) {
  const bool IsWindow = anyInside(For.body().Ops, isLoop);
  return unrolledSize(For) * Crowd <= MaxUnrolledSize / (IsWindow ? 1 : 2);
}

} // namespace arx::schedule
