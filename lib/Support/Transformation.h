// Counts how often each transformation is applied, for the `statistics` option.

#ifndef ARX_SUPPORT_TRANSFORMATION_H
#define ARX_SUPPORT_TRANSFORMATION_H

#include "Support/LLVM.h"
#include <atomic>

namespace arx {

/// Each is a static object, beside the code that it counts. Unlike LLVM's
/// statistics, one that is never applied is still listed.
class Transformation {
public:
  explicit Transformation(llvm::StringLiteral Name) noexcept;

  void operator++() { Count.fetch_add(IsCounting, std::memory_order_relaxed); }

  /// False while a thread works on code that will not be emitted.
  static inline thread_local bool IsCounting = true;

  /// Prints "arx-statistic NAME COUNT" for each, by name, and starts again.
  static void printAll(raw_ostream &OS);

private:
  llvm::StringLiteral Name;
  std::atomic<uint64_t> Count = 0;
  Transformation *Next;
};

} // namespace arx

#endif
