// Turns a nest of loops that sets each element of a local array into an Imap.
// What the array held before is then dead, and the new one can be fused.

#include "Core/Query.h"
#include "Core/Timeline.h"
#include "Optimize/Naming.h"
#include "Optimize/Passes.h"

using namespace llvm;

namespace arx::opt {

namespace {

/// Loops from the outside in, each the last operation of the one before, and
/// the Store with which the innermost ends.
struct Filling {
  SmallVector<const Op *, 3> Loops;
  const Op *Store = nullptr;
};

class Raiser : public Cloner {
public:
  Raiser(Builder &B, const Function &F) : Cloner(B), Times(F) {}

  bool Changed = false;

private:
  /// Whether the nest runs over the whole of the Imap that it stores into.
  static bool covers(const Filling &Nest) {
    const Op *Made = Nest.Store->Operands[0]->definedBy(OpKind::Imap);
    if (!Made || Made->Parent != Nest.Loops.front()->Parent ||
        Made->Operands.size() != Nest.Loops.size())
      return false;
    return all_of(zip(Nest.Loops, Made->Operands, operandsFrom(*Nest.Store, 2)),
                  [](auto Axis) {
                    const auto [Loop, Extent, Index] = Axis;
                    return isInt(Loop->Operands[0], 0) &&
                           Loop->Operands[1] == Extent &&
                           Loop->body().Params[0] == Index;
                  });
  }

  /// Whether no iteration sees what another stores, and no view of the old
  /// array could be read afterwards.
  bool isElementwise(const Filling &Nest) const {
    const Op &Outer = *Nest.Loops.front();
    if (effectsOf(Outer).Writes.size() != 1)
      return false;
    return all_of(Times.uses(Nest.Store->Operands[0]), [&](auto &U) {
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
    if (Nest.Loops.empty() || O->Kind != OpKind::Store || !covers(Nest) ||
        !isElementwise(Nest))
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
    const Values Axes = (*this)[Nest.Store->Operands[0]->Def->Operands];
    B.Where = Nest.Loops[Level]->Where;
    return B.imap(Axes[Level], ValueRange(Axes).drop_front(Level + 1), Body);
  }

  Values visit(const Op &O) override {
    const std::optional<Filling> Nest = match(O);
    if (!Nest)
      return cloneOp(O);
    Changed = true;
    Value *Old = Nest->Store->Operands[0];
    map(Old, named(emit(*Nest, 0), Old).front());
    return {};
  }

  Timeline Times;
};

} // namespace

bool raiseLoops(Module &M, Function &F) { return rebuildWith<Raiser>(M, F, F); }

} // namespace arx::opt
