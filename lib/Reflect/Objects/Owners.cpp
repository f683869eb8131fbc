// Moves and replaces the memory of `Array`s, and publishes it to the caller.

#include "Analysis/DataFlow.h"
#include "Core/Publish.h"
#include "Reflect/Functions/Ports.h"

namespace arx::reflection {

SmallSetVector<Value *, 8>
sourcesOf(Value *Array, function_ref<bool(const Value *)> Follows) {
  SmallSetVector<Value *, 8> Roots;
  Roots.insert(rootOf(Array));
  for (size_t K = 0; K < Roots.size(); ++K)
    if (!Roots[K]->definedBy(OpKind::Imap) && (!Follows || Follows(Roots[K])))
      forEachSource(Roots[K], [&](Value *From, Link) {
        if (From->Ty.isArray() && From->Ty.Element == Array->Ty.Element)
          Roots.insert(rootOf(From));
      });
  return Roots;
}

/// Whether stores go to a copy even where the caller's array is kept.
static bool writesCopy(Context &Cx, const CallersArray &One) {
  Value *Held = One.Leaf->Held.V;
  return Held && rootOf(Held) != One.Original && !isPinned(Cx, One.Original) &&
         Cx.P.knows(*Cx.Outermost->Of, One.Position, Habit::CopyWritten);
}

static bool isUnpublished(Context &Cx, const CallersArray &One) {
  return Cx.P.Input.ForCxx && One.Kept &&
         (!isInt(One.Kept->Held.V, 1) || writesCopy(Cx, One));
}

/// Gives the caller what has been assigned to its `Array`s so far, which it
/// otherwise gets when the function returns. Returns the calls that do so.
static SmallVector<const Op *, 0> publish(Context &Cx, Publication When) {
  Emitter &B = Cx.B;
  SmallVector<const Op *, 0> Calls;
  for (const CallersArray &One : Cx.Loans.Arrays) {
    if (!isUnpublished(Cx, One))
      continue;
    // New memory would end the caller's views of an array that was kept.
    if (One.KeptByCallee)
      learn(Cx, One.Position, Habit::Pinned);
    Value *Address = addressOf(Cx, *One.Leaf);
    Value *Held = load(Cx, &One.Leaf->Self);
    if (B.Failed)
      break;
    const Type Ty = One.Original->Ty;
    Value *Target =
        B.pick(One.Kept->Held.V,
               B.index(writesCopy(Cx, One) ? KeptArray : NoArray), Address);
    Calls.push_back(B.call(Cx.P.publisherOf(Ty, B.Where),
                           {B.index(int64_t(When)), Target,
                            B.subArray(Held, {}, Ty.Rank), One.Original})
                        .front()
                        ->Def);
  }
  return Calls;
}

void publishOnFailure(Context &Cx) {
  if (Block *Outside = std::exchange(Cx.Loans.Unchanged, nullptr)) {
    Cx.B.reopen(Outside);
    Cx.Loans.Deferred = publish(Cx, Publication::OnFailure);
    Cx.B.close({});
  }
}

void whileUnchanged(Context &Cx, Action Body) {
  if (!Cx.Writes.Pure.Within.empty())
    return Body();
  Cx.Loans.Unchanged = Cx.B.current();
  Body();
  Cx.Loans.Unchanged = nullptr;
  for (const Op *Call : std::exchange(Cx.Loans.Deferred, {})) {
    Values Given{Cx.B.index(int64_t(Publication::Withdrawn)), Call->result()};
    append_range(Given, Call->arguments().drop_front(Given.size()));
    Cx.B.call(Call->Callee, Given);
  }
}

static void publishBeforeCheck(Context &Cx, Value *Holds) {
  // Nothing may be written within a barrier.
  if (!Cx.Writes.Pure.Within.empty())
    publishOnFailure(Cx);
  else if (any_of(Cx.Loans.Arrays,
                  [&](auto &One) { return isUnpublished(Cx, One); }))
    branch(Cx.S, Holds, [] {}, [&] { publish(Cx, Publication::Now); });
}

void lend(Context &Cx, ValueRange &Addresses) {
  for (const auto [K, Leaf, At] :
       enumerate(Cx.ParameterLeaves, Cx.Defining->Params))
    if (At.Owns && At.ByReference)
      Leaf->Lent = &Cx.Loans.Arrays.emplace_back(
          CallersArray{Leaf, K, Leaf->Held.V,
                       At.Located ? Addresses.consume_front() : nullptr,
                       At.Replaced ? &Cx.S.hold(Cx.B.boolean(true)) : nullptr});
  Cx.B.BeforeCheck = [&Cx](Value *Holds) { publishBeforeCheck(Cx, Holds); };
}

bool isPinned(Context &Cx, const Value *Root) {
  return any_of(Cx.Loans.Arrays, [&](const CallersArray &One) {
    return One.Original == Root && Cx.Defining->Params[One.Position].Pinned;
  });
}

Value *addressOf(Context &Cx, const Object &Leaf) {
  Emitter &B = Cx.B;
  if (!Leaf.Lent) {
    Value *Least = B.index(0);
    for (const CallersArray &One : Cx.Loans.Arrays)
      if (One.Address)
        Least = B.binary(OpKind::Min, Least, One.Address);
    Value *Step = B.integer(Scalar::U64, 1 + int64_t{Leaf.Serial});
    return B.cast(Scalar::I64, B.sub(B.cast(Scalar::U64, Least), Step));
  }
  learn(Cx, Leaf.Lent->Position, Habit::Located);
  return B.Failed ? B.index(0) : Leaf.Lent->Address;
}

const Place *ownerAt(Context &Cx, const Place *Leaf, bool ToAssign) {
  return mapChoice(Cx, Leaf, [&](const Place &At) {
    const Place *Owner = &At;
    if (!At.Of || !At.Of->Lent || !Cx.P.Input.ForCxx)
      return Owner;
    const CallersArray &Own = *At.Of->Lent;
    const Port &OwnPort = Cx.Defining->Params[Own.Position];
    for (const CallersArray &Other : llvm::reverse(Cx.Loans.Arrays)) {
      const Port &OtherPort = Cx.Defining->Params[Other.Position];
      if (!Other.Kept || (Own.Kept && Own.Position < Other.Position) ||
          !mayAlias(*Cx.Defining, OwnPort, OtherPort) ||
          (!ToAssign && isInt(Other.Kept->Held.V, 1)))
        continue;
      Value *Address = addressOf(Cx, *Own.Leaf);
      Value *Same = Cx.B.eq(Address, addressOf(Cx, *Other.Leaf));
      // Overlap does not show that two empty arrays are one.
      if (OwnPort.Passed.KeptApart || OtherPort.Passed.KeptApart)
        Cx.B.claim({Mode::Guard, Tag::Contract, "'" + OwnPort.Name + "'"},
                   Cx.B.complement(Same),
                   "another object than '" + OtherPort.Name + "'");
      else
        Owner = Cx.S.choice(Same, &Other.Leaf->Self, Owner);
    }
    return Owner;
  });
}

const Place *elementsOf(Context &Cx, Object &Owner) {
  Value *Held = load(Cx, &Owner.Self);
  if (Cx.B.Failed || !Owner.Lent || !isPinned(Cx, Owner.Lent->Original))
    return Cx.S.whole(Held);
  Value *Original = Owner.Lent->Original;
  Value *Kept = Owner.Lent->Kept->Held.V;
  const auto IsCopy = [&] {
    Cx.B.claimSameShape({Mode::Assume, Tag::Shape, "an array and its copy"},
                        Cx.B.shape(Original), Cx.B.shape(Held));
  };
  branch(Cx.S, Kept, IsCopy, [] {});
  return Cx.S.choice(Kept, Cx.S.whole(Original), Cx.S.whole(Held));
}

Value *moveFrom(Context &Cx, Object &Owner) {
  Value *Taken = load(Cx, &Owner.Self);
  // Its new owner would not know whether it holds a copy.
  if (Owner.Lent && isPinned(Cx, Owner.Lent->Original))
    learn(Cx, Owner.Lent->Position, Habit::KeptApart);
  if (!Cx.B.Failed)
    assign(Cx, Owner, Cx.S.nothing());
  if (!Cx.B.Failed && Owner.Lent)
    Cx.S.set(*Owner.Lent->Kept, Cx.B.boolean(false));
  return Taken;
}

void replaceArray(Context &Cx, Object &Owner, Value *Array) {
  Value *Old = Owner.Held.V;
  if (Owner.Lent && Owner.Lent->Kept)
    Cx.S.set(*Owner.Lent->Kept,
             Cx.B.boolean(rootOf(Array) == Owner.Lent->Original));
  assign(Cx, Owner, Array);
  if (Old && rootOf(Old) != rootOf(Array))
    Cx.S.Freed.insert(rootOf(Old));
}

void replaceAfterCall(Context &Cx, Object &Owner, Value *Array,
                      bool MayBeKept) {
  Emitter &B = Cx.B;
  Cx.S.Retired.insert(rootOf(load(Cx, &Owner.Self)));
  CallersArray *Callers = MayBeKept ? Owner.Lent : nullptr;
  Value *Was = Callers && Callers->Kept ? Callers->Kept->Held.V : nullptr;
  const bool IsPinned = Was && isPinned(Cx, Callers->Original);
  replaceArray(Cx, Owner, Array);
  if (!Was || B.Failed)
    return;
  Callers->KeptByCallee |= !isInt(Was, 0);
  if (!IsPinned)
    return;
  Cx.S.Freed.remove(Callers->Original);
  Value *Old = B.shape(Callers->Original);
  Value *New = B.shape(Array);
  Value *Rank = B.vecLength(Old);
  Value *Stays = choose(
      Cx.S, B.both(Was, B.eq(Rank, B.vecLength(New))),
      [&] {
        return B.forAll(Rank, [&](Value *K) {
          Value *Extent = B.vecGet(Old, K);
          return B.eq(Extent, B.vecGet(New, K));
        });
      },
      [&] { return B.boolean(false); });
  branch(Cx.S, Stays, [&] { B.assign(Callers->Original, Array); }, [] {});
  Cx.S.set(*Callers->Kept, Stays);
}

void markKeptResults(Context &Cx) {
  Slot *Next = Cx.Defining->Target->ResultSlots.end();
  for (const CallersArray &One : llvm::reverse(Cx.Loans.Arrays))
    if (One.Kept)
      (--Next)->MayBeKept = One.KeptByCallee || !isInt(One.Kept->Held.V, 0);
}

} // namespace arx::reflection
