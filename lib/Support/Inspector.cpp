// Prints and verifies what each stage or pass leaves.

#include "Support/Inspector.h"

using namespace llvm;

namespace arx {

void Inspector::print(StringRef Step, StringRef IR,
                      function_ref<void(raw_ostream &)> Print) const {
  if (!PrintAfter.contains(Step))
    return;
  // Standard error has no buffer of its own.
  buffer_ostream OS(errs());
  OS << "; " << IR << " after " << Step << '\n';
  Print(OS);
}

void Inspector::after(StringRef Step, StringRef IR,
                      function_ref<void(raw_ostream &)> Print,
                      Error Verdict) const {
  print(Step, IR, Print);
  if (Verdict)
    reportFatalInternalError("internal error in arrextract: malformed " + IR +
                             " after " + Step + ": " +
                             toString(std::move(Verdict)));
}

} // namespace arx
