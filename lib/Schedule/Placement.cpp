// Decides which Imaps are built in place, and which a strip at a time.

#include "Schedule/Placement.h"
#include "Analysis/Memory/Aliasing.h"
#include "Analysis/Memory/Effects.h"
#include "Core/Query.h"
#include "Lower/Values/Bounds.h"
#include "Schedule/Steps.h"

using namespace llvm;

namespace arx::loops {

OpList readsOf(const Value *Array, const Op &User) {
  OpList Reads;
  walk(&User, [&](const Op &O) {
    if (O.Kind == OpKind::Select && O.Operands[0] == Array)
      Reads.push_back(&O);
  });
  return Reads;
}

static size_t countUses(const Value *Root, const Op &User) {
  size_t Count = 0;
  forEachUse(User,
             [&](Value *V) { Count += V->Ty.isArray() && rootOf(V) == Root; });
  return Count;
}

/// Whether `For` stores to every element of `Imap` that starts with `Index`,
/// and uses none of them before that.
static bool overwrites(const Op &For, const Op &Imap, Values Index = {}) {
  const Value *Array = Imap.result();
  if (For.Kind != OpKind::For || !isInt(For.Operands[0], 0) ||
      For.Operands[1] != Imap.Operands[Index.size()])
    return false;
  Index.push_back(For.body().Params[0]);
  const auto First = find_if(
      For.body().Ops, [&](const Op *O) { return countUses(Array, *O) > 0; });
  if (First == For.body().Ops.end())
    return false;
  if (Index.size() < Imap.Operands.size())
    return countUses(Array, For) == countUses(Array, **First) &&
           overwrites(**First, Imap, Index);
  size_t AtOwnPlace = 0;
  walk(&For, [&](const Op &O) {
    AtOwnPlace += isAccess(O) && O.Operands[0] == Array &&
                  indexOf(O) == ValueRange(Index);
  });
  return (*First)->Kind == OpKind::Store && AtOwnPlace == countUses(Array, For);
}

namespace {

class Placer {
public:
  Placer(const Prepared &P, Planner &Plans) : P(P), F(*P.Copy), Plans(Plans) {}

  void place(arx::Block &B) {
    for (const Op *O : B.Ops)
      for (arx::Block *Inner : O->Blocks)
        place(*Inner);
    Users.clear();
    for (const Op *O : B.Ops)
      forEachUse(*O, [&](Value *V) { noteUse(B, V, O); });
    for (Value *V : B.Results)
      noteUse(B, V, nullptr);
    for (const Op *O : B.Ops)
      if (O->Kind == OpKind::Imap && isFillUnseen(*O))
        Made.Unfilled.insert(O);

    for (const Op *O : OpList(OpRange(B.Ops)))
      if (O->Kind == OpKind::Assign) {
        placeInto(B, *O);
        placeStepsInto(B, *O);
      }
    const OpList Ops(OpRange(B.Ops));
    for (const Op *O : reverse(Ops))
      if (O->Kind == OpKind::Imap)
        placeInStrips(B, *O);
  }

  /// This comes last, as nothing may be moved once two roots share memory.
  void placeLocals() {
    for (const Op *O : F.Body->Ops)
      if (O->Kind == OpKind::Assign)
        placeLocalInto(*F.Body, *O);
  }

  void findCoincidences() {
    for (const Value *Out : F.Body->Params)
      if (F.Params[Out->Index].Writable && Out->Ty.isArray())
        for (Value *In : F.Body->Params)
          if (In->Ty == Out->Ty && !F.Params[In->Index].Writable &&
              mayCoincide(In, Out))
            Made.MayCoincide.insert({In, Out});
  }

  Placement Made;

private:
  void noteUse(const arx::Block &B, Value *V, const Op *User) {
    if (V->Ty.isArray() && definingBlock(V) == &B)
      Users[V].insert(User);
  }

  /// An element of an Imap may be built in the strided target of the whole.
  bool mayHaveStrides(const Value *Root) const {
    const Op *Around = Root->Def ? Root->Def->Parent->Parent : nullptr;
    return P.Strided.contains(Root) ||
           (Around && Around->Kind == OpKind::Imap && !P.Strided.empty());
  }

  bool isFillUnseen(const Op &Imap) {
    const auto &InOrder = Users[Imap.result()];
    return Imap.result()->Ty.Rank > 0 && Imap.body().Ops.empty() &&
           !InOrder.empty() && InOrder.front() &&
           overwrites(*InOrder.front(), Imap);
  }

  /// Puts `O` just before `Place`, if it gives the same result there.
  bool moveBefore(arx::Block &B, const Op &O, const Op &Place) {
    const auto From = find(B.Ops, &O);
    const auto To = find(B.Ops, &Place);
    const Effects Own = effectsOf(O);
    if (Own.MayFail || any_of(make_range(From + 1, To), [&](const Op *Between) {
          return overlaps(effectsOf(*Between).Writes.getArrayRef(),
                          Own.Reads.getArrayRef());
        }))
      return false;
    std::rotate(From, From + 1, To);
    return true;
  }

  bool overlaps(ValueRange Xs, ValueRange Ys) const {
    return any_of(Xs, [&](const Value *X) {
      return any_of(Ys, [&](const Value *Y) { return mayOverlap(F, X, Y); });
    });
  }

  /// Whether `Imap` is right even as it overwrites the part of `Root` that
  /// starts after `Depth` indices. It is, if it reads each place only on its
  /// way to writing the same place of that part, or of one beside it.
  bool readsBeforeWriting(const Op &Imap, const Value *Root, size_t Depth,
                          Values Index = {}) const {
    const arx::Block &Body = Imap.body();
    append_range(Index, Body.Params);
    auto IsAtOwnPlace = [&](const Op *Read) {
      if (Root->Ty.isAnyRank())
        return Index == Body.Params && P.AtOwnIndex.lookup(Read) == &Body;
      return !Imap.result()->Ty.isAnyRank() && !isPositional(*Read) &&
             indexOf(*Read).drop_front(Depth).take_front(Index.size()) ==
                 ValueRange(Index);
    };
    Value *Element = Body.Results[0];
    const bool IsNested = Element->Ty.isArray();
    bool IsWritten = false;
    for (const Op *O : Body.Ops) {
      if (IsNested && O == Element->definedBy(OpKind::Imap)) {
        IsWritten = true;
        if (!readsBeforeWriting(*O, Root, Depth, Index))
          return false;
        continue;
      }
      // These may run among the writes of the inner Imap.
      const bool IsLate = IsWritten || Made.Deferred.contains(O) ||
                          (IsNested && (O->Kind == OpKind::Select ||
                                        sinksIntoTile(*O, *Body.Ops.back())));
      const OpList Reads = readsOf(Root, *O);
      if (countUses(Root, *O) != Reads.size() || (IsLate && !Reads.empty()) ||
          !all_of(Reads, IsAtOwnPlace))
        return false;
    }
    return !IsNested || rootOf(Element) != Root;
  }

  void placeInto(arx::Block &B, const Op &Assign) {
    Value *Target = Assign.Operands[0];
    const Op *Imap = Assign.Operands[1]->definedBy(OpKind::Imap);
    if (!Imap || Imap->Parent != &B || Users[Imap->result()].size() != 1 ||
        rootOf(Target) == Imap->result())
      return;
    const Value *Root = rootOf(Target);
    // The nest of any rank takes its memory to be dense.
    if (Target->Ty.isAnyRank() && mayHaveStrides(Root))
      return;
    const bool IsRegular =
        Target == Root || (!Target->Ty.isAnyRank() && !Root->Ty.isAnyRank());
    for (const Value *Read : effectsOf(*Imap).Reads)
      if (mayOverlap(F, Read, Root) &&
          (Read != Root || !IsRegular ||
           !readsBeforeWriting(*Imap, Root, Root->Ty.Rank - Target->Ty.Rank)))
        return;
    if (moveBefore(B, *Imap, Assign))
      Made.Into[Imap] = Target;
  }

  /// Keeps a local array, which is worked on and then assigned, in the target
  /// from the start.
  void placeLocalInto(const arx::Block &B, const Op &Assign) {
    Value *Target = Assign.Operands[0];
    const Op *Imap = Assign.Operands[1]->definedBy(OpKind::Imap);
    if (Target->Owner != &B || P.Strided.contains(Target) || !Imap ||
        !P.Written.contains(Imap->result()))
      return;
    const OpList Producers = Made.Producers.lookup(Imap);
    const auto From = find(B.Ops, Producers.empty() ? Imap : Producers.front());
    const auto To = find(B.Ops, &Assign);
    auto Interferes = [&](const Op *O) {
      const Effects Own = effectsOf(*O);
      return Own.MayFail || overlaps(Own.Reads.getArrayRef(), Target) ||
             overlaps(Own.Writes.getArrayRef(), Target) ||
             Made.Into.lookup(O) == Target;
    };
    auto IsLocal = [&](Value *V) {
      return V->Ty.isArray() && rootOf(V) == Imap->result();
    };
    if (none_of(make_range(From, To), Interferes) &&
        none_of(B.Results, IsLocal) &&
        none_of(make_range(To + 1, B.Ops.end()),
                [&](const Op *O) { return countUses(Imap->result(), *O); }))
      Made.Into[Imap] = Target;
  }

  /// Makes the target one of the two buffers between which steps alternate.
  void placeStepsInto(arx::Block &B, const Op &Assign) {
    Value *Target = Assign.Operands[0];
    const Op *For = Assign.Operands[1]->definedBy(OpKind::For);
    if (!For || For->Parent != &B || For->Results.size() != 1 ||
        partnerOf(*For, 0) == 0 || Users[For->result()].size() != 1 ||
        rootOf(Target) == For->result() || P.Strided.contains(rootOf(Target)) ||
        !findSteps(Plans, Made, *For))
      return;
    const Effects Own = effectsOf(*For);
    if (Own.Writes.empty() &&
        !overlaps(Own.Reads.getArrayRef(), rootOf(Target)) &&
        moveBefore(B, *For, Assign))
      Made.Into[For] = Target;
  }

  /// Whether each row of `User` reads a band of rows of `Array` that moves with
  /// it. Reads that move at different paces soon span most of the array.
  bool readsBand(const Value *Array, const Op &User) {
    if (User.Kind != OpKind::Imap || User.result()->Ty.isAnyRank())
      return false;
    const OpList Reads = readsOf(Array, User);
    const Variation Down(P, User.body().Ops, User.body().Params[0]);
    SmallSetVector<int64_t, 2> Paces;
    for (const Op *Read : Reads)
      if (const Slope S = Down[indexOf(*Read)[0]]; S.isLinear())
        Paces.insert(S.Step);
    return Paces.size() <= 1 && Reads.size() == countUses(Array, User) &&
           !Plans.planFor(User, {}).HasPanels &&
           all_of(Reads, [&](const Op *Read) {
             const Value *Row = indexOf(*Read)[0];
             return !isPositional(*Read) && Down.varies(Row) &&
                    isBoundable(Row, [&](const Value *V) {
                      return !isDefinedBy(V, User);
                    });
           });
  }

  bool isSmall(const Op &Imap) const {
    auto Bytes = static_cast<double>(byteWidth(Imap.result()->Ty.Element));
    for (const Value *Extent : Imap.Operands)
      Bytes *= static_cast<double>(Extent->asInt().value_or(MaxElements));
    return Bytes <= static_cast<double>(Plans.Target.L2Bytes) / 4;
  }

  void placeInStrips(arx::Block &B, const Op &Producer) {
    const Value *Array = Producer.result();
    if (Array->Ty.Rank < 1 || Users[Array].empty() || isSmall(Producer) ||
        P.KeepsExceptions || !P.mayRepeat(&Producer) ||
        Made.Into.contains(&Producer))
      return;
    const Op *Last = nullptr;
    for (const Op *User : Users[Array]) {
      const Op *Group = GroupOf.lookup_or(User, User);
      if (!User || (Last && Group != Last) || !readsBand(Array, *User))
        return;
      Last = Group;
    }
    // A strip must not read what an earlier one has overwritten.
    Value *Target = Made.Into.lookup(Last);
    if ((Target &&
         overlaps(effectsOf(Producer).Reads.getArrayRef(), rootOf(Target))) ||
        Plans.planFor(Producer, {}).HasPanels)
      return;
    const OpList Later = Made.Producers.lookup(Last);
    if (!moveBefore(B, Producer, Later.empty() ? *Last : *Later.front()))
      return;
    OpList &Group = Made.Producers[Last];
    Group.insert(Group.begin(), &Producer);
    GroupOf[&Producer] = Last;
    Made.Deferred.insert(&Producer);
  }

  /// Whether `In` is last read no later than in the assignment that first
  /// writes `Out`, and there only at the place that is then written.
  bool mayCoincide(Value *In, const Value *Out) const {
    bool IsWritten = false;
    for (const Op *O : F.Body->Ops) {
      const Effects Own = effectsOf(*O);
      const Op *Group = GroupOf.lookup_or(O, O);
      Value *Target = Made.Into.lookup(Group);
      const bool Writes =
          is_contained(Own.Writes, Out) || (Target && rootOf(Target) == Out);
      const bool IsInStep = Target == Out && Group == O && !IsWritten &&
                            O->Kind == OpKind::Imap &&
                            readsBeforeWriting(*O, In, 0);
      IsWritten |= Writes;
      if (IsWritten && Own.Reads.contains(In) && !IsInStep)
        return false;
    }
    return none_of(F.Body->Results, [&](Value *V) {
      return V->Ty.isArray() && rootOf(V) == In;
    });
  }

  const Prepared &P;
  const arx::Function &F;
  Planner &Plans;
  /// The operations of the block at hand that use each of its arrays. Null
  /// stands for the block's results.
  DenseMap<const Value *, SmallSetVector<const Op *, 2>> Users;
  /// The consumer at the end of each producer's chain.
  DenseMap<const Op *, const Op *> GroupOf;
};

} // namespace

Placement place(const Prepared &P, Planner &Plans) {
  Placer Work(P, Plans);
  Work.place(*P.Copy->Body);
  Work.placeLocals();
  // A body that has a twin may have lost reads that overlap would change.
  if (P.Copy->OnOverlap == arx::Function::OverlapPlan::CopyInputs)
    Work.findCoincidences();
  return std::move(Work.Made);
}

} // namespace arx::loops
