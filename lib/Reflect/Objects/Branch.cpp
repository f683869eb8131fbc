// Joins what the two arms of a branch did to the objects around them.

#include "Core/Clone.h"
#include "Reflect/Objects/State.h"
#include <functional>

namespace arx::reflection {

/// Whether `O` may run on a path that would have skipped it. Signed arithmetic
/// may not, as it may be given an overflow check.
static bool isHarmless(const Op *O) {
  if (O->KeepsExceptions)
    return false;
  if (O->is(Trait::Ring) || O->Kind == OpKind::Neg)
    return !isSigned(O->result()->Ty.Element);
  if (O->Kind == OpKind::Cast)
    return !isFloat(O->operand()->Ty.Element);
  return O->is(Trait::Bitwise) || O->is(Trait::Compares) ||
         is_contained({OpKind::Min, OpKind::Max, OpKind::Not, OpKind::Abs,
                       OpKind::Pick, OpKind::VecMake, OpKind::VecLength},
                      O->Kind);
}

/// Plans the results of one If, and then rebuilds the leaves from them.
class Merge {
public:
  Merge(State &S, Value *Condition, State::Trace Then, State::Trace Else)
      : S(S), B(S.B), Condition(Condition),
        Arms{std::move(Then), std::move(Else)} {}

  void run() {
    SmallSetVector<Object *, 8> Changed;
    for (const State::Trace &Arm : Arms)
      Changed.insert_range(make_first_range(Arm.Changes));
    // Owners come first, so that a view can follow its array out of an arm.
    for (const bool Pointers : {false, true})
      for (Object *Leaf : Changed)
        if ((Leaf->Kind == Form::Pointer) == Pointers)
          plan(*Leaf, after(0, Leaf), after(1, Leaf));
    if (B.Failed)
      return;
    Results = emit();
    for (const State::Trace &Arm : Arms)
      S.Retired.insert_range(Arm.Retired);
    for (const std::function<void()> &Step : Steps)
      Step();
  }

private:
  template <class T> using Later = std::function<T *()>;

  Datum after(unsigned Side, Object *Leaf) const {
    const auto *It = Arms[Side].Changes.find(Leaf);
    return It == Arms[Side].Changes.end() ? Leaf->Held : It->second;
  }

  bool isLocal(unsigned Side, const Value *V) const {
    return Emitter::isNewerThan(V, Arms[Side].Time);
  }

  Value *within(unsigned Side, function_ref<Value *()> Make) {
    B.reopen(Arms[Side].Code);
    Value *V = Make();
    B.close({});
    return V;
  }

  Later<Value> yield(Value *Then, Value *Else) {
    const size_t Position = Yielded[0].size();
    Yielded[0].push_back(Then);
    Yielded[1].push_back(Else);
    const Later<Value> Result = [this, Position] { return Results[Position]; };
    if (Then->Ty.isArray()) {
      Moved[0].try_emplace(rootOf(Then), Result);
      Moved[1].try_emplace(rootOf(Else), Result);
    }
    return Result;
  }

  /// Yields `V` from one arm, and a placeholder from the other.
  Later<Value> yieldFrom(unsigned Side, Value *V) {
    Value *Other = within(1 - Side, [&] { return B.placeholderLike(V); });
    return Side == 0 ? yield(V, Other) : yield(Other, V);
  }

  /// A value that is used only when its arm was taken.
  Later<Value> carry(unsigned Side, Value *V) {
    if (V && V->Ty.isArray())
      if (const auto It = Moved[Side].find(rootOf(V)); It != Moved[Side].end())
        return It->second;
    if (!V || !isLocal(Side, V))
      return [V] { return V; };
    const Later<Value> Result = yieldFrom(Side, V);
    if (V->Ty.isArray() && is_contained(Arms[Side].Freed, rootOf(V)))
      Steps.emplace_back([this, Result] { S.Freed.insert(rootOf(Result())); });
    return Result;
  }

  /// Keeps alive an object that was made in an arm and is still referred to.
  void keep(unsigned Side, Object &O) {
    Object *Top = &O.outermost();
    if (Top->Serial < Arms[Side].Serial || !Kept.insert(Top).second)
      return;
    forEachLeaf(*Top, [&](Object &Leaf) {
      Steps.emplace_back([this, &Leaf, V = carry(Side, Leaf.Held.V),
                          P = carry(Side, Leaf.Held.P)] {
        Leaf.Held = V() ? Datum(V()) : Datum(P());
        Leaf.Dead = false;
        S.Living.push_back(&Leaf);
      });
    });
  }

  Later<const Place> carry(unsigned Side, const Place *P) {
    if (!P)
      return [] { return nullptr; };
    if (P->Is == Place::Kind::Scope && !Arms[Side].Code->Ops.empty())
      return [this] { return S.nothing(); };
    if (P->Of)
      keep(Side, *P->Of);
    return [this, P, Root = carry(Side, P->Root), Index = carry(Side, P->Index),
            Then = carry(Side, P->Then), Else = carry(Side, P->Else)] {
      Place Copy = *P;
      Copy.Root = Root();
      Copy.Index = Index();
      Copy.Then = Then();
      Copy.Else = Else();
      return S.save(Copy);
    };
  }

  Later<const Place> join(const Place *Then, const Place *Else) {
    if (!Then || !Else)
      return Then ? carry(0, Then) : carry(1, Else);
    if (Then->Is == Place::Kind::Region && Then->Root == Else->Root &&
        Then->Rank == Else->Rank && Then->Index && Else->Index &&
        !Moved[0].contains(rootOf(Then->Root)) &&
        !Moved[1].contains(rootOf(Then->Root)))
      return [this, Then, Index = yield(Then->Index, Else->Index)] {
        return S.region(Then->Root, Index(), Then->Rank);
      };
    return [this, First = carry(0, Then), Second = carry(1, Else)] {
      return S.choice(Condition, First(), Second());
    };
  }

  Later<Value> join(const Object &Leaf, Datum Then, Datum Else) {
    if (Then.isSet() && Else.isSet()) {
      Value *First = within(0, [&] { return S.valueOf(Leaf, Then); });
      return yield(First, within(1, [&] { return S.valueOf(Leaf, Else); }));
    }
    const unsigned Side = Then.isSet() ? 0 : 1;
    const Datum Only = Side == 0 ? Then : Else;
    Value *V = within(Side, [&] { return S.valueOf(Leaf, Only); });
    if (isTable(Leaf)) {
      Value *Zeros = within(1 - Side, [&] { return S.valueOf(Leaf, {}); });
      return Side == 0 ? yield(V, Zeros) : yield(Zeros, V);
    }
    return V->Ty.isArray() ? yieldFrom(Side, V) : carry(Side, V);
  }

  void plan(Object &Leaf, Datum Then, Datum Else) {
    if (B.Failed)
      return;
    Value *Owned =
        Leaf.Kind == Form::Owned && Leaf.Held.V ? rootOf(Leaf.Held.V) : nullptr;
    if (Then == Else) {
      if (Then != Leaf.Held)
        Steps.emplace_back([this, &Leaf, Then, Owned] {
          // The arms may have moved its array to different owners.
          if (Moved[0].contains(Owned) || Moved[1].contains(Owned))
            S.Retired.insert(Owned);
          S.set(Leaf, Then);
        });
    } else if (Leaf.Kind == Form::Pointer) {
      Steps.emplace_back(
          [this, &Leaf, P = join(Then.P, Else.P)] { S.set(Leaf, P()); });
    } else {
      Steps.emplace_back([this, &Leaf, Owned, V = join(Leaf, Then, Else)] {
        if (Owned)
          S.Retired.insert(Owned);
        S.set(Leaf, B.narrow(V()));
      });
    }
  }

  /// An If, or Picks where the arms are a few harmless operations.
  Values emit() {
    constexpr size_t MaxHoisted = 8;
    for (const unsigned Side : {0, 1})
      Arms[Side].Code->Results = Yielded[Side];
    const auto IsSmall = [](const State::Trace &Arm) {
      return Arm.Code->Ops.size() <= MaxHoisted &&
             all_of(Arm.Code->Ops, isHarmless);
    };
    if (!all_of(Arms, IsSmall) ||
        any_of(Yielded[0], [](Value *V) { return !V->Ty.isScalar(); }))
      return B.ifElse(Condition, Arms[0].Code, Arms[1].Code);
    const Values Then = Cloner(B).inlineBlock(*Arms[0].Code, {});
    const Values Else = Cloner(B).inlineBlock(*Arms[1].Code, {});
    Values Picked;
    for (auto [X, Y] : zip(Then, Else))
      Picked.push_back(B.pick(Condition, X, Y));
    return Picked;
  }

  State &S;
  Emitter &B;
  Value *Condition;
  std::array<State::Trace, 2> Arms;
  std::array<Values, 2> Yielded;
  /// The result in which each array that an arm yields ends up.
  std::array<DenseMap<Value *, Later<Value>>, 2> Moved;
  SmallPtrSet<Object *, 4> Kept;
  std::vector<std::function<void()>> Steps;
  Values Results;
};

void branch(State &S, Value *Condition, Action Then, Action Else) {
  if (S.B.Failed)
    return;
  if (Condition->isConstant())
    return Condition->Bits ? Then() : Else();
  State::Trace First = S.record({}, Then);
  Merge(S, Condition, std::move(First), S.record({}, Else)).run();
}

Value *choose(State &S, Value *Condition, function_ref<Value *()> Then,
              function_ref<Value *()> Else) {
  Object &Result = S.hold({});
  Type Ty = Type::index();
  const auto Run = [&](function_ref<Value *()> Arm) {
    Value *V = Arm();
    Ty = V->Ty;
    S.set(Result, V);
  };
  branch(S, Condition, [&] { Run(Then); }, [&] { Run(Else); });
  return Result.Held.V ? Result.Held.V : S.B.placeholder(Ty);
}

} // namespace arx::reflection
