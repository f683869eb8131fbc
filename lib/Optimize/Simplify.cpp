// Simplifies by what is known at each point: the ranges of loops, the branches
// taken and the tests passed. Of what was only proved or assumed it uses just
// the equalities between sizes, and then drops it.

#include "Core/Timeline.h"
#include "Optimize/IndexArithmetic.h"
#include "Optimize/Naming.h"
#include "Optimize/Passes.h"
#include "Optimize/Work.h"
#include "Support/Transformation.h"
#include "llvm/Support/SaveAndRestore.h"

using namespace llvm;

namespace arx::opt {

static Transformation Speculated("speculate-branch");

static bool isKeptForTargets(const Op &Assert) {
  return Assert.How == Mode::Proved && (Assert.What->Why == Purpose::Result ||
                                        Assert.What->Why == Purpose::Absurd);
}

/// Whether the prover learns from an Assert what it could not find itself.
static bool isHint(const Op &Assert) {
  return Assert.How == Mode::Assume || Assert.What->Why == Purpose::Invariant ||
         Assert.What->Why == Purpose::UserProof;
}

/// Visits the parts of a condition that are joined by `&&`, in order.
static void forEachConjunct(Value *V, function_ref<void(Value *)> Visit,
                            unsigned Depth = 32) {
  const Op *If = V->definedBy(OpKind::If);
  if (Depth > 0 && V->definedBy(OpKind::And)) {
    forEachConjunct(V->Def->Operands[0], Visit, Depth - 1);
    forEachConjunct(V->Def->Operands[1], Visit, Depth / 2);
  } else if (Depth > 0 && If && isInt(If->Blocks[1]->Results[V->Index], 0)) {
    forEachConjunct(If->Operands[0], Visit, Depth - 1);
    forEachConjunct(If->Blocks[0]->Results[V->Index], Visit, Depth / 2);
  } else {
    Visit(V);
  }
}

namespace {

class Simplifier : public Cloner {
public:
  Simplifier(Builder &B, const Function &F) : Cloner(B), Times(F) {
    walk(*F.Body, [&](Op &O) {
      if (O.Kind == OpKind::Assert && isKeptAsStated(O))
        forEachConjunct(O.Operands[0], [&](Value *V) { Stated.insert(V); });
    });
  }

  using Cloner::operator[];
  Value *operator[](Value *V) const override {
    return leaderOf(Cloner::operator[](V));
  }

  Values inlineBlock(const Block &Source, ValueRange Arguments) override {
    const Facts::Scope FactScope(Known);
    const ScopedHashTableScope<Value *, Value *> LeaderScope(Leaders);
    const SaveAndRestore WasInLoop(InLoop);
    const bool Opens = Open.insert(B.current()).second;
    if (Source.Parent)
      enter(*Source.Parent, Source, Arguments);
    Values Results = Cloner::inlineBlock(Source, Arguments);
    if (Opens)
      Open.erase(B.current());
    return Results;
  }

private:
  /// Whether an Assert stays even where its condition is known. A test that
  /// protects distant code cannot leave that to one that does not.
  bool isKeptAsStated(const Op &O) const {
    return O.How == Mode::Require || isKeptForTargets(O) ||
           (isTest(O) && O.Protects != Protection::OwnPass) ||
           (O.How == Mode::Proved && B.module().Audit) ||
           (isHint(O) && B.module().KeepsHints);
  }

  void enter(const Op &O, const Block &Source, ValueRange Arguments) {
    if (O.Kind == OpKind::If) {
      Known.assume((*this)[O.Operands[0]], &Source == O.Blocks[0]);
    } else if (O.Kind == OpKind::For) {
      InLoop = true;
      Known.assumeIndex(Arguments[0], (*this)[O.Operands[0]],
                        (*this)[O.Operands[1]]);
    } else if (O.Kind != OpKind::Loop) {
      InLoop = true;
      if (&Source == &O.body() && !isVecAxes(Arguments))
        for (auto [Index, Extent] : zip(Arguments, O.Operands))
          Known.assumeIndex(Index, B.index(0), (*this)[Extent]);
    }
  }

  Value *leaderOf(Value *V) const {
    while (Value *Leader = Leaders.lookup(V))
      V = Leader;
    return V;
  }

  bool isInScope(const Value *V) const {
    return V->isConstant() || !V->Def || Open.contains(V->Def->Parent);
  }

  /// Prefers a constant, and otherwise the older value.
  void unify(Value *X, Value *Y) {
    X = leaderOf(X);
    Y = leaderOf(Y);
    if (Y->isConstant() || (!X->isConstant() && Y->Id < X->Id))
      std::swap(X, Y);
    if (X != Y && !Y->isConstant() && isInScope(X))
      Leaders.insert(Y, X);
  }

  /// The Vec of which `Component` is element `K`, if it has `Length` of them.
  Value *vecWalked(const Value *Component, const Value *K, Value *Length) {
    const Op *Get = Component->definedBy(OpKind::VecGet);
    if (!Get || Get->Operands[1] != K || !isInScope(Get->Operands[0]))
      return nullptr;
    Value *V = Get->Operands[0];
    return leaderOf(B.vecLength(V)) == leaderOf(Length) ? V : nullptr;
  }

  void learnEquality(Value *Condition) {
    if (const Op *Eq = Condition->definedBy(OpKind::Eq);
        Eq && Eq->Operands[0]->Ty == Type::index())
      unify(Eq->Operands[0], Eq->Operands[1]);
    const Op *All = Condition->definedBy(OpKind::Reduce);
    if (!All || combinerOf(*All) != OpKind::And || outerAxes(*All).size() != 1)
      return;
    if (const Op *Eq = All->body().Results[0]->definedBy(OpKind::Eq)) {
      const Value *K = All->body().Params[0];
      Value *X = vecWalked(Eq->Operands[0], K, All->Operands[0]);
      Value *Y = vecWalked(Eq->Operands[1], K, All->Operands[0]);
      if (X && Y)
        unify(X, Y);
    }
  }

  void assertion(const Op &O) {
    Value *Condition = (*this)[O.Operands[0]];
    if (isKeptAsStated(O) ||
        (O.How == Mode::Check && Known.decide(Condition) != true))
      cloneOp(O);
    if (O.How == Mode::Require || O.How == Mode::Check)
      Known.assume(Condition);
    // A result's relation is about the value that is returned, as it stands.
    if (!isKeptForTargets(O))
      forEachConjunct(Condition, [&](Value *V) { learnEquality(V); });
  }

  /// A branch around one of these is most likely there to keep it from raising
  /// a floating-point exception.
  static bool hasDomain(const Op &O) {
    return isFloat(O.result()->Ty.Element) &&
           ((O.Kind == OpKind::Div && !O.Operands[1]->isConstant()) ||
            (O.Kind == OpKind::Math && O.Fn == MathFn::Sqrt));
  }

  static bool isCheapToSpeculate(const Block &Arm) {
    constexpr size_t MaxOps = 12;
    return Arm.Ops.size() <= MaxOps &&
           all_of(Arm.Ops,
                  [](Op *O) {
                    return isTotal(*O) && !isCostly(*O) && !hasDomain(*O);
                  }) &&
           none_of(Arm.Results, [](Value *V) { return V->Ty.isArray(); });
  }

  /// Runs an arm whichever way its branch goes.
  Values speculate(const Block &Arm) {
    for (Op *O : Arm.Ops)
      O->Exact = false;
    return Cloner(B).inlineBlock(Arm, {});
  }

  Values branch(const Op &O) {
    Value *Condition = (*this)[O.Operands[0]];
    if (const std::optional<bool> Holds = Known.decide(Condition)) {
      const Block &Taken = *O.Blocks[*Holds ? 0 : 1];
      return passByValue(B, Taken, inlineBlock(Taken, {}));
    }
    Block *Then = cloneBlock(*O.Blocks[0]);
    Block *Else = cloneBlock(*O.Blocks[1]);
    if (!InLoop || !isCheapToSpeculate(*Then) || !isCheapToSpeculate(*Else))
      return B.create(O, Condition, typesOf(O.Results), {Then, Else});
    ++Speculated;
    Values Results = speculate(*Then);
    const Values Others = speculate(*Else);
    for (auto [V, Other] : zip(Results, Others))
      V = B.pick(Condition, V, Other);
    return Results;
  }

  Value *literalElement(const Op &Select) {
    const Op *Literal = Select.Operands[0]->definedBy(OpKind::Literal);
    if (!Literal || Times.isWritten(Literal->result()))
      return nullptr;
    const Value *K = (*this)[Select.Operands[1]];
    return K->isConstant() && K->Bits < Literal->Operands.size()
               ? (*this)[Literal->Operands[K->Bits]]
               : nullptr;
  }

  Value *scalar(const Op &O) {
    if (O.Kind == OpKind::Pick)
      if (const std::optional<bool> Holds =
              Known.decide((*this)[O.Operands[0]]))
        return (*this)[O.Operands[*Holds ? 1 : 2]];
    Value *V = cloneOp(O).front();
    if (V->Ty.isScalar() && isInteger(V->Ty.Element))
      return simplifyInteger(B, Known, V);
    if (V->Ty == Type::boolean() && !Stated.contains(O.result()))
      if (const std::optional<bool> Holds = Known.decide(V))
        return B.boolean(*Holds);
    return V;
  }

  Values transform(const Op &O) {
    switch (O.Kind) {
    case OpKind::Assert:
      assertion(O);
      return {};
    case OpKind::Measure:
      return B.module().KeepsHints ? cloneOp(O) : Values();
    case OpKind::If:
      return branch(O);
    case OpKind::Select:
      if (Value *Element = literalElement(O))
        return {Element};
      return cloneOp(O);
    default:
      return isPure(O.Kind) ? Values{scalar(O)} : cloneOp(O);
    }
  }

  Values visit(const Op &O) override {
    const SaveAndRestore Place(B.Where, O.Where);
    return named(transform(O), O.Results);
  }

  Timeline Times;
  Facts Known;
  /// The value that stands for another, known to be equal to it.
  ScopedHashTable<Value *, Value *> Leaders;
  /// The conditions that are kept as they were written.
  DenseSet<const Value *> Stated;
  SmallPtrSet<const Block *, 8> Open;
  /// Whether this may run in vector lanes, where a branch is costly.
  bool InLoop = false;
};

} // namespace

bool simplify(PassContext &C, Function &F) {
  return rebuildWith<Simplifier>(C.M, F, F);
}

} // namespace arx::opt
