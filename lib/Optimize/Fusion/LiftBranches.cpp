// Turns an If that chooses between two simple arrays into an Imap that chooses
// between their elements, so that it can be fused, or assigned in place.

#include "Analysis/Cost.h"
#include "Optimize/Rebuilder.h"

namespace arx::opt {

static Transformation LiftedBranch("lift-branch");

namespace {

class Lifter : public Rebuilder {
  using Rebuilder::Rebuilder;

  /// Whether an arm does nothing but yield an Imap without loops, or an array
  /// from outside.
  static bool isSimple(const Block *Arm) {
    return all_of(Arm->Ops, [&](const Op *O) {
      if (O->Kind != OpKind::Imap)
        return isTotal(*O);
      // An empty array stands for work that was hoisted under a guard.
      return O->result() == Arm->result() && O->innerAxes().empty() &&
             none_of(O->axes(), [](Value *V) { return isInt(V, 0); }) &&
             !mustCheck(*O) && !mayLoop(O->body().Ops);
    });
  }

  bool canLift(const Op &O) const {
    return O.Kind == OpKind::If && O.Results.size() == 1 &&
           O.result()->Ty.isArray() && !times().isWritten(O.result()) &&
           all_of(O.Blocks, isSimple) &&
           all_of(times().uses(O.result()), [](const Timeline::Use &U) {
             return U.User && (U.User->Kind == OpKind::Select ||
                               U.User->Kind == OpKind::Assign);
           });
  }

  Values axesOf(const Block &Arm) {
    for (const Op *O : Arm.Ops)
      if (O->Kind != OpKind::Imap) {
        Attributes Speculated = *O;
        Speculated.Exact = false;
        map(O->Results,
            B.create(Speculated, (*this)[O->Operands], typesOf(O->Results)));
      }
    const Op *Imap = yieldedBy(Arm, OpKind::Imap);
    return Imap ? (*this)[Imap->axes()] : B.axes((*this)[Arm.result()]);
  }

  Block *elementOf(const Block &Arm, ValueRange Index) {
    B.open();
    const Op *Imap = yieldedBy(Arm, OpKind::Imap);
    return B.close(Imap ? inlineBlock(Imap->body(), Index)
                        : Values{B.select((*this)[Arm.result()], Index)});
  }

  Values visit(const Op &O) override {
    if (!canLift(O))
      return cloneOp(O);
    applied(LiftedBranch);
    B.Where = O.Where;
    Value *Condition = (*this)[O.condition()];
    Values Axes = axesOf(O.thenBlock());
    const Values Others = axesOf(O.elseBlock());
    for (auto [Axis, Other] : zip(Axes, Others))
      Axis = B.pick(Condition, Axis, Other);
    Value *Lifted = B.imap(Axes, [&](ValueRange Index) {
      Block *Then = elementOf(O.thenBlock(), Index);
      return B.ifElse(Condition, Then, elementOf(O.elseBlock(), Index)).front();
    });
    return named(Lifted, O.Results);
  }
};

} // namespace

bool liftBranches(PassContext &C, Function &F) {
  return rebuildWith<Lifter>(C, F);
}

} // namespace arx::opt
