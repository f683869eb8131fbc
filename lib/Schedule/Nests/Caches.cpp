// Fits a nest to the caches: the sizes of its panels and strips, and which of
// its accesses are aligned, streamed or prefetched.

#include "Schedule/Planner.h"

namespace arx::schedule {

using namespace tuning;

static const Op *findOutput(const Tiling &T) {
  if (T.Lanes == 1 || T.Blocked || T.reduces())
    return nullptr;
  auto IsAtHand = [&](const Value *V) {
    return V == T.column().Index || T.isKnownBefore(T.Column, V);
  };
  const auto *Found = find_if(T.Ops, [&](const Op *O) {
    return O->Kind == OpKind::Store && T.Along->ofAccess(*O).Step == 1 &&
           IsAtHand(O->array()) && all_of(O->index(), IsAtHand);
  });
  return Found == T.Ops.end() ? nullptr : *Found;
}

static StreamPlan planStream(const Machine &Target, const NestPlan &P,
                             bool IsRow) {
  StreamPlan Stream = {IsRow, FarCaches * Target.L2Bytes,
                       Target.L3Bytes / 4 * HugeQuarters, MaxFootprint};
  Stream.Bypasses =
      P.Output && !P.Brief &&
      P.Lanes * byteWidth(P.Output->array()->Ty.Element) >= MinStreamedBytes;
  if (!Stream.Bypasses || P.Row || P.HasPanels)
    return Stream;
  // A local array is in cache already, and so is a vector that each row reads.
  for (const Op *O : P.Ops)
    if (O->Kind == OpKind::Select && rootOf(O->array())->Owner &&
        !(IsRow && rootOf(O->array())->Ty.Rank == 1) &&
        P.Along->ofAccess(*O).Step == 1)
      Stream.Prefetched.push_back(O);
  Stream.PrefetchBytes = PrefetchBytes;
  return Stream;
}

void chooseStores(const Planner &Plans, NestPlan &P, Setting Around,
                  bool Streams) {
  P.Output = findOutput(P);
  if (P.Output && P.Masks && !P.masksAll() && !P.WithinRuns &&
      !P.constantColumns() && isPowerOf2_32(P.Along->Period))
    P.AlignsFrom = Plans.shrunk(MinAlignedVectors) * P.Lanes;
  if (!P.reduces() && (Streams || Around.IsStreamed))
    P.Streaming = planStream(Plans.Target, P, Around.IsStreamed);
}

/// Rows that read down the columns of an array touch a new line for each term.
static OpList findFarTerms(Planner &Plans, const Tiling &T) {
  const Op &Reduce = *T.Blocked->Reduce;
  const Value *Index = Reduce.body().Params.front();
  const Variation &Deeper = Plans.variation(*T.Loops, Index);
  OpList Far;
  for (const Op *O : T.Blocked->Terms)
    if (O->Kind == OpKind::Select && !T.Along->varies(*O) &&
        Deeper.ofAccess(*O).Kind == Slope::Form::Scaled &&
        none_of(O->Operands, [&](const Value *V) {
          return V != Index && isDefinedBy(V, Reduce);
        }))
      Far.push_back(O);
  return Far;
}

PanelPlan planPanels(Planner &Plans, const Tiling &T, Setting Around) {
  const Machine &Target = Plans.Target;
  PanelPlan Panels;
  if (T.Row) {
    Panels.MinOwnColumns = Plans.shrunk(MinSharedVectors) * T.Lanes;
    Panels.MinOwnRows = Plans.shrunk(MinSharedTiles) * T.Rows;
  }
  if (!T.Blocked) {
    Panels.Tiles = llvm::divideCeilSigned(
        Plans.shrunk(T.Transposes ? TransposedPanelColumns : PanelColumns),
        T.width());
    return Panels;
  }
  if (T.Row) {
    int64_t Bytes = 0;
    for (const Value *V : T.Blocked->Packed)
      Bytes += T.width() * byteWidth(V->Ty.Element);
    Panels.Tiles = Target.L2Bytes / CacheParts / Bytes;
    Panels.PackedRows = Plans.shrunk(TilesPerPanel) * T.Rows;
    Panels.Prefetched = findFarTerms(Plans, T);
    Panels.Lookahead = TermLookahead;
    return Panels;
  }
  const int64_t VectorBytes = Target.VectorBits / CHAR_BIT;
  Panels.Tiles = Target.L1Bytes / CacheParts / VectorBytes / T.Vectors;
  Panels.NearVectors = Target.L2Bytes / CacheParts / VectorBytes;
  if (!Around.IsInTask && T.outerAxes().size() == T.Merged) {
    const int64_t ChunkTerms = BlocksPerChunk * Plans.Plan.Limits.SettledTerms;
    Panels.Chunks = {ChunkTerms, Plans.shrunk(MaxChunkedColumns),
                     2 * ChunkTerms, MaxColumnPairs, nullptr};
  }
  return Panels;
}

StripHeight stripHeight(const Planner &Plans, int64_t Granule) {
  return {Plans.Target.L1Bytes / CacheParts, Plans.shrunk(MinStripRows),
          Granule};
}

} // namespace arx::schedule
