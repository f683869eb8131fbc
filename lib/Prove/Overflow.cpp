// Makes sure that no proof rests on arithmetic that wraps.
//
// That an operation fits is shown from the facts before it, which may take
// earlier operations, and earlier passes of this one, to be exact. That is not
// circular: at the first operation in a run to wrap, those facts are all true.

#include "Analysis/Index/Ranges.h"
#include "Core/Text/Describe.h"
#include "Prove/Steps.h"

namespace arx::proof {

/// A test that `O` does not wrap: its condition, and then the Assert.
static std::array<Op *, 2> makeCheck(Module &Into, const Op &O, Mode How) {
  Attributes Test{.Kind = OpKind::Fits, .Where = O.Where, .Tested = O.Kind};
  Values Operands = O.Operands;
  Value *Zero = Into.constant(O.result()->Ty.Element, 0);
  if (O.Kind == OpKind::Neg) {
    Test.Tested = OpKind::Sub;
    Operands.insert(Operands.begin(), Zero);
  } else if (O.Kind == OpKind::Reduce) {
    Test = {.Kind = OpKind::Le, .Where = O.Where};
    Operands = {Zero, O.result()};
  }
  Op *Condition = Into.newOp(Test, Operands, Type::boolean());
  const Claim *What =
      Into.save(Claim{.Why = Purpose::Undefined,
                      .Failure = "signed arithmetic may overflow",
                      .Statement = "signed arithmetic fits"});
  Op *Assert =
      Into.newOp({.Kind = OpKind::Assert, .Where = O.Where, .What = What},
                 Condition->result(), {});
  Condition->Parent = Assert->Parent = O.Parent;
  makeRunTimeTest(Into, *Assert, How);
  return {Condition, Assert};
}

/// A sum is tested afterwards, and anything else before.
static void insertChecks(Module &Into, Block &B, const DenseSet<Op *> &Unsafe,
                         Mode How) {
  for (Op *O : std::exchange(B.Ops, {})) {
    if (O->Kind == OpKind::Reduce)
      B.Ops.push_back(O);
    if (Unsafe.contains(O))
      append_range(B.Ops, makeCheck(Into, *O, How));
    if (O->Kind != OpKind::Reduce)
      B.Ops.push_back(O);
    for (Block *Inner : O->Blocks)
      insertChecks(Into, *Inner, Unsafe, How);
  }
}

/// Shows that the operations which the proofs take as exact fit, and returns
/// those that need a check instead.
static DenseSet<Op *> settleFits(Engine &E, Model &M) {
  DenseMap<const Premise *, SmallVector<std::pair<const Checkpoint *, Term>, 2>>
      TestsOf;
  // Usually no invariant was shown with a premise that could cost a check.
  if (any_of(M.Checkpoints, [](const Checkpoint &C) {
        return any_of(C.Used, [](const Premise *P) { return P->MustFit; });
      }))
    for (const Checkpoint &C : M.Checkpoints)
      for (const Checkpoint::Test &T : C.Tests)
        TestsOf[T.Guess].emplace_back(&C, T.Goal);

  DenseSet<Op *> Unsafe;
  auto Settle = [&](const Obligation &Fit) {
    if (Fit.Presumes && !Fit.Presumes->Alive)
      return;
    if (!useProof(decide(E, Fit.At, Fit.Goal, effortToAvoidCheck(Fit))))
      Unsafe.insert(Fit.Of);
    Fit.Of->Exact = Fit.Of->Kind != OpKind::Reduce;
  };
  DenseMap<const Premise *, const Obligation *> FitOf;
  for (const Obligation &Fit : M.Fits)
    if (Fit.OnlyFor)
      FitOf[Fit.OnlyFor] = &Fit;
    else
      Settle(Fit);

  DenseSet<const Premise *> Done;
  // A premise mostly rests on earlier ones.
  for (bool Changed = true; std::exchange(Changed, false);)
    for (const Premise &P : reverse(M.AllPremises)) {
      if (!P.Needed || !Done.insert(&P).second)
        continue;
      Changed = true;
      if (P.MustFit)
        Settle(*FitOf.at(&P));
      // Guesses were shown together. Showing one alone tells what it needs.
      for (const auto &[C, Goal] : TestsOf.lookup(&P))
        if (!useProof(
                decide(E, C->At, implies(C->Assuming, Goal), Effort::Brief)))
          markNeeded(C->Used);
    }
  return Unsafe;
}

/// A check for undefined behaviour may go with a block whose result is not
/// used, but not if a proof outside the block may rest on it.
static void keepRememberedChecks(Module &Into, const Model &M) {
  std::vector<const Block *> Blocks = M.Remembered;
  for (const LoopModel &L : M.Loops)
    if (L.Of->Kind == OpKind::Loop ||
        any_of(L.Guesses,
               [](const Checkpoint::Test &T) { return T.Guess->Needed; }))
      Blocks.push_back(&L.Of->body());
  for (const Block *B : Blocks)
    for (Op *O : B->Ops)
      if (isAssert(*O, Mode::Check) && O->What->Why == Purpose::Undefined) {
        Claim Kept = *O->What;
        Kept.Why = Purpose::Other;
        O->What = Into.save(Kept);
      }
}

/// For -ftrapv. The order in which a reduction combines is not the program's.
static void addUnchecked(const Block &B, const Ranges &Known,
                         DenseSet<Op *> &Found) {
  for (Op *O : B.Ops) {
    if (!O->Exact && Known.mayOverflow(*O))
      Found.insert(O);
    for (const Block *Inner : O->Blocks)
      if (O->Kind != OpKind::Reduce || Inner == &O->body())
        addUnchecked(*Inner, Known, Found);
  }
}

DenseSet<Op *> settleOverflow(Engine &E, Module &Into, Model &M) {
  for (const Obligation &Cast : M.Casts)
    Cast.Of->Exact =
        useProof(decide(E, Cast.At, Cast.Goal, Effort::Brief, Trust::Free));
  DenseSet<Op *> Unsafe = settleFits(E, M);
  if (Into.SignedOverflow == Module::Overflow::Traps)
    addUnchecked(*M.Of->Body, Ranges(), Unsafe);
  if (!Unsafe.empty())
    insertChecks(Into, *M.Of->Body, Unsafe, Mode::Check);
  if (Into.Audit) {
    DenseSet<Op *> Safe;
    for (const Obligation &Fit : M.Fits)
      if (Fit.Of->Exact && !Unsafe.contains(Fit.Of))
        Safe.insert(Fit.Of);
    insertChecks(Into, *M.Of->Body, Safe, Mode::Proved);
  }
  keepRememberedChecks(Into, M);
  return Unsafe;
}

} // namespace arx::proof
