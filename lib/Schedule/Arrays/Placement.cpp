// Decides where each array is built: in its target, a strip at a time, in
// read-only data, on the stack or on the heap.

#include "Analysis/Memory/Aliasing.h"
#include "Schedule/Planner.h"

namespace arx::schedule {

using Home = Storage::Home;

/// Whether `For` stores to every element of `Imap` that starts with `Index`,
/// and uses none of them before that.
static bool overwrites(const Op &For, const Op &Imap, Values Index = {}) {
  const Value *Array = Imap.result();
  const ValueRange Extents = allAxes(Imap);
  if (For.Kind != OpKind::For || !isInt(For.low(), 0) ||
      For.high() != Extents[Index.size()])
    return false;
  Index.push_back(axisOf(For).Index);
  const OpRange FromFirst =
      OpRange(For.body().Ops).drop_while([&](const Op *O) {
        return isUntouchedBy(Array, O);
      });
  if (FromFirst.empty() || !isOnlyAccessedAt(Array, &For, Index))
    return false;
  if (Index.size() == Extents.size())
    return FromFirst.front()->Kind == OpKind::Store;
  return isUntouchedBy(Array, FromFirst.drop_front()) &&
         overwrites(*FromFirst.front(), Imap, Index);
}

/// Of an array whose extents are all constants.
static std::optional<double> constantBytes(Value *Array) {
  double Bytes = byteWidth(Array->Ty.Element);
  if (const Op *Literal = Array->definedBy(OpKind::Literal))
    return Bytes * static_cast<double>(Literal->elements().size());
  for (int Axis = 0; Axis < Array->Ty.Rank; ++Axis) {
    const std::optional<int64_t> Extent = traceShape(Array, Axis).From->asInt();
    if (!Extent)
      return std::nullopt;
    Bytes *= static_cast<double>(*Extent);
  }
  return Array->Ty.isAnyRank() ? std::nullopt : std::optional(Bytes);
}

bool fitsOnStack(const Planner &Plans, Value *Array) {
  const std::optional<double> Bytes = constantBytes(Array);
  return Bytes && *Bytes >= 0 && !Plans.Plan.Lives->travels(Array) &&
         *Bytes <= static_cast<double>(Plans.Plan.Limits.MaxStackArray);
}

namespace {

class Placer {
public:
  explicit Placer(Planner &Plans)
      : P(Plans.Source), F(*P.Copy), Plans(Plans), Made(Plans.Plan.Places) {}

  void run() {
    place(*F.Body);
    // This comes last, as nothing may be moved once two roots share memory.
    for (const Op *O : F.Body->Ops)
      if (O->Kind == OpKind::Assign)
        placeLocalInto(*F.Body, *O);
    // A body that has a twin may have lost reads that overlap would change.
    if (F.OnOverlap == Function::OverlapPlan::CopyInputs)
      findCoincidences();
  }

private:
  void place(Block &B) {
    for (const Op *O : B.Ops)
      for (Block *Inner : O->Blocks)
        place(*Inner);
    Users.clear();
    auto NoteUse = [&](Value *V, const Op *User) {
      if (V->Ty.isArray() && definingBlock(V) == &B)
        Users[V].insert(User);
    };
    for (const Op *O : B.Ops)
      forEachUse(*O, [&](Value *V) { NoteUse(V, O); });
    for (Value *V : B.Results)
      NoteUse(V, nullptr);
    for (const Op *O : B.Ops)
      if (O->Kind == OpKind::Imap || O->Kind == OpKind::Literal)
        Made.Arrays[O->result()] = alone(*O);

    for (const Op *O : OpList(OpRange(B.Ops)))
      if (O->Kind == OpKind::Assign) {
        placeInto(B, *O);
        placeStepsInto(B, *O);
      }
    for (const Op *O : OpList(reverse(B.Ops)))
      if (O->Kind == OpKind::Imap)
        placeInStrips(B, *O);
  }

  void findCoincidences() {
    for (const Value *Out : F.Body->Params)
      if (F.Params[Out->Index].Writable && Out->Ty.isArray())
        for (Value *In : F.Body->Params)
          if (In->Ty == Out->Ty && !F.Params[In->Index].Writable &&
              mayCoincide(In, Out))
            Made.MayCoincide.insert({In, Out});
  }

  /// Where an array lives unless another operation has a place for it.
  Storage alone(const Op &O) {
    Storage Place;
    const auto &InOrder = Users[O.result()];
    Place.IsUnfilled = O.Kind == OpKind::Imap && O.result()->Ty.Rank > 0 &&
                       O.body().Ops.empty() && !InOrder.empty() &&
                       InOrder.front() && overwrites(*InOrder.front(), O);
    Place.HasTable =
        O.Kind == OpKind::Literal &&
        !Plans.isBelow(O.elements().size(), tuning::MinTableElements) &&
        all_of(O.elements(), [](const Value *V) { return V->isConstant(); });
    if (Place.HasTable && !P.Written.contains(O.result()))
      Place.Kind = Home::Table;
    return Place;
  }

  void buildIn(const Op &O, Value *Target) {
    Storage &Place = Made.Arrays[O.result()];
    Place.Kind = Home::Target;
    Place.Target = Target;
    Place.MayStream = O.Kind == OpKind::Imap &&
                      !mayHaveStrides(rootOf(Target)) &&
                      !P.Written.contains(O.result()) &&
                      !effectsOf(O).Reads.contains(rootOf(Target));
  }

  bool mayRead(const Op &O, Value *Array) const {
    return mayOverlap(F, effectsOf(O).Reads.getArrayRef(),
                      ValueRange(rootOf(Array)));
  }

  /// An element of an Imap may be built in the strided target of the whole.
  bool mayHaveStrides(const Value *Root) const {
    const Op *Around = Root->Def ? Root->Def->Parent->Parent : nullptr;
    return P.Strided.contains(Root) ||
           (Around && Around->Kind == OpKind::Imap && !P.Strided.empty());
  }

  /// Puts `O` just before `Place`, if it gives the same result there.
  bool moveBefore(Block &B, const Op &O, const Op &Place) {
    const auto From = find(B.Ops, &O);
    const auto To = find(B.Ops, &Place);
    const Effects Own = effectsOf(O);
    if (Own.MayFail || any_of(make_range(From + 1, To), [&](const Op *Between) {
          return mayOverlap(F, effectsOf(*Between).Writes.getArrayRef(),
                            Own.Reads.getArrayRef());
        }))
      return false;
    std::rotate(From, From + 1, To);
    return true;
  }

  /// Whether `Imap` is right even as it overwrites the part of `Root` that
  /// starts after `Depth` indices. It is, if it reads each place only on its
  /// way to writing the same place of that part, or of one beside it.
  bool readsBeforeWriting(const Op &Imap, const Value *Root, size_t Depth,
                          Values Index = {}) const {
    const Block &Body = Imap.body();
    append_range(Index, Body.Params);
    auto IsAtOwnPlace = [&](const Op *Read) {
      if (Root->Ty.isAnyRank())
        return Index == Body.Params && isAtOwnPosition(*Read, Imap);
      return !Imap.result()->Ty.isAnyRank() &&
             isOnlyAccessedAt(Root, Read, Index, Depth);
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
      const bool IsLate = IsWritten || Made.isInWindow(*O) ||
                          (IsNested && (O->Kind == OpKind::Select ||
                                        sinksIntoTile(*O, *Body.Ops.back())));
      const std::optional<OpList> Reads = accessesTo(Root, O);
      if (!Reads || (IsLate && !Reads->empty()) ||
          !all_of(*Reads, IsAtOwnPlace))
        return false;
    }
    return !IsNested || rootOf(Element) != Root;
  }

  void placeInto(Block &B, const Op &Assign) {
    Value *Target = Assign.array();
    const Op *Imap = Assign.source()->definedBy(OpKind::Imap);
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
      buildIn(*Imap, Target);
  }

  /// Keeps a local array, which is worked on and then assigned, in the target
  /// from the start.
  void placeLocalInto(const Block &B, const Op &Assign) {
    Value *Target = Assign.array();
    const Op *Imap = Assign.source()->definedBy(OpKind::Imap);
    if (Target->Owner != &B || P.Strided.contains(Target) || !Imap ||
        !P.Written.contains(Imap->result()))
      return;
    const OpList Producers = Made[*Imap].Producers;
    const auto From = find(B.Ops, Producers.empty() ? Imap : Producers.front());
    const auto To = find(B.Ops, &Assign);
    auto Interferes = [&](const Op *O) {
      const Effects Own = effectsOf(*O);
      return Own.MayFail || mayRead(*O, Target) ||
             mayOverlap(F, Own.Writes.getArrayRef(), ValueRange(Target)) ||
             Made[*O].Target == Target;
    };
    auto IsLocal = [&](Value *V) {
      return V->Ty.isArray() && rootOf(V) == Imap->result();
    };
    if (none_of(make_range(From, To), Interferes) &&
        none_of(B.Results, IsLocal) &&
        isUntouchedBy(Imap->result(),
                      OpRange(B.Ops).drop_front(To + 1 - B.Ops.begin())))
      buildIn(*Imap, Target);
  }

  /// Makes the target one of the two buffers between which steps alternate.
  void placeStepsInto(Block &B, const Op &Assign) {
    Value *Target = Assign.array();
    const Op *For = Assign.source()->definedBy(OpKind::For);
    if (!For || For->Parent != &B || For->Results.size() != 1 ||
        partnerOf(*For, 0) == 0 || Users[For->result()].size() != 1 ||
        rootOf(Target) == For->result() || P.Strided.contains(rootOf(Target)) ||
        !planSteps(Plans, *For))
      return;
    if (effectsOf(*For).Writes.empty() && !mayRead(*For, Target) &&
        moveBefore(B, *For, Assign))
      buildIn(*For, Target);
  }

  /// Whether each row of `User` reads a band of rows of `Array` that moves with
  /// it. Reads that move at different paces soon span most of the array.
  bool readsBand(const Value *Array, const Op &User) {
    if (User.Kind != OpKind::Imap || User.result()->Ty.isAnyRank())
      return false;
    const std::optional<OpList> Reads = accessesTo(Array, &User);
    if (!Reads)
      return false;
    const Variation Down(P, User.body().Ops, User.body().Params[0]);
    SmallSetVector<int64_t, 2> Paces;
    for (const Op *Read : *Reads)
      if (const Slope S = Down[Read->index().front()]; S.isLinear())
        Paces.insert(S.Step);
    return Paces.size() <= 1 && !Plans.tilingFor(User, {}).HasPanels &&
           all_of(*Reads, [&](const Op *Read) {
             const Value *Row = Read->index().front();
             return !Read->Flat && Down.varies(Row) &&
                    isBoundable(Row, [&](const Value *V) {
                      return !isDefinedBy(V, User);
                    });
           });
  }

  void placeInStrips(Block &B, const Op &Producer) {
    const Value *Array = Producer.result();
    const std::optional<double> Bytes = constantBytes(Producer.result());
    const bool IsSmall = Bytes && *Bytes * tuning::WindowCacheParts <=
                                      static_cast<double>(Plans.Target.L2Bytes);
    if (Array->Ty.Rank < 1 || Users[Array].empty() || IsSmall ||
        P.KeepsExceptions || !P.mayRepeat(&Producer) || Made[Producer].Target)
      return;
    const Op *Last = nullptr;
    for (const Op *User : Users[Array]) {
      const Op *Group = GroupOf.lookup_or(User, User);
      if (!User || (Last && Group != Last) || !readsBand(Array, *User))
        return;
      Last = Group;
    }
    // A strip must not read what an earlier one has overwritten.
    Value *Target = Made[*Last].Target;
    if ((Target && mayRead(Producer, Target)) ||
        Plans.tilingFor(Producer, {}).HasPanels)
      return;
    const OpList Later = Made[*Last].Producers;
    if (!moveBefore(B, Producer, Later.empty() ? *Last : *Later.front()))
      return;
    OpList &Group = Made.Arrays[Last->result()].Producers;
    Group.insert(Group.begin(), &Producer);
    GroupOf[&Producer] = Last;
    Made.Arrays[Array].Kind = Home::Window;
  }

  /// Whether `In` is last read no later than in the assignment that first
  /// writes `Out`, and there only at the place that is then written.
  bool mayCoincide(Value *In, const Value *Out) const {
    bool IsWritten = false;
    for (const Op *O : F.Body->Ops) {
      const Effects Own = effectsOf(*O);
      const Op *Group = GroupOf.lookup_or(O, O);
      Value *Target = Made[*Group].Target;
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

  const NativeCode &P;
  const Function &F;
  Planner &Plans;
  Placement &Made;
  /// The operations of the block at hand that use each of its arrays. Null
  /// stands for the block's results.
  DenseMap<const Value *, SmallSetVector<const Op *, 2>> Users;
  /// The consumer at the end of each producer's chain.
  DenseMap<const Op *, const Op *> GroupOf;
};

} // namespace

void placeArrays(Planner &Plans) {
  Placer(Plans).run();
  Plans.Plan.Lives.emplace(*Plans.Source.Copy);
  for (auto &[Array, Place] : Plans.Plan.Places.Arrays)
    if (Place.Kind == Home::Heap && fitsOnStack(Plans, Array->Def->result()))
      Place.Kind = Home::Stack;
}

} // namespace arx::schedule
