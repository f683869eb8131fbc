// Removes the audit's tests that are plainly true, as `i < n` is in a loop up
// to `n`, so that they do not change how the loop runs.

#include "Analysis/Index/IntegerFacts.h"
#include "Core/Query.h"
#include "Optimize/Passes.h"

using namespace llvm;

namespace arx::opt {

namespace {

/// It knows only the bounds of loops, the conditions of branches and what
/// earlier tests have shown.
class AuditFolder : public Cloner {
public:
  using Cloner::Cloner;

  Values inlineBlock(const arx::Block &Source, ValueRange Arguments) override {
    const IntegerFacts::Scope Inside(Known);
    if (const Op *O = Source.Parent)
      enter(*O, Source, Arguments);
    return Cloner::inlineBlock(Source, Arguments);
  }

private:
  void enter(const Op &O, const arx::Block &Source, ValueRange Arguments) {
    const bool IsFirst = &Source == O.Blocks.front();
    if (O.Kind == OpKind::If) {
      Known.assume((*this)[O.condition()], IsFirst);
    } else if (O.Kind == OpKind::For) {
      Known.assumeIndex(Arguments[0], (*this)[O.low()], (*this)[O.high()]);
    } else if (IsFirst &&
               is_contained({OpKind::Imap, OpKind::Reduce, OpKind::VecBuild},
                            O.Kind) &&
               !isVecAxes(Arguments)) {
      for (auto [Index, Extent] : zip(Arguments, O.Operands))
        Known.assumeIndex(Index, B.index(0), (*this)[Extent]);
    }
  }

  Values visit(const Op &O) override {
    if (O.Kind != OpKind::Assert || O.How == Mode::Assume)
      return cloneOp(O);
    Value *Condition = (*this)[O.condition()];
    if (isAudit(O) && Known.decide(Condition) == true)
      return {};
    Known.assume(Condition);
    return cloneOp(O);
  }

  IntegerFacts Known;
};

} // namespace

bool foldAudits(PassContext &C, arx::Function &F) {
  return rebuildWith<AuditFolder>(C.M, F);
}

} // namespace arx::opt
