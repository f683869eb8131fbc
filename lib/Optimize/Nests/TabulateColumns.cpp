// Computes ahead, into a table, a loop inside an Imap that needs only some of
// its indices, such as the mean of each column. Work that needs only the first
// indices is left for hoisting, which takes no memory.

#include "Analysis/Cost.h"
#include "Analysis/DataFlow.h"
#include "Optimize/Rebuilder.h"

namespace arx::opt {

static Transformation Tabulated("tabulate-columns");

/// Fewer half cycles than this for each element are not worth a table.
constexpr double LeastCost = 64;

namespace {

/// One bit for each axis of the Imap.
using AxisSet = uint64_t;

class Tabulator : public Rebuilder {
  using Rebuilder::Rebuilder;

  struct Table {
    Value *Array;
    /// The Imap's own indices, by which it is read.
    Values Index;
  };

  /// Whether `O` is repeated along an axis that comes before one that it needs.
  static bool isWorthTable(const Op &O, const Op &Imap, AxisSet Needed) {
    bool IsRepeated = false;
    for (unsigned Axis = 0; Needed >> Axis != 0; ++Axis)
      IsRepeated |= !(Needed >> Axis & 1U) && !isInt(Imap.axes()[Axis], 1);
    return IsRepeated && O.Kind == OpKind::Reduce && O.Results.size() == 1 &&
           workOf(O) >= LeastCost;
  }

  void tabulate(const Op &O, const Op &Imap, AxisSet Needed) {
    const auto Repeated =
        operationsFeeding(O, [&](const Op *In) { return Tables.contains(In); });
    if (any_of(Repeated, [&](const Op *In) {
          return once().isHeldBy(*In) && !Tables.contains(In);
        }))
      return;
    B.Where = O.Where;
    Values Index;
    Values Axes;
    Value *IsRead = B.boolean(true);
    for (auto [Param, Extent] : zip(Imap.body().Params, Imap.axes()))
      if (Needed >> Param->Index & 1U) {
        Index.push_back(Param);
        Axes.push_back((*this)[Extent]);
      } else {
        IsRead = B.both(IsRead, B.lt(B.index(0), (*this)[Extent]));
      }
    Block *Body = openLike(B, Index);
    map(Index, Body->Params);
    visitAll(Repeated);
    B.close(cloneOp(O));
    // The work was proved safe only where the Imap has elements.
    Axes[0] = B.pick(IsRead, Axes[0], B.index(0));
    B.Where = O.Where;
    Value *Array = B.imap(Axes, {}, Body);
    inheritName(Array, O.result());
    Tables[&O] = {Array, Index};
    applied(Tabulated);
  }

  void tabulateIn(const Op &Imap) {
    SmallDenseMap<const Value *, AxisSet> Needs;
    for (const Value *Index : Imap.body().Params)
      Needs[Index] = AxisSet{1} << Index->Index;
    for (const Op *O : Imap.body().Ops) {
      // What follows a test or a write may rely on it.
      if (const Effects Own = effectsOf(*O); Own.MayFail || !Own.Writes.empty())
        return;
      AxisSet Needed = 0;
      for (const Value *V : freeValues(*O))
        Needed |= Needs.lookup(V);
      for (const Value *V : O->Results)
        Needs[V] = Needed;
      if (isWorthTable(*O, Imap, Needed))
        tabulate(*O, Imap, Needed);
    }
  }

  Values visit(const Op &O) override {
    if (auto It = Tables.find(&O); It != Tables.end())
      return {B.select(It->second.Array, (*this)[It->second.Index])};
    if (O.Kind != OpKind::Imap || O.body().Params.size() < 2)
      return cloneOp(O);
    tabulateIn(O);
    Values Results = cloneOp(O);
    for (const Op *In : O.body().Ops)
      Tables.erase(In);
    return Results;
  }

  DenseMap<const Op *, Table> Tables;
};

} // namespace

bool tabulateColumns(PassContext &C, Function &F) {
  return rebuildWith<Tabulator>(C, F);
}

} // namespace arx::opt
