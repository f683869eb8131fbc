// Finds the last uses of arrays, at which their memory can change hands.

#include "Schedule/Placement.h"

using namespace llvm;

namespace arx::loops {

Lifetimes::Lifetimes(const arx::Function &F) {
  number(*F.Body);
  for (auto [K, Result] : enumerate(F.Body->Results))
    if (K >= F.ResultSlots.size() ||
        F.ResultSlots[K].Layout != Slot::Form::InPlace)
      use(Result, /*Travels=*/true);
}

void Lifetimes::use(ValueRange Vs, bool Travels) {
  for (Value *V : Vs) {
    if (!V->Ty.isArray())
      continue;
    Uses[rootOf(V)].push_back(Now);
    if (Travels)
      Travelling.insert(rootOf(V));
  }
}

static bool passesArrays(const Op *O) {
  return O && is_contained({OpKind::If, OpKind::For, OpKind::Loop}, O->Kind);
}

void Lifetimes::number(const arx::Block &B) {
  for (const Op *O : B.Ops) {
    const unsigned Start = ++Now;
    if (!is_contained({OpKind::Extent, OpKind::Shape, OpKind::SubArray},
                      O->Kind))
      use(O->Operands, passesArrays(O));
    for (const arx::Block *Inner : O->Blocks)
      number(*Inner);
    Ops[O] = {Start, Now};
  }
  Ends[&B] = ++Now;
  use(B.Results, passesArrays(B.Parent));
}

bool Lifetimes::diesAt(const Value *Root, const arx::Block *B,
                       unsigned Point) const {
  const ArrayRef<unsigned> Points = Uses.at(Root);
  while (true) {
    const auto *Next = upper_bound(Points, Point);
    if (Next != Points.end() && *Next <= Ends.at(B))
      return false;
    if (B == definingBlock(Root))
      return true;
    if (!B->Parent || B->Parent->Kind != OpKind::If)
      return false;
    Point = Ops.at(B->Parent).End;
    B = B->Parent->Parent;
  }
}

bool Lifetimes::diesAt(const Value *Root, const Op &O) const {
  return diesAt(Root, O.Parent, Ops.at(&O).Start);
}

bool Lifetimes::diesAt(const Value *Root, const arx::Block &B) const {
  return diesAt(Root, &B, Ends.at(&B));
}

bool Lifetimes::diesAfter(const Value *Root, const Op &O) const {
  return Uses.contains(Root) && diesAt(Root, O.Parent, Ops.at(&O).End);
}

bool Lifetimes::isUsedAfter(const Value *Root, const Op &O) const {
  auto It = Uses.find(Root);
  return It != Uses.end() && It->second.back() > Ops.at(&O).End;
}

} // namespace arx::loops
