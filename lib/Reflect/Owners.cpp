// Which memory an `Array` has as it is moved and assigned to, and how the
// caller's own `Array`s follow.

#include "Core/Query.h"
#include "Reflect/Evaluator.h"
#include "Reflect/Sharing.h"

namespace arx::reflection {

/// Sets up the `Array`s that came by reference.
void Evaluator::lend(ValueRange &Addresses) {
  for (const auto [K, Leaf, At] :
       llvm::enumerate(ParameterLeaves, Defining->Params))
    if (At.Owns && At.ByReference)
      Leaf->Lent = &Lent.emplace_back(
          CallersArray{Leaf, K, Leaf->Held.V,
                       At.Located ? Addresses.consume_front() : nullptr,
                       At.Replaced ? &S.hold(B.boolean(true)) : nullptr});
  B.BeforeCheck = [this](Value *Holds) { publishBeforeCheck(Holds); };
}

bool Evaluator::isPinned(const Value *Root) const {
  return llvm::any_of(Lent, [&](const CallersArray &One) {
    return One.Original == Root && Defining->Params[One.Position].Pinned;
  });
}

/// A local has a negative number, below those of our callers' locals.
Value *Evaluator::addressOf(const Object &Leaf) {
  if (!Leaf.Lent) {
    Value *Least = B.index(0);
    for (const CallersArray &One : Lent)
      if (One.Address)
        Least = B.binary(OpKind::Min, Least, One.Address);
    Value *Step = B.integer(Scalar::U64, 1 + int64_t{Leaf.Serial});
    return B.cast(Scalar::I64, B.sub(B.cast(Scalar::U64, Least), Step));
  }
  learn(Leaf.Lent->Position, Habit::Located);
  return B.Failed ? B.index(0) : Leaf.Lent->Address;
}

/// Of the ports that are one object, the first to be `Replaced` stands for all.
const Place *Evaluator::ownerAt(const Place *Leaf, bool ToAssign) {
  return mapChoice(Leaf, [&](const Place &At) {
    const Place *Owner = &At;
    if (!At.Of || !At.Of->Lent || !P.Input.ForCxx)
      return Owner;
    const CallersArray &Own = *At.Of->Lent;
    const Port &OwnPort = Defining->Params[Own.Position];
    for (const CallersArray &Other : llvm::reverse(Lent)) {
      const Port &OtherPort = Defining->Params[Other.Position];
      if (!Other.Kept || (Own.Kept && Own.Position < Other.Position) ||
          !mayAlias(*Defining, OwnPort, OtherPort) ||
          (!ToAssign && isInt(Other.Kept->Held.V, 1)))
        continue;
      Value *Address = addressOf(*Own.Leaf);
      Value *Same = B.eq(Address, addressOf(*Other.Leaf));
      // Overlap does not show that two empty arrays are one.
      if (OwnPort.Passed.KeptApart || OtherPort.Passed.KeptApart)
        B.claim({Mode::Guard, Tag::Contract, "'" + OwnPort.Name + "'"},
                B.complement(Same),
                "another object than '" + OtherPort.Name + "'");
      else
        Owner = S.choice(Same, &Other.Leaf->Self, Owner);
    }
    return Owner;
  });
}

static void claimIsCopy(Emitter &B, Value *Original, Value *Copy) {
  B.claimSameShape({Mode::Assume, Tag::Shape, "an array and its copy"},
                   B.shape(Original), B.shape(Copy));
}

/// A branch or loop copies the array that it may keep. Where that could be
/// noticed, the copy stands for its shape alone.
const Place *Evaluator::elementsOf(Object &Owner) {
  Value *Held = load(&Owner.Self);
  if (B.Failed || !Owner.Lent || !isPinned(Owner.Lent->Original))
    return S.whole(Held);
  Value *Original = Owner.Lent->Original;
  Value *Kept = Owner.Lent->Kept->Held.V;
  S.branch(Kept, [&] { claimIsCopy(B, Original, Held); }, [] {});
  return S.choice(Kept, S.whole(Original), S.whole(Held));
}

Value *Evaluator::moveFrom(Object &Owner) {
  Value *Taken = load(&Owner.Self);
  // Its new owner would not know whether it holds a copy.
  if (Owner.Lent && isPinned(Owner.Lent->Original))
    learn(Owner.Lent->Position, Habit::KeptApart);
  if (!B.Failed)
    assign(Owner, S.nothing());
  if (!B.Failed && Owner.Lent)
    S.set(*Owner.Lent->Kept, B.boolean(false));
  return Taken;
}

void Evaluator::replace(Object &Owner, Value *Array) {
  Value *Old = Owner.Held.V;
  if (Owner.Lent && Owner.Lent->Kept)
    S.set(*Owner.Lent->Kept,
          B.boolean(rootOf(Array) == Owner.Lent->Original && !HasPublished));
  assign(Owner, Array);
  if (Old && rootOf(Old) != rootOf(Array))
    S.Freed.insert(rootOf(Old));
}

/// A callee does not say whether it has kept the array. To keep it whenever the
/// shape is the same is right too, as no view may outlast an assignment.
void Evaluator::replaceAfterCall(Object &Owner, Value *Array, bool MayBeKept) {
  S.Retired.insert(rootOf(load(&Owner.Self)));
  CallersArray *Callers = MayBeKept ? Owner.Lent : nullptr;
  Value *Was = Callers && Callers->Kept ? Callers->Kept->Held.V : nullptr;
  const bool IsPinned = Was && isPinned(Callers->Original);
  replace(Owner, Array);
  if (!Was || B.Failed)
    return;
  Callers->KeptByCallee |= !isInt(Was, 0);
  if (!IsPinned)
    return;
  S.Freed.remove(Callers->Original);
  Value *Old = B.shape(Callers->Original);
  Value *New = B.shape(Array);
  Value *Rank = B.vecLength(Old);
  Value *Stays = S.choose(
      B.both(Was, B.eq(Rank, B.vecLength(New))),
      [&] {
        return B.forAll(Rank, [&](Value *K) {
          Value *Extent = B.vecGet(Old, K);
          return B.eq(Extent, B.vecGet(New, K));
        });
      },
      [&] { return B.boolean(false); });
  S.branch(Stays, [&] { B.assign(Callers->Original, Array); }, [] {});
  S.set(*Callers->Kept, Stays);
}

/// Whether stores go to a copy even where the caller's array is kept.
bool Evaluator::writesCopy(const CallersArray &One) const {
  Value *Held = One.Leaf->Held.V;
  return Held && rootOf(Held) != One.Original && !isPinned(One.Original) &&
         P.knows(*Outermost->Of, One.Position, Habit::CopyWritten);
}

bool Evaluator::hasUnpublished() const {
  return P.Input.ForCxx && llvm::any_of(Lent, [&](const CallersArray &One) {
           return One.Kept && (!isInt(One.Kept->Held.V, 1) || writesCopy(One));
         });
}

/// Gives the caller what has been assigned to its `Array`s so far, which it
/// otherwise gets when the function returns.
void Evaluator::publish() {
  for (const CallersArray &One : Lent) {
    if (!One.Kept)
      continue;
    // New memory would end the caller's views of an array that was kept.
    if (One.KeptByCallee)
      learn(One.Position, Habit::Pinned);
    const auto Give = [&](Value *Array) {
      Value *Address = addressOf(*One.Leaf);
      if (!B.Failed)
        B.call(P.publisherOf(One.Original->Ty, B.Where),
               {Address, Array, One.Original});
    };
    const auto WhereKept = [&] {
      // The callee may have published another array of the same shape.
      if (One.KeptByCallee && isPinned(One.Original))
        return Give(One.Original);
      if (!writesCopy(One))
        return;
      Value *Copy = B.subArray(One.Leaf->Held.V, {}, One.Original->Ty.Rank);
      claimIsCopy(B, One.Original, Copy);
      B.assign(One.Original, Copy);
    };
    S.branch(One.Kept->Held.V, WhereKept, [&] { Give(load(&One.Leaf->Self)); });
  }
}

void Evaluator::publishBeforeCheck(Value *Holds) {
  if (!hasUnpublished())
    return;
  if (Pure.Within.empty())
    return S.branch(Holds, [] {}, [&] { publish(); });
  // Nothing may be written within a barrier, and no Array changes there.
  if (Block *Outside = std::exchange(BeforeBarrier, nullptr)) {
    B.reopen(Outside);
    publish();
    B.close({});
    HasPublished = true;
  }
}

void Evaluator::markKeptResults() {
  Slot *Next = Defining->Target->ResultSlots.end();
  for (const CallersArray &One : llvm::reverse(Lent))
    if (One.Kept)
      (--Next)->MayBeKept = One.KeptByCallee || !isInt(One.Kept->Held.V, 0);
}

} // namespace arx::reflection
