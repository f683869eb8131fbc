// Turns a nest of loops that sets each element of a local array, or of a box
// within it, into an Imap. What the array held before is then dead or read only
// around the box, and both can be fused. A nest that sets all of a parameter
// assigns an Imap to it, into which others can be fused.

#include "Analysis/Cost.h"
#include "Analysis/DataFlow.h"
#include "Analysis/Memory/Aliasing.h"
#include "Optimize/Rebuilder.h"
#include "llvm/ADT/EquivalenceClasses.h"

namespace arx::opt {

static Transformation RaisedLocal("raise-local-array");
static Transformation RaisedBox("raise-box");
static Transformation RaisedAssignment("raise-assignment");

namespace {

/// Beside more half cycles than this for each element, one pass over the array
/// is too little to pay for borders.
constexpr double MaxCostInBox = 64;

/// Loops from the outside in, each the last operation of the one before, and
/// the Store with which the innermost ends.
struct Filling {
  SmallVector<const Op *, 3> Loops;
  const Op *Store = nullptr;

  Value *array() const { return Store->array(); }

  bool startsAtEdge(size_t Level) const {
    return isInt(Loops[Level]->low(), 0);
  }
  bool endsAtEdge(size_t Level) const {
    return Loops[Level]->high() == allAxes(*array()->Def)[Level];
  }
  bool coversAll() const {
    return all_of(seq(Loops.size()), [&](size_t Level) {
      return startsAtEdge(Level) && endsAtEdge(Level);
    });
  }
};

class Raiser : public Rebuilder {
  using Rebuilder::Rebuilder;

  static bool followsAxes(const Filling &Nest) {
    return !Nest.array()->Ty.isAnyRank() &&
           equal(map_range(Nest.Loops,
                           [](const Op *O) { return O->body().Params[0]; }),
                 Nest.Store->index());
  }

  bool fillsLocal(const Filling &Nest) const {
    const Op *Made = Nest.array()->definedBy(OpKind::Imap);
    return Made && Made->Parent == Nest.Loops.front()->Parent &&
           (Nest.coversAll() || (isBox(Nest) && isUntouched(Nest)));
  }

  /// Notes the extents of parameters, and the sizes that must be equal.
  void learn(const Op &O) {
    if (O.Kind == OpKind::Extent)
      Extents[{O.array(), O.Axis}] = O.result();
    if (const Op *Test =
            isRequire(O) ? O.condition()->definedBy(OpKind::Eq) : nullptr)
      Equal.unionSets(Test->lhs(), Test->rhs());
  }

  bool fillsParameter(const Filling &Nest) const {
    Value *Array = Nest.array();
    const Effects Own = effectsOf(*Nest.Loops.front());
    auto IsWhole = [&](unsigned Level) {
      const Op &Loop = *Nest.Loops[Level];
      const Value *Extent = Extents.lookup({Array, Level});
      return Extent && Nest.startsAtEdge(Level) &&
             Equal.isEquivalent(Extent, Loop.high()) &&
             (&Loop == Nest.Loops.back() || Loop.body().Ops.size() == 1);
    };
    return Array->Owner == F.Body && !Own.MayFail &&
           all_of(seq<unsigned>(Nest.Loops.size()), IsWhole) &&
           !writesAnAlias(F, Own);
  }

  /// Whether the nest covers a box, with only scalar operations between its
  /// loops, as those will run for each element. A nest that may fail may also
  /// run past the array, where an Imap does not go.
  bool isBox(const Filling &Nest) const {
    if (effectsOf(*Nest.Loops.front()).MayFail ||
        workOf(Nest.Loops.back()->body()) > MaxCostInBox)
      return false;

    OpList Between;
    for (const Op *Loop : drop_end(Nest.Loops))
      append_range(Between, drop_end(Loop->body().Ops));
    const auto Varying = dependentsOf(Between, Nest.Store->index());
    return none_of(Between,
                   [&](const Op *O) {
                     return !O->Blocks.empty() || isCostly(O) ||
                            once().contains(*O);
                   }) &&
           none_of(Nest.Loops, [&](const Op *Loop) {
             return Varying.contains(Loop->low()) ||
                    Varying.contains(Loop->high());
           });
  }

  /// Whether the old elements can be computed where the nest leaves them, so
  /// that keeping them is not a copy.
  bool isUntouched(const Filling &Nest) const {
    const Op &Made = *Nest.array()->Def;
    const Op &Outer = *Nest.Loops.front();
    return !isCostly(Made.body().Ops) &&
           times().uses(Nest.array()).front().At > times().begin(Outer) &&
           !times().readsChange(effectsOf(Made), Made,
                                {&Outer, Outer.Parent, times().begin(Outer)});
  }

  /// Whether no iteration sees what another stores or relies on its tests, and
  /// no view of the old array could be read afterwards.
  bool isElementwise(const Filling &Nest) const {
    const Op &Outer = *Nest.Loops.front();
    // An array that one loop makes is outer memory to those inside it.
    if (any_of(Nest.Loops, [](const Op *Loop) {
          const Effects Own = effectsOf(*Loop);
          return Own.Writes.size() != 1 ||
                 Own.Protects == Protection::LaterPasses;
        }))
      return false;
    const bool IsViewed = any_of(times().uses(Nest.array()), [&](auto &U) {
      return U.At < times().begin(Outer) && U.User &&
             U.User->Kind == OpKind::SubArray;
    });
    return !IsViewed &&
           isOnlyAccessedAt(Nest.array(), &Outer, Nest.Store->index()) &&
           count_if(times().writes(Nest.array()), [&](unsigned At) {
             return times().begin(Outer) < At && At <= times().end(Outer);
           }) == 1;
  }

  std::optional<Filling> match(const Op &Outer) const {
    Filling Nest;
    const Op *O = &Outer;
    for (;
         O->Kind == OpKind::For && O->Results.empty() && !O->body().Ops.empty();
         O = O->body().Ops.back())
      Nest.Loops.push_back(O);
    Nest.Store = O;
    if (Nest.Loops.empty() || O->Kind != OpKind::Store || !followsAxes(Nest) ||
        !(fillsLocal(Nest) || fillsParameter(Nest)) || !isElementwise(Nest))
      return std::nullopt;
    return Nest;
  }

  Value *emit(const Filling &Nest, size_t Level) {
    if (Level == Nest.Loops.size())
      return (*this)[Nest.Store->element()];
    const Block &Source = Nest.Loops[Level]->body();
    Block *Body = openLike(B, Source.Params);
    map(Source.Params, Body->Params);
    visitAll(ArrayRef(Source.Ops).drop_back());
    B.close(emit(Nest, Level + 1));
    const Values Axes = (*this)[allAxes(*Nest.array()->Def)];
    B.Where = Nest.Loops[Level]->Where;
    return B.imap(Axes[Level], ValueRange(Axes).drop_front(Level + 1), Body);
  }

  /// The new element at `Index`, which is inside the loops before `Level`.
  Value *emitInBox(const Filling &Nest, ValueRange Index, size_t Level) {
    if (Level == Nest.Loops.size())
      return (*this)[Nest.Store->element()];
    const Op &Loop = *Nest.Loops[Level];

    Value *IsInside = B.boolean(true);
    if (!Nest.startsAtEdge(Level))
      IsInside = B.le((*this)[Loop.low()], Index[Level]);
    if (!Nest.endsAtEdge(Level))
      IsInside = B.both(IsInside, B.lt(Index[Level], (*this)[Loop.high()]));
    B.open();
    map(Loop.body().Params[0], Index[Level]);
    visitAll(ArrayRef(Loop.body().Ops).drop_back());
    Block *Inside = B.close(emitInBox(Nest, Index, Level + 1));
    B.Where = Loop.Where;
    B.open();
    Block *Outside = B.close(B.select((*this)[Nest.array()], Index));
    return B.ifElse(IsInside, Inside, Outside).front();
  }

  Value *emitParameter(const Filling &Nest) {
    Values Axes;
    for (const Op *Loop : Nest.Loops)
      Axes.push_back((*this)[Loop->high()]);
    B.Where = Nest.Loops.front()->Where;
    return B.imap(Axes, [&](ValueRange Index) {
      const ValueRange Counters = Nest.Store->index();
      map(Counters, named(Index, Counters));
      visitAll(ArrayRef(Nest.Store->Parent->Ops).drop_back());
      B.Where = Nest.Loops.front()->Where;
      return (*this)[Nest.Store->element()];
    });
  }

  Value *emitBox(const Filling &Nest) {
    ++RaisedBox;
    B.Where = Nest.Loops.front()->Where;
    return B.imap((*this)[allAxes(*Nest.array()->Def)], [&](ValueRange Index) {
      return emitInBox(Nest, named(Index, Nest.Store->index()), 0);
    });
  }

  Values visit(const Op &O) override {
    if (O.Parent == F.Body)
      learn(O);
    const std::optional<Filling> Nest = match(O);

    if (!Nest)
      return cloneOp(O);
    if (!Nest->array()->Def) {
      applied(RaisedAssignment);
      B.assign((*this)[Nest->array()], emitParameter(*Nest));
      return {};
    }

    applied(RaisedLocal);
    Value *New = Nest->coversAll() ? emit(*Nest, 0) : emitBox(*Nest);
    map(Nest->array(), named(New, Nest->array()).front());
    return {};
  }

  DenseMap<std::pair<const Value *, unsigned>, const Value *> Extents;
  llvm::EquivalenceClasses<const Value *> Equal;
};

} // namespace

bool raiseLoops(PassContext &C, Function &F) {
  return rebuildWith<Raiser>(C, F);
}

} // namespace arx::opt
