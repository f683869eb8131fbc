// A call that stays a call: what the caller passes, proves and learns.

#include "Core/Query.h"
#include "Reflect/Evaluator.h"
#include "Reflect/Sharing.h"
#include "clang/AST/ASTLambda.h"
#include "llvm/ADT/SmallPtrSet.h"

using namespace clang;

namespace arx::reflection {

using Kind = Place::Kind;

/// Whether the callee may change what another argument refers to.
static bool isSharedWrite(const Port &At) {
  return At.Passed.Writable && !At.Passed.Unshared;
}

/// Whether the callee takes a value where C++ passes a reference, and may use
/// it after a store.
static bool isSnapshot(const Port &At) {
  return At.ByReference && !At.Ty.isArray() && !At.ReadEarly;
}

/// Whether a run of `F` may end in a check that the reference build makes too.
static bool mayFailCheck(const Function &F,
                         llvm::SmallPtrSetImpl<const Function *> &Seen) {
  bool Fails = false;
  if (Seen.insert(&F).second)
    walk(*F.Body, [&](const Op &O) {
      Fails = Fails || (O.Kind == OpKind::Assert && O.How == Mode::Check) ||
              (O.Callee && mayFailCheck(*O.Callee, Seen));
    });
  return Fails;
}

/// Whether `V` may be the array `Param`, passed on by branches, loops and
/// calls.
static bool mayBe(Value *V, const Value *Param,
                  llvm::SmallPtrSetImpl<const Value *> &Seen) {
  if (!V->Ty.isArray() || V->Ty.Element != Param->Ty.Element)
    return false;
  V = rootOf(V);
  const Op *Source = V->Def ? V->Def : V->Owner->Parent;
  if (!Source || !Seen.insert(V).second)
    return V == Param;
  const auto Is = [&](Value *From) { return mayBe(From, Param, Seen); };
  if (Source->Kind == OpKind::If)
    return llvm::any_of(Source->Blocks, [&](const Block *Arm) {
      return Is(Arm->Results[V->Index]);
    });
  if (Source->Kind == OpKind::Loop) {
    const Carried Variables = carriedBy(*Source);
    return Is(Variables.Initial[V->Index]) || Is(Variables.Next[V->Index]);
  }
  return Source->Kind == OpKind::Call && llvm::any_of(Source->Operands, Is);
}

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

  OutlinedCall(Evaluator &E, const Call &C, const Signature &Callee,
               const SizeNames &Names)
      : E(E), B(E.B), S(E.S), C(C), Callee(Callee), Names(Names) {}

  /// A choice between places is passed as a copy, which would miss the callee's
  /// writes. So where it has any, each arm gets a call of its own.
  void split(Actuals Given) {
    const bool Writes = llvm::any_of(Callee.Params, isSharedWrite);
    for (Actual &One : Given) {
      if (Writes && One.Leaf->Is == Kind::Choice)
        return splitOn(One.Leaf, Given);
      if (!One.Memory)
        One.Memory = memoryOf(One);
      if (Writes && One.Memory->Is == Kind::Choice)
        return splitOn(One.Memory, Given);
    }
    if (!B.Failed)
      OutlinedCall(E, C, Callee, Names).make(std::move(Given));
  }

private:
  void splitOn(const Place *&Chosen, const Actuals &Given) {
    E.onEachChoice(Chosen, [&](const Place &Arm) {
      Chosen = &Arm;
      split(Given);
    });
  }

  /// Where a component of a Vec lies in the Cell that holds the Vec.
  const Place *componentIn(Value *Cell, const Place &Component) {
    // This shows that the component is still there.
    E.load(&Component);
    const bool HasLength = vecLengthOf(Component.Of->Ty) == AnyRank;
    return S.region(Cell, B.vecMake(B.add(Component.Index, B.index(HasLength))),
                    0);
  }

  const Place *memoryOf(const Actual &One) {
    if (One.At->Is == Port::Kind::Array)
      return E.regionOf(One.Leaf);
    return E.mapChoice(One.Leaf, [&](const Place &Leaf) {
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
      return E.refuse("a call in which '" + displayName(C.Callee) +
                          "' may change '" + Reader.At->Name + "' through '" +
                          Writer.At->Name + "'",
                      "pass a copy");
    // The question passes to our own callers.
    const std::optional<size_t> Own =
        Seen.Root ? E.portOf(Seen.Root) : std::nullopt;
    const std::optional<size_t> Other =
        Changed.Root ? E.portOf(Changed.Root) : std::nullopt;
    if (Own && Other && E.P.Input.ForCxx &&
        mayAlias(*E.Defining, E.Defining->Params[*Own],
                 E.Defining->Params[*Other]))
      E.learn(Writer.At->Passed.KeptApart ? *Other : *Own, Habit::KeptApart);
  }

  /// The Cell for a variable, which is copied into it for the call.
  Value *spill(const Actual &One) {
    const Place *Variable = One.Memory;
    const bool SharesVec = Variable->Is == Kind::Component &&
                           llvm::any_of(All, [&](const Actual &Other) {
                             return Other.At->Is == Port::Kind::Cell &&
                                    Other.Memory->Of == Variable->Of &&
                                    *Other.Memory != *Variable;
                           });
    if (SharesVec)
      Variable = &Variable->Of->Self;
    auto *Known = llvm::find_if(
        Spilt, [&](const Spill &Old) { return *Old.Variable == *Variable; });
    if (Known == Spilt.end()) {
      Values Initial;
      E.send(Variable, {}, Initial);
      const Place *Any = Variable;
      while (Any->Is == Kind::Choice)
        Any = Any->Then;
      Object &Like = Initial[0]->Ty.isVec() ? *Any->Of : S.hold({});
      Known = &Spilt.emplace_back(
          Spill{Variable, &Like, E.cellOf(Like, Initial[0])});
    }
    Known->IsWritten |= One.At->Passed.Writable;
    return SharesVec ? E.arrayAt(*componentIn(Known->Cell, *One.Memory))
                     : Known->Cell;
  }

  void pass(Actual &One) {
    if (One.At->Is == Port::Kind::Array)
      E.send(One.Memory, *One.At, Operands);
    else if (One.At->Is != Port::Kind::Cell)
      E.send(One.Leaf, *One.At, Operands);
    else if (One.Memory->Is == Kind::Region)
      Operands.push_back(E.arrayAt(*One.Memory));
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
        Operands.push_back(E.onChoice(One.Leaf, [&](const Place &Leaf) {
          return E.addressOf(*Leaf.Of);
        }));
    for (const auto &[Name, V] : Names) {
      if (V->Ty.isScalar())
        B.claim({Mode::Prove, Tag::Shape, "'" + Name.str() + "'"},
                B.le(B.index(0), V), "at least 0");
      Operands.push_back(V);
    }
  }

  auto written() const {
    return llvm::make_filter_range(
        All, [](const Actual &One) { return One.At->Passed.Writable; });
  }

  /// The leaf of our own whose Cell is passed, if any.
  Object *ownCell(const Actual &One) const {
    const std::optional<size_t> Own = E.portOf(One.Array);
    return Own && E.ParameterLeaves[*Own]->Home ? E.ParameterLeaves[*Own]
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
      return E.refuse("a call in which '" + displayName(C.Callee) +
                          "' may store any integer in an array of '" +
                          Own.Spelling + "'",
                      "give its parameter that element type");
    if (!Own.Bound)
      return;
    const Refinement Kept =
        SizeMatcher(B, E.Top->Around.Names, Mode::Prove).refinement(*Written);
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
    Value *Now = One.Array->Ty.Rank == 0 ? B.select(One.Array, {})
                                         : E.valueIn(*One.Leaf->Of, One.Array);
    SizeMatcher(B, E.Top->Around.Names, Mode::Assume,
                E.portOf(One.Array) ? Purpose::Element : Purpose::Other)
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
      E.checkDeclared(*Leaf, Mode::Guard);
  }

  /// An array that was passed by value may come back as a result, and then is a
  /// copy.
  void giveUp(const Actual &One) {
    if (!One.At->Owns || One.At->ByReference)
      return;
    const bool MayReturn =
        llvm::any_of(Callee.Target->ResultTypes, [&](Type Ty) {
          return Ty.isArray() && Ty.Element == One.At->Ty.Element;
        });
    if (MayReturn)
      S.Retired.insert(rootOf(One.Array));
  }

  /// Whether the array that comes back as result `Own` may be another too.
  bool mayMove(const Actual &One, size_t Own) const {
    const Function &F = *Callee.Target;
    size_t Position = 0;
    for (const Port *At = Callee.Params.data(); At != One.At; ++At)
      Position += At->width();
    llvm::SmallPtrSet<const Value *, 8> Seen;
    for (const auto [K, Ty] : llvm::enumerate(F.ResultTypes))
      if (K != Own && Ty.isArray() && Ty.Element == One.At->Ty.Element &&
          (!isDefined() ||
           mayBe(F.Body->Results[K], F.Body->Params[Position], Seen)))
        return true;
    return false;
  }

  void receive(ValueRange Results) {
    for (const Port &At : Callee.Results)
      E.receive(*E.leafAt(*C.Result, At), At, Results);
    llvm::for_each(written(), [&](const Actual &One) { assumeKept(One); });
    llvm::for_each(written(), [&](const Actual &One) { recheckOwn(One); });
    for (const Actual &One : All) {
      giveUp(One);
      if (!One.At->Replaced || B.Failed)
        continue;
      const size_t Own = Callee.Target->ResultSlots.size() - Results.size();
      const Slot &Place = Callee.Target->ResultSlots[Own];
      // A view would follow the elements to their new owner.
      if (const CallersArray *Lent = One.Leaf->Of->Lent;
          Lent && E.isPinned(Lent->Original) && mayMove(One, Own))
        E.learn(Lent->Position, Habit::KeptApart);
      E.replaceAfterCall(*One.Leaf->Of, Results.consume_front(),
                         Place.MayBeKept || !isDefined());
    }
    for (const Spill &One : Spilt)
      if (One.IsWritten)
        E.store(One.Variable, E.valueIn(*One.Like, One.Cell));
  }

  /// False within a recursion, where the callee's body is not yet complete.
  bool isDefined() const {
    return Callee.Target->Kind == Function::Role::External || Callee.IsComplete;
  }

  void publishBeforeCall() {
    llvm::SmallPtrSet<const Function *, 4> Seen;
    if (!E.hasUnpublished() ||
        (isDefined() && !mayFailCheck(*Callee.Target, Seen)))
      return;
    E.publishBeforeCheck(B.boolean(false));
    E.HasPublished = true;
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
    E.enter(C, [&] {
      E.Top->Outlined = &Callee;
      E.Top->Around.Names = Names;
      E.conformParameters(Mode::Prove);
      E.withoutEffects("a precondition",
                       [&] { E.executeAll(E.prologueOf(C.Callee)); });
      B.Where = Where;
      for (const Actual &One : written())
        if (!B.Failed) {
          checkRefined(One);
          E.mayWrite(One.Array);
        }
      publishBeforeCall();
      if (B.Failed)
        return;
      receive(B.call(Callee.Target, Operands));
      E.conformResult(hasMark(C.Callee, ExternalMark) ? Mode::Check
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

  Evaluator &E;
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

void Evaluator::callOutlined(const Call &C) {
  const FunctionDecl &F = C.Callee;
  if (isa<CXXConstructorDecl>(F))
    return refuse("a constructor that is recursive or opaque",
                  "use a function");
  SizeNames Around;
  if (isLambdaCallOperator(&F)) {
    enter(C, [&] { Around = Top->Around.Names; });
    if (Around.empty())
      Around = namesAround(F);
  }
  const Signature &Callee = P.signatureOf(F, Around);
  if (Callee.Failed || P.MustRestart) {
    B.Failed = true;
    return;
  }

  SizeNames Names;
  for (const auto &[Name, Inside] : Callee.Names) {
    const auto *Found = llvm::find_if(Around, [&](const auto &One) {
      return One.first == Name && One.second->Ty == Inside->Ty;
    });
    if (Found == Around.end())
      return B.error(Tag::Shape, "the size '" + Name +
                                     "' of this lambda is not known here; call "
                                     "it in the function that defines it");
    Names.push_back(*Found);
  }
  OutlinedCall::Actuals Given;
  for (const Port &At : Callee.Params) {
    const Place *Leaf = placeAt(C.Given[At.argument()], At.Path);
    Given.push_back(
        {&At, At.Replaced ? ownerAt(Leaf, /*ToAssign=*/true) : Leaf});
  }
  if (!B.Failed)
    OutlinedCall(*this, C, Callee, Names).split(Given);
}

} // namespace arx::reflection
