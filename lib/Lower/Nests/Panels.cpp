// Cuts the columns of a nest into panels, which run one after another. Long
// sums of columns are also cut into chunks of rows, so that threads read whole
// rows.

#include "Lower/Nests/Nests.h"
#include "Support/Transformation.h"

namespace arx::loops {

static Transformation InPanels("cut-into-panels");
static Transformation InChunks("chunk-column-sums");

static Instr *termsOf(Frame &F, const Instance &I, const NestPlan &P) {
  return valueOf(F, I, P.Blocked->count());
}

/// `IsShared` says whether threads are to have their own panels, in each of
/// `Chunks` chunks.
static Instr *panelWidth(Frame &F, const Instance &I, const Space &S,
                         Instr *IsShared, Instr *Chunks) {
  Builder &B = F.B;
  const NestPlan &P = S.P;
  Instr *AllTiles = B.ceilDiv(S.Counts[P.Column], P.width());
  Instr *Tiles = B.index(P.Panels->Tiles);
  if (P.Panels->Packing)
    Tiles = B.div(Tiles, B.max(B.min(termsOf(F, I, P), P.Blocked->Depth), 1));
  Instr *Count = B.variable(B.ceilDiv(AllTiles, B.max(Tiles, 1)));
  B.ifElse(IsShared, [&] {
    Instr *Workers = B.ceilDiv(B.workers(), Chunks);
    Instr *Even = B.mul(B.ceilDiv(B.get(Count), Workers), Workers);
    if (P.Row) {
      // Threads that write short parts of one row take each other's lines.
      Instr *AreNarrow =
          B.lt(S.Counts[P.Column], B.mul(Workers, P.Panels->MinOwnColumns));
      Instr *AreMany =
          B.le(B.mul(Workers, P.Panels->MinOwnRows), S.Counts[*P.Row]);
      Even = B.pick(B.both(AreNarrow, AreMany), B.get(Count), Even);
    }
    B.set(Count, Even);
  });
  return B.mul(B.ceilDiv(AllTiles, B.get(Count)), P.width());
}

/// Short blocks serve the order in which memory is read, which does not matter
/// in the second cache or where rows are short.
static Instr *blockDepth(Frame &F, const Instance &I, const Space &S) {
  Builder &B = F.B;
  const NestPlan &P = S.P;
  if (P.Row)
    return B.index(P.Blocked->Depth);
  Instr *Vectors = B.ceilDiv(S.Counts[P.Column], P.Lanes);
  const int64_t Room = P.Panels->NearVectors;
  Instr *IsNear =
      B.le(B.mul(B.min(Vectors, Room), B.min(termsOf(F, I, P), Room)), Room);
  return B.pick(B.either(IsNear, B.le(Vectors, P.Vectors)),
                F.Plan.Limits.SettledTerms, P.Blocked->Depth);
}

Panels cutIntoPanels(Frame &F, const Instance &I, Space &S, Instr *Work) {
  Builder &B = F.B;
  const NestPlan &P = S.P;
  ++InPanels;
  // Without blocks, threads share the rows instead, and so no cache line.
  Instr *IsAlone = B.boolean(P.Blocked.has_value());
  for (const unsigned K : P.outerAxes())
    IsAlone = B.both(IsAlone, B.eq(S.Counts[K], 1));
  Instr *IsShared = B.both(IsAlone, isWorthSharing(F, Work));
  Panels Cut;
  Instr *Chunks = B.index(1);
  if (P.Blocked)
    Cut.Depth = blockDepth(F, I, S);
  if (const auto &Chunking = P.Panels->Chunks) {
    ++InChunks;
    Instr *Terms = B.max(termsOf(F, I, P), 1);
    Instr *Columns = S.Counts[P.Column];
    Instr *IsCut = B.both(B.both(IsShared, B.le(Chunking->MinTerms, Terms)),
                          B.le(Columns, Chunking->MaxColumns));
    Instr *Pairs =
        B.min(B.div(Terms, Chunking->TermsPerPair), Chunking->MaxPairs);
    Chunks = B.pick(IsCut, B.mul(B.max(Pairs, 1), 2), 1);
    Instr *Blocks = B.ceilDiv(Terms, B.mul(Chunks, P.Blocked->Depth));
    Cut.ChunkTerms = B.pick(IsCut, B.mul(Blocks, P.Blocked->Depth), Terms);
    Instr *Cells = B.pick(IsCut, B.mul(Chunks, B.add(Columns, P.width())), 0);
    for (const Value *V : P.Blocked->Reduce->Results)
      Cut.Partials.push_back(scratch(F, Cells, V->Ty.Element));
    S.Counts.push_back(Terms);
  }
  Cut.Width = panelWidth(F, I, S, IsShared, Chunks);
  return Cut;
}

void sweepPanels(Frame &F, const Instance &Outer, const Space &S,
                 ArrayRef<Span> Part, const Panels &Cut) {
  Builder &B = F.B;
  const NestPlan &P = S.P;
  Spans Box(Part);
  forEachPart(B, Part[P.Column], Cut.Width, [&](Span Columns) {
    Box[P.Column] = Columns;
    if (!P.Blocked)
      return sweepRows(F, Outer, S, Box, [&](Tile T) { emitOps(F, T, P.Ops); });
    const Span All = {B.index(0), termsOf(F, Outer, P)};
    if (Cut.ChunkTerms)
      return forEachPart(B, Part.back(), Cut.ChunkTerms, [&](Span Chunk) {
        sweepBlocks(F, Outer, S, Box, Cut,
                    {Chunk.First, B.min(Chunk.Last, All.Last)});
      });
    if (!P.Row)
      return sweepBlocks(F, Outer, S, Box, Cut, All);
    forEachPart(B, Part[*P.Row], P.Panels->PackedRows, [&](Span Rows) {
      Box[*P.Row] = Rows;
      sweepBlocks(F, Outer, S, Box, Cut, All);
    });
  });
}

/// Combines the chunks' results in order, and runs the rest of the body.
static void joinTile(Frame &F, Tile T, const Space &S, const Panels &Cut) {
  Builder &B = F.B;
  const Op &Reduce = *S.P.Blocked->Reduce;
  const auto *Place = find(S.P.Ops, &Reduce);
  emitOps(F, T, OpRange(S.P.Ops.begin(), Place));
  for (Instance *I : T) {
    const Instrs Totals =
        variablesFor(B, valuesOf(F, *I, Reduce.neutral()), I->Lanes);
    Instr *Chunks = B.ceilDiv(S.Counts.back(), Cut.ChunkTerms);
    accumulateChunks(F, *I, Reduce, Totals, Chunks,
                     [&](const Value *V, Instr *K) {
                       return B.load(Totals[V->Index]->Ty,
                                     partialOf(F, *I, S, Cut, V, K), I->Mask);
                     });
    I->bindAll(Reduce.Results, getAll(B, Totals));
  }
  emitOps(F, T, OpRange(Place + 1, S.P.Ops.end()));
}

void joinChunks(Frame &F, const Instance &I, const Space &S,
                const Panels &Cut) {
  if (!Cut.ChunkTerms)
    return;
  const Space Columns = {*S.P.Panels->Chunks->Joining, S.Starts, S.Counts};
  const Spans Whole = wholeOf(F, S);
  Instance Outer = Instance::inside(I);
  F.B.ifElse(F.B.lt(Cut.ChunkTerms, S.Counts.back()), [&] {
    sweepOuter(F, &Outer, S, Whole, 0, [&] {
      sweepRows(F, Outer, Columns, Whole,
                [&](Tile T) { joinTile(F, T, S, Cut); });
    });
  });
}

} // namespace arx::loops
