// Removes the audit's tests that are plainly true, as `i < n` is in a loop up
// to `n`, so that they do not change how the loop runs.

#include "Analysis/Index/IntegerFacts.h"
#include "Optimize/Rebuilder.h"

namespace arx::opt {

namespace {

/// It knows only the bounds of loops, the conditions of branches and what
/// earlier tests have shown.
class AuditFolder : public Rebuilder {
  using Rebuilder::Rebuilder;

  Values inlineBlock(const Block &Source, ValueRange Arguments) override {
    const IntegerFacts::Scope Inside(Known);
    Known.enter(Source, Arguments, [&](Value *V) { return (*this)[V]; });
    return Cloner::inlineBlock(Source, Arguments);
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

bool foldAudits(PassContext &C, Function &F) {
  rebuildWith<AuditFolder>(C, F);
  return true;
}

} // namespace arx::opt
