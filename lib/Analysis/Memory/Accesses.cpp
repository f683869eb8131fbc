// At which indices some code touches an array.

#include "Analysis/Memory/Accesses.h"

namespace arx {

bool isAccessAt(const Op &O, const Value *Array, ValueRange Index) {
  return isAccess(O) && O.array() == Array && O.index() == Index;
}

std::optional<OpList> accessesTo(const Value *Root, OpRange Ops) {
  auto Names = [&](Value *V) { return V->Ty.isArray() && rootOf(V) == Root; };
  OpList Found;
  const bool Escapes = anyInside(Ops, [&](const Op &O) {
    if (isAccess(O) && O.array() == Root) {
      Found.push_back(&O);
      return false;
    }
    return (!takesShape(O) && any_of(O.Operands, Names)) ||
           any_of(O.Blocks,
                  [&](const Block *B) { return any_of(B->Results, Names); });
  });
  return Escapes ? std::nullopt : std::optional(std::move(Found));
}

bool isUntouchedBy(const Value *Root, OpRange Ops) {
  const std::optional<OpList> All = accessesTo(Root, Ops);
  return All && All->empty();
}

bool isOnlyAccessedAt(const Value *Root, OpRange Ops, ValueRange Index,
                      size_t FirstAxis) {
  const std::optional<OpList> All = accessesTo(Root, Ops);
  return All && all_of(*All, [&](const Op *O) {
           return !O->Flat && O->index().drop_front(FirstAxis).take_front(
                                  Index.size()) == Index;
         });
}

} // namespace arx
