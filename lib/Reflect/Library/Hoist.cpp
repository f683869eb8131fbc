// Finds the operations of a block that are the same on every run.

#include "Analysis/Index/Ranges.h"
#include "Analysis/Rounding.h"
#include "Core/Clone.h"
#include "Reflect/Library/Primitive.h"
#include "llvm/ADT/SmallPtrSet.h"

using namespace llvm;

namespace arx::reflection {

/// Visits `O` and each operation inside it, and each value that they use.
static void forEachUse(const Op &O, function_ref<void(const Op &)> VisitOp,
                       function_ref<void(Value *)> Visit) {
  VisitOp(O);
  for_each(O.Operands, Visit);
  for (const Block *Inner : O.Blocks) {
    for (const Op *Nested : Inner->Ops)
      forEachUse(*Nested, VisitOp, Visit);
    for_each(Inner->Results, Visit);
  }
}

/// Whether an operation can be repeated elsewhere with no one noticing.
static bool isRepeatable(const Op &O) {
  if (O.Kind == OpKind::Assert)
    return O.How == Mode::Prove || O.How == Mode::Guard;
  if (O.Kind == OpKind::Select)
    return true;
  return isPure(O.Kind) || is_contained({OpKind::VecBuild, OpKind::Reduce,
                                         OpKind::If, OpKind::For, OpKind::Loop},
                                        O.Kind);
}

static bool isPartial(const Op &O) {
  if (O.Kind == OpKind::Div || O.Kind == OpKind::Rem)
    return O.Operands[1]->asInt().value_or(0) <= 0;
  if (O.Kind == OpKind::Cast)
    return isFloat(O.Operands[0]->Ty.Element);
  return !O.Blocks.empty() ||
         is_contained({OpKind::Shl, OpKind::Shr, OpKind::VecGet,
                       OpKind::VecSlice, OpKind::VecConcat, OpKind::VecProduct,
                       OpKind::Ravel, OpKind::Unravel, OpKind::Select,
                       OpKind::SubArray},
                      O.Kind);
}

/// Whether a Guard, and no proof, may be what keeps `O` defined.
static bool isGuarded(const Op &O) {
  return is_contained(
             {OpKind::Div, OpKind::Rem, OpKind::Shl, OpKind::Shr, OpKind::Cast},
             O.Kind) &&
         !isTotal(O);
}

static bool guardsUndefined(const Op &O) {
  return O.Kind == OpKind::Assert && O.What->Why == Purpose::Undefined;
}

static Value *withoutCasts(Value *V) {
  return V->definedBy(OpKind::Cast) ? withoutCasts(V->Def->Operands[0]) : V;
}

/// Whether a condition is made of comparisons, and one has a value of `Wanted`.
static bool compares(Value *Condition, const SmallPtrSetImpl<Value *> &Wanted) {
  return Wanted.contains(withoutCasts(Condition)) ||
         (Condition->Ty == Type::boolean() && Condition->Def &&
          any_of(Condition->Def->Operands,
                 [&](Value *V) { return compares(V, Wanted); }));
}

namespace {

using OpSet = SmallPtrSet<const Op *, 32>;

/// The operations of a block that one of its values needs.
class Slice {
public:
  Slice(const Module &M, const Block &Body, const OpSet &Invariant, Value *V)
      : Wraps(M.SignedOverflow == Module::Overflow::Wraps) {
    findData(Body, V);
    addAssertions(Body, Invariant);
  }

  /// Whether running `O` where the block would not have could fail a check.
  bool mayFail(const Op &O) const {
    if (O.Kind == OpKind::If)
      return any_of(O.Blocks, [&](const Block *Arm) {
        return any_of(Arm->Ops, [&](const Op *In) { return mayFail(*In); });
      });
    // Components and totals are left alone, since written types speak of them.
    const bool IsPointwise =
        O.Kind == OpKind::VecBuild || O.Kind == OpKind::Reduce;
    bool Fails = false;
    forEachUse(
        O,
        [&](const Op &Inner) {
          Fails |= Inner.KeepsExceptions;
          Fails |= guardsUndefined(Inner)
                       ? !IsPointwise || Inner.What->Kind != Tag::Division
                       : !IsPointwise && !Wraps && Data.contains(&O) &&
                             Ranges().mayOverflow(Inner);
        },
        [](Value *) {});
    return Fails;
  }

  /// The values on the way that a second copy might not give again.
  Values unsteady(const Function &F) const {
    Values Found;
    for (const Op *O : Ops) {
      bool Same = true;
      forEachUse(
          *O, [&](const Op &Inner) { Same &= isReproducible(Inner, F); },
          [](Value *) {});
      if (!Same && Data.contains(O))
        append_range(Found, O->Results);
    }
    return Found;
  }

  /// In order.
  std::vector<const Op *> Ops;

private:
  void findData(const Block &Body, Value *V) {
    Data.insert(V->Def);
    for (const Op *O : reverse(Body.Ops))
      if (Data.contains(O))
        forEachUse(
            *O,
            [&](const Op &Inner) {
              Data.insert(&Inner);
              if (isGuarded(Inner))
                for (Value *Operand : Inner.Operands)
                  if (!Operand->isConstant())
                    Guarded.insert(withoutCasts(Operand));
            },
            [&](Value *Used) { Data.insert(Used->Def); });
  }

  /// The operations that rest on a Guard which the value does not.
  OpSet unrelated(const Block &Body) const {
    OpSet Found;
    for (const Op *O : Body.Ops) {
      bool Is = isGuarded(*O) ||
                (guardsUndefined(*O) && !compares(O->Operands[0], Guarded));
      forEachUse(
          *O, [&](const Op &Inner) { Is |= isGuarded(Inner); },
          [&](Value *Used) { Is |= Found.contains(Used->Def); });
      if (Is && !Data.contains(O))
        Found.insert(O);
    }
    return Found;
  }

  /// Going backwards, a partial operation brings the assertions before it. Only
  /// a read needs those about other reads.
  void addAssertions(const Block &Body, const OpSet &Invariant) {
    const OpSet Unrelated = unrelated(Body);
    OpSet Needed = Data;
    bool NeedsGuards = false;
    bool NeedsBounds = false;
    for (const Op *O : reverse(Body.Ops)) {
      if (O->Kind == OpKind::Assert && Invariant.contains(O) && NeedsGuards &&
          !Unrelated.contains(O) &&
          (NeedsBounds || O->What->Kind != Tag::Bounds))
        Needed.insert(O);
      if (!Needed.contains(O))
        continue;
      Ops.push_back(O);
      forEachUse(
          *O,
          [&](const Op &Inner) {
            NeedsGuards |= isPartial(Inner);
            NeedsBounds |= is_contained({OpKind::Select, OpKind::SubArray,
                                         OpKind::Ravel, OpKind::Unravel},
                                        Inner.Kind);
          },
          [&](Value *Used) { Needed.insert(Used->Def); });
    }
    std::reverse(Ops.begin(), Ops.end());
  }

  /// Whether signed overflow is defined.
  bool Wraps;
  /// Those that compute the value, and the operands that they have Guards for.
  OpSet Data;
  SmallPtrSet<Value *, 8> Guarded;
};

class Hoister {
public:
  Hoister(Emitter &B, const Function &F, Block &Body, Value *Shape)
      : B(B), F(F), Body(Body), Shape(Shape), Copies(B) {
    for (const Op *O : Body.Ops) {
      bool Same = true;
      forEachUse(
          *O, [&](const Op &Inner) { Same &= isRepeatable(Inner); },
          [&](Value *Used) {
            if (definingBlock(Used) == &Body)
              Same &= Invariant.contains(Used->Def);
          });
      if (Same)
        Invariant.insert(O);
    }
  }

  Value *run(Value *V) {
    if (definingBlock(V) != &Body)
      return V;
    if (!Invariant.contains(V->Def))
      return nullptr;
    const Slice Needed(B.module(), Body, Invariant, V);
    if (!V->definedBy(OpKind::VecMake) ||
        none_of(Needed.Ops, [&](const Op *O) { return Needed.mayFail(*O); }))
      return copyAndShare(Needed, V);
    // An extent that is undefined leaves the others as they are.
    Values Components;
    for (Value *Component : V->Def->Operands)
      Components.push_back(run(Component));
    return B.vecMake(Components);
  }

private:
  /// Copies `V`. What might round in another way in the copy, the body takes
  /// from the copy, so that the two cannot disagree about `V`.
  Value *copyAndShare(const Slice &Of, Value *V) {
    Values Wanted = Of.unsteady(F);
    const size_t Shared = Wanted.size();
    Wanted.push_back(V);
    const Values Made = copy(Of, Of.Ops, Wanted);
    const auto Redirect = [&](MutableArrayRef<Value *> Uses) {
      for (size_t K = 0; K < Shared; ++K)
        std::replace(Uses.begin(), Uses.end(), Wanted[K], Made[K]);
    };
    walk(Body, [&](Op &O) {
      Redirect(O.Operands);
      for (Block *Inner : O.Blocks)
        Redirect(Inner->Results);
    });
    Redirect(Body.Results);
    return Made[Shared];
  }

  Value *runsAtAll() {
    return B.forAll(B.vecLength(Shape), [&](Value *K) {
      return B.lt(B.index(0), B.vecGet(Shape, K));
    });
  }

  /// When an operation that may fail a check is to run.
  Value *conditionFor(const Op &O) {
    if (!O.Blocks.empty() || O.KeepsExceptions)
      return runsAtAll();
    Values X = Copies[ValueRange(O.Operands)];
    if (O.Kind == OpKind::Neg)
      X.insert(X.begin(), B.integer(X[0]->Ty.Element, 0));
    const bool IsGuard = O.Kind == OpKind::Assert;
    Value *Defined =
        IsGuard
            ? X[0]
            : B.fits(O.Kind == OpKind::Neg ? OpKind::Sub : O.Kind, X[0], X[1]);
    const Site *Outer = std::exchange(B.Where, O.Where);
    B.claim(Mode::Guard, B.either(B.complement(runsAtAll()), Defined),
            IsGuard ? O.What->Kind : Tag::Contract,
            IsGuard ? O.What->Failure : "signed arithmetic may overflow",
            IsGuard ? O.What->Statement : "signed arithmetic fits");
    B.Where = Outer;
    return Defined;
  }

  /// Copies a branch, and returns whether the arm that it took was defined.
  Value *copyBranch(const Slice &Of, const Op &If) {
    auto Arm = [&](const Block *Source) {
      B.open();
      return B.close(copy(Of, Source->Ops, Source->Results));
    };
    Block *Then = Arm(If.Blocks[0]);
    const Values Results =
        B.ifElse(Copies[If.Operands[0]], Then, Arm(If.Blocks[1]));
    Copies.map(If.Results, Results);
    return Results.back();
  }

  /// Gives the copies of `Wanted`, and then whether they are defined.
  Values copy(const Slice &Of, ArrayRef<const Op *> Rest, ValueRange Wanted) {
    while (!Rest.empty() && !Of.mayFail(*Rest.front())) {
      const Op &O = *Rest.consume_front();
      Copies.map(O.Results, Copies.cloneOp(O));
    }
    if (Rest.empty()) {
      Values Results = Copies[Wanted];
      Results.push_back(B.boolean(true));
      return Results;
    }
    const Op &Risky = *Rest.consume_front();
    const bool IsBranch = Risky.Kind == OpKind::If;
    Value *Condition = IsBranch ? copyBranch(Of, Risky) : conditionFor(Risky);
    B.open();
    if (!IsBranch)
      Copies.map(Risky.Results, Copies.cloneOp(Risky));
    Block *Defined = B.close(copy(Of, Rest, Wanted));
    B.open();
    Values Undefined(
        map_range(Wanted, [&](Value *V) { return B.placeholder(V->Ty); }));
    Undefined.push_back(B.boolean(false));
    return B.ifElse(Condition, Defined, B.close(Undefined));
  }

  Emitter &B;
  const Function &F;
  Block &Body;
  Value *Shape;
  OpSet Invariant;
  Cloner Copies;
};

} // namespace

Value *hoist(Emitter &B, const Function &F, Block &Body, Value *Shape,
             Value *V) {
  return Hoister(B, F, Body, Shape).run(V);
}

} // namespace arx::reflection
