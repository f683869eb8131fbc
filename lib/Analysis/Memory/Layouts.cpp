// Gathers what is known of a function's arrays.

#include "Analysis/Memory/Layouts.h"
#include "Analysis/Memory/Effects.h"

namespace arx {

/// Notes the extent of a parameter that `Condition` equates with a constant or
/// with an earlier extent, so that equal strides are visibly equal.
static void learnExtent(ArrayLayouts &Arrays, const Op &Assert,
                        const Value *Condition) {
  const Op *Equal = Condition->definedBy(OpKind::Eq);
  if (!Equal)
    return;
  Value *Later = Equal->lhs();
  Value *Earlier = Equal->rhs();
  if (Later->isConstant() ||
      (!Earlier->isConstant() && Earlier->Id > Later->Id))
    std::swap(Later, Earlier);
  const Op *Extent = Later->definedBy(OpKind::Extent);
  // A conjunct may lie in the arm of a branch, whose values are out of reach.
  if (!Extent || Extent->array()->Owner != Assert.Parent ||
      (!Earlier->isConstant() && definingBlock(Earlier) != Assert.Parent))
    return;
  Arrays.Learnt[&Assert].push_back({Extent->array(), Extent->Axis, Earlier});
  if (const std::optional<int64_t> N = Earlier->asInt())
    Arrays.ConstantExtents[{Extent->array(), Extent->Axis}] = *N;
}

static void addRoots(SmallPtrSetImpl<const Value *> &Roots, ValueRange Vs) {
  for (Value *V : Vs)
    if (V->Ty.isArray())
      Roots.insert(rootOf(V));
}

ArrayLayouts::ArrayLayouts(const Function &F) {
  for (auto [Param, About] : zip(F.Body->Params, F.Params))
    if (About.Source.Layout == Slot::Form::Strided)
      Strided.insert(Param);
  walk(F.Body->Ops, [&](const Op &O) {
    if (O.Kind == OpKind::Assert && O.Parent == F.Body)
      forEachConjunct(O.condition(),
                      [&](const Value *Part) { learnExtent(*this, O, Part); });
    forEachWrite(O, [&](const Value *Root) { Written.insert(Root); });
    if (!passesValues(O))
      return;
    addRoots(Passed, O.Operands);
    for (const Block *Inner : O.Blocks)
      addRoots(Passed, Inner->Results);
  });
}

std::optional<int64_t> ArrayLayouts::strideOf(Value *Array,
                                              unsigned Axis) const {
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

bool isAtOwnPosition(const Op &Read, const Op &Imap) {
  // It is the start of the row, plus the column.
  const ValueRange Index = Imap.body().Params;
  const Op *Sum = Read.index().front()->definedBy(OpKind::Add);
  if (!Sum || !Imap.result()->Ty.isAnyRank() || Index.size() != 2 ||
      Sum->rhs() != Index.back())
    return false;
  const Value *Start = Sum->lhs();
  if (const Op *Ravel = Start->definedBy(OpKind::Ravel))
    if (const Op *Unravel = Ravel->vec()->definedBy(OpKind::Unravel);
        Unravel && Unravel->shape() == allAxes(Imap).front())
      Start = Unravel->position();
  const Op *Product = Start->definedBy(OpKind::Mul);
  return Product && Product->lhs() == Index.front() &&
         Product->rhs() == Imap.axes().back();
}

} // namespace arx
