// Gathers what is known of a function's arrays.

#include "Optimize/ForLoops/Prepare.h"
#include "Analysis/Memory/Effects.h"
#include "Core/Query.h"
#include "llvm/ADT/DenseSet.h"

using namespace llvm;

namespace arx::loops {

bool Prepared::mayRepeat(OpRange Ops) const {
  return none_of(Ops, [&](const Op *O) { return Once->isHeldBy(*O); });
}

std::optional<int64_t> Prepared::strideOf(Value *Array, unsigned Axis) const {
  if (Strided.contains(rootOf(Array)))
    return std::nullopt;
  int64_t Stride = 1;
  for (int Later = static_cast<int>(Axis) + 1; Later < Array->Ty.Rank;
       ++Later) {
    const ShapeSource Source = traceShape(Array, Later);
    std::optional<int64_t> Extent = Source.From->asInt();
    if (auto It = ConstantExtents.find({Source.From, Source.Axis});
        It != ConstantExtents.end())
      Extent = It->second;
    if (!Extent || MulOverflow(Stride, *Extent, Stride))
      return std::nullopt;
  }
  return Stride;
}

/// The block of the Imap at whose own index `Read` selects from an array of any
/// rank: at the start of its row, plus its column.
static const arx::Block *ownerOfPosition(const Op &Read) {
  const Op *Sum = Read.Operands.back()->definedBy(OpKind::Add);
  if (!Sum || !Read.Operands[0]->Ty.isAnyRank())
    return nullptr;
  const Value *Column = Sum->Operands[1];
  const Op *Imap = Column->Owner ? Column->Owner->Parent : nullptr;
  if (!Imap || Imap->Kind != OpKind::Imap || Column->Index != 1 ||
      !Imap->result()->Ty.isAnyRank())
    return nullptr;
  const Value *Start = Sum->Operands[0];
  if (const Op *Ravel = Start->definedBy(OpKind::Ravel))
    if (const Op *Unravel = Ravel->Operands[0]->definedBy(OpKind::Unravel);
        Unravel && Unravel->Operands[1] == allAxes(*Imap).front())
      Start = Unravel->Operands[0];
  const Op *Product = Start->definedBy(OpKind::Mul);
  const Values Expected = {Column->Owner->Params[0], Imap->axes().back()};
  return Product && Product->Operands == Expected ? Column->Owner : nullptr;
}

/// Notes the extents of parameters that `Condition` equates with a constant or
/// with an earlier extent, so that equal strides are visibly equal.
static void learnExtents(Prepared &P, const Op &Assert, Value *Condition) {
  if (const Op *Both = Condition->definedBy(OpKind::And))
    for (Value *Part : Both->Operands)
      learnExtents(P, Assert, Part);
  const Op *Equal = Condition->definedBy(OpKind::Eq);
  if (!Equal)
    return;
  Value *Later = Equal->Operands[0];
  Value *Earlier = Equal->Operands[1];
  if (Later->isConstant() ||
      (!Earlier->isConstant() && Earlier->Id > Later->Id))
    std::swap(Later, Earlier);
  const Op *Extent = Later->definedBy(OpKind::Extent);
  if (!Extent || Extent->Operands[0]->Owner != P.Copy->Body)
    return;
  P.Learnt[&Assert].push_back({Extent->Operands[0], Extent->Axis, Earlier});
  if (const std::optional<int64_t> N = Earlier->asInt())
    P.ConstantExtents[{Extent->Operands[0], Extent->Axis}] = *N;
}

static void notePassed(Prepared &P, const Op &Control) {
  auto Note = [&](Value *V) {
    if (V->Ty.isArray())
      P.Passed.insert(rootOf(V));
  };
  for_each(Control.Operands, Note);
  for (const arx::Block *Inner : Control.Blocks)
    for_each(Inner->Results, Note);
}

Prepared prepare(arx::Function &Copy) {
  Prepared P;
  P.Copy = &Copy;
  P.KeepsExceptions =
      Copy.Floats.KeepsExceptions ||
      anyInside(Copy.Body->Ops, [](const Op &O) { return O.KeepsExceptions; });
  for (auto [Param, About] : zip(Copy.Body->Params, Copy.Params))
    if (About.Source.Layout == Slot::Form::Strided)
      P.Strided.insert(Param);
  P.Once = std::make_unique<ComputedOnce>(*P.Copy);

  for (const Op *O : P.Copy->Body->Ops)
    if (O->Kind == OpKind::Assert)
      learnExtents(P, *O, O->Operands[0]);
  walk(P.Copy->Body->Ops, [&](const Op &O) {
    if (const arx::Block *Owner =
            O.Kind == OpKind::Select ? ownerOfPosition(O) : nullptr)
      P.AtOwnIndex[&O] = Owner;
    if (O.Blocks.empty())
      P.Written.insert_range(effectsOf(O).Writes);
    if (O.Kind == OpKind::If || O.Kind == OpKind::For || O.Kind == OpKind::Loop)
      notePassed(P, O);
  });
  return P;
}

} // namespace arx::loops
