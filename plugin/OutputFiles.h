// Writes the files that the text targets make.

#ifndef ARX_PLUGIN_OUTPUTFILES_H
#define ARX_PLUGIN_OUTPUTFILES_H

#include "llvm/ADT/ArrayRef.h"
#include "llvm/ADT/StringRef.h"
#include "llvm/Support/Error.h"
#include <string>

namespace arx {

struct OutputFile {
  std::string Extension;
  std::string Contents;
};

/// Writes each `Directory/Stem.Extension`, making the folder if need be. All
/// are written in full under other names before any is replaced.
llvm::Error writeFiles(llvm::StringRef Directory, llvm::StringRef Stem,
                       llvm::ArrayRef<OutputFile> Files);

} // namespace arx

#endif
