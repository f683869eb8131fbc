// Finds the operations of a block that are the same on every run.

#include "Analysis/DataFlow.h"
#include "Analysis/Index/Ranges.h"
#include "Analysis/Invariance.h"
#include "Core/Clone.h"
#include "Reflect/Library/Library.h"

namespace arx::reflection {

/// Whether an operation can be repeated elsewhere with no one noticing.
static bool isRepeatable(const Op &O) {
  if (O.Kind == OpKind::Assert)
    return O.How == Mode::Prove || O.How == Mode::Guard;
  return O.is(Trait::Pure) || O.is(Trait::Carries) ||
         is_contained(
             {OpKind::Select, OpKind::VecBuild, OpKind::Reduce, OpKind::If},
             O.Kind);
}

static bool isPartial(const Op &O) {
  if (O.is(Trait::Divides))
    return O.rhs()->asInt().value_or(0) <= 0;
  if (O.Kind == OpKind::Cast)
    return isFloat(O.operand()->Ty.Element);
  return !O.is(Trait::Total) && O.Kind != OpKind::ShapeFits &&
         O.Kind != OpKind::Assert;
}

/// Whether a Guard, and no proof, may be what keeps `O` defined.
static bool isGuarded(const Op &O) {
  return O.is(Trait::Lanewise) && !O.is(Trait::Total) && !isTotal(O);
}

static bool needsBounds(const Op &O) {
  return is_contained(
      {OpKind::Select, OpKind::SubArray, OpKind::Ravel, OpKind::Unravel},
      O.Kind);
}

static Value *withoutCasts(Value *V) {
  return V->definedBy(OpKind::Cast) ? withoutCasts(V->Def->operand()) : V;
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
    for (const Op *O : slice(Body.Ops, V, {}))
      walk(O, [&](const Op &Inner) {
        Data.insert(&Inner);
        for (Value *Operand : Inner.Operands)
          if (isGuarded(Inner) && !Operand->isConstant())
            Guarded.insert(withoutCasts(Operand));
      });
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
    return anyInside(&O, [&](const Op &Inner) {
      if (Inner.KeepsExceptions)
        return true;
      if (guardsUndefined(Inner))
        return !IsPointwise || Inner.What->Kind != Tag::Division;
      return !IsPointwise && !Wraps && Data.contains(&O) &&
             Known.mayOverflow(Inner);
    });
  }

  /// The values on the way that a second copy might not give again.
  Values unsteady(const Function &F) const {
    Values Found;
    for (const Op *O : Ops)
      if (Data.contains(O) && anyInside(O, [&](const Op &Inner) {
            return !isReproducible(Inner, F);
          }))
        append_range(Found, O->Results);
    return Found;
  }

  /// In order.
  std::vector<const Op *> Ops;

private:
  /// The operations that rest on a Guard which the value does not.
  OpSet unrelated(const Block &Body) const {
    OpSet Found;
    for (const Op *O : Body.Ops) {
      bool Is = anyInside(O, isGuarded) ||
                (guardsUndefined(*O) && !compares(O->condition(), Guarded));
      forEachUse(*O, [&](Value *Used) { Is |= Found.contains(Used->Def); });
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
      NeedsGuards |= anyInside(O, isPartial);
      NeedsBounds |= anyInside(O, needsBounds);
      forEachUse(*O, [&](Value *Used) { Needed.insert(Used->Def); });
    }
    std::reverse(Ops.begin(), Ops.end());
  }

  /// Whether signed overflow is defined.
  bool Wraps;
  Ranges Known;
  /// Those that compute the value, and the operands that they have Guards for.
  OpSet Data;
  SmallPtrSet<Value *, 8> Guarded;
};

class Hoister {
public:
  Hoister(Emitter &B, const Function &F, Block &Body, Value *Shape)
      : B(B), F(F), Body(Body), Shape(Shape), Copies(B) {
    const auto Stays = [](const Op &O) {
      return anyInside(&O, std::not_fn(isRepeatable));
    };
    Invariant.insert_range(invariantsOf(F, Body.Ops, Body.Params, Stays).All);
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
    return B.vecMake(map_to_vector(V->Def->components(),
                                   [&](Value *One) { return run(One); }));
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

  /// When an operation that may fail a check is to run.
  Value *conditionFor(const Op &O) {
    if (!O.Blocks.empty() || O.KeepsExceptions)
      return B.hasElements(Shape);
    const bool IsGuard = O.Kind == OpKind::Assert;
    Value *Defined = nullptr;
    if (IsGuard)
      Defined = Copies[O.condition()];
    else if (O.Kind == OpKind::Neg)
      Defined = B.fits(OpKind::Sub, B.placeholder(O.result()->Ty),
                       Copies[O.operand()]);
    else
      Defined = B.fits(O.Kind, Copies[O.lhs()], Copies[O.rhs()]);
    const SaveAndRestore At(B.Where, O.Where);
    B.claim(Mode::Guard, B.either(B.complement(B.hasElements(Shape)), Defined),
            IsGuard ? O.What->Kind : Tag::Contract,
            IsGuard ? O.What->Failure : "signed arithmetic may overflow",
            IsGuard ? O.What->Statement : "signed arithmetic fits");
    return Defined;
  }

  /// Copies a branch, and returns whether the arm that it took was defined.
  Value *copyBranch(const Slice &Of, const Op &If) {
    auto Arm = [&](const Block *Source) {
      B.open();
      return B.close(copy(Of, Source->Ops, Source->Results));
    };
    Block *Then = Arm(&If.thenBlock());
    const Values Results =
        B.ifElse(Copies[If.condition()], Then, Arm(&If.elseBlock()));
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
