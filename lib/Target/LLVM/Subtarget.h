// What a processor can do, from LLVM's description of it.

#ifndef ARX_TARGET_LLVM_SUBTARGET_H
#define ARX_TARGET_LLVM_SUBTARGET_H

#include "Schedule/Machine.h"
#include "Target/LLVM/LLVMTarget.h"
#include <array>

namespace arx::codegen {

/// Features, numbered as `__builtin_cpu_supports` finds them at run time.
using FeatureWords = std::array<uint32_t, 4>;

struct Subtarget : Machine {
  Processor Spelling;
  /// Floor and its relatives are instructions.
  bool HasRounding = true;
  /// So is `x * 2^n`, on vectors of every width.
  bool HasScale = false;
  /// So are the minimum and maximum that give NaN if either operand is.
  bool HasMinimum = true;
  FeatureWords Features = {};
};

Expected<Subtarget> describe(StringRef Triple, const Processor &P);

} // namespace arx::codegen

#endif
