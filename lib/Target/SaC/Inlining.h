// Decides which operations become statements, and which become part of the one
// expression that uses them.

#ifndef ARX_TARGET_SAC_INLINING_H
#define ARX_TARGET_SAC_INLINING_H

#include "Analysis/Index/Ranges.h"

namespace arx::sac {

class Inlining {
public:
  Inlining(const Function &F, const Ranges &Bounds);

  /// False for an assertion that others imply, and for what only it needs.
  bool isNeeded(const Op &O) const { return Needed.contains(&O); }
  /// Whether `O` is written where its result is used.
  bool isInline(const Op &O) const { return Inline.contains(&O); }
  /// Whether a VecBuild can apply its operators to whole vectors.
  bool isPointwise(const Op &Build) const;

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
  DenseMap<const Value *, Use> Uses;
  /// For each block and condition.
  DenseMap<std::pair<const Block *, const Value *>, const Op *> FirstAssert;
  DenseSet<const Op *> Needed, Inline;
};

/// Whether `O` can fail, and SaC might drop it because no result needs it.
bool mustBeForced(const Op &O);

} // namespace arx::sac

#endif
