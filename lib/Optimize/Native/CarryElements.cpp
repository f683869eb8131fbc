// Makes a loop that updates one element over and over, as in `c(i, j) += ...`,
// the innermost of its nest, and has it carry that element. The updates of each
// element keep their order.

#include "Analysis/Memory/Aliasing.h"
#include "Optimize/Rebuilder.h"

namespace arx::opt {

static Transformation CarriedElements("carry-element");

namespace {

struct Update {
  /// From the outside in, each the last operation of the one before.
  OpList Loops;
  /// The one among them whose iterations are not independent.
  const Op *Steps = nullptr;
  const Op *Store = nullptr;
  /// A Store to the same place just before `Steps`, if there is one.
  const Op *First = nullptr;

  bool isAtPlace(const Op &Access) const {
    return isAccess(Access) && Access.array() == Store->array() &&
           Access.index() == Store->index();
  }
};

class Carrier : public Rebuilder {
  using Rebuilder::Rebuilder;

  Values visit(const Op &O) override {
    const std::optional<Update> Found = match(O);
    if (!Found)
      return cloneOp(O);
    applied(CarriedElements);
    C.Diags.remark(siteOf(*Found->Steps, F),
                   "loop runs innermost, with its element of " +
                       arrayName(Found->Store->array()) + " in a register");
    B.Where = O.Where;
    const Op &Steps = *Found->Steps;
    Value *Runs = Found->First
                      ? B.boolean(true)
                      : B.lt((*this)[Steps.low()], (*this)[Steps.high()]);
    Block *Then = B.open();
    emitLoops(*Found, Found->Loops);
    B.close({});
    B.open();
    return B.ifElse(Runs, Then, B.close({}));
  }

  std::optional<Update> match(const Op &Outer) const {
    auto IsOutside = [&](const Value *V) { return !isDefinedBy(V, Outer); };
    Update U;
    for (U.Store = &Outer; U.Store->Kind == OpKind::For;
         U.Store = U.Store->body().Ops.back()) {
      const Op &Loop = *U.Store;
      if (!Loop.Results.empty() || Loop.body().Ops.empty() ||
          !all_of(Loop.Operands, IsOutside) ||
          (!Loop.Independent && std::exchange(U.Steps, &Loop)))
        return std::nullopt;
      U.Loops.push_back(&Loop);
    }
    // With one other loop, there is no tile to pay for reading across rows.
    if (!U.Steps || U.Store->Kind != OpKind::Store ||
        (U.Steps != U.Loops.back() && U.Loops.size() <= 2))
      return std::nullopt;
    auto IsFixed = [&](const Value *V) {
      return IsOutside(V) || (V->Owner && V->Owner != &U.Steps->body());
    };
    if (!IsFixed(U.Store->array()) || !all_of(U.Store->index(), IsFixed))
      return std::nullopt;
    if (const auto &Beside = U.Steps->Parent->Ops;
        U.Steps == U.Loops.back() && U.Steps != &Outer && Beside.size() == 2 &&
        Beside[0]->Kind == OpKind::Store && U.isAtPlace(*Beside[0]))
      U.First = Beside[0];
    for (const Op *Loop : U.Loops)
      for (const Op *O : OpRange(Loop->body().Ops).drop_back())
        if (O != U.First && !canMove(U, *O, Loop == U.Loops.back()))
          return std::nullopt;
    // The first value is needed before the operations that are moved.
    if (U.First && !IsFixed(U.First->element()))
      return std::nullopt;
    return U;
  }

  /// Whether `O` can run in the innermost loop, while the element is not in
  /// memory.
  bool canMove(const Update &U, const Op &O, bool IsInnermost) const {
    if (O.Kind == OpKind::Select && U.isAtPlace(O))
      return IsInnermost;
    if (!IsInnermost && once().isHeldBy(O))
      return false;
    const Effects Own = effectsOf(O);
    return (IsInnermost || O.is(Trait::Pure) || isAudit(O) ||
            O.Kind == OpKind::Select) &&
           !Own.MayFail && Own.Writes.empty() &&
           !mayOverlap(F, Own.Reads.getArrayRef(), rootOf(U.Store->array()));
  }

  void emitLoops(const Update &U, OpRange Loops) {
    if (Loops.empty())
      return emitSteps(U);
    const Op &Loop = *Loops[0];
    if (&Loop == U.Steps)
      return emitLoops(U, Loops.drop_front());
    Block *Body = openLike(B, Loop.body().Params);
    map(Loop.body().Params, Body->Params);
    emitLoops(U, Loops.drop_front());
    B.close({});
    B.create(Loop, (*this)[Loop.Operands], {}, Body);
  }

  void emitSteps(const Update &U) {
    Value *Array = (*this)[U.Store->array()];
    const Values Index = (*this)[U.Store->index()];
    Values Operands = (*this)[U.Steps->Operands];
    B.Where = U.Store->Where;
    Operands.push_back(U.First ? (*this)[U.First->element()]
                               : B.select(Array, Index));
    const Type Ty = Operands.back()->Ty;
    Block *Body = B.open({Type::index(), Ty});
    inheritName(Body->Params[0], U.Steps->body().Params[0]);
    map(U.Steps->body().Params, Body->Params);
    for (const Op *Loop : U.Loops)
      for (const Op *O : OpRange(Loop->body().Ops).drop_back())
        if (O != U.First)
          map(O->Results,
              U.isAtPlace(*O) ? Values{Body->Params[1]} : cloneOp(*O));
    B.close((*this)[U.Store->element()]);
    B.store(Array, B.create(*U.Steps, Operands, Ty, Body).front(), Index);
  }
};

} // namespace

bool carryElements(PassContext &C, Function &F) {
  return rebuildWith<Carrier>(C, F);
}

} // namespace arx::opt
