// Nests an Imap or Reduce in which costly work needs only the first indices, so
// that hoisting can then do that work once for each row.

#include "Analysis/Cost.h"
#include "Optimize/Nests/CostlyInvariants.h"
#include "Optimize/Nests/Rows.h"
#include "Optimize/Passes.h"
#include "Support/Transformation.h"

using namespace llvm;

namespace arx::opt {

static Transformation Split("split-rows");

namespace {

class RowSplitter : public Cloner {
public:
  RowSplitter(Builder &B, const Function &F) : Cloner(B), F(F), Once(F) {}

  bool Changed = false;

private:
  bool paysToSplit(const Op &O, size_t Count) const {
    if (tripsOf(O.axes().drop_front(Count)) <= 1)
      return false;
    const auto Invariant = costlyInvariants(F, O, Once, Count);
    auto HasLoop = [](const Op *In) { return mayLoop(*In); };
    // Saving a check or an `exp` is not worth the tiles of an inner loop.
    return any_of(Invariant, HasLoop) ||
           (!Invariant.empty() && none_of(O.body().Ops, HasLoop));
  }

  Values visit(const Op &O) override {
    for (size_t Count = 1; canSplit(O, Count + 1) && canSplit(O, Count);
         ++Count)
      if (paysToSplit(O, Count)) {
        ++Split;
        Changed = true;
        return emitByRows(B, *this, O, Count, [](ValueRange) {});
      }
    return cloneOp(O);
  }

  const Function &F;
  ComputedOnce Once;
};

} // namespace

bool splitRows(PassContext &C, Function &F) {
  return rebuildWith<RowSplitter>(C.M, F, F);
}

} // namespace arx::opt
