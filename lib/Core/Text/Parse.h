// Reads Core's text. docs/core.md has the syntax.

#ifndef ARX_CORE_TEXT_PARSE_H
#define ARX_CORE_TEXT_PARSE_H

#include "Core/IR.h"
#include "llvm/Support/MemoryBufferRef.h"

namespace arx {

/// Adds the functions in `Text` to `M` as they are written, with no folding,
/// and verifies them. What has no place of its own gets its place in the text.
Error parse(llvm::MemoryBufferRef Text, Module &M);

} // namespace arx

#endif
