// Keeps the user's names on the values that a pass makes.

#ifndef ARX_OPTIMIZE_NAMING_H
#define ARX_OPTIMIZE_NAMING_H

#include "Core/Clone.h"
#include "Core/Query.h"

namespace arx::opt {

/// Names each of `New` after the one of `Old` that it stands for.
inline Values named(ValueRange New, ValueRange Old) {
  for (auto [To, From] : zip(New, Old))
    inheritName(To, From);
  return Values(New);
}

/// "'c'", or "the array" if it has no name.
inline std::string arrayName(const Value *Array) {
  return Array->Name.empty() ? "the array" : "'" + Array->Name.str() + "'";
}

/// Where a remark on an operation of `F` goes.
inline const Site *siteOf(const Op &O, const Function &F) {
  return O.Where ? O.Where : F.Where;
}

} // namespace arx::opt

#endif
