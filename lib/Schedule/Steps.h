// Recognises the time steps of a stencil: a loop whose body is a series of
// sweeps, in which each row depends only on nearby rows of earlier sweeps.

#ifndef ARX_SCHEDULE_STEPS_H
#define ARX_SCHEDULE_STEPS_H

#include "Schedule/Plan.h"

namespace arx::loops {

struct Frame;
struct Instance;
struct Placement;

/// One term of a bound on how far a row that is accessed can be from the row
/// that a sweep is at. The values are the same in every step.
struct Distance {
  enum class Form : uint8_t {
    /// `|Amount|`.
    Offset,
    /// How far `Amount` is above the sweep's first row.
    Floor,
    /// How far it is below the last.
    Ceiling,
  };

  Form Kind;
  Value *Amount;
};

/// An access to an array that the steps change.
struct Reach {
  bool Writes;
  /// They add up.
  llvm::SmallVector<Distance, 2> Terms;
};

struct Stage {
  /// A nest, whose first axis is the rows, or an Assign.
  const Op *Sweep;
  llvm::SmallVector<Reach, 4> Reaches;
};

struct Steps {
  /// The rest of the body. It reads nothing that changes.
  OpList Scalars;
  llvm::SmallVector<Stage, 2> Stages;
};

/// Nothing unless the operation is such a For, in the function's outermost
/// block. Its body must have been placed.
std::optional<Steps> findSteps(Planner &Plans, const Placement &Places,
                               const Op &For);

/// The place of the variable whose value the one at `Place` takes next, or else
/// the number of variables.
size_t partnerOf(const Op &For, size_t Place);

/// Defined in EmitSteps.cpp.
void emitSteps(Frame &F, Instance &I, const Op &For, const Steps &Form);

} // namespace arx::loops

#endif
