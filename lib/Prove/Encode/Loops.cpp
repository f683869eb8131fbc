// Encodes For and Loop.
//
// The body is read once, for an arbitrary pass: all that the loop changes is
// unknown at its head, except for what the guessed invariants say. After a Loop
// that pass is taken to be the last. After a For the invariants hold at its
// bound.

#include "Prove/Encode/Constructs.h"

namespace arx::proof {

/// Each extent of a value of type `Ty`, or else its whole shape.
static Terms shapePieces(const Argument &A, Type Ty) {
  if (Ty.isAnyRank())
    return {A.Shape};
  return mapped(seq<int>(Ty.Rank),
                [&](int Axis) { return get(A.Shape, Axis); });
}

/// Whether a piece of the shape of a loop's result is that which it began with.
static bool isKept(Value *Result, size_t Piece) {
  const int Axis = Result->Ty.isAnyRank() ? ShapeSource::WholeShape
                                          : static_cast<int>(Piece);
  return traceShape(Result, Axis).From != Result;
}

static void openState(Context &C, LoopModel &L, ArrayRef<Argument> Initial,
                      ValueRange Changed) {
  for (auto [Param, Result, First] :
       zip(carriedBy(*L.Of).Params, L.Of->Results, Initial)) {
    const Type Ty = Param->Ty;
    const Terms Before = shapePieces(First, Ty);
    Argument Head = C.unknown(Ty);
    Terms Pieces = shapePieces(Head, Ty);
    for (auto [Piece, X] : enumerate(Pieces))
      if (isKept(Result, Piece))
        X = Before[Piece];
      else
        L.State.push_back(
            {.Head = X, .Initial = Before[Piece], .Matters = true});
    if (Ty.isArray())
      Head.Shape = Ty.isAnyRank() ? Pieces.front() : tuple(C.P, Pieces);
    L.State.push_back({.Head = Head.Value,
                       .Initial = First.Value,
                       .Matters = Ty.isArray()
                                      ? C.weight(Param) == Weight::Stored
                                      : C.matters(Param),
                       .Shape = Head.Shape,
                       .Root = Param});
    defineWhole(C, Param, Head);
  }
  for (const Value *Root : Changed) {
    const Term Head = C.unknownMemory(Root->Ty.Element);
    L.State.push_back({.Head = Head,
                       .Initial = std::exchange(C.Arrays.Contents[Root], Head),
                       .Matters = C.weight(Root) == Weight::Stored,
                       .Shape = C.Arrays.Views.at(Root).Shape,
                       .Root = Root});
  }
  L.FirstLocal = C.P.nextSymbol();
}

void noteHint(Context &C, Term Condition) {
  if (C.OpenLoops.empty())
    return;
  // It need only hold on the passes that reach it.
  LoopModel &L = *C.OpenLoops.back();
  Term Reached = C.P.truth(true);
  for (const Term Taken : C.here().path()) {
    const Term Meant = C.M.idealised(Taken, L.FirstLocal);
    if (L.isOfState(Meant) && !L.isInvariant(Meant))
      Reached = Reached && Meant;
  }
  for (const Term Part : conjuncts(C.M.idealised(Condition, L.FirstLocal)))
    if (L.isOfState(Part))
      L.Hints.append({Part, implies(Reached, Part)});
}

/// To show many quantifiers at once, one arbitrary position serves for them
/// all.
static Term atCommonPosition(Term Guess, Terms &Positions) {
  for (size_t I = 0;
       Guess.is(Kind::ForAll) && Guess.variable()->Is == Sort::Int; ++I) {
    if (I == Positions.size())
      Positions.push_back(Guess.pool().variable(Sort::Int));
    Guess = open(Guess, Positions[I]);
  }
  return Guess;
}

static void guess(Context &C, LoopModel &L, Point Before, Point Head) {
  const Term Enters =
      L.High.exists() ? L.Counter.Initial < L.High : C.P.truth(true);
  Checkpoint Entry{Before, Enters};
  Checkpoint Repeat{L.End, L.Again};
  if (L.Of->Kind == OpKind::For)
    Repeat.Own = C.crossing(*L.Of, Protection::LaterPasses);
  Substitution AtStart = L.with(&Variable::Initial);
  Substitution Step = L.step();
  Terms Positions;
  for (const Term Guess : guessInvariants(C.M, L)) {
    const Term Instance = atCommonPosition(Guess, Positions);
    const Term First = AtStart(Instance);
    const Term Next = Step(Instance);
    if (First.isFalse() || Next.isFalse())
      continue;
    Premise *Holds = C.newPremise();
    L.Guesses.push_back({Holds, Guess});
    if (!First.isTrue())
      Entry.Tests.push_back({Holds, First});
    if (!Next.isTrue())
      Repeat.Tests.push_back({Holds, Next});
    C.Current->add(
        {.Holds = Guess,
         .Needs = Holds,
         .Defines = L.State.empty() ? 0 : L.State.front().Head->Head->Id,
         .Time = Head.Time,
         .Via = Repeat.Own});
  }
  C.M.Checkpoints.push_back(std::move(Entry));
  C.M.Checkpoints.push_back(std::move(Repeat));
}

static void leaveFor(Context &C, const LoopModel &L, ValueRange Changed) {
  const Term Low = L.Counter.Initial;
  const Term Enters =
      C.isEvident(Low < L.High) ? C.P.truth(true) : Low < L.High;
  const Term Passes = C.isEvident(Low <= L.High)
                          ? L.High - Low
                          : maximum(L.High - Low, C.P.integer(0));
  const unsigned FirstFinal = C.P.nextSymbol();
  Substitution AtEnd;
  Substitution Result;
  AtEnd.map(L.Counter.Head, L.High);
  for (const Variable &X : L.State) {
    const Term Final = C.unknown(*X.Head->Head);
    AtEnd.map(X.Head, Final);
    if (const auto *Writer = C.Arrays.OverwrittenBy.lookup(X.Root))
      C.M.Overlaps[Final->Head->Id] = {X.Root, Writer};
    const bool IsMemory = Final->Is == Sort::Memory;
    Result.map(X.Head, IsMemory && X.Matters ? choice(Enters, Final, X.Initial)
                                             : Final);
    if (!X.Matters || IsMemory)
      continue;
    C.know({.Holds = Enters || equal(Final, X.Initial), .Defines = FirstFinal});
    if (Final->Is == Sort::Int)
      C.M.Extremes[Final.node()] = guessExtremes(C.M, L, X, Passes);
  }
  Crossing *Out = C.crossing(*L.Of, Protection::LaterCode);
  for (const Checkpoint::Test &Invariant : L.Guesses)
    if (Invariant.Guess->Alive)
      C.know(Fact{.Holds = AtEnd(Invariant.Goal),
                  .Needs = Invariant.Guess,
                  .Defines = FirstFinal,
                  .Via = Out}
                 .under(Enters));

  for (auto [Param, V] : zip(carriedBy(*L.Of).Params, L.Of->Results)) {
    const auto *Own = find_if(L.State, [&, &Param = Param](const Variable &X) {
      return X.Root == Param;
    });
    defineWhole(C, V, Argument{Own->Head, Own->Shape}.after(Result));
  }
  for (auto [Root, X] :
       zip(Changed, ArrayRef(L.State).take_back(Changed.size())))
    C.Arrays.Contents[Root] = C.bounded(Result(X.Head));
}

void encodeLoop(Context &C, Op &O) {
  const bool IsFor = O.Kind == OpKind::For;
  const Carried Vars = carriedBy(O);
  const Values Changed = changedBy(C, O);
  const auto Initial =
      map_to_vector<4>(Vars.Initial, [&](Value *V) { return argument(C, V); });
  const Point Before = C.here();

  LoopModel &L = C.M.Loops.emplace_back();
  L.Of = &O;
  L.InMatch = C.openRewrite();
  L.FirstSymbol = C.P.nextSymbol();
  const size_t EarlierComparisons = C.M.Comparisons.size();
  const size_t EarlierAccesses = C.M.Accesses.size();
  Range Each;
  if (IsFor) {
    const Term Index = C.P.variable(Sort::Int);
    L.Counter = {Index, C.term(O.low())};
    L.High = C.term(O.high());
    C.M.TermOf[O.body().Params.front()] = Index;
    C.M.Comparisons.push_back(L.High - Index - 1);
    Each = openRange(C, Index, L.Counter.Initial <= Index && Index < L.High);
  } else {
    L.Counter = {C.unknown(Symbol{.Range = {0, Unbounded}, .Vague = true}),
                 C.P.integer(0)};
  }
  L.Counter.Next = L.Counter.Head + 1;
  openState(C, L, Initial, Changed);
  const Point Head{C.Current, ++C.Clock};
  C.OpenLoops.push_back(&L);
  encodeBlock(C, O.body());

  SmallVector<Argument, 4> Yielded;
  Terms Next;
  for (auto [V, Result] : zip(Vars.Next, O.Results)) {
    Yielded.push_back(argument(C, V));
    for (const auto &[Piece, X] : enumerate(shapePieces(Yielded.back(), V->Ty)))
      if (!isKept(Result, Piece))
        Next.push_back(X);
    Next.push_back(Yielded.back().Value);
  }
  for (const Value *Root : Changed)
    Next.push_back(C.Arrays.Contents.at(Root));
  C.OpenLoops.pop_back();
  L.Again = IsFor ? C.P.truth(true) : C.term(O.body().Results.front());
  Substitution Repeating;
  Repeating.assume(L.Again);
  for (auto [X, Value] : zip(L.State, Next)) {
    X.Next = Repeating(Value);
    if (const auto *Writer = C.Arrays.OverwrittenBy.lookup(X.Root))
      C.M.Overlaps[X.Head->Head->Id] = {X.Root, Writer};
  }
  L.End = C.here();
  append_range(L.Comparisons, drop_begin(C.M.Comparisons, EarlierComparisons));
  append_range(L.Accesses, drop_begin(C.M.Accesses, EarlierAccesses));
  guess(C, L, Before, Head);
  settleGuesses(C);

  if (IsFor) {
    closeRange(C, Each, O.body(), false);
    return leaveFor(C, L, Changed);
  }
  C.know({.Holds = !L.Again, .Defines = L.FirstSymbol});
  Substitution Leaving;
  Leaving.assume(!L.Again);
  for (auto [V, Last] : zip(O.Results, Yielded))
    defineWhole(C, V, Last.after(Leaving));
  for (const Value *Root : Changed)
    C.Arrays.Contents[Root] = Leaving(C.Arrays.Contents.at(Root));
}

} // namespace arx::proof
