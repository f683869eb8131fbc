// Follows one translation unit, and extracts its marked functions at the end.

#ifndef ARX_PLUGIN_CONSUMER_H
#define ARX_PLUGIN_CONSUMER_H

#include "llvm/ADT/ArrayRef.h"
#include <memory>
#include <string>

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
  /// The kernels have nowhere to go, so `emit=llvm` is ignored.
  Nothing,
  /// Only the files that `emit` asks for, with the kernels as `STEM.ll`.
  Files,
};

/// Reports an error if `Arguments` are not valid options.
std::unique_ptr<clang::ASTConsumer>
makeConsumer(clang::CompilerInstance &Compiler,
             llvm::ArrayRef<std::string> Arguments, Product Making);

} // namespace arx

#endif
