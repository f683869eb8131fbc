// Warns where a call that looks like one to a marked function goes elsewhere.
//
// Given an Array, the library's `transpose` template is a better match than a
// user's `transpose(View<...>)`, whose kernel would then never run.

#ifndef ARX_PLUGIN_BYPASSED_H
#define ARX_PLUGIN_BYPASSED_H

#include "llvm/ADT/ArrayRef.h"

namespace clang {
class FunctionDecl;
class Sema;
} // namespace clang

namespace arx {

class Diagnostics;

void warnOfBypassedEntries(clang::Sema &S,
                           llvm::ArrayRef<clang::FunctionDecl *> Entries,
                           Diagnostics &Diags);

} // namespace arx

#endif
