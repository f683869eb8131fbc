// Where in a function each array is read and written.

#include "Core/Timeline.h"

using namespace llvm;

namespace arx {

Timeline::Timeline(const Function &F) : F(F) {
  number(*F.Body);
  SmallVector<std::pair<const Value *, SmallVector<unsigned, 2>>, 4> Shared;
  for (const Value *Param : F.Body->Params) {
    SmallVector<unsigned, 2> All;
    for (const Value *Other : F.Body->Params)
      if (Param->Ty.isArray() && mayOverlap(F, Param, Other))
        append_range(All, writes(Other));
    sort(All);
    Shared.emplace_back(Param, std::move(All));
  }
  for (auto &[Param, All] : Shared)
    Writes[Param] = std::move(All);
}

void Timeline::number(const Block &B) {
  auto Record = [&](const Op *User, ValueRange Vs, unsigned At) {
    for (Value *V : Vs)
      if (V->Ty.isArray())
        Uses[rootOf(V)].push_back({User, &B, At});
  };
  for (const Op *O : B.Ops) {
    const unsigned At = Next++;
    if (O->Kind != OpKind::Extent && O->Kind != OpKind::Shape)
      Record(O, O->Operands, At);
    if (O->Kind == OpKind::Store || O->Kind == OpKind::Assign)
      Writes[rootOf(O->Operands[0])].push_back(At);
    if (O->Kind == OpKind::Call)
      for (auto [Argument, Param] : zip(O->Operands, O->Callee->Params))
        if (Param.Writable)
          Writes[rootOf(Argument)].push_back(At);
    for (const Block *Inner : O->Blocks)
      number(*Inner);
    Spans[O] = {At, Next - 1};
  }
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

bool Timeline::isParamWrittenBetween(const Op &From, const Use &To) const {
  return any_of(F.Body->Params, [&](const Value *Param) {
    return isWrittenBetween(Param, From, To);
  });
}

Timeline::Obstacle Timeline::obstacleToDelay(const Op &O, const Use &To) const {
  const Effects Own = effectsOf(O);
  if (readsChange(Own, O, To))
    return Obstacle::Input;
  if (Own.Protects != Protection::OwnPass)
    return Obstacle::Reliance;
  return mustCheck(O) && isParamWrittenBetween(O, To) ? Obstacle::Failure
                                                      : Obstacle::None;
}

const Op *enclosingOp(const Block &B, const Timeline::Use &U) {
  const Op *O = U.User;
  for (const Block *In = U.In; In != &B; In = O->Parent)
    O = In->Parent;
  return O;
}

} // namespace arx
