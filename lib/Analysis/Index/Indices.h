// The indices of loops, and the arithmetic that is done on them.

#ifndef ARX_ANALYSIS_INDEX_INDICES_H
#define ARX_ANALYSIS_INDEX_INDICES_H

#include "Core/Query.h"

namespace arx {

/// An index runs from `Low` up to, but not including, `High`.
struct LoopBounds {
  /// Null for any loop but a For: those start at 0.
  Value *Low;
  /// A shape, if the index is a Vec.
  Value *High;

  bool startsAtZero() const { return !Low || isInt(Low, 0); }
};

/// Nothing unless `V` is the index of an Imap, Reduce, VecBuild or For.
std::optional<LoopBounds> loopBounds(const Value *V);

/// Whether an operation gives the integer that it would give in I64.
bool followsIndexArithmetic(const Op &O);

/// The values that a few additions and subtractions make `V` from, whatever
/// their signs. It does not look into those for which `IsWhole` holds.
Values summandsOf(Value *V,
                  function_ref<bool(const Value *)> IsWhole = nullptr);

/// The operand of a product or quotient that is a constant, or else 0; and the
/// other.
std::pair<int64_t, const Value *> splitFactor(const Op &O);

/// No value that is given to interval arithmetic at run time is further from 0.
constexpr int64_t Moderate = 2 * MaxElements;

/// Whether `V` follows from values for which `IsGiven` holds, by so little
/// arithmetic that moderate intervals for those give one that cannot wrap.
bool isBoundable(const Value *V, function_ref<bool(const Value *)> IsGiven);

/// Whether `V` is a small constant, or follows from those and from extents, so
/// that it is never far above `MaxElements` in size.
bool isModerate(const Value *V);

struct ReadCount {
  /// `Unbounded` where no bound is found.
  double Most = 1;
  /// Otherwise it is only an estimate, good for judging costs.
  bool IsCertain = true;
};

/// How often each element of its array is read by `Select` in one run of the
/// block `Within`.
ReadCount readsPerElement(const Op &Select, const Block &Within);

/// One term of a bound on `|V - Index|`.
struct Distance {
  enum class Form : uint8_t {
    /// `|Amount|`.
    Offset,
    /// How far `Amount` is above the first value of the index.
    Floor,
    /// How far it is below the last.
    Ceiling,
  };

  Form Kind;
  Value *Amount;
};

using Distances = SmallVector<Distance, 2>;

/// Terms that are invariant in `Loop`, and add up to such a bound, as between
/// the rows of a stencil.
std::optional<Distances> distanceFrom(const Value *Index, const Value *V,
                                      const Op &Loop);

} // namespace arx

#endif
