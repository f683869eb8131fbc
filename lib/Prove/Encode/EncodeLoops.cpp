// Encodes For and Loop.
//
// The body is read once, for an arbitrary pass: all that the loop changes is
// unknown at its head, except for what the guessed invariants say. After a Loop
// that pass is taken to be the last. After a For the invariants hold at its
// bound.

#include "Prove/Encode/Encoder.h"
#include "Prove/Encode/Invariants.h"

using namespace llvm;

namespace arx::proof {

/// Visits the terms of a value that vary: each extent, or else its shape, and
/// then the value.
static void forEachPiece(Argument &A, function_ref<void(Term &)> Visit) {
  if (A.Shape.exists() && A.Shape.is(Kind::Tuple)) {
    Terms Extents{TermRange(A.Shape->Arguments)};
    for_each(Extents, Visit);
    A.Shape = tuple(A.Shape.pool(), Extents);
  } else if (A.Shape.exists()) {
    Visit(A.Shape);
  }
  Visit(A.Value);
}

/// The pieces of a value of type `Ty`, in the order of `forEachPiece`.
static Terms piecesOf(const Argument &A, Type Ty) {
  Terms Pieces;
  if (Ty.isAnyRank())
    Pieces.push_back(A.Shape);
  for (int Axis = 0; Axis < Ty.Rank; ++Axis)
    Pieces.push_back(get(A.Shape, Axis));
  Pieces.push_back(A.Value);
  return Pieces;
}

/// Whether a piece of the shape of a loop's result is that which it began with.
static bool isKept(Value *Result, size_t Piece) {
  const Type Ty = Result->Ty;
  if (!Ty.isArray() || Piece == static_cast<size_t>(std::abs(Ty.Rank)))
    return false;
  const int Axis =
      Ty.isAnyRank() ? ShapeSource::WholeShape : static_cast<int>(Piece);
  return traceShape(Result, Axis).From != Result;
}

void Encoder::openState(LoopModel &L, ArrayRef<Argument> Initial,
                        ValueRange Changed) {
  for (auto [Param, Result, First] :
       zip(carriedBy(*L.Of).Params, L.Of->Results, Initial)) {
    const Terms Pieces = piecesOf(First, Param->Ty);
    Argument Head = unknown(Param->Ty);
    size_t Piece = 0;
    forEachPiece(Head, [&, &Result = Result](Term &X) {
      if (isKept(Result, Piece))
        X = Pieces[Piece];
      else
        L.State.push_back(
            {.Head = X, .Initial = Pieces[Piece], .Matters = true});
      ++Piece;
    });
    Variable &Last = L.State.back();
    Last.Matters =
        Param->Ty.isArray() ? weight(Param) == Weight::Stored : matters(Param);
    Last.Shape = Head.Shape;
    Last.Root = Param;
    define(Param, Head);
  }
  for (const Value *Root : Changed) {
    const Term Head = unknownMemory(Root->Ty.Element);
    L.State.push_back({.Head = Head,
                       .Initial = std::exchange(Contents[Root], Head),
                       .Matters = weight(Root) == Weight::Stored,
                       .Shape = Views.at(Root).Shape,
                       .Root = Root});
  }
  L.FirstLocal = P.nextSymbol();
}

void Encoder::noteHint(Term Condition) {
  if (OpenLoops.empty())
    return;
  // It need only hold on the passes that reach it.
  LoopModel &L = *OpenLoops.back();
  Term Reached = P.truth(true);
  for (const Term Taken : here().path()) {
    const Term Meant = M.idealised(Taken, L.FirstLocal);
    if (L.isOfState(Meant) && !L.isInvariant(Meant))
      Reached = Reached && Meant;
  }
  for (const Term Part : conjuncts(M.idealised(Condition, L.FirstLocal)))
    if (L.isOfState(Part))
      L.Hints.append({Part, implies(Reached, Part)});
}

/// To show many quantifiers at once, one arbitrary position serves for them
/// all.
static Term atCommonPosition(Term Guess, Terms &Positions) {
  for (size_t I = 0; Guess.is(Kind::ForAll) && Guess[0]->Is == Sort::Int; ++I) {
    if (I == Positions.size())
      Positions.push_back(Guess.pool().variable(Sort::Int));
    Guess = open(Guess, Positions[I]);
  }
  return Guess;
}

void Encoder::guess(LoopModel &L, Point Before, Point Head) {
  const Term Enters =
      L.High.exists() ? L.Counter.Initial < L.High : P.truth(true);
  Checkpoint Entry{Before, Enters};
  Checkpoint Repeat{L.End, L.Again};
  if (L.Of->Kind == OpKind::For)
    Repeat.Own = crossing(*L.Of, Protection::LaterPasses);
  Substitution AtStart = L.with(&Variable::Initial);
  Substitution Step = L.step();
  Terms Positions;
  for (const Term Guess : guessInvariants(M, L)) {
    const Term Instance = atCommonPosition(Guess, Positions);
    const Term First = AtStart(Instance);
    const Term Next = Step(Instance);
    if (First.isFalse() || Next.isFalse())
      continue;
    Premise *Holds = newPremise();
    L.Guesses.push_back({Holds, Guess});
    if (!First.isTrue())
      Entry.Tests.push_back({Holds, First});
    if (!Next.isTrue())
      Repeat.Tests.push_back({Holds, Next});
    Current->add(
        {.Holds = Guess,
         .Needs = Holds,
         .Defines = L.State.empty() ? 0 : L.State.front().Head->Head->Id,
         .Time = Head.Time,
         .Via = Repeat.Own});
  }
  M.Checkpoints.push_back(std::move(Entry));
  M.Checkpoints.push_back(std::move(Repeat));
}

void Encoder::settleGuesses() {
  if (!OpenLoops.empty())
    return;
  keepWhatHolds(E,
                MutableArrayRef(M.Checkpoints).drop_front(SettledCheckpoints));
  SettledCheckpoints = M.Checkpoints.size();
  for (; SettledLoops < M.Loops.size(); ++SettledLoops)
    dropWeaker(M.Loops[SettledLoops].Guesses);
}

void Encoder::leaveFor(const LoopModel &L, ValueRange Changed) {
  const Term Low = L.Counter.Initial;
  const Term Enters = isEvident(Low < L.High) ? P.truth(true) : Low < L.High;
  const Term Passes = isEvident(Low <= L.High)
                          ? L.High - Low
                          : maximum(L.High - Low, P.integer(0));
  const unsigned FirstFinal = P.nextSymbol();
  Substitution AtEnd;
  Substitution Result;
  AtEnd.map(L.Counter.Head, L.High);
  for (const Variable &X : L.State) {
    const Term Final = unknown(*X.Head->Head);
    AtEnd.map(X.Head, Final);
    if (const auto *Writer = OverwrittenBy.lookup(X.Root))
      M.Overlaps[Final->Head->Id] = {X.Root, Writer};
    const bool IsMemory = Final->Is == Sort::Memory;
    Result.map(X.Head, IsMemory && X.Matters ? choice(Enters, Final, X.Initial)
                                             : Final);
    if (!X.Matters || IsMemory)
      continue;
    know({.Holds = Enters || equal(Final, X.Initial), .Defines = FirstFinal});
    if (Final->Is == Sort::Int)
      M.Extremes[Final.node()] = guessExtremes(M, L, X, Passes);
  }
  Crossing *Out = crossing(*L.Of, Protection::LaterCode);
  for (const Checkpoint::Test &Invariant : L.Guesses)
    if (Invariant.Guess->Alive)
      know(Fact{.Holds = AtEnd(Invariant.Goal),
                .Needs = Invariant.Guess,
                .Defines = FirstFinal,
                .Via = Out}
               .under(Enters));

  for (auto [Param, V] : zip(carriedBy(*L.Of).Params, L.Of->Results)) {
    const auto *Own = find_if(L.State, [&, &Param = Param](const Variable &X) {
      return X.Root == Param;
    });
    define(V, Argument{Result(Own->Head),
                       Own->Shape.exists() ? Result(Own->Shape) : Term()});
  }
  for (auto [Root, X] :
       zip(Changed, ArrayRef(L.State).take_back(Changed.size())))
    Contents[Root] = bounded(Result(X.Head));
}

void Encoder::loop(Op &O) {
  const bool IsFor = O.Kind == OpKind::For;
  const Carried Vars = carriedBy(O);
  const Values Changed = changedBy(O);
  SmallVector<Argument, 4> Initial;
  for (Value *V : Vars.Initial)
    Initial.push_back(argument(V));
  const Point Before = here();

  LoopModel &L = M.Loops.emplace_back();
  L.Of = &O;
  L.InMatch = OpenMatch ? OpenMatch->Rewrite : nullptr;
  L.FirstSymbol = P.nextSymbol();
  L.Comparisons.Begin = M.Comparisons.size();
  L.Accesses.Begin = M.Accesses.size();
  Range Each;
  if (IsFor) {
    const Term Index = P.variable(Sort::Int);
    L.Counter = {Index, term(O.Operands[0])};
    L.High = term(O.Operands[1]);
    M.TermOf[O.body().Params[0]] = Index;
    M.Comparisons.push_back(L.High - Index - 1);
    Each = openRange(Index, L.Counter.Initial <= Index && Index < L.High);
  } else {
    L.Counter = {unknown(Symbol{.Range = {0, Unbounded}, .Vague = true}),
                 P.integer(0)};
  }
  L.Counter.Next = L.Counter.Head + 1;
  openState(L, Initial, Changed);
  const Point Head{Current, ++Clock};
  OpenLoops.push_back(&L);
  block(O.body());

  SmallVector<Argument, 4> Yielded;
  Terms Next;
  for (auto [V, Result] : zip(Vars.Next, O.Results)) {
    Yielded.push_back(argument(V));
    for (const auto &[Piece, X] : enumerate(piecesOf(Yielded.back(), V->Ty)))
      if (!isKept(Result, Piece))
        Next.push_back(X);
  }
  for (const Value *Root : Changed)
    Next.push_back(Contents.at(Root));
  OpenLoops.pop_back();
  L.Again = IsFor ? P.truth(true) : term(O.body().Results[0]);
  Substitution Repeating;
  Repeating.assume(L.Again);
  for (auto [X, Value] : zip(L.State, Next)) {
    X.Next = Repeating(Value);
    if (const auto *Writer = OverwrittenBy.lookup(X.Root))
      M.Overlaps[X.Head->Head->Id] = {X.Root, Writer};
  }
  L.End = here();
  L.Comparisons.End = M.Comparisons.size();
  L.Accesses.End = M.Accesses.size();
  guess(L, Before, Head);
  settleGuesses();

  if (IsFor) {
    closeRange(Each, O.body(), false);
    return leaveFor(L, Changed);
  }
  know({.Holds = !L.Again, .Defines = L.FirstSymbol});
  Substitution Leaving;
  Leaving.assume(!L.Again);
  for (auto [V, Last] : zip(O.Results, Yielded))
    define(V, Argument{Leaving(Last.Value),
                       V->Ty.isArray() ? Leaving(Last.Shape) : Term()});
  for (const Value *Root : Changed)
    Contents[Root] = Leaving(Contents.at(Root));
}

} // namespace arx::proof
