// The names of diagnostic tags.

#include "Core/Diagnostics.h"
#include <array>

llvm::StringRef arx::tagName(Tag T) {
  static constexpr std::array Names = {"",
                                       "arx-bounds",
                                       "arx-shape",
                                       "arx-division",
                                       "arx-contract",
                                       "arx-termination",
                                       "arx-rewrite",
                                       "arx-unsupported",
                                       "arx-limit"};
  static_assert(Names.size() == static_cast<size_t>(Tag::Limit) + 1);
  return Names[static_cast<size_t>(T)];
}
