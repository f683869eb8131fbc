// Emits an Imap or an independent For as its plan says, on threads if it is
// large.

#include "Analysis/Memory/Effects.h"
#include "Core/Query.h"
#include "Lower/Nests/Nests.h"
#include "Support/Transformation.h"

using namespace llvm;

namespace arx::loops {

static Transformation SharedNests("share-nest");
static Transformation Alternatives("plan-for-short-axis");
static Transformation Prefetched("prefetch-inputs");

/// The tiles of rows that make it worth packing a panel.
constexpr Sharing TilesPerPacking = {5, 24};
constexpr int64_t PageBytes = 4096;

bool mayShare(const Frame &F, const Instance &I, size_t Axes) {
  // A task that was run whole, for want of iterations, may still share a plane.
  return I.Around.Widens && I.Around.Crowd == 1 && (!F.isTask() || Axes > 1);
}

/// Whether the element `Inner` has the shape of its place when it is built. Any
/// check that comes later may be what makes it so.
static bool isSureToFit(const Plan &P, const Op &Inner) {
  const Op &Root = *P.Loops->Root;
  if (!Root.result()->Ty.isAnyRank() &&
      ValueRange(Inner.Operands) ==
          ValueRange(Root.Operands).drop_front(P.Loops->Axes.size()))
    return true;
  return none_of(make_range(find(P.Ops, &Inner), P.Ops.end()),
                 [](const Op *O) { return effectsOf(*O).MayFail; });
}

/// One iteration of an Imap of arrays. `Result` has a first axis for each of
/// the nest's.
static void emitElement(Frame &F, Instance &I, const Plan &P,
                        const Array &Result) {
  Instrs Index;
  for (const Axis &A : P.Loops->Axes)
    Index.push_back(valueOf(F, I, A.Index));
  const Array Part = subArray(F, Result, Index);
  const Value *Element = P.Loops->Results[0];
  const Op *Inner = Element->definedBy(OpKind::Imap);
  const bool IsInPlace =
      Inner && is_contained(P.Ops, Inner) && isSureToFit(P, *Inner);
  if (IsInPlace)
    I.Destination = {Inner, Part};
  emitBlock(F, &I, P.Ops);
  if (!IsInPlace)
    copyElements(F, Part, I.array(Element));
}

/// The memory of an Imap, with a first axis for each of its nest's.
static Array layOut(Frame &F, const Instance &I, const Op &O, Array Result) {
  if (!Result.isAnyRank())
    return Result;
  Result.Shape = {};
  Result.Extents = valuesOf(F, I, extentsOf(O));
  if (O.body().Results[0]->Ty.isArray())
    Result.Extents.push_back(product(F, I.vec(allAxes(O).back())));
  return Result;
}

/// Asks for the memory that a tile will read next: that of the next row if the
/// nest is run for each row, and otherwise a page on.
static void prefetch(Frame &F, Tile T, const Space &S, bool IsRow) {
  Builder &B = F.B;
  const Plan &P = S.P;
  for (const Op *O : P.Ops) {
    if (O->Kind != OpKind::Select || !rootOf(O->array())->Owner ||
        (IsRow && rootOf(O->array())->Ty.Rank == 1) ||
        P.Along->ofAccess(*O).Step != 1)
      continue;
    ++Prefetched;
    const int64_t Bytes = byteWidth(O->result()->Ty.Element);
    Instr *Distance =
        B.max(IsRow ? S.Counts[P.Column] : B.index(0), PageBytes / Bytes);
    for (const Instance *I : T)
      if (I->Slot * P.Lanes * Bytes % BufferAlignment == 0)
        B.prefetch(B.offset(pointerTo(F, *I, *O), Distance, Bytes));
  }
}

static void emitSpace(Frame &F, const Instance &I, Space S, const Array &Result,
                      bool MayShare, bool IsRow) {
  const Plan &P = S.P;
  Instr *Work = estimateWork(F, I, P);
  const Panels Cut = P.HasPanels ? cutIntoPanels(F, I, S, Work) : Panels();
  auto EmitPart = [&](Frame &In, ArrayRef<Span> Part) {
    Instance Outer = Instance::inside(I);
    sweepOuter(In, &Outer, S, Part, 0, [&] {
      if (P.HasPanels)
        return sweepPanels(In, Outer, S, Part, Cut);
      sweepRows(In, Outer, S, Part, [&](Tile T) {
        if (!P.Loops->Results.empty())
          return emitElement(In, *T[0], P, Result);
        emitBlock(In, T, P.Ops);
        if (T[0]->Streams && !P.Row)
          In.B.ifElse(IsRow ? I.IsFar : I.IsHuge,
                      [&] { prefetch(In, T, S, IsRow); });
      });
    });
  };

  SmallVector<Level, 4> Levels = levelsOf(F, S, Cut.Width);
  if (Cut.ChunkTerms)
    Levels.insert(Levels.begin(),
                  {static_cast<unsigned>(S.Counts.size() - 1), Cut.ChunkTerms});
  StringRef NoThreads;
  if (F.S.Source.KeepsExceptions)
    NoThreads = "floating-point exceptions are observed";
  else if (!MayShare)
    NoThreads = "a loop around it is shared out instead";
  else if (isTooSmall(F, Work) || Levels.empty())
    NoThreads = "it is too small";
  report(F, P, NoThreads);
  auto Fence = [&](Builder &B) {
    if (I.IsHuge)
      B.ifElse(I.IsHuge, [&] { B.fence(); });
  };
  if (NoThreads.empty()) {
    const bool Packs = P.Blocked && !P.Blocked->Packed.empty();
    const Sharing How = {F.U.Target.shrunk(TilesPerPacking.Least),
                         F.U.Target.shrunk(TilesPerPacking.Whole, 2)};
    ++SharedNests;
    distribute(F, countUnits(F, S, Levels), Work, Packs ? How : Sharing(),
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
                       ArrayRef<Plan> Others,
                       function_ref<void(const Space &)> Emit) {
  if (Others.empty())
    return Emit(Usual);
  ++Alternatives;
  const Brevity Brief = *Others[0].Brief;
  F.B.ifElse(
      F.B.le(Usual.Counts[Brief.Axis], Brief.Most),
      [&] { Emit(spaceOf(F, I, Others[0])); },
      [&] { emitEither(F, I, Usual, Others.drop_front(), Emit); });
}

/// The bytes of an Imap and its sources, as far as a few times its own.
static Instr *footprint(Frame &F, const Instance &I, const Op &Imap,
                        const Array &Result) {
  constexpr int64_t MaxRatio = 5;
  Builder &B = F.B;
  Instr *Total = bytesOf(F, Result);
  Instr *Most = B.mul(Total, MaxRatio);
  for (const Value *Read : effectsOf(Imap).Reads)
    Total = B.min(B.add(Total, bytesOf(F, I.array(Read))), Most);
  return Total;
}

void emitNest(Frame &F, const Instance &I, const Op &O, const Array *Result,
              std::optional<Span> Rows) {
  Builder &B = F.B;
  const Plan &P = F.S.Plans.planFor(O, I.Around);
  const Array Memory = Result ? layOut(F, I, O, *Result) : Array();
  Instance Inside = Instance::inside(I);
  if (P.Loops->Destination)
    Inside.bind(P.Loops->Destination, Memory);
  const bool IsRow = I.IsHuge;
  if (Memory.MayStream && !IsRow && !P.Blocked && !Rows) {
    Instr *Bytes = footprint(F, I, O, Memory);
    if (Instr *IsFar = B.le(4 * F.U.Target.L2Bytes, Bytes); asInt(IsFar) != 0) {
      Inside.IsFar = IsFar;
      Inside.IsHuge = B.le(F.U.Target.L3Bytes / 4 * 3, Bytes);
    }
  }
  const Space S = spaceOf(F, Inside, P, Rows);
  Instr *Runs = hasIterations(F, S);
  if (!P.Loops->Results.empty() && !effectsOf(O).MayFail)
    Runs = B.both(Runs, B.lt(0, countOf(F, Memory)));
  const size_t Axes = S.Counts.size() - P.Merged;
  B.ifElse(Runs, [&] {
    const bool MayShare = !Rows && mayShare(F, I, Axes);
    emitEither(F, Inside, S, Rows ? ArrayRef<Plan>() : ArrayRef(P.Alternatives),
               [&](const Space &Chosen) {
                 emitSpace(F, Inside, Chosen, Memory, MayShare, IsRow);
               });
  });
}

} // namespace arx::loops
