// Writes out each sum of a few terms, such as a pooling window's.

#include "Analysis/Cost.h"
#include "Optimize/Nests/Rows.h"
#include "Optimize/Rebuilder.h"

namespace arx::opt {

/// More would read worse than the fold.
static constexpr int64_t MaxTerms = 4;
static constexpr size_t MaxOpsInTerm = 12;

/// The number of terms of a small sum, and otherwise 0.
static int64_t countTerms(const Op &O) {
  if (O.Kind != OpKind::Reduce || combinerOf(O) != OpKind::Add ||
      countOps(O.body()) > MaxOpsInTerm ||
      any_of(O.body().Ops,
             [](const Op *Part) { return !Part->Blocks.empty(); }))
    return 0;
  const double Count = tripsOf(O.axes());
  return Count <= MaxTerms ? static_cast<int64_t>(Count) : 0;
}

namespace {

class Unroller : public Rebuilder {
  using Rebuilder::Rebuilder;

  Values visit(const Op &O) override {
    int64_t Count = countTerms(O);
    if (Count == 0)
      return cloneOp(O);

    Value *Total = mayRepeatNeutral(O) ? nullptr : (*this)[O.neutral().front()];
    for (int64_t Position = 0; Position < Count; ++Position) {
      Values Index;
      int64_t Stride = Count;
      for (const Value *Axis : O.axes()) {
        Stride /= *Axis->asInt();
        Index.push_back(B.index(Position / Stride % *Axis->asInt()));
      }
      Value *Term = inlineBlock(O.body(), Index).front();
      Total = Total ? B.add(Total, Term) : Term;
    }
    if (Total->Def && Total->Name.empty())
      Total->Name = O.result()->Name;
    return {Total};
  }
};

} // namespace

bool unrollSmallSums(PassContext &C, Function &F) {
  rebuildWith<Unroller>(C, F);
  return true;
}

} // namespace arx::opt
