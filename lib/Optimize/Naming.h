// Keeps the user's names on the values that a pass makes.

#ifndef ARX_OPTIMIZE_NAMING_H
#define ARX_OPTIMIZE_NAMING_H

#include "Core/Clone.h"
#include "Core/Query.h"

namespace arx::opt {

/// Names each of `New` after the one of `Old` that it stands for.
inline Values named(ValueRange New, ValueRange Old) {
  for (auto [To, From] : llvm::zip(New, Old))
    inheritName(To, From);
  return Values(New);
}

} // namespace arx::opt

#endif
