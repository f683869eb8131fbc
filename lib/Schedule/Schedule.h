// Decides how a function runs on a machine, and shows and checks the result.

#ifndef ARX_SCHEDULE_SCHEDULE_H
#define ARX_SCHEDULE_SCHEDULE_H

#include "Schedule/Plan.h"

namespace arx::schedule {

/// `Native` comes from `optimizeForNative`, and some of its operations are
/// moved. Code that `IsRare` is kept small: it has vectors but no tiles.
std::unique_ptr<FunctionPlan> planFunction(Module &M, Function &Native,
                                           const Machine &Target, bool IsRare);

/// The text that docs/loops.md describes.
void print(const FunctionPlan &Plan, raw_ostream &OS);

/// Checks what lowering relies on.
Error verify(const FunctionPlan &Plan);

/// Says in remarks how each loop runs, and why not faster.
void report(const FunctionPlan &Plan, Diagnostics &Diags);

/// The arrays that the lanes of `P` do not reach directly, in order, and how
/// they do: "shuffled", "transposed", "gathered" or "scattered".
SmallSetVector<std::pair<const Value *, StringRef>, 4>
indirectAccesses(const NestPlan &P);

} // namespace arx::schedule

#endif
