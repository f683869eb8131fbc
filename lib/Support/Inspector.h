// Prints and verifies what each stage or pass leaves, whatever its IR.

#ifndef ARX_SUPPORT_INSPECTOR_H
#define ARX_SUPPORT_INSPECTOR_H

#include "llvm/ADT/STLFunctionalExtras.h"
#include "llvm/ADT/StringSet.h"
#include "llvm/Support/Error.h"

namespace arx {

/// Stages and passes are known by their names. By default all passes run, and
/// nothing is printed.
struct Inspector {
  llvm::StringSet<> PrintAfter;
  /// The passes that a test has switched off.
  llvm::StringSet<> Disabled;

  bool isEnabled(llvm::StringRef Pass) const {
    return !Disabled.contains(Pass);
  }

  /// If it was asked for, prints "; IR after STEP" and the text to standard
  /// error.
  void print(llvm::StringRef Step, llvm::StringRef IR,
             llvm::function_ref<void(llvm::raw_ostream &)> Print) const;

  /// Prints likewise, and then stops the compiler if `Verdict`, which is a
  /// verifier's, is an error.
  void after(llvm::StringRef Step, llvm::StringRef IR,
             llvm::function_ref<void(llvm::raw_ostream &)> Print,
             llvm::Error Verdict) const;
};

} // namespace arx

#endif
