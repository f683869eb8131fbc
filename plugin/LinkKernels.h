// Links the LLVM target's bitcode into the module that Clang generates.

#ifndef ARX_PLUGIN_LINKKERNELS_H
#define ARX_PLUGIN_LINKKERNELS_H

#include <functional>
#include <string>
#include <vector>

namespace llvm {
class PassBuilder;
} // namespace llvm

namespace arx {

struct Kernels {
  struct Entry {
    std::string Symbol;
    /// The symbol of the marked function, where it is known for certain.
    std::string Caller;
    /// Whether other files may define it too: inline functions and templates.
    bool Shared;
  };

  std::string Bitcode;
  std::vector<Entry> Entries;
  /// The symbols through which kernels call external functions.
  std::vector<std::string> Thunks;
};

/// A callback for `CodeGenOptions::PassBuilderCallbacks` that links `K` in
/// before any pass runs. Kernels that nothing calls are left out.
std::function<void(llvm::PassBuilder &)> linkKernels(Kernels K);

} // namespace arx

#endif
