// What is shared by the files that turn a plan into loops and tasks.

#ifndef ARX_LOWER_NESTS_NESTS_H
#define ARX_LOWER_NESTS_NESTS_H

#include "Lower/Emit.h"

namespace arx::loops {

using schedule::Accumulation;
using schedule::Axis;
using schedule::Sharing;

using Spans = SmallVector<Span, 4>;
using SpanAction = function_ref<void(ArrayRef<Span>)>;

/// A nest with its bounds evaluated. Each index is its axis's start plus a
/// position below the axis's count.
struct Space {
  const NestPlan &P;
  Instrs Starts;
  Instrs Counts;
};

// Space.cpp

/// With `Rows`, the first axis is cut down to them. The nest's `Destination`
/// must be bound.
Space spaceOf(Frame &F, const Instance &I, const NestPlan &P,
              std::optional<Span> Rows = std::nullopt);
Instr *hasIterations(Frame &F, const Space &S);
Spans wholeOf(Frame &F, const Space &S);
/// A loop over positions.
void forEach(Builder &B, Span Range, function_ref<void(Instr *)> Body,
             bool Unroll = false);
/// A loop over consecutive parts of a range that is not empty.
void forEachPart(Builder &B, Span Range, InstrOrInt Size,
                 function_ref<void(Span)> Body);
/// Loops over the outer axes, of which the last `Unrolled` are written out.
void sweepOuter(Frame &F, Tile T, const Space &S, ArrayRef<Span> Part,
                unsigned Unrolled, Action Body);

// Sweep.cpp

/// Covers some columns of each of `Rows` with tiles, in rising order.
void sweepColumns(Frame &F, Tile Rows, const Space &S, Span Columns,
                  bool Unroll, TileAction Body);
/// Covers a rectangle of rows and columns with tiles.
void sweepRows(Frame &F, const Instance &Outer, const Space &S,
               ArrayRef<Span> Part, TileAction Body);

// RunTimeRanges.cpp

/// I64s from `Least` to `Most`, both included.
struct RunTimeRange {
  Instr *Least;
  Instr *Most;
};

class RunTimeRanges {
public:
  using Filter = function_ref<bool(const Value *)>;

  /// A value that `IsGiven` ranges over what it is in the instances `In`.
  RunTimeRanges(Frame &F, ArrayRef<const Instance *> In, Filter IsGiven)
      : F(F), B(F.B), In(In), IsGiven(IsGiven) {}

  /// `isBoundable` must hold of the value.
  RunTimeRange operator[](const Value *V);
  void set(const Value *V, RunTimeRange Range);
  /// A Bool. Where it is false, the intervals mean nothing.
  Instr *isValid() const { return Valid ? Valid : B.boolean(true); }

private:
  RunTimeRange hull(const Value *V);
  RunTimeRange compute(const Value *V);

  Frame &F;
  Builder &B;
  SmallVector<const Instance *, 8> In;
  Filter IsGiven;
  DenseMap<const Value *, RunTimeRange> Known;
  Instr *Valid = nullptr;
};

// Runs.cpp

struct Run {
  /// At least 1.
  Instr *Length;
  /// Whether each break has one outcome throughout, and each clamp is idle.
  Instr *IsSettled;
  Outcomes Settled;
};

/// The run that starts `Ahead`, on the row or column axis `K`.
Run findRun(Frame &F, Tile Rows, const Space &S, unsigned K, Span Ahead);

// Tasks.cpp

/// One level of the division of a space into units of work.
struct Level {
  unsigned Axis;
  /// The positions in one unit.
  Instr *Granule;
};

/// The estimated time of a whole nest, as an F64.
Instr *estimateWork(Frame &F, const Instance &I, const NestPlan &P);
Instr *isWorthSharing(Frame &F, Instr *Work);
/// How many tasks the work is worth: 1, or an even number up to `Most`.
Instr *countTasks(Frame &F, Instr *Work, int64_t Most);
/// Outermost first, without the innermost ones that have a single unit.
SmallVector<Level, 4> levelsOf(Frame &F, const Space &S,
                               Instr *PanelWidth = nullptr);
Instr *countUnits(Frame &F, const Space &S, ArrayRef<Level> Levels);
/// Covers a range of units, which is not empty, with boxes.
void walkUnits(Frame &F, const Space &S, ArrayRef<Level> Levels, Span Units,
               SpanAction Body);
/// Runs `Body` on ranges that partition the `Count` > 0 units, on as many
/// threads as `Work` deserves.
void distribute(Frame &F, Instr *Count, Instr *Work, Sharing How,
                function_ref<void(Frame &, Span)> Body);

// EmitNest.cpp

/// Runs an Imap, whose memory is `Result`, or else an independent For.
void emitNest(Frame &F, const Instance &I, const Op &O,
              const Array &Result = {},
              std::optional<Span> Rows = std::nullopt);

// Panels.cpp

struct Panels {
  Instr *Width = nullptr;
  /// The terms in one block of the reduction.
  Instr *Depth = nullptr;
  /// Not null if the terms of the reduction are one more axis of the space, the
  /// last, which is cut into chunks of this size.
  Instr *ChunkTerms = nullptr;
  /// For each result, where each chunk leaves a row, if there are several.
  Instrs Partials;
};

/// May add an axis to the space.
Panels cutIntoPanels(Frame &F, const Instance &I, Space &S, Instr *Work);
void sweepPanels(Frame &F, const Instance &Outer, const Space &S,
                 ArrayRef<Span> Part, const Panels &Cut);
/// Completes the nest once all its panels have run.
void joinChunks(Frame &F, const Instance &I, const Space &S, const Panels &Cut);

// Blocks.cpp

/// Runs the `Terms` of a blocked reduction for some rows of one panel. Their
/// results go to the rest of the body, or to the chunk's row of `Cut.Partials`.
void sweepBlocks(Frame &F, const Instance &Outer, const Space &S,
                 ArrayRef<Span> Part, const Panels &Cut, Span Terms);
/// Where a chunk's result for an instance is kept.
Instr *partialOf(Frame &F, const Instance &I, const Space &S, const Panels &Cut,
                 const Value *Result, Instr *Chunk);

// Strips.cpp

/// Runs an Imap together with its producers.
void emitStrips(Frame &F, const Instance &I, const Op &O, const Array &Result);
Instr *rowBytes(Builder &B, const Array &A);
/// The height of a strip in which `Rows` would fit.
Instr *roundHeight(Builder &B, const schedule::StripHeight &Height,
                   Instr *Rows);

// EmitSteps.cpp

void emitSteps(Frame &F, Instance &I, const Op &For);

// EmitReduce.cpp

void emitReduce(Frame &F, Tile T, const Op &O);

// Accumulate.cpp

/// Applies the second block of a Reduce.
Instrs combine(Frame &F, const Instance &I, const Op &Reduce, InstrRange Xs,
               InstrRange Ys);
/// Combines the variables `Totals` with one term each, in the lanes of `Mask`.
void accumulate(Frame &F, const Instance &I, const Accumulation &Sums,
                InstrRange Totals, Instr *Mask);
/// Combines them with each chunk's results in turn. A lone sum may be an F64.
void accumulateChunks(Frame &F, const Instance &I, const Op &Reduce,
                      InstrRange Totals, Instr *Chunks,
                      function_ref<Instr *(const Value *, Instr *)> Load);
/// Adds `Recent` to `Settled`, and returns that sum and what it lost in
/// rounding.
std::pair<Instr *, Instr *> settle(Builder &B, Instr *Settled, Instr *Recent);

} // namespace arx::loops

#endif
