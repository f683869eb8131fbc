// Bounds how far one index can be from another, as in the rows of a stencil.

#ifndef ARX_ANALYSIS_INDEX_DISTANCE_H
#define ARX_ANALYSIS_INDEX_DISTANCE_H

#include "Core/IR.h"

namespace arx {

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

/// Terms that are invariant in `Loop`, and add up to such a bound.
std::optional<Distances> distanceFrom(const Value *Index, const Value *V,
                                      const Op &Loop);

} // namespace arx

#endif
