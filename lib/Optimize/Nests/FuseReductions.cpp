// Joins reductions over the same axes that read the same data into one Reduce
// with several results, so that they share their loads and their arithmetic.

#include "Analysis/Cost.h"
#include "Analysis/DataFlow.h"
#include "Optimize/Rebuilder.h"
#include "llvm/ADT/SetOperations.h"

namespace arx::opt {

static Transformation FusedReductions("fuse-reductions");

/// How far ahead to look for a sibling.
constexpr size_t Window = 96;
/// Each result needs its own accumulators in registers.
constexpr size_t MaxResults = 8;

static bool isInnermostReduce(const Op &O) {
  return O.Kind == OpKind::Reduce && !mayLoop(O.body().Ops);
}

namespace {

class ReductionJoiner : public Rebuilder {
  using Rebuilder::Rebuilder;

  Values inlineBlock(const Block &Source, ValueRange Arguments) override {
    map(Source.Params, Arguments);
    SmallPtrSet<const Op *, 8> Done;
    for (auto [I, O] : enumerate(Source.Ops))
      if (!Done.contains(O) &&
          !joinSiblings(ArrayRef(Source.Ops).drop_front(I), Done))
        map(O->Results, cloneOp(*O));
    return (*this)[Source.Results];
  }

  /// Tries to bring later reductions up to the first of `Ops`, along with the
  /// cheap operations that do not depend on any of them.
  bool joinSiblings(ArrayRef<Op *> Ops, SmallPtrSetImpl<const Op *> &Done) {
    const Op &First = *Ops.front();
    if (!isInnermostReduce(First))
      return false;
    const Effects Shared = effectsOf(First);
    if (Shared.MayFail)
      return false;
    SmallVector<const Op *, 4> Group{&First};
    SmallVector<const Op *, 8> Cheap;
    size_t CheapNeeded = 0;
    size_t Results = First.Results.size();
    DenseSet<const Value *> Later(from_range, First.Results);
    for (const Op *O : Ops.drop_front().take_front(Window)) {
      if (Done.contains(O))
        continue;
      const Effects Own = effectsOf(*O);
      if (Own.MayFail || !Own.Writes.empty())
        break;
      const bool IsReady = !usesAny(*O, Later);
      if (IsReady && !isCostly(O) && !O->Results.empty()) {
        Cheap.push_back(O);
        continue;
      }
      Later.insert_range(O->Results);
      if (IsReady && isInnermostReduce(*O) && O->axes() == First.axes() &&
          Results + O->Results.size() <= MaxResults &&
          set_intersects(Own.Reads, Shared.Reads)) {
        Group.push_back(O);
        Results += O->Results.size();
        CheapNeeded = Cheap.size();
      }
    }
    if (Group.size() == 1)
      return false;
    Cheap.truncate(CheapNeeded);
    visitAll(Cheap);
    applied(FusedReductions);
    emit(Group);
    Done.insert_range(Cheap);
    Done.insert_range(Group);
    return true;
  }

  void emit(ArrayRef<const Op *> Group) {
    const Op &First = *Group.front();
    Values Operands = (*this)[First.axes()];
    Values Old;
    Values Terms;
    Block *Body = openLike(B, First.body().Params);
    for (const Op *O : Group) {
      append_range(Operands, (*this)[O->neutral()]);
      append_range(Old, O->Results);
      append_range(Terms, inlineBlock(O->body(), Body->Params));
    }
    B.close(Terms);

    SmallVector<Type, 8> Pair(typesOf(Old));
    append_range(Pair, typesOf(Old));
    Block *Combine = B.open(Pair);
    const ValueRange Params = Combine->Params;
    Values Totals;
    for (const Op *O : Group) {
      const size_t Count = O->Results.size();
      Values Own(Params.slice(Totals.size(), Count));
      append_range(Own, Params.slice(Old.size() + Totals.size(), Count));
      append_range(Totals, inlineBlock(O->combine(), Own));
    }
    B.close(Totals);

    map(Old,
        named(B.create(First, Operands, typesOf(Old), {Body, Combine}), Old));
  }
};

} // namespace

bool fuseReductions(PassContext &C, Function &F) {
  return rebuildWith<ReductionJoiner>(C, F);
}

} // namespace arx::opt
