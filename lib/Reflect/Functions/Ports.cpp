// Moves values between ports and objects, and learns how ports are used.

#include "Reflect/Functions/Ports.h"

namespace arx::reflection {

Object &leafAt(Context &Cx, Object &Argument, const Port &At) {
  Object *O = &Argument;
  for (const unsigned Step : At.Path) {
    if (Step == Port::Through && !O->Held.P)
      O->Held = &Cx.S.create(O->Ty->getPointeeType()).Self;
    O = Step == Port::Through ? O->Held.P->Of : O->Parts[Step];
  }
  return *O;
}

const Place *placeAt(Context &Cx, const Place *Argument,
                     ArrayRef<unsigned> Path) {
  for (const unsigned Step : Path)
    Argument =
        Step == Port::Through ? follow(Cx, Argument) : part(Cx, Argument, Step);
  return Argument;
}

void receive(Context &Cx, Object &Leaf, const Port &At, ValueRange &All) {
  const ValueRange Own = All.take_front(At.width());
  All = All.drop_front(At.width());
  if (At.isSpread())
    Cx.S.set(Leaf, Cx.B.vecMake(Own));
  else if (At.Is == Port::Kind::Cell)
    Leaf.Home = Cx.S.whole(Own[0]);
  else if (Leaf.Kind == Form::Pointer)
    Cx.S.set(Leaf, Cx.S.whole(Own[0]));
  else
    Cx.S.set(Leaf, Own[0]);
}

void send(Context &Cx, const Place *P, const Port &At, Values &All) {
  if (At.Is == Port::Kind::Array) {
    Value *Array = arrayIn(Cx, P);
    if (!Cx.B.Failed)
      All.push_back(Cx.B.subArray(Array, {}, At.Ty.Rank));
    return;
  }
  Value *V = isUnset(*P) ? Cx.S.valueOf(*P->Of, {}) : load(Cx, P);
  if (!At.isSpread())
    return All.push_back(V);
  for (int K = 0; K < At.Length && !Cx.B.Failed; ++K)
    All.push_back(Cx.B.vecGet(V, Cx.B.index(K)));
}

void learn(Context &Cx, size_t Position, Habit H) {
  Cx.B.Failed |= Cx.P.learn(*Cx.Outermost->Of, Position, H);
}

std::optional<size_t> portOf(Context &Cx, Value *Array) {
  const Value *Root = rootOf(Array);
  if (Root->Owner != Cx.Defining->Target->Body)
    return std::nullopt;
  return count_if(Cx.Defining->Params,
                  [&](const Port &At) { return At.First <= Root->Index; }) -
         1;
}

void checkAssignedParameter(Context &Cx, Object &Leaf) {
  if (Leaf.Serial >= Cx.Outermost->First)
    return;
  const size_t Position =
      llvm::find(Cx.ParameterLeaves, &Leaf) - Cx.ParameterLeaves.begin();
  if (Position == Cx.ParameterLeaves.size() ||
      !Cx.Defining->Params[Position].ByReference)
    return;
  const Port &At = Cx.Defining->Params[Position];
  if (!At.Assignable)
    return refuse(Cx, "an assignment to '" + At.Name + "', which is const",
                  "take it by a reference that is not const");
  if (Leaf.Kind == Form::Pointer)
    return refuse(
        Cx, "an assignment to '" + At.Name + "', which the caller would see",
        "return the new value");
  learn(Cx, Position, Habit::Assigned);
}

} // namespace arx::reflection
