// Prints and verifies what each stage or pass leaves, whatever its IR.

#ifndef ARX_SUPPORT_INSPECTOR_H
#define ARX_SUPPORT_INSPECTOR_H

#include "Support/LLVM.h"

namespace arx {

/// Stages and passes are known by their names. By default all passes run, and
/// nothing is printed.
struct Inspector {
  StringSet<> PrintAfter;
  /// The passes that a test has switched off.
  StringSet<> Disabled;

  bool isEnabled(StringRef Pass) const { return !Disabled.contains(Pass); }

  /// If it was asked for, prints "; IR after STEP" and the text to standard
  /// error.
  void print(StringRef Step, StringRef IR,
             function_ref<void(raw_ostream &)> Print) const;

  /// Prints likewise, and then stops the compiler if `Verdict`, which is a
  /// verifier's, is an error.
  void after(StringRef Step, StringRef IR,
             function_ref<void(raw_ostream &)> Print, Error Verdict) const;
};

} // namespace arx

#endif
