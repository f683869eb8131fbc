// Emits an Imap or an independent For as its plan says, on threads if it is
// large.

#include "Core/Effects.h"
#include "Loops/Schedule.h"

using namespace llvm;

namespace arx::loops {

/// The tiles of rows that make it worth packing a panel.
constexpr int64_t TilesPerPacking = 8;

bool mayShare(const Frame &F, const Instance &I, size_t Axes) {
  // A task that was run whole, for want of iterations, may still share a plane.
  return I.Around.Widens && I.Around.Crowd == 1 && (!F.IsTask || Axes > 1);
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
  const bool IsInPlace = Inner && is_contained(P.Ops, Inner);
  if (IsInPlace)
    I.Destination = {Inner, Part};
  emitOps(F, &I, P.Ops);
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
    Result.Extents.push_back(product(F, I.vec(O.Operands[1])));
  return Result;
}

static void emitSpace(Frame &F, const Instance &I, const Space &S,
                      const Array &Result, bool MayShare) {
  const Plan &P = S.P;
  Instr *Work = estimateWork(F, I, *P.Loops->Root);
  Instr *Width = P.HasPanels ? panelWidth(F, I, S, Work) : nullptr;
  auto EmitPart = [&](Frame &In, ArrayRef<Span> Part) {
    Instance Outer = Instance::inside(I);
    sweepOuter(In, &Outer, S, Part, 0, [&] {
      if (Width)
        return sweepPanels(In, Outer, S, Part, Width);
      sweepRows(In, Outer, S, Part, [&](Tile T) {
        if (P.Loops->Results.empty())
          emitOps(In, T, P.Ops);
        else
          emitElement(In, *T[0], P, Result);
      });
    });
  };

  const SmallVector<Level, 4> Levels = levelsOf(F, S, Width);
  StringRef NoThreads;
  if (!MayShare)
    NoThreads = "it is inside a loop that already is";
  else if (isTooSmall(F, Work) || Levels.empty())
    NoThreads = "it is too small";
  report(F, P, NoThreads);
  if (!NoThreads.empty())
    return EmitPart(F, wholeOf(F, S));
  const bool Packs = P.Blocked && !P.Blocked->Packed.empty();
  distribute(F, countUnits(F, S, Levels), Work, Packs ? TilesPerPacking : 1,
             [&](Frame &Task, Span Units) {
               walkUnits(Task, S, Levels, Units,
                         [&](ArrayRef<Span> Part) { EmitPart(Task, Part); });
             });
}

void emitNest(Frame &F, const Instance &I, const Op &O, const Array *Result,
              std::optional<Span> Rows) {
  Builder &B = F.B;
  const Plan &P = F.S.Plans.planFor(O, I.Around);
  const Array Memory = Result ? layOut(F, I, O, *Result) : Array();
  Instance Inside = Instance::inside(I);
  if (P.Loops->Destination)
    Inside.bind(P.Loops->Destination, Memory);
  const Space S = spaceOf(F, Inside, P, Rows);
  Instr *Runs = hasIterations(F, S);
  if (!P.Loops->Results.empty() && !effectsOf(O).MayFail)
    Runs = B.both(Runs, B.lt(0, countOf(F, Memory)));
  const size_t Axes = S.Counts.size() - P.Merged;
  B.ifElse(Runs, [&] {
    emitSpace(F, Inside, S, Memory, !Rows && mayShare(F, I, Axes));
  });
}

} // namespace arx::loops
