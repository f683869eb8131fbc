// Finds the operations of a block that are the same on every run.

#include "Reflect/Hoist.h"
#include "Core/Clone.h"
#include "Core/Query.h"
#include "llvm/ADT/SmallPtrSet.h"

using namespace llvm;

namespace arx::reflection {

/// Visits `O` and each operation inside it, and each value that they use.
static void forEachUse(const Op &O, function_ref<void(const Op &)> VisitOp,
                       function_ref<void(Value *)> Visit) {
  VisitOp(O);
  for_each(O.Operands, Visit);
  for (const Block *Inner : O.Blocks) {
    for (const Op *Nested : Inner->Ops)
      forEachUse(*Nested, VisitOp, Visit);
    for_each(Inner->Results, Visit);
  }
}

/// Whether an operation can be repeated elsewhere with no one noticing.
static bool isRepeatable(const Op &O) {
  if (O.Kind == OpKind::Assert)
    return O.How == Mode::Prove || O.How == Mode::Guard;
  if (O.Kind == OpKind::Select)
    return true;
  return isPure(O.Kind) || is_contained({OpKind::VecBuild, OpKind::Reduce,
                                         OpKind::If, OpKind::For, OpKind::Loop},
                                        O.Kind);
}

static bool isPartial(const Op &O) {
  if (O.Kind == OpKind::Div || O.Kind == OpKind::Rem)
    return O.Operands[1]->asInt().value_or(0) <= 0;
  if (O.Kind == OpKind::Cast)
    return isFloat(O.Operands[0]->Ty.Element);
  return !O.Blocks.empty() ||
         is_contained({OpKind::Shl, OpKind::Shr, OpKind::VecGet,
                       OpKind::VecSlice, OpKind::VecConcat, OpKind::VecProduct,
                       OpKind::Ravel, OpKind::Unravel, OpKind::Select,
                       OpKind::SubArray},
                      O.Kind);
}

Value *hoist(Emitter &B, const Block &Body, Value *V) {
  if (definingBlock(V) != &Body)
    return V;
  SmallPtrSet<const Op *, 32> Invariant;
  for (const Op *O : Body.Ops) {
    bool Same = true;
    forEachUse(
        *O, [&](const Op &Inner) { Same &= isRepeatable(Inner); },
        [&](Value *Used) {
          if (definingBlock(Used) == &Body)
            Same &= Invariant.contains(Used->Def);
        });
    if (Same)
      Invariant.insert(O);
  }
  if (!Invariant.contains(V->Def))
    return nullptr;

  // Going backwards, a partial operation brings the assertions before it. Only
  // a read needs those about other reads.
  SmallPtrSet<const Op *, 16> Needed{V->Def};
  bool NeedsGuards = false;
  bool NeedsBounds = false;
  for (const Op *O : reverse(Body.Ops)) {
    if (O->Kind == OpKind::Assert && Invariant.contains(O) && NeedsGuards &&
        (NeedsBounds || O->What->Kind != Tag::Bounds))
      Needed.insert(O);
    if (!Needed.contains(O))
      continue;
    forEachUse(
        *O,
        [&](const Op &Inner) {
          NeedsGuards |= isPartial(Inner);
          NeedsBounds |= is_contained({OpKind::Select, OpKind::SubArray,
                                       OpKind::Ravel, OpKind::Unravel},
                                      Inner.Kind);
        },
        [&](Value *Used) { Needed.insert(Used->Def); });
  }
  Cloner Copies(B);
  for (const Op *O : Body.Ops)
    if (Needed.contains(O))
      Copies.map(O->Results, Copies.cloneOp(*O));
  return Copies[V];
}

} // namespace arx::reflection
