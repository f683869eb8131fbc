// Splits a loop that stores a costly element and also accumulates, as in
// `e(j) = exp(x(j)); total += e(j)`. The stores then run in vectors, and only
// the accumulation keeps its order.

#include "Analysis/Cost.h"
#include "Analysis/DataFlow.h"
#include "Analysis/Memory/Aliasing.h"
#include "Optimize/Rebuilder.h"

namespace arx::opt {

static Transformation Split("split-stores");

namespace {

class Splitter : public Rebuilder {
  using Rebuilder::Rebuilder;

  /// The one write of a body that has no loop and cannot fail.
  static const Op *onlyStore(const Block &Body) {
    const Op *Found = nullptr;
    for (const Op *O : Body.Ops) {
      const Effects Own = effectsOf(*O);
      if (Own.MayFail || anyInside(O, isLoop))
        return nullptr;
      if (!Own.Writes.empty() &&
          (O->Kind != OpKind::Store || std::exchange(Found, O)))
        return nullptr;
    }
    return Found;
  }

  Values visit(const Op &For) override {
    if (For.Kind != OpKind::For || For.Results.empty() ||
        !all_of(For.Results, [](Value *V) { return V->Ty.isScalar(); }))
      return cloneOp(For);
    const Block &Body = For.body();
    const Op *Store = onlyStore(Body);
    auto IsAtHand = [&](const Value *V) {
      return V == Body.Params[0] || !isDefinedBy(V, For);
    };
    if (!Store || !IsAtHand(Store->array()) ||
        !all_of(Store->index(), IsAtHand) || !isIndependent(F, For))
      return cloneOp(For);
    Value *Element = Store->element();
    const OpList Storing = slice(Body.Ops, Element, {});
    const OpList Accumulating =
        slice(Body.Ops, Body.Results, Element, /*WithAudits=*/true);

    const bool UsesCarried =
        dependentsOf(Body.Ops, carriedBy(For).Params).contains(Element);
    const OpRange Earlier =
        OpRange(Body.Ops).take_until([&](const Op *O) { return O == Store; });
    const bool NeedsOld = any_of(Accumulating, [&](const Op *O) {
      return is_contained(Earlier, O) &&
             effectsOf(*O).Reads.contains(rootOf(Store->array()));
    });
    const bool Repeats = any_of(Accumulating, [&](const Op *O) {
      return is_contained(Storing, O) && once().isHeldBy(*O);
    });
    if (UsesCarried || NeedsOld || Repeats ||
        !anyInside(Storing, isCostlyMath) ||
        anyInside(Accumulating, isCostlyMath))
      return cloneOp(For);

    applied(Split);
    C.Diags.remark(siteOf(For, F), "loop split: its stores run first, and "
                                   "then what it accumulates");

    const ValueRange Params = Body.Params;
    map(Params.take_front(), openLike(B, Params[0])->Params);
    visitAll(Storing);
    cloneOp(*Store);
    B.create(For, {(*this)[For.low()], (*this)[For.high()]}, {}, B.close({}));

    map(Params, openLike(B, Params)->Params);
    B.Where = Store->Where;
    map(Element, B.select((*this)[Store->array()], (*this)[Store->index()]));
    visitAll(Accumulating);
    return B.create(For, (*this)[For.Operands], typesOf(For.Results),
                    B.close((*this)[Body.Results]));
  }
};

} // namespace

bool splitStores(PassContext &C, Function &F) {
  return rebuildWith<Splitter>(C, F);
}

} // namespace arx::opt
