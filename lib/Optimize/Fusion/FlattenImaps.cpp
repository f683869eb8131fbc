// Turns an Imap of arrays that has little to do for each into one of scalars,
// which can be fused and whose axes can be taken in any order.

#include "Analysis/Cost.h"
#include "Optimize/Rebuilder.h"

namespace arx::opt {

static Transformation Flattened("flatten-imap");

namespace {

class ImapFlattener : public Rebuilder {
  using Rebuilder::Rebuilder;

  /// Whether `Step` may as well run for each element of a row. A branch that
  /// yields an array would copy it each time.
  bool mayRepeat(const Op &Step) const {
    return !isCostly(&Step) && !once().isHeldBy(Step) &&
           effectsOf(Step).Writes.empty() && !anyInside(&Step, makesArray);
  }

  bool canFlatten(const Op &O) const {
    if (O.Kind != OpKind::Imap || O.innerAxes().empty() ||
        O.result()->Ty.isAnyRank())
      return false;
    const Op *Inner = yieldedBy(O.body(), OpKind::Imap);
    return all_of(O.body().Ops, [&](const Op *Step) {
      // The other steps come to run ahead of it.
      if (Step == Inner)
        return Step == O.body().Ops.back() ||
               effectsOf(*Step).Protects == Protection::OwnPass;
      return mayRepeat(*Step) &&
             !(Inner && is_contained(freeValues(*Step), Inner->result()));
    });
  }

  Values visit(const Op &O) override {
    if (!canFlatten(O))
      return cloneOp(O);
    applied(Flattened);
    B.Where = O.Where;
    const Op *Inner = yieldedBy(O.body(), OpKind::Imap);
    Values Indices(O.body().Params);
    if (Inner)
      append_range(Indices, Inner->body().Params);
    const Values Axes = (*this)[allAxes(O)];
    const size_t Outer = O.body().Params.size();
    const size_t Rank = Inner ? Indices.size() : Axes.size();

    Block *Body = B.open(typesOf(ValueRange(Axes).take_front(Rank)));
    named(Body->Params, Indices);
    map(O.body().Params, Body->Params);
    for (const Op *Step : O.body().Ops)
      if (Step != Inner)
        map(Step->Results, visit(*Step));
    const ValueRange Index = ValueRange(Body->Params).drop_front(Outer);
    B.close(Inner ? inlineBlock(Inner->body(), Index)
                  : Values{B.select((*this)[O.body().result()], Index)});
    return named(B.create(O, Axes, O.result()->Ty, Body), O.Results);
  }
};

} // namespace

bool flattenImaps(PassContext &C, Function &F) {
  return rebuildWith<ImapFlattener>(C, F);
}

} // namespace arx::opt
