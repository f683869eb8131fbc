// Covers rows and columns with tiles: whole ones first, then what is left over.

#include "Lower/Nests/Nests.h"
#include "Support/Transformation.h"
#include <numeric>

namespace arx::loops {

static Transformation Vectorised("vectorise-loop");
static Transformation MaskedTails("mask-last-vector");
static Transformation Aligning("align-stores");
static Transformation ColumnRuns("split-column-borders");
static Transformation RowRuns("split-row-borders");
static Transformation TiledRows("tile-rows");
static Transformation RepeatedRows("repeat-last-row");
static Transformation Hoisting("hoist-from-columns");

namespace {

class ColumnSweep {
public:
  ColumnSweep(Frame &F, Tile Rows, const Space &S, TileAction Body)
      : F(F), B(F.B), Rows(Rows), S(S), P(S.P), Body(Body) {}

  /// With a constant number of columns, one last tile covers the rest.
  void sweepKnown(Instr *First, int64_t Count, bool Unroll) {
    const int64_t Rest = Count % P.width();
    const int64_t Whole = Count - Rest;
    if (Unroll || Whole == P.width())
      for (int64_t Column = 0; Column < Whole; Column += P.width())
        emitTile(B.add(First, Column), P.Lanes, P.Vectors);
    else
      sweepWhole({First, B.add(First, Whole)}, P.Lanes, P.Vectors);

    const int64_t Covered = P.Masks ? Rest : Rest - (Rest % P.Lanes);
    if (Covered)
      emitTile(B.add(First, Whole), P.Lanes, divideCeil(Covered, P.Lanes),
               B.index(Covered));
    sweepWhole({B.add(First, Whole + Covered), B.add(First, Count)}, 1, 1);
  }

  void sweep(Span Columns) {
    if (P.AlignsFrom)
      return sweepAligned(Columns);
    Columns.First = sweepUnmasked(Columns);
    if (P.width() == 1)
      return;
    Columns.First = sweepVectors(Columns, Columns.Last);
    if (!P.Masks)
      sweepWhole(Columns, 1, 1);
  }

  /// Uses plain vectors where no break falls, and general code around them.
  void sweepRuns(Span Columns) {
    ++ColumnRuns;
    Instr *Next = B.variable(Columns.First);
    B.repeat([&] {
      Instr *First = B.get(Next);
      const Run Ahead = findRun(F, Rows, S, P.Column, {First, Columns.Last});
      Instr *End = B.add(First, Ahead.Length);
      B.ifElse(Ahead.IsSettled, [&] {
        Settled = &Ahead.Settled;
        Instr *Done = sweepUnmasked({First, End});
        if (!P.MasksBreaks)
          Done = sweepVectors({Done, End}, End);
        B.set(Next, Done);
        Settled = nullptr;
      });
      const Span Left = {B.get(Next), End};
      Instr *Done = P.MasksBreaks ? sweepVectors(Left, Columns.Last)
                                  : sweepWhole(Left, 1, 1);
      B.set(Next, Done);
      return B.lt(Done, Columns.Last);
    });
  }

private:
  /// `Wanted` is the number of columns to compute, if that may be too few to
  /// fill the last vector.
  void emitTile(Instr *Column, unsigned Lanes, unsigned Vectors,
                Instr *Wanted = nullptr) {
    Instr *Start = S.Starts[P.Column];
    const int64_t Multiple =
        asInt(Start) == 0 && !P.WithinRuns
            ? (P.AlignsFrom ? period() : Lanes * std::gcd(Vectors, P.Vectors))
            : 0;
    Instances Members;
    for (const Instance *Row : Rows)
      for (unsigned Slot = 0; Slot < Vectors; ++Slot) {
        Instance &I = Members.emplace_back(Instance::inside(*Row));
        I.Row = Row->Row;
        I.TileColumn = Column;
        I.Slot = Slot;
        I.Streams = Streams;
        I.bind(P.column().Index,
               combineIndices(B, OpKind::Add,
                              consecutive(B.add(Start, Column), Lanes,
                                          Lanes > 1 ? Multiple : 0),
                              B.index(Slot * Lanes)));
        if (Lanes == 1)
          continue;
        I.Lanes = Lanes;
        I.Along = P.Along;
        if (Settled)
          I.Settled = Settled;
        if (Wanted && Slot + 1 == Vectors && asInt(Wanted) != Vectors * Lanes) {
          ++MaskedTails;
          Instr *Count = B.sub(Wanted, Slot * Lanes);
          I.Mask = B.firstLanes(Count, Lanes);
          I.Prefix = {I.Mask, Count};
        }
      }
    Body(tileOf(Members));
  }

  /// Returns the first column that is left.
  Instr *sweepWhole(Span Columns, unsigned Lanes, unsigned Vectors) {
    const int64_t Width = Lanes * Vectors;
    Instr *Count = B.sub(Columns.Last, Columns.First);
    Instr *Rest = isPowerOf2_64(Width) && !asInt(Count) && Width > 1
                      ? B.binary(OpKind::And, Count, Width - 1)
                      : B.rem(Count, Width);
    Instr *End = B.sub(Columns.Last, Rest);
    B.forLoop(Columns.First, End, Width,
              [&](Instr *Column) { emitTile(Column, Lanes, Vectors); });
    return End;
  }

  /// Returns the first column that is left for masked vectors.
  Instr *sweepUnmasked(Span Columns) {
    if (P.masksAll())
      return Columns.First;
    const SaveAndRestore Inside(Streams, mayStream(Columns.First));
    Columns.First = sweepWhole(Columns, P.Lanes, P.Vectors);
    return P.MasksOnlyLast ? sweepWhole(Columns, P.Lanes, 1) : Columns.First;
  }

  /// Goes on a vector at a time. With masks it covers all the columns, and
  /// those after them up to `Limit` that fall in the last vector.
  Instr *sweepVectors(Span Columns, Instr *Limit) {
    if (!P.Masks)
      return P.Vectors > 1 && P.Lanes > 1 ? sweepWhole(Columns, P.Lanes, 1)
                                          : Columns.First;
    if (P.MasksOnlyLast || (P.Vectors == 1 && !P.WithinRuns && !P.masksAll())) {
      B.ifElse(B.lt(Columns.First, Columns.Last), [&] {
        emitTile(Columns.First, P.Lanes, 1, B.sub(Columns.Last, Columns.First));
      });
      return Columns.Last;
    }
    Instr *Done = B.variable(Columns.First);
    B.forLoop(Columns.First, Columns.Last, P.Lanes, [&](Instr *Column) {
      Instr *Wanted = B.min(B.sub(Limit, Column), P.Lanes);
      emitTile(Column, P.Lanes, 1, Wanted);
      B.set(Done, B.add(Column, Wanted));
    });
    return B.get(Done);
  }

  /// Aligned vectors start at multiples of this, so that `j / 2` and the like
  /// keep their pattern.
  int64_t period() const { return std::min(P.Along->Period, P.Lanes); }

  int64_t outputBytes() const {
    return byteWidth(P.Output->array()->Ty.Element);
  }

  /// The bytes from a column of the output to where a vector is aligned.
  Instr *gapToAlign(const Instance &Row, Instr *Column) {
    Instance Start = Instance::inside(Row);
    Start.bind(P.column().Index, B.add(S.Starts[P.Column], Column));
    Instr *Address = bitsOf(B, pointerTo(F, Start, *P.Output));
    return B.binary(OpKind::And, B.sub(0, Address),
                    (P.Lanes * outputBytes()) - 1);
  }

  /// Whether whole vectors from this column on bypass the cache; or null.
  Instr *mayStream(Instr *Column) {
    if (!Rows[0]->IsHuge || !P.Streaming || !P.Streaming->Bypasses)
      return nullptr;
    Instr *Aligned = B.variable(B.boolean(false));
    B.ifRarely(Rows[0]->IsHuge, [&] {
      Instr *Gaps = B.index(0);
      for (const Instance *Row : Rows)
        Gaps = B.either(Gaps, gapToAlign(*Row, Column));
      B.set(Aligned, B.eq(Gaps, 0));
    });
    return B.get(Aligned);
  }

  /// One copy of the masked code serves before and after the whole tiles.
  void sweepAligned(Span Columns) {
    ++Aligning;
    Instr *Gap = B.binary(OpKind::Shr, gapToAlign(*Rows[0], Columns.First),
                          Log2_64(outputBytes()));
    Instr *IsLong = B.le(*P.AlignsFrom, B.sub(Columns.Last, Columns.First));
    Instr *Head = B.pick(IsLong, B.binary(OpKind::And, Gap, -period()), 0);

    Instr *Next = B.variable(Columns.First);
    Instr *Stop = B.variable(B.add(Columns.First, Head));
    B.repeat([&] {
      Instr *First = B.get(Stop);
      sweepVectors({B.get(Next), First}, First);
      B.set(Next, sweepUnmasked({First, Columns.Last}));
      B.set(Stop, Columns.Last);
      return B.lt(First, Columns.Last);
    });
  }

  Frame &F;
  Builder &B;
  Tile Rows;
  const Space &S;
  const NestPlan &P;
  TileAction Body;
  const Outcomes *Settled = nullptr;
  Instr *Streams = nullptr;
};

} // namespace

void sweepColumns(Frame &F, Tile Rows, const Space &S, Span Columns,
                  bool Unroll, TileAction Body) {
  if (S.P.Lanes > 1)
    ++Vectorised;
  if (!S.P.Hoisted.empty())
    ++Hoisting;
  ColumnSweep Sweep(F, Rows, S, Body);
  if (S.P.WithinRuns)
    Sweep.sweepRuns(Columns);
  else if (const auto Count = asInt(F.B.sub(Columns.Last, Columns.First)))
    Sweep.sweepKnown(Columns.First, *Count, Unroll);
  else
    Sweep.sweep(Columns);
}

void sweepRows(Frame &F, const Instance &Outer, const Space &S,
               ArrayRef<Span> Part, TileAction Body) {
  Builder &B = F.B;
  const NestPlan &P = S.P;
  const Outcomes *Settled = Outer.Settled;
  auto EmitRows = [&](Instr *First, unsigned Count, Instr *LastRow = nullptr) {
    Instances Rows;
    for (unsigned K = 0; K < Count; ++K) {
      Instance &I = Rows.emplace_back(Instance::inside(Outer));
      I.Loops = &P.Inner;
      I.Settled = Settled;
      I.Row = K && LastRow ? B.min(B.add(First, K), LastRow) : B.add(First, K);
      if (P.Row)
        I.bind(P.row().Index, B.add(S.Starts[*P.Row], I.Row));
    }
    emitOps(F, tileOf(Rows), P.Hoisted);
    sweepColumns(F, tileOf(Rows), S, Part[P.Column], /*Unroll=*/false, Body);
  };
  if (!P.Row)
    return EmitRows(B.index(0), 1);

  ++TiledRows;
  const Span Rows = Part[*P.Row];
  if (P.WithinRowRuns) {
    ++RowRuns;
    Instance Before = Instance::inside(Outer);
    Instr *Next = B.variable(Rows.First);
    return B.repeat([&] {
      Instr *First = B.get(Next);
      const Run Ahead = findRun(F, &Before, S, *P.Row, {First, Rows.Last});
      Instr *Last = B.add(First, Ahead.Length);
      Instr *End = B.pick(Ahead.IsSettled,
                          B.sub(Last, B.rem(Ahead.Length, P.Rows)), First);
      Settled = &Ahead.Settled;
      B.forLoop(First, End, P.Rows, [&](Instr *Row) { EmitRows(Row, P.Rows); });
      Settled = Outer.Settled;
      B.forLoop(End, Last, 1, [&](Instr *Row) { EmitRows(Row, 1); });
      B.set(Next, Last);
      return B.lt(Last, Rows.Last);
    });
  }
  const std::optional<int64_t> Total = asInt(S.Counts[*P.Row]);
  if (!Total && P.RepeatsLastRow) {
    ++RepeatedRows;
    return B.forLoop(Rows.First, Rows.Last, P.Rows, [&](Instr *First) {
      EmitRows(First, P.Rows, B.sub(Rows.Last, 1));
    });
  }
  // Parts of the axis start at multiples of the tile's height.
  Instr *Rest = Total && *Total % P.Rows == 0
                    ? B.index(0)
                    : B.rem(B.sub(Rows.Last, Rows.First), P.Rows);
  Instr *End = B.sub(Rows.Last, Rest);
  B.forLoop(Rows.First, End, P.Rows,
            [&](Instr *First) { EmitRows(First, P.Rows); });
  if (Total)
    B.ifElse(B.lt(0, Rest), [&] { EmitRows(End, *Total % P.Rows); });
  else
    B.forLoop(End, Rows.Last, 1, [&](Instr *Row) { EmitRows(Row, 1); });
}

} // namespace arx::loops
