// Moves a stored array into the first axis of the loop that reads it, when each
// row is read only by the same row of that loop. Its memory is then one row,
// and is still in the cache when it is read.

#include "Analysis/Cost.h"
#include "Analysis/DataFlow.h"
#include "Optimize/Nests/Rows.h"
#include "Optimize/Rebuilder.h"

namespace arx::opt {

static Transformation Sunk("sink-producer");

/// This many elements stay in the cache anyway, and make longer vector loops.
constexpr double SmallArray = 4096;

/// Whether `O` would lose by being run one row at a time. It may walk down the
/// columns of an array. Or, like a product or a bank of filters, it may load
/// elements that only its rows have in common.
static bool needsAllRows(const Op &O) {
  const ValueRange Indices = O.body().Params;
  return anyInside(&O, [&](const Op &In) {
    if (In.Kind != OpKind::Select || In.index().size() < 2 ||
        isDefinedIn(In.array(), O.body()))
      return false;
    const ValueRange At = In.index();
    if (mayDependOn(At.back(), Indices[0]) &&
        !mayDependOn(At.front(), Indices[0]))
      return true;
    auto IsUsed = [&](const Value *Index) {
      return any_of(At, [&](const Value *V) { return mayDependOn(V, Index); });
    };
    return In.Parent != &O.body() && !IsUsed(Indices[0]) &&
           all_of(Indices.drop_front(), [&](const Value *Index) {
             return IsUsed(Index) || isInt(O.axes()[Index->Index], 1);
           });
  });
}

namespace {

class Sinker : public Rebuilder {
public:
  Sinker(Builder &B, PassContext &C, const Function &F) : Rebuilder(B, C, F) {
    plan(*F.Body);
  }

private:
  /// The loop whose row `U` is part of, if it reads `P` at that row.
  const Op *hostFor(const Op &P, const Timeline::Use &U) const {
    const Op *Reader = enclosingOp(*P.Parent, U);
    if (!U.User || !canSplit(*Reader, 1) || U.User->Kind != OpKind::Select ||
        U.User->index().front() != Reader->body().Params[0])
      return nullptr;
    const Op *Host = Hosts.lookup(Reader);
    return Host ? Host : Reader;
  }

  const Op *findHost(const Op &P) {
    const ArrayRef<Timeline::Use> Uses = times().uses(P.result());
    if (Uses.empty() || !canSplit(P, 1) || anyInside(&P, isRequire))
      return nullptr;
    const Op *Host = hostFor(P, Uses.front());
    if (!Host || any_of(Uses, [&](auto &U) { return hostFor(P, U) != Host; }))
      return nullptr;
    // The host's rows must all exist, even those that would not have been read.
    if (Host->axes().front() != P.axes().front() ||
        times().obstacleToDelay(P, times().whole(*Host)) !=
            Timeline::Obstacle::None)
      return nullptr;
    if (Host->body().Params.size() == 1 && allAxes(P).size() == 1)
      return needsAllRows(P) == needsAllRows(*Host) ? Host : nullptr;
    const bool IsSmall =
        tripsOf(allAxes(P)) <= SmallArray / B.module().Shrink &&
        P.innerAxes().empty();
    return IsSmall || needsAllRows(P) || needsAllRows(*Host) ? nullptr : Host;
  }

  void plan(const Block &Body) {
    for (const Op *O : reverse(Body.Ops)) {
      for (const Block *Inner : O->Blocks)
        plan(*Inner);
      if (const Op *Host = O->Kind == OpKind::Imap ? findHost(*O) : nullptr) {
        Hosts[O] = Host;
        Guests[Host].push_back(O);
      }
    }
  }

  Values visit(const Op &O) override {
    if (Hosts.contains(&O))
      return {};
    if (O.Kind == OpKind::Select && Hosts.contains(O.array()->Def)) {
      Value *Row = (*this)[O.array()];
      B.Where = O.Where;
      return {Row->Ty.isArray() ? B.select(Row, (*this)[O.index().drop_front()])
                                : Row};
    }
    auto It = Guests.find(&O);
    if (It == Guests.end())
      return cloneOp(O);
    applied(Sunk);
    return emitByRows(B, *this, O, 1, [&](ValueRange Row) {
      for (const Op *Guest : reverse(It->second)) {
        map(Guest->Results, emitRow(B, *this, *Guest, Row));
        inheritName((*this)[Guest->result()], Guest->result());
      }
    });
  }

  DenseMap<const Op *, const Op *> Hosts;
  /// Last first.
  DenseMap<const Op *, SmallVector<const Op *, 2>> Guests;
};

} // namespace

bool sinkProducers(PassContext &C, Function &F) {
  return rebuildWith<Sinker>(C, F);
}

} // namespace arx::opt
