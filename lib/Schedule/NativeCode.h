// The copy of a function that is scheduled, and what holds throughout it.

#ifndef ARX_SCHEDULE_NATIVECODE_H
#define ARX_SCHEDULE_NATIVECODE_H

#include "Analysis/Memory/Layouts.h"
#include "Analysis/Rounding.h"

namespace arx::schedule {

struct NativeCode : ArrayLayouts {
  explicit NativeCode(Function &Copy)
      : ArrayLayouts(Copy), Copy(&Copy), Once(Copy),
        KeepsExceptions(Copy.Floats.KeepsExceptions ||
                        anyInside(Copy.Body->Ops, [](const Op &O) {
                          return O.KeepsExceptions;
                        })) {}

  Function *Copy;
  ComputedOnce Once;
  /// Whether the program may look at its floating-point exceptions. Each such
  /// operation then runs just where and when Core has it.
  bool KeepsExceptions;

  /// Whether `Ops` may run more often than Core says, in one copy or several.
  bool mayRepeat(OpRange Ops) const {
    return llvm::none_of(Ops, [&](const Op *O) { return Once.isHeldBy(*O); });
  }
};

} // namespace arx::schedule

#endif
