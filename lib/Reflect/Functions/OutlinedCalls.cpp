// A call that stays a call: what the caller passes, proves and learns.

#include "Reflect/Functions/Ports.h"
#include "Reflect/Syntax/Syntax.h"
#include "Reflect/Types/Conform.h"

using namespace clang;

namespace arx::reflection {

using Kind = Place::Kind;

/// Whether the callee takes a value where C++ passes a reference, and may use
/// it after a store.
static bool isSnapshot(const Port &At) {
  return At.ByReference && !At.Ty.isArray() && !At.ReadEarly;
}

namespace {

class OutlinedCall {
public:
  /// What is given for a port.
  struct Actual {
    const Port *At;
    const Place *Leaf;
    /// The region of an array, or of anything that lives in one; or `Leaf`.
    const Place *Memory = nullptr;
    /// The operand, if it is an array.
    Value *Array = nullptr;
  };
  using Actuals = SmallVector<Actual, 4>;

  OutlinedCall(Context &Cx, const Call &C, const Signature &Callee,
               const SizeNames &Names)
      : Cx(Cx), B(Cx.B), S(Cx.S), C(C), Callee(Callee), Names(Names) {}

  /// A choice between places is passed as a copy, which would miss the callee's
  /// writes. So where it has any, each arm gets a call of its own.
  void split(Actuals Given) {
    const bool Writes = any_of(Callee.Params, [](const Port &At) {
      return At.Passed.Writable && !At.Passed.Unshared;
    });
    for (Actual &One : Given) {
      if (Writes && One.Leaf->Is == Kind::Choice)
        return splitOn(One.Leaf, Given);
      if (!One.Memory)
        One.Memory = memoryOf(One);
      if (Writes && One.Memory->Is == Kind::Choice)
        return splitOn(One.Memory, Given);
    }
    if (!B.Failed)
      OutlinedCall(Cx, C, Callee, Names).make(std::move(Given));
  }

private:
  void splitOn(const Place *&Chosen, const Actuals &Given) {
    onEachChoice(Cx, Chosen, [&](const Place &Arm) {
      Chosen = &Arm;
      split(Given);
    });
  }

  /// Where a component of a Vec lies in the Cell that holds the Vec.
  const Place *componentIn(Value *Cell, const Place &Component) {
    // This shows that the component is still there.
    load(Cx, &Component);
    const bool HasLength = vecLengthOf(Component.Of->Ty) == AnyRank;
    return S.region(Cell, B.vecMake(B.add(Component.Index, B.index(HasLength))),
                    0);
  }

  const Place *memoryOf(const Actual &One) {
    if (One.At->Is == Port::Kind::Array)
      return regionOf(Cx, One.Leaf);
    return mapChoice(Cx, One.Leaf, [&](const Place &Leaf) {
      if (!Leaf.Of || !Leaf.Of->Home)
        return &Leaf;
      return Leaf.Is == Kind::Component ? componentIn(Leaf.Of->Home->Root, Leaf)
                                        : Leaf.Of->Home;
    });
  }

  /// Sees to it that no argument misses a change made through another.
  void checkSharing(const Actual &Writer, const Actual &Reader) {
    const Place &Changed = *Writer.Memory;
    const Place &Seen = *Reader.Memory;
    if (&Reader == &Writer || !Writer.At->Passed.Writable)
      return;
    const bool AreApart =
        (Reader.At->Passed.KeptApart || Writer.At->Passed.KeptApart) &&
        mayAlias(Callee, *Reader.At, *Writer.At);
    if (!AreApart && !isSnapshot(*Reader.At))
      return;
    if (Changed.Of ? Changed.Of == Seen.Of
                   : Changed.Root && Seen.Root &&
                         rootOf(Changed.Root) == rootOf(Seen.Root))
      return refuse(Cx,
                    "a call in which '" + displayName(C.Callee) +
                        "' may change '" + Reader.At->Name + "' through '" +
                        Writer.At->Name + "'",
                    "pass a copy");
    // The question passes to our own callers.
    const std::optional<size_t> Own =
        Seen.Root ? portOf(Cx, Seen.Root) : std::nullopt;
    const std::optional<size_t> Other =
        Changed.Root ? portOf(Cx, Changed.Root) : std::nullopt;
    if (Own && Other && Cx.P.Input.ForCxx &&
        mayAlias(*Cx.Defining, Cx.Defining->Params[*Own],
                 Cx.Defining->Params[*Other]))
      learn(Cx, Writer.At->Passed.KeptApart ? *Other : *Own, Habit::KeptApart);
  }

  /// The Cell for a variable, which is copied into it for the call.
  Value *spill(const Actual &One) {
    const Place *Variable = One.Memory;
    const bool SharesVec = Variable->Is == Kind::Component &&
                           any_of(All, [&](const Actual &Other) {
                             return Other.At->Is == Port::Kind::Cell &&
                                    Other.Memory->Of == Variable->Of &&
                                    *Other.Memory != *Variable;
                           });
    if (SharesVec)
      Variable = &Variable->Of->Self;
    auto *Known = find_if(
        Spilt, [&](const Spill &Old) { return *Old.Variable == *Variable; });
    if (Known == Spilt.end()) {
      Values Initial;
      send(Cx, Variable, {}, Initial);
      Object &Like =
          Initial[0]->Ty.isVec() ? *Variable->anyArm().Of : S.hold({});
      Known = &Spilt.emplace_back(
          Spill{Variable, &Like, cellOf(Cx, Like, Initial[0])});
    }
    Known->IsWritten |= One.At->Passed.Writable;
    return SharesVec ? arrayAt(Cx, *componentIn(Known->Cell, *One.Memory))
                     : Known->Cell;
  }

  void pass(Actual &One) {
    if (One.At->Is == Port::Kind::Array)
      send(Cx, One.Memory, *One.At, Operands);
    else if (One.At->Is != Port::Kind::Cell)
      send(Cx, One.Leaf, *One.At, Operands);
    else if (One.Memory->Is == Kind::Region)
      Operands.push_back(arrayAt(Cx, *One.Memory));
    else
      Operands.push_back(
          spill({One.At, One.Leaf,
                 One.Memory->Is == Kind::Choice ? One.Leaf : One.Memory}));
    if (!B.Failed && One.At->Ty.isArray())
      One.Array = Operands.back();
  }

  void passHidden() {
    for (const Actual &One : All)
      if (One.At->Located)
        Operands.push_back(onChoice(Cx, One.Leaf, [&](const Place &Leaf) {
          return addressOf(Cx, *Leaf.Of);
        }));
    for (const auto &[Name, V] : Names) {
      if (V->Ty.isScalar())
        B.claim({Mode::Prove, Tag::Shape, "'" + Name.str() + "'"},
                B.le(B.index(0), V), "at least 0");
      Operands.push_back(V);
    }
  }

  auto written() const {
    return make_filter_range(
        All, [](const Actual &One) { return One.At->Passed.Writable; });
  }

  /// The leaf of our own whose Cell is passed, if any.
  Object *ownCell(const Actual &One) const {
    const std::optional<size_t> Own = portOf(Cx, One.Array);
    return Own && Cx.ParameterLeaves[*Own]->Home ? Cx.ParameterLeaves[*Own]
                                                 : nullptr;
  }

  /// A callee that writes to an array of Fin must be held to the same bound, by
  /// each parameter through which it writes.
  void checkRefined(const Actual &One) {
    const Refinement Own = B.Refined.lookup(rootOf(One.Array));
    if (!Own || ownCell(One))
      return;
    const WrittenLeaf *Written = One.At->Written;
    if (!Written || Written->Says != Own.Says)
      return refuse(Cx,
                    "a call in which '" + displayName(C.Callee) +
                        "' may store any integer in an array of '" +
                        Own.Spelling + "'",
                    "give its parameter that element type");
    if (!Own.Bound)
      return;
    const Refinement Kept =
        SizeMatcher(B, Cx.Top->Around.Names, Mode::Prove).refinement(*Written);
    if (!B.Failed)
      B.claim({Mode::Prove, Tag::Bounds,
               "the bound that '" + displayName(C.Callee) + "' keeps"},
              B.eq(Kept.Bound, Own.Bound), "that of '" + Own.Spelling + "'");
  }

  /// The callee has kept the written type of a number or index that it assigns
  /// to, unless it has also reached it under another type.
  void assumeKept(const Actual &One) {
    const WrittenLeaf *Written = One.At->Written;
    if (One.At->Is != Port::Kind::Cell || !Written)
      return;
    const auto Spelling = [](const WrittenLeaf &Leaf) {
      std::string Text = Leaf.Bound ? Leaf.Bound->spelling() : "";
      if (Leaf.Is == WrittenLeaf::Kind::Index)
        for (const SizeTerm *Extent : Leaf.Extents)
          Text += "," + Extent->spelling();
      return std::pair(Leaf.Says, Text);
    };
    for (const Actual &Other : written())
      if (rootOf(Other.Array) == rootOf(One.Array) &&
          (!Other.At->Written ||
           Spelling(*Other.At->Written) != Spelling(*Written)))
        return;
    Value *Now = One.Array->Ty.Rank == 0
                     ? B.select(One.Array, {})
                     : valueIn(Cx, *One.Leaf->Of, One.Array);
    SizeMatcher(B, Cx.Top->Around.Names, Mode::Assume,
                portOf(Cx, One.Array) ? Purpose::Element : Purpose::Other)
        .match(Typed{Written, Now, "'" + One.At->Name + "'"});
  }

  /// Holds a Cell of our own to its written type, which the callee may not
  /// know.
  void recheckOwn(const Actual &One) {
    Object *Leaf = ownCell(One);
    if (!Leaf)
      return;
    Value *Cell = Leaf->Home->Root;
    if (const Refinement R = B.Refined.lookup(Cell))
      B.claimRefined({Mode::Guard, Tag::Bounds, "'" + Leaf->Name.str() + "'"},
                     B.select(Cell, {}), R);
    else
      checkDeclared(Cx, *Leaf, Mode::Guard);
  }

  /// An array that was passed by value may come back as a result, and then is a
  /// copy.
  void giveUp(const Actual &One) {
    if (!One.At->Owns || One.At->ByReference)
      return;
    const bool MayReturn = any_of(Callee.Target->ResultTypes, [&](Type Ty) {
      return Ty.isArray() && Ty.Element == One.At->Ty.Element;
    });
    if (MayReturn)
      S.Retired.insert(rootOf(One.Array));
  }

  /// Whether the array that comes back as result `Own` may be another too.
  bool mayMove(const Actual &One, size_t Own) const {
    const Function &F = *Callee.Target;
    for (const auto [K, Ty] : enumerate(F.ResultTypes))
      if (K != Own && Ty.isArray() && Ty.Element == One.At->Ty.Element &&
          (!isDefined() || sourcesOf(F.Body->Results[K])
                               .contains(F.Body->Params[One.At->First])))
        return true;
    return false;
  }

  void takeResults(ValueRange Results) {
    for (const Port &At : Callee.Results)
      receive(Cx, leafAt(Cx, *C.Result, At), At, Results);
    for_each(written(), [&](const Actual &One) { assumeKept(One); });
    for_each(written(), [&](const Actual &One) { recheckOwn(One); });
    for (const Actual &One : All) {
      giveUp(One);
      if (!One.At->Replaced || B.Failed)
        continue;
      const size_t Own = Callee.Target->ResultSlots.size() - Results.size();
      const Slot &Place = Callee.Target->ResultSlots[Own];
      // A view would follow the elements to their new owner.
      if (const CallersArray *Lent = One.Leaf->Of->Lent;
          Lent && isPinned(Cx, Lent->Original) && mayMove(One, Own))
        learn(Cx, Lent->Position, Habit::KeptApart);
      replaceAfterCall(Cx, *One.Leaf->Of, Results.consume_front(),
                       Place.MayBeKept || !isDefined());
    }
    for (const Spill &One : Spilt)
      if (One.IsWritten)
        store(Cx, One.Variable, valueIn(Cx, *One.Like, One.Cell));
  }

  /// False within a recursion, where the callee's body is not yet complete.
  bool isDefined() const {
    return Callee.Target->Kind == Function::Role::External || Callee.IsComplete;
  }

  /// Proves the precondition, and calls.
  Values run(const Site *Where) {
    withoutEffects(Cx, "a precondition",
                   [&] { executeAll(Cx, prologueOf(Cx, C.Callee)); });
    B.Where = Where;
    for (const Actual &One : written())
      if (!B.Failed) {
        checkRefined(One);
        mayWrite(Cx, One.Array);
      }
    // The reference build makes these tests too.
    const auto IsCheck = [](const Op &O) { return isAssert(O, Mode::Check); };
    if (!isDefined() || mayRun(*Callee.Target, IsCheck))
      publishOnFailure(Cx);
    return B.Failed ? Values() : B.call(Callee.Target, Operands);
  }

  void make(Actuals Given) {
    All = std::move(Given);
    for (const Actual &Writer : All)
      for (const Actual &Reader : All)
        checkSharing(Writer, Reader);
    for (Actual &One : All)
      if (!B.Failed)
        pass(One);
    if (!B.Failed)
      passHidden();

    const Site *Where = B.Where;
    enter(Cx, C, [&] {
      Cx.Top->Outlined = &Callee;
      Cx.Top->Around.Names = Names;
      conformParameters(Cx, Mode::Prove);
      Values Results;
      whileUnchanged(Cx, [&] { Results = run(Where); });
      if (B.Failed)
        return;
      takeResults(Results);
      conformResult(Cx, hasMark(C.Callee, ExternalMark) ? Mode::Check
                                                        : Mode::Assume);
    });
  }

  struct Spill {
    const Place *Variable;
    /// A leaf of its type.
    const Object *Like;
    Value *Cell;
    bool IsWritten = false;
  };

  Context &Cx;
  Emitter &B;
  State &S;
  const Call &C;
  const Signature &Callee;
  /// The values of the callee's `Signature::Names`.
  const SizeNames &Names;
  Actuals All;
  Values Operands;
  SmallVector<Spill, 2> Spilt;
};

} // namespace

/// Whether `At` is a temporary of the user's innermost function. That has no
/// name for it, as a function that it was passed to may have.
static bool isOwnTemporary(const Context &Cx, const Place &At) {
  const Frame *Users = Cx.Top;
  while (Users->IsLibrary)
    Users = Users->Parent;
  return At.Of && At.Of->outermost().IsTemporary &&
         At.Of->Serial >= Users->First;
}

void callOutlined(Context &Cx, const Call &C) {
  const FunctionDecl &F = C.Callee;
  if (isa<CXXConstructorDecl>(F))
    return refuse(Cx, "a constructor that is recursive or opaque",
                  "use a function");
  SizeNames Around;
  if (isLambdaCallOperator(&F)) {
    enter(Cx, C, [&] { Around = Cx.Top->Around.Names; });
    if (Around.empty())
      Around = namesAround(Cx, F);
  }
  const Signature &Callee = Cx.P.signatureOf(F, Around);
  if (Callee.Failed || Cx.P.MustRestart) {
    Cx.B.Failed = true;
    return;
  }

  SizeNames Names;
  for (const auto &[Name, Inside] : Callee.Names) {
    const auto *Found = find_if(Around, [&](const auto &One) {
      return One.first == Name && One.second->Ty == Inside->Ty;
    });
    if (Found == Around.end())
      return Cx.B.error(Tag::Shape,
                        "the size '" + Name +
                            "' of this lambda is not known here; call "
                            "it in the function that defines it");
    Names.push_back(*Found);
  }
  OutlinedCall::Actuals Given;
  for (const Port &At : Callee.Params) {
    const Place *Leaf = placeAt(Cx, C.Given[At.argument()], At.Path);
    if (At.LosesWrites && !isOwnTemporary(Cx, *Leaf))
      return refuse(Cx,
                    "a call in which the external function '" + displayName(F) +
                        "' may write to '" + At.Name + "'",
                    "pass a temporary copy, or return the new value");
    Given.push_back(
        {&At, At.Replaced ? ownerAt(Cx, Leaf, /*ToAssign=*/true) : Leaf});
  }
  if (!Cx.B.Failed)
    OutlinedCall(Cx, C, Callee, Names).split(Given);
}

} // namespace arx::reflection
