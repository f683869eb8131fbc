// Every number by which a schedule is tuned. None changes what a program means.
//
// Each comment starts with the unit, and ends with the basis:
//  - Hardware: a round figure for recent x86 cores, not measured here.
//  - Estimate: a judgement. The benchmark runs with it, but no measurement of
//    the number on its own is recorded. Times that are called measured are
//    those of docs/performance.md.
//  - Limit: bounds the size of the code or the compiler's time. Not measured.
//
// Time is in half cycles of a core that issues two vector operations a cycle,
// with its data in cache. A microsecond is taken to be 7,000 of them.

#ifndef ARX_SCHEDULE_TUNING_H
#define ARX_SCHEDULE_TUNING_H

#include <cstdint>

namespace arx::tuning {

/// A size that the `shrink` option divides, but not to below `Least`.
struct Threshold {
  int64_t Size;
  int64_t Least = 1;
};

// Trip counts that are not constant.

/// Rounds of a loop over an axis. Estimate.
constexpr double AssumedCount = 64;
/// Rounds of a loop over the components of a Vec. Estimate.
constexpr double AssumedRank = 3;
/// Rounds of a `while` loop. Estimate.
constexpr double AssumedRounds = 16;
/// Ratio: an axis of a reduction is taken to be this much longer than others,
/// when the cost of joining its lanes is spread over its terms. Estimate.
constexpr double LongerReduction = 8;
/// Share of the rounds in which one side of a branch runs. Estimate.
constexpr double BranchTaken = 0.75;

// The time of a tile.

/// Half cycles for a vector of neighbouring elements. Estimate.
constexpr double LoadTime = 1.5;
constexpr double StoreTime = 2;
/// Half cycles for each lane of a gather, by whether its lanes are evenly
/// spaced and so on different lines; for each lane of a scatter; and to start
/// either. Estimate.
constexpr double GatherLaneTime = 1.5;
constexpr double StridedLaneTime = 3;
constexpr double ScatterLaneTime = 6;
constexpr double GatherStartTime = 2;
/// Half cycles for one load of a transposition, which may bring a whole line
/// for the few elements that it uses. Estimate.
constexpr double TransposedLoadTime = 4;
/// Ratio of packing a vector to loading and storing it, without and with a
/// transposition. Estimate.
constexpr double PackingSlowdown = 2;
constexpr double TransposedPackingSlowdown = 4;
/// Half cycles for index arithmetic that moves evenly, and mostly folds into
/// addresses. Estimate.
constexpr double AddressTime = 0.02;
/// Half cycles to work out afresh the addresses that follow from a quotient or
/// remainder. Estimate.
constexpr double UnevenAddressTime = 4;
/// Half cycles that a float waits for the sum before it. Hardware.
constexpr double FloatLatency = 8;
/// Half cycles, likewise for an integer. Hardware.
constexpr double IntegerLatency = 2;
/// Waits of `FloatLatency` to test whether a `while` loop goes on. Estimate.
constexpr double ExitTestWaits = 4;
/// Half cycles for each round of a loop. Estimate.
constexpr double LoopTime = 3;
/// Half cycles to find the whole tiles and the rest of a row whose length is
/// not constant. Estimate.
constexpr double RowTime = 16;
/// Half cycles to halve the lanes of a sum, and to take out the last. Estimate.
constexpr double HalvingTime = 2.5;
constexpr double ExtractTime = 1.5;
/// Bits above which many cores split a vector operation in two. Hardware.
constexpr double SplitBits = 256;
/// Ratio of the time of such an operation to a narrower one's. Estimate.
constexpr double SplitSlowdown = 1.7;
/// Share of the lesser of an inner loop's loads and its arithmetic that the
/// greater hides. Estimate.
constexpr double HiddenShare = 0.7;
/// Ratio of the last tile of a row to a whole one of its size, so that a tile
/// that leaves no rest wins a tie. Estimate.
constexpr double TailSlowdown = 1.02;
/// Ratio by which a tile of rows gains less than its instructions suggest,
/// since each row is one more stream of memory. Estimate.
constexpr double RowsSlowdown = 1.3;

// The size of a tile.

/// Instructions for index arithmetic that moves evenly. Estimate.
constexpr double AddressSize = 0.25;
/// Instructions for a native gather, or to test a stride. Estimate.
constexpr double GatherSize = 4;
/// Instructions for each lane that is handled on its own. Estimate.
constexpr double LaneSize = 3;
/// Instructions to save and restore one sum between blocks. Estimate.
constexpr double BlockedSumSize = 4;
/// Instructions to keep the lanes of one instance of a `while` loop. Estimate.
constexpr double WhileSize = 8;
/// Instructions for a copy of an inner nest where copies hide a wait elsewhere;
/// and, times their number, where they do not. Estimate.
constexpr double InnerNestSize = 60;
constexpr double IdleNestSize = 100;
/// Copies of its body that a reduction in vectors has, with its tail. Estimate.
constexpr double ReductionCopies = 1.5;
/// Instructions in a tile that must be twice as fast to be chosen. Estimate.
constexpr double SizeOfEqualWorth = 3000;
/// Ratios by which size counts for more in a nest that needs code for its
/// edges, and in an alternative. Estimate.
constexpr double EdgeSizeWeight = 3;
constexpr double AlternativeSizeWeight = 10;
/// Instructions in a tile. A body of over half as many has no rows. Limit.
constexpr unsigned MaxTileSize = 1500;
/// Instructions for one vector of a body that gets one more copy, for the whole
/// vectors after the tiles. Limit.
constexpr unsigned MaxLightSize = 24;

// The tiles that are tried.

/// Lanes in a vector. Limit.
constexpr unsigned MaxLanes = 32;
/// Vectors in a row of a tile, and so the accumulators of a sum. Estimate.
constexpr unsigned MaxAccumulators = 4;
/// Vectors in a row of constant length for which narrower vectors are tried,
/// and the fewest lanes of those. Estimate.
constexpr int64_t ShortRowVectors = 4;
constexpr unsigned MinLanes = 4;
/// Vectors in a tile that covers a row of constant length. Limit.
constexpr unsigned MaxCoveringVectors = 6;
/// Rows in a tile. Limit.
constexpr unsigned MaxRows = 16;
/// Rows or vectors that are tried beside the powers of two: 6 by 4 sums and
/// their operands fill 32 registers, and 6 by 2 fill 16. Hardware.
constexpr unsigned FillingSize = 6;
/// Rows in a tile that carries sums, where each row's address needs a register,
/// and where the addresses are constant. Estimate.
constexpr unsigned MaxCarryingRows = 8;
constexpr unsigned MaxConstantCarryingRows = 12;
/// Vector registers that such a tile leaves for temporaries. Estimate.
constexpr unsigned SpareRegisters = 2;
/// Rows in a transposition. More are more streams of memory than a core keeps
/// ahead of. Estimate.
constexpr unsigned MaxTransposedRows = 8;
/// Rows from which borders are split off. Of fewer, too many lie at a break.
/// Estimate.
constexpr Threshold MinRunRows = {32, 4};
/// Rounds of a loop that one tile can hold whole. Estimate.
constexpr int64_t MaxTinyRounds = 4;
/// Vectors of memory within which lanes are shuffled, not gathered. Estimate.
constexpr int64_t MaxSpread = 4;
/// Operations in a branch that runs with no lane, rather than test for one.
/// Estimate.
constexpr unsigned MaxUntestedOps = 24;

// Alternatives for short axes.

/// Operations in a body that may have alternatives. Limit.
constexpr unsigned MaxAlternativeOps = 100;
/// Positions of a short axis for which an alternative is planned. Estimate.
constexpr int64_t TypicalColumns = 3;
constexpr int64_t TypicalRows = 2;
/// Ratio by which it must be faster there to be worth its code, and by which it
/// must be faster on each longer axis that it takes. Estimate.
constexpr double AlternativeGain = 1.8;
constexpr double MarginalGain = 1.1;
/// Vectors in the longest row that it takes. Limit.
constexpr int64_t MaxAlternativeVectors = 6;

// Unrolling.

/// Instructions in a window that is unrolled in full. A single For gets half.
/// Limit.
constexpr double MaxUnrolledSize = 640;
/// Rounds of a reduction, in all, that are unrolled. Limit.
constexpr double MaxUnrolledTerms = 64;
/// Rounds of a For that is unrolled, or of each axis of a window. Limit.
constexpr int64_t MaxUnrolledRounds = 8;
/// Instructions for each copy of a check or call, with its failure. Estimate.
constexpr double UnrolledCheckSize = 20;

// Panels and blocks.

/// Terms, and rows, below which a reduction stays in cache as it is. Estimate.
constexpr Threshold MinBlockedTerms = {64, 4};
constexpr Threshold MinPanelRows = {16, 4};
/// Elements between rows of memory that count as far apart. Estimate.
constexpr Threshold FarRows = {256, 8};
/// Terms in a block that is not packed: the rows of memory that are read side
/// by side. Estimate.
constexpr Threshold StreamedTerms = {8, 2};
/// Terms in a packed block. Estimate.
constexpr Threshold PackedTerms = {1024, 8};
/// Values that are packed for one reduction. Limit.
constexpr unsigned MaxPackedValues = 4;
/// Parts of a cache, of which a panel, strip or block may fill one. Estimate.
constexpr int64_t CacheParts = 2;
/// Columns in a panel with no blocks, and in one of a transposition. The lines
/// that a tile of rows reads must last until the next. Estimate.
constexpr Threshold PanelColumns = {64};
constexpr Threshold TransposedPanelColumns = {1024};
/// Tiles of rows that share one packing, and so bound the partial results.
/// Estimate.
constexpr Threshold TilesPerPanel = {256, 2};
/// Terms ahead that a row's own values are prefetched. Estimate.
constexpr int64_t TermLookahead = 8;
/// Terms that a sum of floats takes before its rounding is made good. It bounds
/// the error, and is a power of two. Estimate.
constexpr Threshold SettledTerms = {256, 4};

// Threads.

/// Half cycles, about 1.3 us, from which two threads that are awake finish
/// sooner than one. Estimate, from the measured 0.3 to 1.5 us to start a loop.
constexpr double SharedWork = 9000;
/// Half cycles, about 2 us, in one task. Estimate, from the same figures.
constexpr double TaskWork = 14000;
/// Half cycles, about 20 us, from which a sleeping thread is woken. Estimate:
/// twice the measured 10 us that waking takes.
constexpr double WakingWork = 150000;
/// Half cycles, about 35 us, from which a nest of constant size is shared. Its
/// arrays tend to lie in the first cache of the calling core. Estimate.
constexpr double ConstantWork = 250000;
/// Half cycles, a second or so, in each round of a reduction that may fail. A
/// chunk runs to its end even after another has failed. Estimate.
constexpr double RoundWork = 0x1p33;
/// Columns in a row of constant length that is never divided, given this many
/// other units of work. Estimate.
constexpr Threshold WholeRow = {512, 16};
constexpr int64_t EnoughUnits = 8;
/// Tiles of rows that make it worth packing a panel, and that one thread keeps
/// rather than have another pack it again. Estimate.
constexpr Threshold MinTilesPerPacking = {5};
constexpr Threshold KeptTilesPerPacking = {24, 2};
/// Vectors in a thread's panel, below which threads share the rows instead, if
/// each then has this many tiles of rows. Estimate.
constexpr Threshold MinSharedVectors = {16};
constexpr Threshold MinSharedTiles = {10};
/// Pairs of chunks that a reduction is shared in. Limit.
constexpr Threshold MaxReductionPairs = {64, 4};
/// Pairs of chunks that sums of columns are shared in. Limit.
constexpr int64_t MaxColumnPairs = 16;
/// Multiples of `SettledTerms` in such a chunk. Estimate.
constexpr int64_t BlocksPerChunk = 2;
/// Columns above which there are panels enough, and no chunks. Estimate.
constexpr Threshold MaxChunkedColumns = {8192, 256};
/// Strips in a task, each of which starts with empty windows. Estimate.
constexpr int64_t MinStripsPerTask = 2;

// Aligned and streaming stores.

/// Vectors in a row that is worth aligning. Estimate.
constexpr Threshold MinAlignedVectors = {24};
/// Multiples of the second cache, filled by a result and its sources, from
/// which the next row is prefetched. Estimate.
constexpr int64_t FarCaches = 4;
/// Quarters of the last cache, likewise, from which stores bypass the caches.
/// Other data has a share of that cache too. Estimate.
constexpr int64_t HugeQuarters = 3;
/// Multiples of a result's size up to which its sources count. Estimate.
constexpr int64_t MaxFootprint = 5;
/// Bytes in the narrowest store that can bypass the caches. Hardware.
constexpr int64_t MinStreamedBytes = 16;
/// Bytes ahead that inputs are prefetched: a page, at whose end the core's own
/// prefetcher stops. Hardware.
constexpr int64_t PrefetchBytes = 4096;
/// Bytes between the rows of a transposition from which the core sees no
/// stream, and they are prefetched. Estimate.
constexpr Threshold FarTransposedRows = {1024};

// Strips and time steps.

/// Parts of the second cache, of which an array must fill more than one to be
/// built in a window. Estimate.
constexpr int64_t WindowCacheParts = 4;
/// Rows in a strip, so that few are moved or read again for each that is
/// computed. Estimate.
constexpr Threshold MinStripRows = {8};
/// Strips that a window may be as high as, which keeps the time linear. Limit.
constexpr int64_t MaxStripsPerWindow = 4;
/// Rows below which there is no room for a skew, or for threads. Estimate.
constexpr Threshold MinSkewedRows = {64, 4};
/// Sweeps in a round. More save no traffic to speak of. Estimate.
constexpr Threshold MaxSweeps = {64, 4};
/// Strips in a sweep, which bounds the time spent on empty rows. Limit.
constexpr int64_t MaxStrips = 1 << 16;
/// Parts of a thread's rows, of which one side of a wedge may take one. It must
/// be at least 2, or wedges meet. Estimate.
constexpr int64_t WedgeParts = 4;

// Where arrays live.

/// Bytes in an array on the stack. Limit.
constexpr Threshold MaxStackArray = {32 << 10};
/// Bytes of such arrays in an entry, and in a function that may recurse. Limit.
constexpr int64_t EntryStack = 96 << 10;
constexpr int64_t InternalStack = 1 << 10;
/// Constants in a literal that is kept in read-only data. Estimate.
constexpr Threshold MinTableElements = {64, 2};

} // namespace arx::tuning

#endif
