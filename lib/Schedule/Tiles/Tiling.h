// The shape of one nest's loops: its order, vectors, register tile and blocks.
// This is what the search chooses among.
//
// The innermost loop runs along the column axis. One round of it computes a
// tile of `Rows` by `Vectors` instances of the body, each of `Lanes` columns.

#ifndef ARX_SCHEDULE_TILES_TILING_H
#define ARX_SCHEDULE_TILES_TILING_H

#include "Analysis/Index/Variation.h"
#include "Schedule/Tiles/Nest.h"

namespace arx::schedule {

/// A reduction in the body whose loop is split, and its outer part moved
/// outside the rows and columns of a panel.
struct Blocking {
  const Op *Reduce;
  /// The terms in one block.
  int64_t Depth = 0;
  /// The values that every row needs. They are computed once for each panel and
  /// block, into the order in which the tiles read them.
  Values Packed = {};
  /// What computes those, and what computes a term from them.
  OpList Packing = {};
  OpList Terms = {};
  /// Whether the packing reads across the rows of an array.
  bool PackingTransposes = false;

  /// The number of terms in all.
  Value *count() const { return Reduce->axes().front(); }
};

/// That one axis has few iterations, which is known only at run time.
struct Brevity {
  unsigned Axis;
  int64_t Most;
};

struct Tiling {
  const Nest *Loops = nullptr;
  unsigned Column = 0;
  unsigned Lanes = 1;
  unsigned Vectors = 1;
  std::optional<unsigned> Row;
  unsigned Rows = 1;
  /// Whether the last tile repeats the last row, in place of a loop for the
  /// rest.
  bool RepeatsLastRow = false;
  /// Whether the last vector is masked, in place of a scalar loop for the rest.
  bool Masks = false;
  /// How many axes before the column axis may run as part of it.
  unsigned Merged = 0;

  /// The body: what runs before the columns, and what runs for each.
  OpList Hoisted;
  OpList Ops;
  /// Both are along the column axis. The second is null unless the columns are
  /// split into runs without a break.
  const Variation *Along = nullptr;
  const Variation *WithinRuns = nullptr;
  /// Likewise along the row axis: tiles then cover only rows that are alike.
  const Variation *WithinRowRuns = nullptr;

  /// Whether the columns are cut into panels, outside the rows.
  bool HasPanels = false;
  /// Whether a tile reads across the rows of an array, and turns what it reads.
  bool Transposes = false;
  std::optional<Blocking> Blocked;

  /// When this tiling applies, if it is an alternative to another.
  std::optional<Brevity> Brief;

  /// The instances assumed to run the nest side by side.
  unsigned Crowd = 1;
  /// The estimated time of one iteration, in half cycles.
  double Cost = 0;
  /// Whether the body is small enough for one more copy.
  bool IsLight = false;
  /// Why there is only one lane.
  StringRef Obstacle;

  const Op &root() const { return *Loops->Root; }
  bool reduces() const { return root().Kind == OpKind::Reduce; }
  const Axis &column() const { return Loops->Axes[Column]; }
  const Axis &row() const { return Loops->Axes[*Row]; }
  unsigned width() const { return Lanes * Vectors; }
  /// Whether axis `K` is the column axis, or may run as part of it.
  bool isColumn(unsigned K) const {
    return K <= Column && K + Merged >= Column;
  }
  /// The positions along axis `K` that one tile covers.
  unsigned tileAlong(unsigned K) const {
    return K == Column ? width() : (K == Row ? Rows : 1);
  }
  /// Whether there are so few columns that every vector is masked.
  bool masksAll() const {
    return Masks && !Merged && Brief && Brief->Axis == Column;
  }
  /// How values change along the columns of the tiles that do most of the work.
  const Variation &inTiles() const { return WithinRuns ? *WithinRuns : *Along; }
  /// The other axes, outermost first.
  SmallVector<unsigned, 4> outerAxes() const;
  /// `Ops` without the reduction that is blocked, which has no nest of its own.
  OpList unblockedOps() const;
  /// The number of columns, if it is a constant.
  std::optional<int64_t> constantColumns() const;
  /// Whether the value is at hand when the loop along the row or column axis
  /// `K` begins.
  bool isKnownBefore(unsigned K, const Value *V) const;
};

} // namespace arx::schedule

#endif
