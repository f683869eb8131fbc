// Debug information that gives each instruction the user's function and line.

#ifndef ARX_TARGET_LLVM_TRANSLATE_LINETABLES_H
#define ARX_TARGET_LLVM_TRANSLATE_LINETABLES_H

#include "Core/IR.h"
#include "llvm/IR/DIBuilder.h"
#include <map>

namespace arx::codegen {

class LineTables {
public:
  /// Relative file names start from `Directory`.
  LineTables(llvm::Module &Output, llvm::StringRef Directory)
      : Output(Output), Directory(Directory), Builder(Output) {}

  /// Presents `F` as the function `Source`, and returns the place of its start.
  llvm::DILocation *attach(llvm::Function &F, const Function &Source);
  /// A place in `F`. Functions that were evaluated into it show as inlined.
  llvm::DILocation *locate(const llvm::Function &F, const Site &Where);
  /// Completes the module.
  void finish();

private:
  llvm::DISubprogram *newSubprogram(llvm::StringRef Name, const Site &Where);

  llvm::Module &Output;
  llvm::StringRef Directory;
  llvm::DIBuilder Builder;
  llvm::DICompileUnit *CompileUnit = nullptr;
  /// By file and name.
  std::map<std::pair<llvm::StringRef, llvm::StringRef>, llvm::DISubprogram *>
      Inlined;
};

} // namespace arx::codegen

#endif
