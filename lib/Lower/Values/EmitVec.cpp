// Emits the operations on Vecs, as short loops over the stack.

#include "Lower/Emit.h"

namespace arx::loops {

Instr *newVecStorage(Frame &F) { return F.B.stack(F.U.M.MaxRank * IntBytes); }

static void setComponent(Builder &B, Instr *Data, InstrOrInt K,
                         Instr *Component) {
  B.store(word(B, Data, K), Component);
}

Vec makeVec(Frame &F, InstrRange Components) {
  const auto Length = static_cast<int64_t>(Components.size());
  Instr *Data = F.B.stack(Length * IntBytes);
  for (auto [K, Component] : enumerate(Components))
    setComponent(F.B, Data, K, Component);
  return {F.B.index(Length), Data};
}

void copyComponents(Frame &F, Instr *To, Vec From) {
  F.B.forLoop(0, From.Length, 1, [&](Instr *K) {
    setComponent(F.B, To, K, component(F, From, K));
  });
}

/// Folds a step over the positions of a Vec.
static Instr *foldOver(Builder &B, Instr *Length, InstrOrInt Initial,
                       function_ref<Instr *(Instr *, Instr *)> Step) {
  Instr *SoFar = B.variable(Initial);
  B.forLoop(0, Length, 1,
            [&](Instr *K) { B.set(SoFar, Step(B.get(SoFar), K)); });
  return B.get(SoFar);
}

Instr *product(Frame &F, Vec Shape) {
  return foldOver(F.B, Shape.Length, 1, [&](Instr *SoFar, Instr *K) {
    return F.B.mul(SoFar, component(F, Shape, K));
  });
}

Instr *ravel(Frame &F, Vec Index, Vec Shape) {
  return foldOver(F.B, Index.Length, 0, [&](Instr *SoFar, Instr *K) {
    Instr *Scaled = F.B.mul(SoFar, component(F, Shape, K));
    return F.B.add(Scaled, component(F, Index, K));
  });
}

static Vec unravel(Frame &F, Instr *Position, Vec Shape) {
  Builder &B = F.B;
  const Vec Index = {Shape.Length, newVecStorage(F)};
  foldOver(B, Shape.Length, Position, [&](Instr *Rest, Instr *Back) {
    Instr *K = B.sub(B.sub(Shape.Length, 1), Back);
    Instr *Extent = component(F, Shape, K);
    Instr *Quotient = B.variable(0);
    B.ifElse(B.le(Extent, Rest), [&] { B.set(Quotient, B.div(Rest, Extent)); });
    Instr *Carry = B.get(Quotient);
    setComponent(B, Index.Data, K, B.sub(Rest, B.mul(Carry, Extent)));
    return Carry;
  });
  return Index;
}

static Vec build(Frame &F, Instance &I, const Op &O) {
  const Vec Built = {valueOf(F, I, O.length()), newVecStorage(F)};
  F.B.forLoop(0, Built.Length, 1, [&](Instr *K) {
    I.bind(O.body().Params[0], K);
    emitOps(F, &I, O.body().Ops);
    setComponent(F.B, Built.Data, K, valueOf(F, I, O.body().result()));
  });
  return Built;
}

Vec concatenate(Frame &F, Vec Front, Vec Back) {
  const Vec Joined = {F.B.add(Front.Length, Back.Length), newVecStorage(F)};
  copyComponents(F, Joined.Data, Front);
  copyComponents(F, word(F.B, Joined.Data, Front.Length), Back);
  return Joined;
}

Binding emitVec(Frame &F, Instance &I, const Op &O) {
  switch (O.Kind) {
  case OpKind::VecMake:
    return makeVec(F, valuesOf(F, I, O.components()));
  case OpKind::VecBuild:
    return build(F, I, O);
  case OpKind::VecLength:
    return I.vec(O.vec()).Length;
  case OpKind::VecGet:
    return loadAt(F, I, {I.vec(O.vec()).Data}, spreadOf(F, I, O.position()));
  case OpKind::VecConcat:
    return concatenate(F, I.vec(O.lhs()), I.vec(O.rhs()));
  case OpKind::VecSlice:
    return Vec{valueOf(F, I, O.length()),
               word(F.B, I.vec(O.vec()).Data, valueOf(F, I, O.start()))};
  case OpKind::VecProduct:
    return product(F, I.vec(O.shape()));
  case OpKind::Ravel:
    return ravel(F, I.vec(O.vec()), I.vec(O.shape()));
  case OpKind::Unravel:
    return unravel(F, valueOf(F, I, O.position()), I.vec(O.shape()));
#define ARX_VEC_OP(...)
#include "Core/OtherOps.def"
    break;
  }
  llvm_unreachable("not an operation on Vecs");
}

} // namespace arx::loops
