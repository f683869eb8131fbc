// Looks up the values of instances, and sends each operation to its emitter.

#include "Lower/Nests/Nests.h"

namespace arx::loops {

Instance Instance::inside(const Instance &Outer) {
  Instance I;
  static_cast<Situation &>(I) = Outer;
  I.Parent = &Outer;
  return I;
}

const Binding &Instance::operator[](const Value *V) const {
  for (const Instance *I = this; I; I = I->Parent)
    if (auto It = I->Own.find(V); It != I->Own.end())
      return It->second;
  llvm::reportFatalInternalError("arrextract used a value outside its loop");
}

Binding lookup(Frame &F, const Instance &I, const Value *V) {
  if (!V->isConstant())
    return I[V];
  return Spread(
      F.B.constant(Type::number(V->Ty.Element), static_cast<int64_t>(V->Bits)));
}

static void emitOp(Frame &F, Tile T, const Op &O) {
  auto InEach = [&](void (*Emit)(Frame &, Instance &, const Op &)) {
    for (Instance *I : T)
      Emit(F, *I, O);
  };
  auto Define = [&](auto Emit) {
    for (Instance *I : T)
      I->bind(O.result(), Emit(F, *I, O));
  };
  switch (O.Kind) {
#define ARX_SCALAR_OP(KIND, ...) case OpKind::KIND:
#define ARX_OP(...)
#include "Core/Ops.def"
    return Define(emitScalar);
#define ARX_VEC_OP(KIND, ...) case OpKind::KIND:
#define ARX_OP(...)
#include "Core/Ops.def"
    return Define(emitVec);
  case OpKind::Extent:
    for (Instance *I : T)
      I->bind(O.result(), I->array(O.array()).Extents[O.Axis]);
    return;
  case OpKind::Shape:
    for (Instance *I : T)
      I->bind(O.result(), shapeOf(F, I->array(O.array())));
    return;
  case OpKind::Select:
    return emitSelect(F, T, O);
  case OpKind::SubArray:
    return Define(emitSubArray);
  case OpKind::Imap:
    return F.Plan.Places.isInWindow(O) ? void() : Define(emitImap);
  case OpKind::Literal:
    return Define(emitLiteral);
  case OpKind::Reduce:
    return emitReduce(F, T, O);
  case OpKind::Store:
    return InEach(emitStore);
  case OpKind::Assign:
    return InEach(emitAssign);
  case OpKind::If:
    return forEachGroup(F, T, O.condition(), [&](Tile G) { emitIf(F, G, O); });
  case OpKind::For:
    return forEachGroup(F, T, {O.low(), O.high()},
                        [&](Tile G) { emitFor(F, G, O); });
  case OpKind::Loop:
    return emitLoop(F, T, O);
  case OpKind::Call:
    return InEach(emitCall);
  case OpKind::Assert:
    return InEach(emitAssert);
  case OpKind::Measure:
  case OpKind::Rewrite:
    return;
  }
}

void emitOps(Frame &F, Tile T, OpRange Ops) {
  for (const Op *O : Ops) {
    if (O->Where)
      F.B.Where = O->Where;
    emitOp(F, T, *O);
  }
}

/// Frees, on this path, what the blocks around it hold that is dead after `O`.
static void freeOuter(Frame &F, const Op &O, ArrayRef<Buffer *> Outer,
                      SmallPtrSetImpl<Buffer *> &Freed) {
  Builder &B = F.B;
  for (Buffer *Room : Outer) {
    if (!Room->Holds || !F.Plan.Lives->diesAfter(Room->Holds, O) ||
        !Freed.insert(Room).second)
      continue;
    // A small one is better kept for the next round.
    B.ifElse(B.isInLoop() ? B.lt(F.Plan.Limits.KeptBytes, B.get(Room->Capacity))
                          : B.boolean(true),
             [&] { makeEmpty(F, *Room); });
  }
}

void emitBlock(Frame &F, Tile T, OpRange Ops) {
  if (T.size() > 1 || T[0]->Lanes > 1)
    return emitOps(F, T, Ops);
  Instance &I = *T[0];
  const size_t Outer = F.Live.size();
  SmallSetVector<Buffer *, 8> Retired;
  SmallPtrSet<Buffer *, 4> Freed;
  for (const Op *O : Ops) {
    emitOps(F, &I, O);
    for (const auto &Known : F.Plan.Source.Learnt.lookup(O)) {
      Array A = I.array(Known.Array);
      A.Extents[Known.Axis] = valueOf(F, I, Known.Extent);
      I.bind(Known.Array, A);
    }
    if (F.Plan.Places.isInWindow(*O))
      continue;
    for (const Value *Result : O->Results)
      if (Result->Ty.isArray() && I.array(Result).Owner)
        I.array(Result).Owner->Holds = Result;
    for (Buffer *Room : to_vector<8>(drop_begin(F.Live, Outer)))
      if (!Room->Holds || !F.Plan.Lives->isUsedAfter(Room->Holds, *O)) {
        erase(F.Live, Room);
        Retired.insert(Room);
        retire(F, *Room);
      }
    if (any_of(O->Results, [](const Value *V) { return V->Ty.isArray(); }))
      freeOuter(F, *O, ArrayRef(F.Live).take_front(Outer), Freed);
  }
  // What is kept for the next round belongs to the operation around the block.
  for (Buffer *Room : Retired)
    if (Room->Pointer && !is_contained(F.Live, Room)) {
      erase(F.Idle, Room);
      F.Live.push_back(Room);
    }
}

} // namespace arx::loops
