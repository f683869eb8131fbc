// Simplifies by what is known at each point: the ranges of loops, the branches
// taken and the tests passed. Of what was only proved or assumed it uses just
// the equalities between sizes, and then drops it.

#include "Analysis/Cost.h"
#include "Optimize/Rebuilder.h"
#include "Optimize/Simplify/IndexArithmetic.h"

using namespace llvm;

namespace arx::opt {

static Transformation Speculated("speculate-branch");

/// Running this many operations in vain costs about a mispredicted branch.
constexpr size_t MaxSpeculatedOps = 12;

static bool isKeptForTargets(const Op &Assert) {
  return Assert.How == Mode::Proved && (Assert.What->Why == Purpose::Result ||
                                        Assert.What->Why == Purpose::Absurd);
}

/// Whether the prover learns from an Assert what it could not find itself.
static bool isHint(const Op &Assert) {
  return Assert.How == Mode::Assume || Assert.What->Why == Purpose::Invariant ||
         Assert.What->Why == Purpose::UserProof;
}

namespace {

class Simplifier : public Rebuilder {
public:
  Simplifier(Builder &B, PassContext &C, const Function &F)
      : Rebuilder(B, C, F) {
    walk(*F.Body, [&](Op &O) {
      if (O.Kind == OpKind::Assert && isKeptAsStated(O))
        forEachConjunct(O.condition(), [&](Value *V) { Stated.insert(V); });
    });
  }

  using Cloner::operator[];
  Value *operator[](Value *V) const override {
    return leaderOf(Cloner::operator[](V));
  }

  Values inlineBlock(const Block &Source, ValueRange Arguments) override {
    const IntegerFacts::Scope FactScope(Known);
    const ScopedHashTableScope<Value *, Value *> LeaderScope(Leaders);
    const SaveAndRestore WasInLoop(InLoop);
    const bool Opens = Open.insert(B.current()).second;
    Known.enter(Source, Arguments, [&](Value *V) { return (*this)[V]; });
    if (const Op *O = Source.Parent)
      InLoop |= O->Kind != OpKind::If && O->Kind != OpKind::Loop;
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
    if (!Get || Get->position() != K || !isInScope(Get->vec()))
      return nullptr;
    Value *V = Get->vec();
    return leaderOf(B.vecLength(V)) == leaderOf(Length) ? V : nullptr;
  }

  void learnEquality(Value *Condition) {
    if (const Op *Eq = Condition->definedBy(OpKind::Eq);
        Eq && Eq->lhs()->Ty == Type::index())
      unify(Eq->lhs(), Eq->rhs());
    const Op *All = Condition->definedBy(OpKind::Reduce);
    if (!All || combinerOf(*All) != OpKind::And || All->axes().size() != 1)
      return;
    if (const Op *Eq = All->body().result()->definedBy(OpKind::Eq)) {
      const Value *K = All->body().Params[0];
      Value *X = vecWalked(Eq->lhs(), K, All->axes().front());
      Value *Y = vecWalked(Eq->rhs(), K, All->axes().front());
      if (X && Y)
        unify(X, Y);
    }
  }

  void assertion(const Op &O) {
    Value *Condition = (*this)[O.condition()];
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
           ((O.Kind == OpKind::Div && !O.rhs()->isConstant()) ||
            (O.Kind == OpKind::Math && O.Fn == MathFn::Sqrt));
  }

  static bool isCheapToSpeculate(const Block &Arm) {
    return Arm.Ops.size() <= MaxSpeculatedOps &&
           all_of(Arm.Ops,
                  [](Op *O) {
                    return isTotal(*O) && !isCostly(O) && !hasDomain(*O);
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
    Value *Condition = (*this)[O.condition()];
    if (const std::optional<bool> Holds = Known.decide(Condition)) {
      const Block &Taken = *Holds ? O.thenBlock() : O.elseBlock();
      return passByValue(B, Taken, inlineBlock(Taken, {}));
    }
    Block *Then = cloneBlock(O.thenBlock());
    Block *Else = cloneBlock(O.elseBlock());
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
    const Op *Literal = Select.array()->definedBy(OpKind::Literal);
    if (!Literal || times().isWritten(Literal->result()))
      return nullptr;
    const Value *K = (*this)[Select.index().front()];
    return K->isConstant() && K->Bits < Literal->elements().size()
               ? (*this)[Literal->elements()[K->Bits]]
               : nullptr;
  }

  Value *scalar(const Op &O) {
    if (O.Kind == OpKind::Pick)
      if (const std::optional<bool> Holds =
              Known.decide((*this)[O.condition()]))
        return (*this)[*Holds ? O.ifTrue() : O.ifFalse()];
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
      return O.is(Trait::Pure) ? Values{scalar(O)} : cloneOp(O);
    }
  }

  Values visit(const Op &O) override {
    const SaveAndRestore Place(B.Where, O.Where);
    return named(transform(O), O.Results);
  }

  IntegerFacts Known;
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
  rebuildWith<Simplifier>(C, F);
  return true;
}

} // namespace arx::opt
