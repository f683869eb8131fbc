// Puts an Imap directly before the Assign that is its only use, which is where
// a target looks for an array that it can write in place.

#include "Optimize/Rebuilder.h"

namespace arx::opt {

static Transformation Placed("place-assigned");

namespace {

class AssignedPlacer : public Rebuilder {
  using Rebuilder::Rebuilder;

  bool canDelay(const Op &O) const {
    if (O.Kind != OpKind::Imap || times().uses(O.result()).size() != 1)
      return false;
    const Timeline::Use &U = times().uses(O.result()).front();
    if (!U.User || U.User->Kind != OpKind::Assign || U.In != O.Parent ||
        U.User->source() != O.result())
      return false;
    const Timeline::Use JustBefore{U.User, U.In, U.At - 1};
    return times().obstacleToDelay(O, JustBefore) == Timeline::Obstacle::None;
  }

  Values visit(const Op &O) override {
    if (canDelay(O)) {
      applied(Placed);
      return {};
    }
    if (O.Kind == OpKind::Assign)
      if (const Op *Source = O.source()->Def; Source && canDelay(*Source))
        map(Source->Results, cloneOp(*Source));
    return cloneOp(O);
  }
};

} // namespace

bool placeAssigned(PassContext &C, Function &F) {
  return rebuildWith<AssignedPlacer>(C, F);
}

} // namespace arx::opt
