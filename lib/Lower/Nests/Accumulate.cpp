// Combines the terms of a reduction, and keeps long sums of floats accurate.

#include "Lower/Nests/Nests.h"
#include "Support/Transformation.h"

namespace arx::loops {

static Transformation FusedProducts("fuse-product-with-sum");
static Transformation SettledSums("settle-long-sum");

Instrs combine(Frame &F, const Instance &I, const Op &Reduce, InstrRange Xs,
               InstrRange Ys) {
  const arx::Block &Combine = Reduce.combine();
  Instance Pair = Instance::inside(I);
  Pair.bindAll(Combine.Params, concat<Instr *const>(Xs, Ys));
  emitOps(F, &Pair, Combine.Ops);
  return valuesOf(F, Pair, Combine.Results);
}

void accumulate(Frame &F, const Instance &I, const Accumulation &Sums,
                InstrRange Totals, Instr *Mask) {
  Builder &B = F.B;
  const Instrs Old = getAll(B, Totals);
  Instance Wide = Instance::inside(I);
  Wide.Lanes = Totals[0]->Ty.Lanes;
  Wide.Mask = Mask ? Mask : I.Mask;
  Instrs New = combine(F, Wide, *Sums.Reduce, Old, valuesOf(F, I, Sums.Terms));
  for (auto [K, Total] : enumerate(Totals)) {
    if (const Op *Product = Sums.Totals[K].Product) {
      ++FusedProducts;
      Instrs Operands = valuesOf(F, I, Product->Operands);
      Operands.push_back(Old[K]);
      New[K] = computeIn(B, Wide.Mask, I.MayBeEmpty, {.Kind = OpKind::MulAdd},
                         Total->Ty.Element, Operands);
    }
    B.set(Total, Mask ? B.pick(Mask, New[K], Old[K]) : New[K]);
  }
}

void accumulateChunks(Frame &F, const Instance &I, const Op &Reduce,
                      InstrRange Totals, Instr *Chunks,
                      function_ref<Instr *(const Value *, Instr *)> Load) {
  Builder &B = F.B;
  B.forLoop(0, Chunks, 1, [&](Instr *Chunk) {
    Instrs Old;
    Instrs New;
    for (auto [V, Total] : zip(Reduce.Results, Totals)) {
      Old.push_back(B.get(Total));
      New.push_back(Load(V, Chunk));
    }
    if (Old[0]->Ty != New[0]->Ty)
      return B.set(Totals[0], B.add(Old[0], B.cast(Scalar::F64, New[0])));
    setAll(B, Totals, combine(F, I, Reduce, Old, New));
  });
}

/// Looks at the bits, since comparing a NaN raises an exception.
static Instr *isFinite(Builder &B, Instr *X) {
  const Scalar Bits = isSingle(X->Ty.Element) ? Scalar::I32 : Scalar::I64;
  Instr *Exponent =
      B.constant(Type::number(Bits),
                 B.real(X->Ty, std::numeric_limits<double>::infinity())->Bits);
  return B.lt(B.binary(OpKind::And,
                       B.compute({.Kind = OpKind::Bitcast}, Bits, X), Exponent),
              Exponent);
}

std::pair<Instr *, Instr *> settle(Builder &B, Instr *Settled, Instr *Recent) {
  ++SettledSums;
  Instr *Sum = B.add(Settled, Recent);
  // An infinite sum has lost nothing, though the formula would give NaN.
  Instr *Finite =
      B.fill(isFinite(B, Sum), Sum, std::numeric_limits<double>::quiet_NaN());
  Instr *Lost = B.sub(Recent, B.sub(Finite, Settled));
  return {Sum, B.pick(isFinite(B, Lost), Lost, B.real(Sum->Ty, -0.0))};
}

} // namespace arx::loops
