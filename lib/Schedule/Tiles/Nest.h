// Perfectly nested loops as one space of independent iterations.

#ifndef ARX_SCHEDULE_TILES_NEST_H
#define ARX_SCHEDULE_TILES_NEST_H

#include "Analysis/Memory/Layouts.h"
#include "Analysis/Rounding.h"

namespace arx::schedule {

/// The copy of a function that is scheduled, and what holds throughout it.
struct NativeCode : ArrayLayouts {
  explicit NativeCode(Function &Copy)
      : ArrayLayouts(Copy), Copy(&Copy), Once(Copy),
        KeepsExceptions(Copy.Floats.KeepsExceptions ||
                        anyInside(Copy.Body->Ops, [](const Op &O) {
                          return O.KeepsExceptions;
                        })) {}

  Function *Copy;
  ComputedOnce Once;
  /// Whether the program may look at its floating-point exceptions. Each such
  /// operation then runs just where and when Core has it.
  bool KeepsExceptions;

  /// Whether `Ops` may run more often than Core says, in one copy or several.
  bool mayRepeat(OpRange Ops) const {
    return none_of(Ops, [&](const Op *O) { return Once.isHeldBy(*O); });
  }
};

/// The bounds are defined outside the nest.
struct Axis {
  Value *Index;
  /// Null for 0.
  Value *Low;
  Value *High;

  std::optional<int64_t> constantCount() const;
  /// Whether its count is a constant, and no more than `Most`.
  bool isAtMost(int64_t Most) const {
    return constantCount().value_or(INT64_MAX) <= Most;
  }
  /// Whether it counts the components of a Vec, of which there are few.
  bool runsOverVec() const;
};

Axis axisOf(const Op &For);
/// The operands that say how often a For or Reduce runs. Others have none.
Values boundsOf(const Op &O);

struct Nest {
  /// An Imap, a Reduce, or a For that is independent and carries nothing.
  const Op *Root = nullptr;
  SmallVector<Axis, 4> Axes;
  /// One iteration. An Imap of scalars ends in a Store to `Destination`.
  OpList Ops;
  /// The terms of a Reduce, or the array that an Imap's iteration yields.
  Values Results;
  /// Stands for the memory of an Imap, with an axis for each of `Axes`.
  Value *Destination = nullptr;
  /// How many axes just before the last occur only together with it, as the
  /// last indices of accesses. Where the strides allow, they run as part of it.
  unsigned Mergeable = 0;
};

/// Whether an operation can be the root of a nest.
bool isNest(const NativeCode &P, const Op &O);
Nest nestOf(Module &M, const NativeCode &P, const Op &Root);

/// Whether `O`, just outside a tiny Imap, is work on a few numbers. It then
/// runs for each element, as the elements of a tile will share it.
bool sinksIntoTile(const Op &O, const Op &Inner);

/// The If that ends the body of a Reduce, if it gives the terms where its
/// condition holds and neutral values elsewhere.
const Op *guardOf(const Nest &N);

/// The accesses of `N` that use its last axis.
OpList accessesAlongLastAxis(const Nest &N);

} // namespace arx::schedule

#endif
