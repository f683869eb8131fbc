// A schedule, as data: all that is decided about how one function runs.
//
// Where a choice depends on sizes that only the running program knows, the plan
// holds the threshold, and the lowered code has the test. Work is in the half
// cycles of Tuning.h.

#ifndef ARX_SCHEDULE_PLAN_H
#define ARX_SCHEDULE_PLAN_H

#include "Analysis/Index/Indices.h"
#include "Analysis/Memory/Timeline.h"
#include "Schedule/Machine.h"
#include "Schedule/Tiles/Tiling.h"
#include <deque>

namespace arx::schedule {

struct NestPlan;

/// A For that keeps its order.
struct OrderPlan {
  enum class Form : uint8_t {
    Rolled,
    Unrolled,
    /// A scalar loop, which the target treats as it would any C++ loop.
    LeftToTarget
  };

  Form Kind;
  /// Empty if it runs in the lanes of a loop around it.
  StringRef Reason;
};

/// The plans of the loops in some code, short of those inside its nests. Code
/// that is lowered in several ways has a scope for each.
struct Scope {
  DenseMap<const Op *, std::unique_ptr<NestPlan>> Nests;
  DenseMap<const Op *, OrderPlan> InOrder;

  const NestPlan *find(const Op &O) const;
  const NestPlan &operator[](const Op &Root) const { return *Nests.at(&Root); }
};

/// How the operations that some code runs grow with sizes.
struct Workload {
  /// `High - Low` where the code starts. Without `High` it is `Assumed`.
  struct Rounds {
    double Assumed;
    Value *Low = nullptr;
    Value *High = nullptr;
  };

  /// The code runs as often as their product.
  SmallVector<Rounds, 2> Counts;
  /// Each run has these operations of its own, and those of its blocks.
  double Operations = 0;
  std::vector<Workload> Blocks;
};

/// How a range of units of work is cut among threads.
struct Sharing {
  /// No range is much under this many units.
  int64_t Least = 1;
  /// A thread's share of up to this many is not cut further.
  int64_t Whole = 1;
};

/// How a Reduce gathers its terms.
struct Accumulation {
  struct Total {
    bool SumsFloats;
    /// The product that each term is, if the sum fuses with it.
    const Op *Product;
  };

  const Op *Reduce;
  /// If not null, this If ends the body, and `Terms` are added under its mask.
  const Op *Guard;
  ValueRange Terms;
  SmallVector<Total, 1> Totals = {};
  /// How many of its innermost loops are written out in full.
  unsigned Unrolled = 0;
  /// Whether sums of floats have their rounding made good as they go.
  bool Settles = false;
  /// Whether instances come to share a vector as their lanes are joined.
  bool JoinsTogether = false;
  /// On threads: the most chunks, and whether they are added as F64.
  int64_t MaxChunks = 0;
  bool WidensChunks = false;
  /// If it may fail, it is shared in rounds of about this much work.
  std::optional<double> RoundWork = {};
};

/// Sums of columns whose terms are cut into chunks, for threads to share.
struct ChunkPlan {
  int64_t MinTerms;
  int64_t MaxColumns;
  /// There is a pair of chunks for each of so many terms.
  int64_t TermsPerPair;
  int64_t MaxPairs;
  /// Combines the chunks' results, and runs the rest of the body.
  std::unique_ptr<NestPlan> Joining;
};

struct PanelPlan {
  /// The most tiles across a panel. If it is packed, that is for each term of a
  /// block.
  int64_t Tiles = 0;
  /// Without packing: blocks are not cut short if all the terms together are no
  /// more than this many vectors.
  int64_t NearVectors = 0;
  std::optional<ChunkPlan> Chunks;

  /// Runs over the terms of a block, as rows, and the columns of a panel.
  std::unique_ptr<NestPlan> Packing;
  /// The most rows that share one packing.
  int64_t PackedRows = 0;
  /// Threads share the rows of one panel, rather than have fewer columns each
  /// than the first of these, if they each have as many rows as the second.
  int64_t MinOwnColumns = 0;
  int64_t MinOwnRows = 0;
  /// The Selects that are asked for `Lookahead` terms early.
  OpList Prefetched;
  int64_t Lookahead = 0;
};

/// A nest that may turn out to write more than the caches hold.
struct StreamPlan {
  /// Whether it runs for each row of such a nest, which then has the tests.
  bool IsRow;
  /// The bytes of the result and its sources, as far as `MaxFootprint` times
  /// the first, from which rows are prefetched, and stores bypass the caches.
  int64_t FarBytes;
  int64_t HugeBytes;
  int64_t MaxFootprint;
  /// Whether its own `Output` may bypass them, where that is aligned.
  bool Bypasses = false;
  /// The Selects that are then asked for this far ahead, or a row ahead.
  OpList Prefetched = {};
  int64_t PrefetchBytes = 0;
};

/// The height of strips of rows: those that fill `Bytes`, but at least
/// `MinRows`, rounded up to a multiple of `Granule`.
struct StripHeight {
  int64_t Bytes;
  int64_t MinRows;
  int64_t Granule;
};

/// An Imap that runs a strip at a time, each after the rows that it needs of
/// its `Storage::Producers`.
struct StripPlan {
  StripHeight Height;
  /// Strips grow until no window is higher than about this many.
  int64_t MaxPerWindow;
  std::optional<Sharing> Threads;
};

/// An Imap, a Reduce or an independent For.
struct NestPlan : Tiling {
  /// Whether unmasked vectors follow the tiles, and only the last has a mask.
  bool MasksOnlyLast = false;
  /// Whether vectors, and not a scalar loop, cover the breaks between runs.
  bool MasksBreaks = false;
  /// A Store of neighbouring elements, whose address is known ahead of the
  /// columns.
  const Op *Output = nullptr;
  /// From so many columns, a masked vector comes first to align the output.
  std::optional<int64_t> AlignsFrom;
  std::optional<StreamPlan> Streaming;
  std::optional<PanelPlan> Panels;
  std::optional<StripPlan> Strips;
  /// The Imap in the body that is built in its place in the whole, if any.
  const Op *Element = nullptr;
  /// Of the root, or of the reduction that is blocked.
  std::optional<Accumulation> Sums;

  /// The estimated time is that of all these operations.
  Workload Work;
  double OperationTime = 0;
  std::optional<Sharing> Threads;
  /// Why there are none.
  StringRef NoThreads;

  Scope Inner;
  /// The first whose axis is brief enough runs in place of this plan.
  std::vector<NestPlan> Alternatives;
};

/// An access to an array that time steps change.
struct Reach {
  bool Writes;
  /// They add up to a bound on how far it is from the row that a sweep is at.
  Distances Terms;
};

struct Stage {
  /// A nest, whose first axis is the rows, or an Assign.
  const Op *Sweep;
  SmallVector<Reach, 4> Reaches;
};

/// A For whose body is a series of sweeps, several of which pass over each
/// strip of rows while it is in cache.
struct StepPlan {
  /// The rest of the body. It reads nothing that changes.
  OpList Scalars = {};
  SmallVector<Stage, 2> Stages = {};
  StripHeight Height = {};
  int64_t MaxStrips = 0;
  /// The skew is a multiple of this, which keeps vectors aligned.
  int64_t SkewGranule = 1;
  /// A round has as many sweeps as keep its rows within `RoundBytes`, and one
  /// side of a wedge within one of `WedgeParts` of a thread's rows.
  int64_t RoundBytes = 0;
  int64_t MaxSweeps = 0;
  int64_t WedgeParts = 0;
};

/// The place of the variable of a For whose value the one at `Place` takes
/// next, or else the number of variables.
size_t partnerOf(const Op &For, size_t Place);

/// Where an Imap or Literal is built, or the result of skewed steps.
struct Storage {
  enum class Home : uint8_t {
    /// A buffer, which a loop keeps between its rounds.
    Heap,
    /// While the function's `StackBytes` last, and otherwise the heap.
    Stack,
    /// Read-only data.
    Table,
    /// The array to which it is then assigned.
    Target,
    /// Its place in the Imap of which it is the element.
    Element,
    /// Just the rows that the current strip of its consumer needs.
    Window,
    /// Memory that lasts for all the skewed steps around it.
    Steps,
  };

  Home Kind = Home::Heap;
  Value *Target = nullptr;
  /// A Literal that is, or starts as a copy of, read-only data.
  bool HasTable = false;
  /// An Imap whose elements are all stored to before any is read.
  bool IsUnfilled = false;
  /// An Imap that overwrites memory unread, so that it may bypass the caches.
  bool MayStream = false;
  /// The Imaps in windows that its strips need, in program order.
  OpList Producers = {};
};

struct Placement {
  DenseMap<const Value *, Storage> Arrays;
  /// The pairs of a read-only and a writable parameter for which the body is
  /// right as well if they are the very same array.
  DenseSet<std::pair<const Value *, const Value *>> MayCoincide;

  /// Of the first result of any operation. By default it is on the heap.
  const Storage &operator[](const Op &O) const;
  bool isInWindow(const Op &O) const {
    return (*this)[O].Kind == Storage::Home::Window;
  }
  /// Whether an Assign has nothing to copy, as its value is built in its
  /// target.
  bool isDone(const Op &Assign) const;
};

/// What holds throughout a function.
struct Thresholds {
  /// The work from which two threads share a loop, which one task should have,
  /// and for which sleeping threads are woken.
  double SharedWork;
  double TaskWork;
  double WakingWork;
  /// A row of up to so many columns is one unit of work, if that is known and
  /// there are `EnoughUnits` without dividing it.
  int64_t WholeRow;
  int64_t EnoughUnits;
  /// The terms that a sum of floats takes before its rounding is made good: a
  /// power of two.
  int64_t SettledTerms;
  /// The stack's room for all arrays; the least that a task has of its own; and
  /// the room for one array that is scratch memory.
  int64_t StackBytes;
  int64_t TaskStackBytes;
  int64_t MaxStackArray;
  /// A dead buffer up to this size is kept for the next round of a loop.
  int64_t KeptBytes;
  /// Transposed rows that are so many bytes apart are prefetched.
  int64_t FarRowBytes;
};

/// It is not moved, since its parts point to one another.
struct FunctionPlan {
  explicit FunctionPlan(Function &Native) : Source(Native) {}
  FunctionPlan(FunctionPlan &&) = delete;

  /// The code that the rest is about.
  NativeCode Source;
  Scope Loops;
  DenseMap<const Op *, StepPlan> Steps;
  Placement Places;
  /// When each buffer is dead, once the arrays are placed.
  std::optional<Timeline> Lives;
  Thresholds Limits = {};
  /// The sides of Ifs, and the bodies of Loops, that run under a mask without a
  /// test of whether it has a lane.
  DenseSet<const Block *> Untested;
  /// Whether the last vector of a row is stored in pieces, with no mask.
  bool StoresInPieces = false;

  /// What the tilings point to.
  std::deque<Nest> Nests;
  std::deque<Variation> Variations;

  const Function &function() const { return *Source.Copy; }
};

/// Visits each of `Ops` and the operations in its blocks, but none in a nest.
void walkScope(const Scope &Loops, OpRange Ops,
               function_ref<void(const Op &)> Visit);

} // namespace arx::schedule

#endif
