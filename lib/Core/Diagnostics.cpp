// The names of diagnostic tags.

#include "Core/Diagnostics.h"
#include <array>

llvm::StringRef arx::tagName(Tag T) {
  static constexpr std::array Names = {
#define ARX_TAG(TAG, WORD) "arx-" WORD,
#include "Core/Tags.def"
  };
  return T == Tag::None ? "" : Names[static_cast<size_t>(T)];
}
