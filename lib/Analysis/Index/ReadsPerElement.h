// Bounds how often a Select reads one element.

#ifndef ARX_ANALYSIS_INDEX_READSPERELEMENT_H
#define ARX_ANALYSIS_INDEX_READSPERELEMENT_H

#include "Analysis/Cost.h"

namespace arx {

struct ReadCount {
  /// `Unbounded` where no bound is found.
  double Most = 1;
  /// Otherwise it is only an estimate, good for judging costs.
  bool IsCertain = true;
};

/// How often each element of its array is read by `Select` in one run of the
/// block `Within`.
ReadCount readsPerElement(const Op &Select, const Block &Within);

} // namespace arx

#endif
