// Decides which arrays are computed where they are read, and which are stored.
//
// Readers are decided before what they read. So a producer's reads are followed
// through its fused readers to the places where its code would really land, and
// repeats multiply along the way: that is what stops a chain of stencils.

#include "Optimize/Fusion/FusionPlan.h"
#include "Analysis/Cost.h"
#include "Analysis/Index/Indices.h"
#include "Analysis/Memory/Timeline.h"
#include "Analysis/Rounding.h"

namespace arx::opt {

/// The time that storing an element and loading it again is worth, in the half
/// cycles of `workOf`: two trips to the second cache, and a share of the
/// allocation.
constexpr double StorageCost = 16;
/// A producer this cheap is as good as a load, however often it is read.
constexpr double ViewCost = 1;
/// A producer that does more than this for each element lives on its tiles.
constexpr double TiledCost = 2 * StorageCost;
/// A tile extends along the last two axes.
constexpr size_t TiledAxes = 2;
/// Bounds on the copies of one producer, and on the operations in them.
constexpr size_t MaxLandings = 64;
constexpr size_t MaxCopiedOps = 1024;
/// Fusing recurses along a chain, so a very long one takes several plans.
constexpr unsigned MaxChain = 256;

constexpr llvm::StringLiteral MayFail =
    "each of its elements must pass a check";
constexpr llvm::StringLiteral ReadRepeatedly =
    "its elements are read repeatedly, and cost more to compute again";

static size_t longAxes(const Op &Imap) {
  return count_if(allAxes(Imap), [](const Value *V) { return !isInt(V, 1); });
}

namespace {

/// A place where the code of a producer would be emitted.
struct Landing {
  /// The Select, outside every fused Imap, that leads here.
  Timeline::Use Anchor;
  /// Landings with equal keys compute the same element in the same block, and
  /// so share their code. The key is the block and then the index.
  SmallVector<int64_t, 5> Key;
  /// How often each element would be computed here.
  double Repeats = 1;
  /// Whether the producer's last two axes are still those of an Imap here.
  bool KeepsAxes = true;
  /// Whether every element is sure to be computed here.
  bool Covers = true;
  /// Whether `Repeats` is more than an estimate.
  bool IsCertain = true;
  unsigned Chain = 0;
};

using Landings = SmallVector<Landing, 2>;

class FusionPlanner {
public:
  explicit FusionPlanner(const Function &F) : F(F), Times(F), Once(F) {}

  void plan(const Block &B) {
    for (const Op *O : B.Ops)
      if (O->Kind == OpKind::Imap)
        chargeToReader(*O);
    for (const Op *O : reverse(B.Ops)) {
      for (const Block *Inner : O->Blocks)
        plan(*Inner);
      if (O->Kind == OpKind::Imap)
        Plan[O] = decide(*O);
    }
  }

  FusionPlan Plan;

private:
  Verdict wholeUse(const Op &P) const {
    if (Times.isWritten(P.result()))
      return "its elements are written";
    for (const Timeline::Use &U : reverse(Times.uses(P.result()))) {
      if (U.User ? U.User->Kind == OpKind::Assign
                 : U.In == F.Body || U.In->Parent->Kind == OpKind::Imap)
        return "";
      if (!U.User || U.User->Kind != OpKind::Select)
        return "it is passed on whole, to a call or by a loop or branch";
    }
    return std::nullopt;
  }

  /// If `P` has one reader that reads each element once, then repeating that
  /// reader would either repeat `P` or store it: better to store the reader.
  void chargeToReader(const Op &P) {
    const ArrayRef<Timeline::Use> Uses = Times.uses(P.result());
    if (Uses.size() != 1 || wholeUse(P) || !P.innerAxes().empty() ||
        readsPerElement(*Uses[0].User, *P.Parent).Most > 1)
      return;
    const double Cost = workOf(P.body()) - ViewCost + Upstream.lookup(&P);
    Upstream[enclosingOp(*P.Parent, Uses[0])] += std::max(Cost, 0.0);
  }

  int64_t keyOf(const Block *B) {
    return BlockKeys.try_emplace(B, BlockKeys.size()).first->second;
  }

  /// The landing for a Select, as if nothing around it were fused.
  Landing direct(const Op &P, const Timeline::Use &U) {
    const ValueRange Index = U.User->index();
    const ReadCount Reads = readsPerElement(*U.User, *P.Parent);
    Landing L{.Anchor = U,
              .Key = {keyOf(U.In)},
              .Repeats = Reads.Most,
              .IsCertain = Reads.IsCertain};
    size_t Indices = 0;
    for (const Block *B = U.In; B != P.Parent; B = B->Parent->Parent) {
      L.KeepsAxes &= B->Parent->is(Trait::Spans);
      L.Covers &= B->Parent->is(Trait::Spans);
      Indices += B->Params.size();
    }
    size_t LongAxesLeft = longAxes(P);
    for (auto [V, Extent] : zip(Index, P.axes())) {
      L.Key.push_back(V->Id);
      const Op *Loop = V->Owner ? V->Owner->Parent : nullptr;
      const bool IsIndex = Loop && isDefinedIn(V, *P.Parent) &&
                           V->Owner != P.Parent && count(Index, V) == 1;
      if (!isInt(Extent, 1))
        L.KeepsAxes &= LongAxesLeft-- > TiledAxes ||
                       (IsIndex && Loop->Kind == OpKind::Imap);
      L.Covers = L.Covers && IsIndex && Loop->axes()[V->Index] == Extent;
    }
    L.Covers &= Indices == Index.size();
    return L;
  }

  /// Where a Select inside the fused `Reader` goes when that lands at `Outer`.
  Landing through(const Op &Reader, const Landing &Inner,
                  const Landing &Outer) {
    Landing L{Outer.Anchor,
              {Inner.Anchor.In == &Reader.body() ? Outer.Key[0] : --Unique},
              std::min(Inner.Repeats * Outer.Repeats, Unbounded),
              Inner.KeepsAxes && Outer.KeepsAxes,
              Inner.Covers && Outer.Covers,
              Inner.IsCertain && Outer.IsCertain,
              Outer.Chain + 1};
    for (const Value *V : Inner.Anchor.User->index())
      if (V->Owner == &Reader.body())
        L.Key.push_back(Outer.Key[V->Index + 1]);
      else
        L.Key.push_back(isDefinedIn(V, Reader.body()) ? --Unique
                                                      : int64_t{V->Id});
    return L;
  }

  static void add(Landings &All, Landing New) {
    auto *Same = find_if(All, [&](Landing &L) { return L.Key == New.Key; });
    if (Same == All.end()) {
      All.push_back(std::move(New));
      return;
    }
    if (New.Anchor.At > Same->Anchor.At)
      Same->Anchor = New.Anchor;
    Same->Repeats = std::min(Same->Repeats, New.Repeats);
    Same->Covers |= New.Covers;
    Same->IsCertain &= New.IsCertain;
    Same->Chain = std::max(Same->Chain, New.Chain);
  }

  Verdict findLandings(const Op &P, Landings &All) {
    for (const Timeline::Use &U : Times.uses(P.result())) {
      const Op *Reader = enclosingOp(*P.Parent, U);
      for (const Op *O = U.User; O != Reader; O = O->Parent->Parent)
        // The next plan can tell, once that reader has been fused.
        if (Fused.contains(O))
          return TooLarge;
      const Landing Own = direct(P, U);
      if (auto It = Fused.find(Reader); It == Fused.end())
        add(All, Own);
      else
        for (const Landing &Outer : It->second)
          add(All, through(*Reader, Own, Outer));
      if (All.size() > MaxLandings)
        return ReadRepeatedly;
    }
    return std::nullopt;
  }

  /// A check may move only to where it is still made for every element.
  static bool keepsChecks(const Op &P, const Landings &All) {
    return All.size() == 1 && All[0].Covers && !anyInside(&P, isRequire);
  }

  Verdict weigh(const Op &P, const Landings &All) const {
    double Repeats = 0;
    for (const Landing &L : All) {
      switch (Times.obstacleToDelay(P, L.Anchor)) {
      case Timeline::Obstacle::Input:
        return "what it is made from is written before it is read";
      case Timeline::Obstacle::Reliance:
        return "later code is safe only once all its checks have passed";
      case Timeline::Obstacle::Failure:
        return MayFail;
      case Timeline::Obstacle::None:
        break;
      }
      if (L.Chain >= MaxChain)
        return TooLarge;
      Repeats += L.Repeats;
    }
    if (mustCheck(P) && !keepsChecks(P, All))
      return MayFail;
    const double Cost = workOf(P.body());
    if (Cost > ViewCost &&
        (Repeats - 1) * (Cost + Upstream.lookup(&P)) > StorageCost)
      return ReadRepeatedly;
    if (Once.isHeldBy(P) && (Repeats > 1 || any_of(All, [](const Landing &L) {
                               return !L.IsCertain;
                             })))
      return "a decision depends on how its elements round";
    if (All.size() > 1 && All.size() * countOps(P.body()) > MaxCopiedOps)
      return TooLarge;
    // A nest such as a matrix product is tiled and vectorised over its own
    // axes, which a reader with other loops would take from it.
    const bool HasTiles =
        P.result()->Ty.isAnyRank() || longAxes(P) >= TiledAxes;
    if (Cost > TiledCost && HasTiles && mayLoop(P.body().Ops) &&
        any_of(All, [](const Landing &L) { return !L.KeepsAxes; }))
      return "it runs faster in loops of its own than in its reader's";
    return std::nullopt;
  }

  Verdict decide(const Op &P) {
    if (const Verdict V = wholeUse(P))
      return V;
    if (!P.innerAxes().empty())
      return "it is made a sub-array at a time";
    Landings All;
    if (const Verdict V = findLandings(P, All))
      return V;
    const Verdict V = weigh(P, All);
    if (!V)
      Fused[&P] = std::move(All);
    return V;
  }

  const Function &F;
  Timeline Times;
  ComputedOnce Once;
  DenseMap<const Op *, Landings> Fused;
  /// The cost, for each element, of the producers that would fuse into an Imap.
  DenseMap<const Op *, double> Upstream;
  DenseMap<const Block *, int64_t> BlockKeys;
  /// Counts down, for parts of keys that equal no other.
  int64_t Unique = 0;
};

} // namespace

FusionPlan planFusion(const Function &F) {
  FusionPlanner P(F);
  P.plan(*F.Body);
  return std::move(P.Plan);
}

} // namespace arx::opt
