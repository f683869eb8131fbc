// Decides which operations become statements, and which become part of the one
// expression that uses them.

#ifndef ARX_TARGET_SAC_PLAN_H
#define ARX_TARGET_SAC_PLAN_H

#include "Target/SaC/Ranges.h"
#include "llvm/ADT/DenseSet.h"

namespace arx::sac {

class Plan {
public:
  Plan(const Function &F, const Ranges &Bounds);

  /// False for an assertion that others imply, and for what only it needs.
  bool isNeeded(const Op &O) const { return Needed.contains(&O); }
  /// Whether `O` is written where its result is used.
  bool isInline(const Op &O) const { return Inline.contains(&O); }
  /// Whether a VecBuild applies `vectorOperator`s to whole vectors.
  bool isPointwise(const Op &Build) const;
  /// Whether `O` can fail, and SaC might drop it because no result needs it.
  bool mustBeForced(const Op &O) const;

private:
  struct Use {
    unsigned Count = 0;
    /// The last user; null if a block yields the value.
    const Op *User = nullptr;
    const Block *In = nullptr;
  };

  void findUses(const Block &B);
  bool isImplied(const Op &Assert) const;
  void chooseInline(const Block &B);
  bool suitsItsUser(const Op &O) const;

  const Ranges &Bounds;
  llvm::DenseMap<const Value *, Use> Uses;
  /// For each block and condition.
  llvm::DenseMap<std::pair<const Block *, const Value *>, const Op *>
      FirstAssert;
  llvm::DenseSet<const Op *> Needed, Inline;
};

/// The operator that does `O` to each component of a vector, if any.
llvm::StringRef vectorOperator(const Op &O);

/// Whether the block of a with-loop does something that is unsafe when the loop
/// is empty, and that sac2c would move in front of the loop.
bool hasUnsafeInvariant(const Block &Body);

} // namespace arx::sac

#endif
