// Emits arithmetic and run-time tests, on scalars and in lanes.

#include "LoopIR/Passes.h"
#include "Lower/Emit.h"

namespace arx::loops {

static Instr *shapeFits(Frame &F, const Instance &I, ValueRange Axes) {
  Builder &B = F.B;
  Instr *Product = B.variable(1);
  Instr *Fits = B.variable(B.boolean(true));
  auto Include = [&](Instr *Extent) {
    Instr *Factors[] = {B.get(Product), B.max(Extent, 1)};
    Instr *NoWrap = B.compute({.Kind = OpKind::Fits, .Tested = OpKind::Mul},
                              Scalar::Bool, Factors);
    Instr *Next = B.product(Factors);
    B.set(Fits, B.both(B.get(Fits), B.both(NoWrap, B.le(Next, MaxElements))));
    B.set(Product, Next);
  };
  if (isVecAxes(Axes))
    B.forLoop(0, I.vec(Axes.front()).Length, 1,
              [&](Instr *K) { Include(component(F, I.vec(Axes.front()), K)); });
  else
    for_each(valuesOf(F, I, Axes), Include);
  return B.get(Fits);
}

/// The result as a pattern, if its operands allow.
static std::optional<Spread> asPattern(Builder &B, OpKind Kind, Scalar Result,
                                       SmallVector<Spread, 3> Operands) {
  if (none_of(Operands, [](const Spread &X) { return X.isPattern(); }))
    return std::nullopt;
  for (Spread &X : drop_begin(Operands, Kind == OpKind::Pick))
    if (X.isUniform())
      X.Base = B.cast(Scalar::I64, X.Base);
  std::optional<Spread> Pattern = followPattern(B, Kind, Operands);
  if (Pattern && Pattern->isUniform())
    return B.cast(Result, Pattern->Base);
  return Pattern;
}

static Spread withinRun(Frame &F, const Instance &I, const Op &O,
                        Outcomes::mapped_type Settled) {
  const Scalar S = O.result()->Ty.Element;
  if (Value **Passed = std::get_if<Value *>(&Settled))
    return spreadOf(F, I, *Passed);
  Instr *Outcome = get<Instr *>(Settled);
  if (O.Kind != OpKind::Rem)
    return F.B.cast(S, Outcome);
  if (std::optional<Spread> Rest =
          asPattern(F.B, OpKind::Sub, S, {spreadOf(F, I, O.lhs()), Outcome}))
    return *Rest;
  return F.B.sub(valueOf(F, I, O.lhs()), F.B.cast(S, Outcome));
}

static Spread arithmetic(Frame &F, const Instance &I, const Op &O) {
  Builder &B = F.B;
  const Scalar S = O.result()->Ty.Element;
  if (I.Settled)
    if (auto It = I.Settled->find(&O); It != I.Settled->end())
      return withinRun(F, I, O, It->second);
  if (I.Lanes > 1 && followsIndexArithmetic(O)) {
    SmallVector<Spread, 3> Operands;
    for (const Value *V : O.Operands)
      Operands.push_back(spreadOf(F, I, V));
    if (std::optional<Spread> Pattern = asPattern(B, O.Kind, S, Operands))
      return *Pattern;
  }

  Instr *X =
      computeIn(B, I.Mask, I.MayBeEmpty, O, S, valuesOf(F, I, O.Operands));
  // A target that merged it into each of its uses could round each its own way.
  const bool IsFirm =
      isFloat(S) && F.Plan.Source.Once.contains(O) && isBasicArithmetic(O.Kind);
  return IsFirm ? B.fill(B.boolean(true), X, 0) : X;
}

Binding emitScalar(Frame &F, const Instance &I, const Op &O) {
  if (O.Kind == OpKind::ShapeFits)
    return shapeFits(F, I, O.axes());
  if (O.result()->Ty.isScalar())
    return arithmetic(F, I, O);
  Instr *Condition = valueOf(F, I, O.condition());
  const Vec X = I.vec(O.ifTrue());
  const Vec Y = I.vec(O.ifFalse());
  return Vec{F.B.pick(Condition, X.Length, Y.Length),
             F.B.pick(Condition, X.Data, Y.Data)};
}

static Instr *firstLane(Builder &B, Instr *Mask) {
  Instr *First = B.variable(0);
  const unsigned Lanes = Mask->Ty.Lanes;
  B.forLoop(0, Lanes, 1, [&](Instr *Back) {
    Instr *Lane = B.sub(Lanes - 1, Back);
    B.set(First, B.pick(B.extract(Mask, Lane), Lane, B.get(First)));
  });
  return B.get(First);
}

void emitAssert(Frame &F, Instance &I, const Op &O) {
  const bool IsCheck =
      O.How == Mode::Check || (O.How == Mode::Require && F.S.TestsRequires);
  if (!IsCheck &&
      !(F.U.M.Audit && (O.How == Mode::Proved || O.How == Mode::Require)))
    return;
  Builder &B = F.B;
  Instr *Fails = B.both(I.Mask, B.complement(valueOf(F, I, O.condition())));
  B.ifElse(B.anyLane(Fails), [&] {
    Instr *Lane = firstLane(B, Fails);
    Instrs Shown;
    for (const Value *V : O.shown()) {
      if (V->Ty.isScalar()) {
        Shown.push_back(B.extract(valueOf(F, I, V), Lane));
        continue;
      }
      Shown.push_back(B.stack(objectSize(F.U.M, V->Ty, {})));
      writeObject(F, Shown.back(), I[V], {});
    }
    B.fail(IsCheck ? O.What : auditClaim(F.U.M, *O.What, O.Where), Shown);
  });
}

} // namespace arx::loops
