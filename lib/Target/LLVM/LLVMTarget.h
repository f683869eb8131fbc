// The LLVM target: vectorised, parallel kernels as bitcode.

#ifndef ARX_TARGET_LLVM_LLVMTARGET_H
#define ARX_TARGET_LLVM_LLVMTARGET_H

#include "Support/Inspector.h"
#include "Target/Target.h"

namespace arx {

/// A processor, as the attributes of an LLVM function spell it.
struct Processor {
  std::string CPU;
  std::string TuneCPU;
  /// "+avx2,+fma,..."
  std::string Features;
  /// From `-mprefer-vector-width`, in bits; 0 if the user gave none.
  unsigned PreferredVectorWidth = 0;

  bool operator==(const Processor &) const = default;
};

struct LLVMOptions {
  std::string Triple;
  std::string DataLayout;
  Processor Default;
  /// By `Function::Symbol`, from `target` and `target_clones`: the processors
  /// to compile for, best first. The kernel runs the first that the machine
  /// supports, and the last without asking.
  StringMap<std::vector<Processor>> Clones;
  bool DebugLines = false;
  /// Where debuggers look for source files with relative names.
  std::string DebugDirectory;
};

/// Its output is a bitcode module that defines, for each Entry,
///
///   extern "C" int Symbol(void *const *arguments, void *result);
///
/// and leaves the `Symbol` of each External undefined. The kernel returns 0 on
/// success; 1 after a failed check, whose text `arxrt_failure()` then gives on
/// that thread; or 2 when memory ran out. After a failure `*result` holds no
/// object and nothing has leaked. The memory of an array result comes from
/// `arx::detail::allocate`, or is null if it is empty.
std::unique_ptr<Target> makeLLVMTarget(LLVMOptions Options,
                                       const Inspector &Inspect);

} // namespace arx

#endif
