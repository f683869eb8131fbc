// Emits an Imap or an independent For as its plan says, on threads if it is
// large.

#include "Lower/Nests/Nests.h"
#include "Support/Transformation.h"

namespace arx::loops {

static Transformation SharedNests("share-nest");
static Transformation Alternatives("plan-for-short-axis");
static Transformation Prefetched("prefetch-inputs");

/// One iteration of an Imap of arrays. `Result` has a first axis for each of
/// the nest's.
static void emitElement(Frame &F, Instance &I, const NestPlan &P,
                        const Array &Result) {
  Instrs Index;
  for (const Axis &A : P.Loops->Axes)
    Index.push_back(valueOf(F, I, A.Index));
  const Array Part = subArray(F, Result, Index);
  if (P.Element)
    I.Destination = Part;
  emitBlock(F, &I, P.Ops);
  if (!P.Element)
    copyElements(F, Part, I.array(P.Loops->Results.front()));
}

/// The memory of an Imap, with a first axis for each of its nest's.
static Array layOut(Frame &F, const Instance &I, const Op &O, Array Result) {
  if (!Result.isAnyRank())
    return Result;
  Result.Shape = {};
  Result.Extents = valuesOf(F, I, O.axes());
  if (O.body().result()->Ty.isArray())
    Result.Extents.push_back(product(F, I.vec(allAxes(O).back())));
  return Result;
}

/// Asks for the memory that a tile will read next: that of the next row if the
/// nest is run for each row, and otherwise a page on.
static void prefetch(Frame &F, Tile T, const Space &S) {
  Builder &B = F.B;
  const NestPlan &P = S.P;
  const schedule::StreamPlan &Stream = *P.Streaming;
  for (const Op *O : Stream.Prefetched) {
    ++Prefetched;
    const int64_t Bytes = byteWidth(O->result()->Ty.Element);
    Instr *Distance = B.max(Stream.IsRow ? S.Counts[P.Column] : B.index(0),
                            Stream.PrefetchBytes / Bytes);
    for (const Instance *I : T)
      if (I->Slot * P.Lanes * Bytes % BufferAlignment == 0)
        B.prefetch(B.offset(pointerTo(F, *I, *O), Distance, Bytes));
  }
}

static void emitSpace(Frame &F, const Instance &I, Space S,
                      const Array &Result) {
  const NestPlan &P = S.P;
  const bool IsRow = P.Streaming && P.Streaming->IsRow;
  Instr *Work = estimateWork(F, I, P);
  const Panels Cut = P.Panels ? cutIntoPanels(F, I, S, Work) : Panels();
  auto EmitPart = [&](Frame &In, ArrayRef<Span> Part) {
    Instance Outer = Instance::inside(I);
    sweepOuter(In, &Outer, S, Part, 0, [&] {
      if (P.Panels)
        return sweepPanels(In, Outer, S, Part, Cut);
      sweepRows(In, Outer, S, Part, [&](Tile T) {
        if (!P.Loops->Results.empty())
          return emitElement(In, *T[0], P, Result);
        emitBlock(In, T, P.Ops);
        if (T[0]->Streams && !P.Row)
          In.B.ifElse(IsRow ? I.IsFar : I.IsHuge, [&] { prefetch(In, T, S); });
      });
    });
  };

  SmallVector<Level, 4> Levels = levelsOf(F, S, Cut.Width);
  if (Cut.ChunkTerms)
    Levels.insert(Levels.begin(),
                  {static_cast<unsigned>(S.Counts.size() - 1), Cut.ChunkTerms});
  auto Fence = [&](Builder &B) {
    if (I.IsHuge)
      B.ifElse(I.IsHuge, [&] { B.fence(); });
  };
  if (P.Threads) {
    ++SharedNests;
    distribute(F, countUnits(F, S, Levels), Work, *P.Threads,
               [&](Frame &Task, Span Units) {
                 walkUnits(Task, S, Levels, Units,
                           [&](ArrayRef<Span> Part) { EmitPart(Task, Part); });
                 Fence(Task.B);
               });
  } else {
    EmitPart(F, wholeOf(F, S));
    if (!IsRow)
      Fence(F.B);
  }
  joinChunks(F, I, S, Cut);
}

/// Runs the first of `Others` that applies, or else the plan of `Usual`.
static void emitEither(Frame &F, const Instance &I, const Space &Usual,
                       ArrayRef<NestPlan> Others, const Array &Result) {
  if (Others.empty())
    return emitSpace(F, I, Usual, Result);
  ++Alternatives;
  const schedule::Brevity Brief = *Others[0].Brief;
  F.B.ifElse(
      F.B.le(Usual.Counts[Brief.Axis], Brief.Most),
      [&] { emitSpace(F, I, spaceOf(F, I, Others[0]), Result); },
      [&] { emitEither(F, I, Usual, Others.drop_front(), Result); });
}

void emitNest(Frame &F, const Instance &I, const Op &O, const Array &Result,
              std::optional<Span> Rows) {
  Builder &B = F.B;
  const NestPlan &P = (*I.Loops)[O];
  const Array Memory = layOut(F, I, O, Result);
  Instance Inside = Instance::inside(I);
  if (P.Loops->Destination)
    Inside.bind(P.Loops->Destination, Memory);
  if (P.Streaming && !P.Streaming->IsRow) {
    Instr *Bytes = bytesOf(F, Memory);
    Instr *Most = B.mul(Bytes, P.Streaming->MaxFootprint);
    for (const Value *Read : effectsOf(O).Reads)
      Bytes = B.min(B.add(Bytes, bytesOf(F, I.array(Read))), Most);
    if (Instr *IsFar = B.le(P.Streaming->FarBytes, Bytes); asInt(IsFar) != 0) {
      Inside.IsFar = IsFar;
      Inside.IsHuge = B.le(P.Streaming->HugeBytes, Bytes);
    }
  }
  const Space S = spaceOf(F, Inside, P, Rows);
  Instr *Runs = hasIterations(F, S);
  if (!P.Loops->Results.empty() && !effectsOf(O).MayFail)
    Runs = B.both(Runs, B.lt(0, countOf(F, Memory)));
  B.ifElse(Runs, [&] { emitEither(F, Inside, S, P.Alternatives, Memory); });
}

} // namespace arx::loops
