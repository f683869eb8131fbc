// Follows one translation unit, and extracts its marked functions at the end.

#ifndef ARX_PLUGIN_CONSUMER_H
#define ARX_PLUGIN_CONSUMER_H

#include "Options.h"
#include <memory>

namespace clang {
class ASTConsumer;
class CompilerInstance;
} // namespace clang

namespace arx {

/// What the compiler is making of the translation unit.
enum class Product : uint8_t {
  /// The kernels go into it, so the consumer must run before Clang's.
  ObjectCode,
  /// Extraction is left to the files that use it.
  PrecompiledHeader,
  /// Only our files are written, with the kernels as `STEM.ll`.
  Nothing,
};

std::unique_ptr<clang::ASTConsumer>
makeConsumer(clang::CompilerInstance &Compiler, Options Opts, Product Making);

} // namespace arx

#endif
