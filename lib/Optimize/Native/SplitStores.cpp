// Splits a loop that stores a costly element and also accumulates, as in
// `e(j) = exp(x(j)); total += e(j)`. The stores then run in vectors, and only
// the accumulation keeps its order.

#include "Analysis/Cost.h"
#include "Analysis/DataFlow.h"
#include "Analysis/Memory/Aliasing.h"
#include "Optimize/Rebuilder.h"

using namespace llvm;

namespace arx::opt {

static Transformation Split("split-stores");

namespace {

struct Halves {
  const Op *Store;
  OpList Storing;
  OpList Accumulating;
};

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

  std::optional<Halves> match(const Op &For) const {
    if (For.Kind != OpKind::For || For.Results.empty() ||
        !all_of(For.Results, [](Value *V) { return V->Ty.isScalar(); }))
      return std::nullopt;
    const Block &Body = For.body();
    const Op *Store = onlyStore(Body);
    auto IsAtHand = [&](const Value *V) {
      return V == Body.Params[0] || !isDefinedBy(V, For);
    };
    if (!Store || !IsAtHand(Store->array()) ||
        !all_of(Store->index(), IsAtHand) || !isIndependent(F, For))
      return std::nullopt;
    Value *Element = Store->element();
    Halves Parts = {
        Store, slice(Body.Ops, Element, {}),
        slice(Body.Ops, Body.Results, Element, /*WithAudits=*/true)};

    const bool UsesCarried =
        dependentsOf(Body.Ops, carriedBy(For).Params).contains(Element);
    const OpRange Earlier =
        OpRange(Body.Ops).take_until([&](const Op *O) { return O == Store; });
    const bool NeedsOld = any_of(Parts.Accumulating, [&](const Op *O) {
      return is_contained(Earlier, O) &&
             effectsOf(*O).Reads.contains(rootOf(Store->array()));
    });
    const bool Repeats = any_of(Parts.Accumulating, [&](const Op *O) {
      return is_contained(Parts.Storing, O) && once().isHeldBy(*O);
    });
    if (UsesCarried || NeedsOld || Repeats ||
        !anyInside(Parts.Storing, isCostlyMath) ||
        anyInside(Parts.Accumulating, isCostlyMath))
      return std::nullopt;
    return Parts;
  }

  Values visit(const Op &O) override {
    const std::optional<Halves> Parts = match(O);
    if (!Parts)
      return cloneOp(O);
    applied(Split);
    C.Diags.remark(siteOf(O, F), "loop split: its stores run first, and "
                                 "then what it accumulates");

    const Op &Store = *Parts->Store;
    const ValueRange Params = O.body().Params;
    map(Params.take_front(), openLike(B, Params[0])->Params);
    visitAll(Parts->Storing);
    cloneOp(Store);
    B.create(O, {(*this)[O.low()], (*this)[O.high()]}, {}, B.close({}));

    map(Params, openLike(B, Params)->Params);
    B.Where = Store.Where;
    map(Store.element(),
        B.select((*this)[Store.array()], (*this)[Store.index()]));
    visitAll(Parts->Accumulating);
    return B.create(O, (*this)[O.Operands], typesOf(O.Results),
                    B.close((*this)[O.body().Results]));
  }
};

} // namespace

bool splitStores(PassContext &C, Function &F) {
  return rebuildWith<Splitter>(C, F);
}

} // namespace arx::opt
