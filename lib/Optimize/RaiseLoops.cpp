// Turns a nest of loops that sets each element of a local array, or of a box
// within it, into an Imap. What the array held before is then dead or read only
// around the box, and both can be fused. A nest that sets all of a parameter
// assigns an Imap to it, into which others can be fused.

#include "Core/Effects.h"
#include "Core/Query.h"
#include "Core/Rounding.h"
#include "Core/Timeline.h"
#include "Optimize/Naming.h"
#include "Optimize/Passes.h"
#include "Optimize/Work.h"
#include "Support/Transformation.h"
#include "llvm/ADT/EquivalenceClasses.h"
#include "llvm/ADT/Sequence.h"

using namespace llvm;

namespace arx::opt {

static Transformation RaisedLocal("raise-local-array");
static Transformation RaisedBox("raise-box");
static Transformation RaisedAssignment("raise-assignment");

namespace {

/// Beside more work than this for each element, one pass over the array is too
/// little to pay for borders.
constexpr double MaxCostInBox = 64;

/// Loops from the outside in, each the last operation of the one before, and
/// the Store with which the innermost ends.
struct Filling {
  SmallVector<const Op *, 3> Loops;
  const Op *Store = nullptr;

  Value *array() const { return Store->Operands[0]; }

  bool startsAtEdge(size_t Level) const {
    return isInt(Loops[Level]->Operands[0], 0);
  }
  bool endsAtEdge(size_t Level) const {
    return Loops[Level]->Operands[1] == array()->Def->Operands[Level];
  }
  bool coversAll() const {
    return all_of(seq(Loops.size()), [&](size_t Level) {
      return startsAtEdge(Level) && endsAtEdge(Level);
    });
  }
};

class Raiser : public Cloner {
public:
  Raiser(Builder &B, const Function &F) : Cloner(B), F(F), Times(F), Once(F) {}

  bool Changed = false;

private:
  static bool followsAxes(const Filling &Nest) {
    return !Nest.array()->Ty.isAnyRank() &&
           equal(map_range(Nest.Loops,
                           [](const Op *O) { return O->body().Params[0]; }),
                 operandsFrom(*Nest.Store, 2));
  }

  bool fillsLocal(const Filling &Nest) const {
    const Op *Made = Nest.array()->definedBy(OpKind::Imap);
    return Made && Made->Parent == Nest.Loops.front()->Parent &&
           (Nest.coversAll() || (isBox(Nest) && isUntouched(Nest)));
  }

  /// Notes the extents of parameters, and the sizes that must be equal.
  void learn(const Op &O) {
    if (O.Kind == OpKind::Extent)
      Extents[{O.Operands[0], O.Axis}] = O.result();
    if (const Op *Test =
            isRequire(O) ? O.Operands[0]->definedBy(OpKind::Eq) : nullptr)
      Equal.unionSets(Test->Operands[0], Test->Operands[1]);
  }

  bool fillsParameter(const Filling &Nest) const {
    Value *Array = Nest.array();
    const Effects Own = effectsOf(*Nest.Loops.front());
    auto IsWhole = [&](unsigned Level) {
      const Op &Loop = *Nest.Loops[Level];
      const Value *Extent = Extents.lookup({Array, Level});
      return Extent && Nest.startsAtEdge(Level) &&
             Equal.isEquivalent(Extent, Loop.Operands[1]) &&
             (&Loop == Nest.Loops.back() || Loop.body().Ops.size() == 1);
    };
    return Array->Owner == F.Body && !Own.MayFail &&
           all_of(seq<unsigned>(Nest.Loops.size()), IsWhole) &&
           none_of(Own.Reads, [&](const Value *Read) {
             return Read != Array && mayOverlap(F, Read, Array);
           });
  }

  /// Whether the nest covers a box, with only scalar operations between its
  /// loops, as those will run for each element. A nest that may fail may also
  /// run past the array, where an Imap does not go.
  bool isBox(const Filling &Nest) const {
    if (effectsOf(*Nest.Loops.front()).MayFail ||
        costOf(Nest.Loops.back()->body()) > MaxCostInBox)
      return false;

    SmallPtrSet<const Value *, 8> Varying;
    auto Varies = [&](const Value *V) { return Varying.contains(V); };
    for (const Op *Loop : Nest.Loops) {
      if (any_of(Loop->Operands, Varies))
        return false;
      if (Loop == Nest.Loops.back())
        break;
      Varying.insert(Loop->body().Params[0]);
      for (const Op *O : ArrayRef(Loop->body().Ops).drop_back()) {
        if (!O->Blocks.empty() || isCostly(*O) || Once.contains(*O))
          return false;
        if (any_of(O->Operands, Varies))
          Varying.insert_range(O->Results);
      }
    }
    return true;
  }

  /// Whether the old elements can be computed where the nest leaves them, so
  /// that keeping them is not a copy.
  bool isUntouched(const Filling &Nest) const {
    const Op &Made = *Nest.array()->Def;
    const Op &Outer = *Nest.Loops.front();
    return none_of(Made.body().Ops, [](const Op *O) { return isCostly(*O); }) &&
           Times.uses(Nest.array()).front().At > Times.begin(Outer) &&
           !Times.readsChange(effectsOf(Made), Made,
                              {&Outer, Outer.Parent, Times.begin(Outer)});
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
    return all_of(Times.uses(Nest.array()), [&](auto &U) {
      if (U.At > Times.end(Outer) || U.User == Nest.Store)
        return true;
      if (U.At < Times.begin(Outer))
        return !U.User || U.User->Kind != OpKind::SubArray;
      return U.User && U.User->Kind == OpKind::Select &&
             operandsFrom(*U.User, 1) == operandsFrom(*Nest.Store, 2);
    });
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
      return (*this)[Nest.Store->Operands[1]];
    const Block &Source = Nest.Loops[Level]->body();
    Block *Body = openLike(B, Source.Params);
    map(Source.Params, Body->Params);
    for (const Op *O : ArrayRef(Source.Ops).drop_back())
      map(O->Results, visit(*O));
    B.close(emit(Nest, Level + 1));
    const Values Axes = (*this)[Nest.array()->Def->Operands];
    B.Where = Nest.Loops[Level]->Where;
    return B.imap(Axes[Level], ValueRange(Axes).drop_front(Level + 1), Body);
  }

  /// The new element at `Index`, which is inside the loops before `Level`.
  Value *emitInBox(const Filling &Nest, ValueRange Index, size_t Level) {
    if (Level == Nest.Loops.size())
      return (*this)[Nest.Store->Operands[1]];
    const Op &Loop = *Nest.Loops[Level];
    const Values Range = (*this)[Loop.Operands];
    Value *IsInside = B.boolean(true);
    if (!Nest.startsAtEdge(Level))
      IsInside = B.le(Range[0], Index[Level]);
    if (!Nest.endsAtEdge(Level))
      IsInside = B.both(IsInside, B.lt(Index[Level], Range[1]));
    B.open();
    map(Loop.body().Params[0], Index[Level]);
    for (const Op *O : ArrayRef(Loop.body().Ops).drop_back())
      map(O->Results, visit(*O));
    Block *Inside = B.close(emitInBox(Nest, Index, Level + 1));
    B.Where = Loop.Where;
    B.open();
    Block *Outside = B.close(B.select((*this)[Nest.array()], Index));
    return B.ifElse(IsInside, Inside, Outside).front();
  }

  Value *emitParameter(const Filling &Nest) {
    Values Axes;
    for (const Op *Loop : Nest.Loops)
      Axes.push_back((*this)[Loop->Operands[1]]);
    B.Where = Nest.Loops.front()->Where;
    return B.imap(Axes, [&](ValueRange Index) {
      const ValueRange Counters = operandsFrom(*Nest.Store, 2);
      map(Counters, named(Index, Counters));
      for (const Op *O : ArrayRef(Nest.Store->Parent->Ops).drop_back())
        map(O->Results, visit(*O));
      B.Where = Nest.Loops.front()->Where;
      return (*this)[Nest.Store->Operands[1]];
    });
  }

  Value *emitBox(const Filling &Nest) {
    ++RaisedBox;
    B.Where = Nest.Loops.front()->Where;
    return B.imap((*this)[Nest.array()->Def->Operands], [&](ValueRange Index) {
      return emitInBox(Nest, named(Index, operandsFrom(*Nest.Store, 2)), 0);
    });
  }

  Values visit(const Op &O) override {
    if (O.Parent == F.Body)
      learn(O);
    const std::optional<Filling> Nest = match(O);

    if (!Nest)
      return cloneOp(O);
    Changed = true;
    if (!Nest->array()->Def) {
      ++RaisedAssignment;
      B.assign((*this)[Nest->array()], emitParameter(*Nest));
      return {};
    }

    ++RaisedLocal;
    Value *New = Nest->coversAll() ? emit(*Nest, 0) : emitBox(*Nest);
    map(Nest->array(), named(New, Nest->array()).front());
    return {};
  }

  const Function &F;
  Timeline Times;
  ComputedOnce Once;
  DenseMap<std::pair<const Value *, unsigned>, const Value *> Extents;
  EquivalenceClasses<const Value *> Equal;
};

} // namespace

bool raiseLoops(PassContext &C, Function &F) {
  return rebuildWith<Raiser>(C.M, F, F);
}

} // namespace arx::opt
