// Moves costly invariant work and checks out of one level of loop. The work was
// proved safe only inside the loop, so it is guarded against zero iterations.
// Cheap operations stay where they are, and are repeated outside as needed.

#include "Analysis/DataFlow.h"
#include "Analysis/Invariance.h"
#include "Optimize/Rebuilder.h"

namespace arx::opt {

static Transformation Guarded("guard-hoisted-work");
static Transformation HoistedPlainly("hoist-invariant");

namespace {

class Hoister : public Rebuilder {
  using Rebuilder::Rebuilder;

  /// The cheap operations of its block that `O` needs, in order.
  OpList feeding(const Op &O) const {
    auto IsHoisted = [&](const Op *In) { return Hoisted.contains(In); };
    OpList Needed = operationsFeeding(O, IsHoisted);
    erase_if(Needed, IsHoisted);
    return Needed;
  }

  /// Whether `O` is harmless, and quick, when `Loop` does not run.
  bool needsNoGuard(const Op &O, const Op &Loop) const {
    if (!all_of(feeding(O), [](const Op *In) { return isTotal(*In); }))
      return false;
    if (isTotal(O))
      return true;
    if (Loop.Kind == OpKind::For || !O.is(Trait::Spans))
      return false;
    auto AreAmong = [](ValueRange Some, ValueRange All) {
      return all_of(Some, [&](Value *V) { return is_contained(All, V); });
    };
    return AreAmong(Loop.axes(), O.axes()) &&
           AreAmong(O.Kind == OpKind::Imap ? allAxes(O) : O.axes(),
                    Loop.axes());
  }

  Value *runs(const Op &Loop) {
    if (Loop.Kind == OpKind::For)
      return B.lt((*this)[Loop.low()], (*this)[Loop.high()]);
    Value *All = B.boolean(true);
    for (Value *Axis : (*this)[Loop.axes()]) {
      auto IsPositive = [&](Value *N) { return B.lt(B.index(0), N); };
      All = B.both(All, !Axis->Ty.isVec()
                            ? IsPositive(Axis)
                            : B.forAll(B.vecLength(Axis), [&](Value *K) {
                                return IsPositive(B.vecGet(Axis, K));
                              }));
    }
    return All;
  }

  /// Away from its operation, a check must not go when its own block is dead.
  Values pinned(Op Assert) {
    Claim What = *Assert.What;
    if (What.Why == Purpose::Undefined)
      What.Why = Purpose::Other;
    Assert.What = B.module().save(What);
    return cloneOp(Assert);
  }

  void emit(const Op &O, bool IsGuarded) {
    for (const Op *In : feeding(O)) {
      Op Speculated = *In;
      Speculated.Exact &= IsGuarded;
      map(In->Results, cloneOp(Speculated));
    }
    map(O.Results, O.Kind == OpKind::Assert ? pinned(O) : visit(O));
    applied(HoistedPlainly);
    Hoisted.insert(&O);
  }

  void emitGuarded(ArrayRef<const Op *> Run, const Op &Loop) {
    ++Guarded;
    Value *Runs = runs(Loop);
    Values Old;
    B.open();
    for (const Op *O : Run) {
      emit(*O, true);
      append_range(Old, O->Results);
    }
    Block *Then = B.close((*this)[Old]);
    B.open();
    Block *Else = B.close(
        Values(map_range(Old, [&](Value *V) { return B.placeholder(V->Ty); })));
    map(Old, named(B.ifElse(Runs, Then, Else), Old));
  }

  void hoistFrom(const Op &Loop) {
    const auto All = costlyInvariants(F, Loop, once());
    for (ArrayRef<const Op *> Rest = All; !Rest.empty();) {
      B.Where = Loop.Where;
      const ArrayRef<const Op *> Run =
          Rest.take_until([&](const Op *O) { return needsNoGuard(*O, Loop); });
      if (Run.empty())
        emit(*Rest.front(), false);
      else
        emitGuarded(Run, Loop);
      Rest = Rest.drop_front(std::max<size_t>(Run.size(), 1));
    }
  }

  Values visit(const Op &O) override {
    if (Hoisted.contains(&O))
      return (*this)[O.Results];
    if (O.is(Trait::Spans) || O.Kind == OpKind::For)
      hoistFrom(O);
    return cloneOp(O);
  }

  SmallPtrSet<const Op *, 8> Hoisted;
};

} // namespace

bool hoistInvariants(PassContext &C, Function &F) {
  return rebuildWith<Hoister>(C, F);
}

} // namespace arx::opt
