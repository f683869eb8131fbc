// Where in a function each array is read and written, and when it is dead.

#include "Analysis/Memory/Timeline.h"
#include "Analysis/Memory/Aliasing.h"

namespace arx {

Timeline::Timeline(const Function &F) : F(F) {
  number(*F.Body);
  for (auto [K, Result] : enumerate(F.Body->Results))
    if (Result->Ty.isArray() &&
        (K >= F.ResultSlots.size() ||
         F.ResultSlots[K].Layout != Slot::Form::InPlace))
      Travelling.insert(rootOf(Result));
}

void Timeline::number(const Block &B) {
  auto Record = [&](const Op *User, ValueRange Vs, unsigned At) {
    for (Value *V : Vs) {
      if (!V->Ty.isArray())
        continue;
      Uses[rootOf(V)].push_back({User, &B, At});
      if (const Op *Taker = User ? User : B.Parent;
          Taker && passesValues(*Taker))
        Travelling.insert(rootOf(V));
    }
  };
  for (const Op *O : B.Ops) {
    const unsigned At = Next++;
    if (!takesShape(*O))
      Record(O, O->Operands, At);
    forEachWrite(*O, [&](Value *Root) {
      for (const Value *Other :
           Root->Owner == F.Body ? F.Body->Params : ValueRange(Root))
        if (Other->Ty.isArray() && mayOverlap(F, Root, Other))
          Writes[Other].push_back(At);
    });
    for (const Block *Inner : O->Blocks)
      number(*Inner);
    Spans[O] = {At, Next - 1};
  }
  Yields[&B] = Next;
  Record(nullptr, B.Results, Next++);
}

ArrayRef<Timeline::Use> Timeline::uses(const Value *Root) const {
  auto It = Uses.find(Root);
  return It == Uses.end() ? ArrayRef<Use>() : It->second;
}

ArrayRef<unsigned> Timeline::writes(const Value *Root) const {
  auto It = Writes.find(Root);
  return It == Writes.end() ? ArrayRef<unsigned>() : It->second;
}

unsigned Timeline::reach(unsigned After, const Use &U) const {
  unsigned Last = U.At;
  for (const Op *O = U.In->Parent; O && begin(*O) > After;
       O = O->Parent->Parent)
    if (O->Kind != OpKind::If)
      Last = end(*O);
  return Last;
}

bool Timeline::isWrittenBetween(const Value *Root, const Op &From,
                                const Use &To) const {
  const ArrayRef<unsigned> All = writes(Root);
  const unsigned *First = upper_bound(All, end(From));
  return First != All.end() && *First <= reach(end(From), To);
}

bool Timeline::readsChange(const Effects &Of, const Op &From,
                           const Use &To) const {
  return any_of(Of.Reads, [&](const Value *Root) {
    return isWrittenBetween(Root, From, To);
  });
}

bool Timeline::diesAt(const Value *Root, const Block *B, unsigned Point) const {
  const ArrayRef<Use> All = uses(Root);
  while (true) {
    const Use *Later =
        partition_point(All, [&](const Use &U) { return U.At <= Point; });
    if (Later != All.end() && Later->At <= Yields.at(B))
      return false;
    if (B == definingBlock(Root))
      return true;
    if (!B->Parent || B->Parent->Kind != OpKind::If)
      return false;
    Point = end(*B->Parent);
    B = B->Parent->Parent;
  }
}

Timeline::Obstacle Timeline::obstacleToDelay(const Op &O, const Use &To) const {
  const Effects Own = effectsOf(O);
  if (readsChange(Own, O, To))
    return Obstacle::Input;
  if (Own.Protects != Protection::OwnPass)
    return Obstacle::Reliance;
  auto IsWritten = [&](Value *Param) { return isWrittenBetween(Param, O, To); };
  return mustCheck(O) && any_of(F.Body->Params, IsWritten) ? Obstacle::Failure
                                                           : Obstacle::None;
}

const Op *enclosingOp(const Block &B, const Timeline::Use &U) {
  const Op *O = U.User;
  for (const Block *In = U.In; In != &B; In = O->Parent)
    O = In->Parent;
  return O;
}

} // namespace arx
