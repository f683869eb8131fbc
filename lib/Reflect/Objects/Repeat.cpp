// Finds what a loop changes, and makes those leaves the values that it carries.

#include "Reflect/Objects/State.h"

namespace arx::reflection {

namespace {

/// How a leaf is carried. A Vec whose length stays the same is carried as its
/// components, and an array keeps a known rank, so that both still fold.
struct CarriedAs {
  Type Ty;
  std::optional<size_t> Components;

  bool operator==(const CarriedAs &) const = default;

  static CarriedAs of(Emitter &B, Value *V) {
    if (V->Ty.isVec())
      if (const std::optional<Values> Known = B.components(V))
        return {V->Ty, Known->size()};
    return {V->Ty, std::nullopt};
  }

  /// The form that covers both.
  CarriedAs widened(const CarriedAs &Other) const {
    if (*this == Other)
      return *this;
    return {Ty.isArray() ? Type::array(Ty.Element, AnyRank) : Ty, std::nullopt};
  }

  void appendTypes(SmallVectorImpl<Type> &Types) const {
    Types.append(Components.value_or(1), Components ? Type::index() : Ty);
  }

  void appendValues(Emitter &B, Value *V, Values &All) const {
    if (Components)
      append_range(All, B.spread(V ? V : B.zeroVec(*Components)));
    else if (!V)
      All.push_back(B.placeholder(Ty));
    else
      All.push_back(Ty.isArray() ? B.subArray(V, {}, Ty.Rank) : V);
  }

  Value *take(Emitter &B, ValueRange &All) const {
    const ValueRange Own = All.take_front(Components.value_or(1));
    All = All.drop_front(Own.size());
    return Components ? B.vecMake(Own) : Own.front();
  }
};

} // namespace

void repeat(State &S, ArrayRef<Object *> Likely,
            function_ref<void(Object &)> OnCarry,
            function_ref<Value *()> Pass) {
  Emitter &B = S.B;
  MapVector<Object *, CarriedAs> Carries;
  for (Object *Leaf : Likely)
    if (Leaf->Held.V || Leaf->Kind == Form::Number)
      Carries.try_emplace(Leaf, CarriedAs::of(B, S.valueOf(*Leaf, Leaf->Held)));

  const auto Receive = [&](ValueRange All) {
    for (auto &[Leaf, How] : Carries) {
      if (Leaf->Kind == Form::Owned && Leaf->Held.V)
        S.Retired.insert(rootOf(Leaf->Held.V));
      S.set(*Leaf, How.take(B, All));
    }
  };

  // Each pass that changes something new is thrown away and run again.
  State::Trace Done;
  Value *Again = nullptr;
  for (bool Settled = false; !Settled && !B.Failed;) {
    SmallVector<Type, 4> Types;
    for (const auto &[Leaf, How] : Carries)
      How.appendTypes(Types);
    Done = S.record(Types, [&] {
      Receive(B.current()->Params);
      for (const auto &[Leaf, How] : Carries)
        OnCarry(*Leaf);
      Again = Pass();
    });

    Settled = true;
    B.reopen(Done.Code);
    for (auto &[Leaf, Last] : Done.Changes) {
      if (B.Failed || (Last == Leaf->Held && !Carries.contains(Leaf)))
        continue;
      if (Leaf->Kind == Form::Pointer) {
        B.error(Tag::Unsupported,
                "cannot extract a loop that changes or returns a view, "
                "reference or function; keep an index instead");
        continue;
      }
      Last = S.valueOf(*Leaf, Last);
      const CarriedAs After = CarriedAs::of(B, Last.V);
      const CarriedAs Before =
          Leaf->Held.isSet() ? CarriedAs::of(B, S.valueOf(*Leaf, Leaf->Held))
                             : After;
      const auto [It, IsNew] = Carries.try_emplace(Leaf, Before);
      const CarriedAs Wide = It->second.widened(After);
      Settled &= !IsNew && Wide == It->second;
      It->second = Wide;
    }
    B.close({});
  }
  if (B.Failed)
    return;

  Values Initial;
  for (const auto &[Leaf, How] : Carries)
    How.appendValues(B,
                     Leaf->Held.isSet() || isTable(*Leaf)
                         ? S.valueOf(*Leaf, Leaf->Held)
                         : nullptr,
                     Initial);
  Values Next{Again};
  B.reopen(Done.Code);
  for (const auto &[Leaf, How] : Carries)
    How.appendValues(B, Done.Changes.lookup(Leaf).V, Next);
  B.close(Next);
  S.Retired.insert_range(Done.Retired);
  Receive(B.loop(Initial, Done.Code));
}

} // namespace arx::reflection
