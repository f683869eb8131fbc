// Runs an Imap a strip of rows at a time. Each of its producers keeps a window
// of just the rows that the strip reads, and slides it on for the next.

#include "Lower/Nests/Nests.h"
#include "Support/Transformation.h"

namespace arx::loops {

static Transformation Sliding("slide-window");
static Transformation SharedStrips("share-strips");

namespace {

struct Window {
  const Op *Producer;
  /// With no memory yet.
  Array Whole;
  Buffer *Room;
  /// Variables: the rows that it holds.
  Span Held;
};

} // namespace

/// The rows of a producer that its users need for their own `Wanted` rows.
static Span rowsNeeded(Frame &F, const Instance &I, const Op &Producer,
                       Instr *Extent,
                       ArrayRef<std::pair<const Op *, Span>> Wanted) {
  Builder &B = F.B;
  Span Needed = {Extent, B.index(0)};
  for (auto [User, Rows] : Wanted) {
    auto IsGiven = [&](const Value *V) { return !isDefinedBy(V, *User); };
    RunTimeRanges Ranges(F, &I, IsGiven);
    Ranges.set(User->body().Params[0], {Rows.First, B.sub(Rows.Last, 1)});
    Instr *Runs = B.lt(Rows.First, Rows.Last);
    const OpList Reads = *accessesTo(Producer.result(), User);
    for (const Op *Read : Reads) {
      const RunTimeRange Row = Ranges[Read->index()[0]];
      Instr *First = B.pick(Ranges.isValid(), Row.Least, 0);
      Instr *Last = B.pick(Ranges.isValid(), B.add(Row.Most, 1), Extent);
      Needed = {B.pick(Runs, B.min(Needed.First, First), Needed.First),
                B.pick(Runs, B.max(Needed.Last, Last), Needed.Last)};
    }
  }
  Instr *First = B.max(Needed.First, 0);
  return {First, B.max(B.min(Needed.Last, Extent), First)};
}

/// The rows of each producer of `O` that one strip needs.
static Spans windowsOf(Frame &F, const Instance &I, const Op &O,
                       ArrayRef<Array> Wholes, Span Strip) {
  SmallVector<std::pair<const Op *, Span>, 4> Wanted = {{&O, Strip}};
  for (auto [Producer, Whole] :
       reverse(zip(F.Plan.Places[O].Producers, Wholes)))
    Wanted.emplace_back(Producer,
                        rowsNeeded(F, I, *Producer, Whole.Extents[0], Wanted));
  return Spans(reverse(make_second_range(drop_begin(Wanted))));
}

Instr *rowBytes(Builder &B, const Array &A) {
  return B.mul(B.product(InstrRange(A.Extents).drop_front()),
               byteWidth(A.Element));
}

Instr *roundHeight(Builder &B, const schedule::StripHeight &Height,
                   Instr *Rows) {
  return B.mul(B.ceilDiv(B.max(Rows, Height.MinRows), Height.Granule),
               Height.Granule);
}

/// Makes the window hold `Rows`, and binds the producer to it.
static void slide(Frame &F, Instance &I, const Window &W, Span Rows) {
  Builder &B = F.B;
  Instr *RowBytes = rowBytes(B, W.Whole);
  Instr *Bytes = B.mul(B.sub(Rows.Last, Rows.First), RowBytes);
  const Span Held = {B.get(W.Held.First), B.get(W.Held.Last)};
  Instr *Fits = B.le(Bytes, B.get(W.Room->Capacity));
  Instr *Keeps = B.both(Fits, B.le(Held.First, Rows.First));
  Instr *Fresh =
      B.pick(Keeps, B.max(B.min(Held.Last, Rows.Last), Rows.First), Rows.First);
  Instr *Memory = reserve(F, *W.Room, Bytes);
  Instr *Kept = B.offset(B.get(W.Room->Pointer),
                         B.mul(B.sub(Rows.First, Held.First), RowBytes), 1);
  B.copy(Memory, Kept, B.mul(B.sub(Fresh, Rows.First), RowBytes));
  B.set(W.Held.First, Rows.First);
  B.set(W.Held.Last, Rows.Last);

  Array A = W.Whole;
  A.Data = B.offset(Memory, B.mul(B.sub(0, Rows.First), RowBytes), 1);
  emitNest(F, I, *W.Producer, A, Span{Fresh, Rows.Last});
  I.bind(W.Producer->result(), A);
}

static void sweepStrips(Frame &F, const Instance &Outer, const Op &O,
                        const Array &Result, ArrayRef<Array> Wholes, Span Rows,
                        Instr *Height) {
  Builder &B = F.B;
  SmallVector<Window, 2> Windows;
  for (auto [Producer, Whole] : zip(F.Plan.Places[O].Producers, Wholes))
    Windows.push_back(
        {Producer, Whole, &newBuffer(F), {B.variable(0), B.variable(0)}});
  forEachPart(B, Rows, Height, [&](Span Strip) {
    Instance I = Instance::inside(Outer);
    for (auto [W, Own] : zip(Windows, windowsOf(F, Outer, O, Wholes, Strip)))
      slide(F, I, W, Own);
    emitNest(F, I, O, Result, Strip);
  });
}

void emitStrips(Frame &F, const Instance &I, const Op &O, const Array &Result) {
  Builder &B = F.B;
  const NestPlan &P = (*I.Loops)[O];
  const schedule::StripPlan &Plan = *P.Strips;
  SmallVector<Array, 2> Wholes;
  Instr *RowBytes = B.index(1);
  Instr *Work = estimateWork(F, I, P);
  for (const Op *Producer : F.Plan.Places[O].Producers) {
    Wholes.push_back({nullptr, Producer->result()->Ty.Element,
                      valuesOf(F, I, allAxes(*Producer))});
    Wholes.back().Region = F.S.NextRegion++;
    RowBytes = B.max(RowBytes, rowBytes(B, Wholes.back()));
    Work = B.add(Work, estimateWork(F, I, (*I.Loops)[*Producer]));
    ++Sliding;
  }
  Instr *Height =
      roundHeight(B, Plan.Height, B.div(Plan.Height.Bytes, RowBytes));

  Instr *Rows = Result.Extents[0];
  Instr *Runs = B.lt(0, effectsOf(O).MayFail ? Rows : countOf(F, Result));
  B.ifElse(Runs, [&] {
    // Each strip moves or computes a whole window. So that this takes linear
    // time, the height is not far below that of any window.
    Instr *Widest = B.variable(0);
    forEachPart(B, {B.index(0), Rows}, Height, [&](Span Strip) {
      for (const Span Own : windowsOf(F, I, O, Wholes, Strip))
        B.set(Widest, B.max(B.get(Widest), B.sub(Own.Last, Own.First)));
    });
    Instr *Least = B.div(B.get(Widest), Plan.MaxPerWindow);
    Height = B.mul(B.max(B.div(Least, Height), 1), Height);
    if (!Plan.Threads)
      return sweepStrips(F, I, O, Result, Wholes, {B.index(0), Rows}, Height);
    ++SharedStrips;
    distribute(F, B.ceilDiv(Rows, Height), Work, *Plan.Threads,
               [&](Frame &Task, Span Strips) {
                 Instr *First = Task.B.mul(Strips.First, Height);
                 Instr *Last =
                     Task.B.min(Task.B.mul(Strips.Last, Height), Rows);
                 sweepStrips(Task, I, O, Result, Wholes, {First, Last}, Height);
               });
  });
}

} // namespace arx::loops
