// Replaces a copy of an array by the array itself, where that is dead after the
// copy, or where neither is written while the copy is in use. Assigning to the
// whole of a local array is such a copy too.

#include "Optimize/Rebuilder.h"

namespace arx::opt {

static Transformation Removed("remove-copy");
static Transformation Rebound("rebind-assigned-array");

/// The array that `O` copies whole, or null.
static Value *copiedBy(const Op &O) {
  if (O.Kind != OpKind::Imap || O.body().Ops.size() != 1)
    return nullptr;
  const Op *Select = O.body().result()->definedBy(OpKind::Select);
  if (Select != O.body().Ops[0] ||
      Select->index() != ValueRange(O.body().Params))
    return nullptr;
  Value *Source = Select->array();
  for (size_t I = 0; I < allAxes(O).size(); ++I) {
    const int Axis =
        Source->Ty.isAnyRank() ? ShapeSource::WholeShape : static_cast<int>(I);
    if (traceShape(Source, Axis) != traceShape(O.result(), Axis))
      return nullptr;
  }
  return Source;
}

namespace {

class CopyRemover : public Rebuilder {
  using Rebuilder::Rebuilder;

  bool canShare(const Op &Copy, const Value *Source) const {
    // A callee expects dense elements, and `r = a` is best left as a loop.
    if (Source->Owner == F.Body &&
        F.Params[Source->Index].Source.Layout == Slot::Form::Strided)
      return false;
    return !times().isWritten(Copy.result()) &&
           none_of(times().uses(Copy.result()), [&](const Timeline::Use &U) {
             return (U.User && U.User->Kind == OpKind::Assign) ||
                    times().isWrittenBetween(Source, Copy, U);
           });
  }

  bool canTakeOver(const Op &Copy, const Value *Source) const {
    return Source->Owner != F.Body && definingBlock(Source) == Copy.Parent &&
           !Shared.contains(Source) &&
           times().uses(Source).back().At <= times().end(Copy);
  }

  /// Whether an Assign just gives a local array a new value, as in `x += a`.
  bool isRebinding(const Op &Assign) const {
    const Value *Target = Assign.array();
    const Value *Source = Assign.source();
    auto IsLocal = [&](const Value *V) {
      return V->definedBy(OpKind::Imap) && V->Def->Parent == Assign.Parent &&
             !Shared.contains(V) && !Replaced.contains(V);
    };
    return IsLocal(Target) && IsLocal(Source) && Target != Source &&
           times().uses(Source).back().User == &Assign &&
           !Viewed.contains(Target);
  }

  Values visit(const Op &O) override {
    if (O.Kind == OpKind::SubArray)
      Viewed.insert(rootOf(O.result()));
    if (O.Kind == OpKind::Assign && isRebinding(O)) {
      applied(Rebound);
      inheritName((*this)[O.source()], O.array());
      map(O.array(), (*this)[O.source()]);
      return {};
    }
    Value *Source = copiedBy(O);
    // The timeline does not know the longer life of an array that is shared.
    if (!Source || Replaced.contains(Source))
      return cloneOp(O);
    if (!canTakeOver(O, Source)) {
      if (!canShare(O, Source))
        return cloneOp(O);
      Shared.insert(Source);
      Replaced.insert(O.result());
    }
    applied(Removed);
    inheritName((*this)[Source], O.result());
    return {(*this)[Source]};
  }

  /// The arrays that stand for a copy as well as themselves, and those copies.
  SmallPtrSet<const Value *, 8> Shared;
  SmallPtrSet<const Value *, 8> Replaced;
  /// The arrays of which a view has been taken so far.
  SmallPtrSet<const Value *, 8> Viewed;
};

} // namespace

bool removeCopies(PassContext &C, Function &F) {
  return rebuildWith<CopyRemover>(C, F);
}

} // namespace arx::opt
