// Nests an Imap or Reduce in which costly work needs only the first indices, so
// that hoisting can then do that work once for each row.

#include "Analysis/Cost.h"
#include "Analysis/Invariance.h"
#include "Optimize/Nests/Rows.h"
#include "Optimize/Rebuilder.h"

namespace arx::opt {

static Transformation Split("split-rows");

namespace {

class RowSplitter : public Rebuilder {
  using Rebuilder::Rebuilder;

  bool paysToSplit(const Op &O, size_t Count) const {
    if (tripsOf(O.axes().drop_front(Count)) <= 1)
      return false;
    const auto Invariant = costlyInvariants(F, O, once(), Count);
    // Saving a check or an `exp` is not worth the tiles of an inner loop.
    return mayLoop(Invariant) || (!Invariant.empty() && !mayLoop(O.body().Ops));
  }

  Values visit(const Op &O) override {
    for (size_t Count = 1; canSplit(O, Count + 1) && canSplit(O, Count);
         ++Count)
      if (paysToSplit(O, Count)) {
        applied(Split);
        return emitByRows(B, *this, O, Count, [](ValueRange) {});
      }
    return cloneOp(O);
  }
};

} // namespace

bool splitRows(PassContext &C, Function &F) {
  return rebuildWith<RowSplitter>(C, F);
}

} // namespace arx::opt
