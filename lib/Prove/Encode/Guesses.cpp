// Guesses loop invariants from the steps that variables take and from what the
// loop compares. A wrong guess costs only time.

#include "Prove/Encode/Constructs.h"

namespace arx::proof {

constexpr size_t MaxCases = 24;
/// The largest step of a variable that is taken to count something.
constexpr WideInt MaxCounted = 1 << 16;
constexpr size_t MaxBounds = 8;
constexpr size_t MaxElementBounds = 4;
constexpr size_t MaxRegions = 3;
/// Guesses relate two or three variables only in a loop with at most this many.
constexpr size_t MaxRelated = 6;
constexpr size_t MaxGuesses = 400;
/// How far to look for what is known of the elements of an array.
constexpr size_t MaxFactsSought = 48;

static void addOnce(Terms &List, Term T) {
  if (!is_contained(List, T))
    List.push_back(T);
}

/// The values of `T` on the different paths through one pass.
static Terms casesOf(const Model &M, const LoopModel &L, Term T) {
  Terms Found;
  Terms Work{M.idealised(T, L.FirstSymbol)};
  for (size_t Steps = 0; !Work.empty(); ++Steps) {
    const Term Case = Work.pop_back_val();
    const auto Parts = addends(Case);
    const auto *Split = find_if(Parts, [&](const Addend &Part) {
      return !L.isInvariant(Part.Atom) &&
             (Part.Atom.is(Kind::Choice) ||
              M.Extremes.contains(Part.Atom.node()));
    });
    if (Split == Parts.end() || Steps >= 2 * MaxCases) {
      addOnce(Found, Case);
    } else if (const Term Atom = Split->Atom; Atom.is(Kind::Choice)) {
      for (const bool Holds : {true, false}) {
        Substitution Taking;
        Taking.assume(Holds ? Atom.condition() : !Atom.condition());
        Work.push_back(Taking(
            substitute(Case, Atom, Holds ? Atom.ifTrue() : Atom.ifFalse())));
      }
    } else {
      for (const Term Extreme : M.Extremes.at(Atom.node()))
        Work.push_back(
            M.idealised(substitute(Case, Atom, Extreme), L.FirstSymbol));
    }
  }
  return Found;
}

/// What one pass may add to `X`, with data replaced by the ends of its range.
static Terms stepsOf(const Model &M, const LoopModel &L, const Variable &X) {
  constexpr WideInt MaxStep = WideInt{1} << 32;
  Terms Steps;
  for (const Term Step : casesOf(M, L, X.Next - X.Head))
    if (L.isOfState(Step) || Step->Range.largestMagnitude() > MaxStep) {
      addOnce(Steps, Step);
    } else {
      addOnce(Steps, Step.pool().integer(Step->Range.Low));
      addOnce(Steps, Step.pool().integer(Step->Range.High));
    }
  return Steps;
}

Terms guessExtremes(const Model &M, const LoopModel &L, const Variable &X,
                    Term Passes) {
  Terms Extremes;
  for (const Term Step : stepsOf(M, L, X))
    addOnce(Extremes,
            L.isInvariant(Step) ? X.Initial + Step * Passes : X.Initial);
  return Extremes;
}

namespace {

/// The directions in which a value changes, if every step is a constant.
struct Drift {
  bool Rises = false;
  bool Falls = false;
  bool Rests = false;
  bool Known = true;

  explicit Drift(TermRange Steps) {
    for (const Term Step : Steps) {
      Known &= Step.is(Kind::Constant);
      Rises |= Step->Range.High > 0;
      Falls |= Step->Range.Low < 0;
      Rests |= Step.asInt() == 0;
    }
  }
};

class Guesser {
public:
  Guesser(const Model &M, const LoopModel &L)
      : M(M), L(L), P(L.Again.pool()),
        Passes(L.Counter.Head - L.Counter.Initial) {}

  std::vector<Term> run() {
    // One about the counter alone may follow from a test in the pass before.
    for (const Term Hint : L.Hints)
      if (!L.isInvariant(Hint))
        admit(Hint);
    for (const Variable &X : L.State)
      if (X.Matters && X.Head->Is == Sort::Int)
        Integers.push_back({&X, stepsOf(M, L, X)});
    fromComparisons();
    for (const Integer &X : Integers) {
      fromSteps(*X.Of, X.Steps);
      fromCounting(*X.Of);
    }
    for (const Variable &X : L.State)
      if (X.Matters)
        aboutOther(X);
    if (Integers.size() <= MaxRelated)
      relate();
    for (const Integer &X : Integers)
      fromBounds(*X.Of, Drift(X.Steps));
    return std::move(Found);
  }

private:
  struct Integer {
    const Variable *Of;
    Terms Steps;
  };

  /// Whether a guess speaks of the state, and of nothing later.
  bool isAboutState(Term T) const {
    return L.isOfState(T) && T->newestSymbol() > L.Counter.Head->Head->Id;
  }

  void admit(Term Guess) {
    if (Found.size() < MaxGuesses && Listed.insert(Guess.node()).second)
      Found.push_back(Guess);
  }

  void add(Term Guess) {
    if (isAboutState(Guess))
      admit(Guess);
  }

  void addBothWays(Term A, Term B) {
    add(A <= B);
    add(B <= A);
  }

  void addBound(Term Bound) {
    if (!L.isInvariant(Bound) || Bound->Range.Low >= WideInt{1} << 62 ||
        Bound->Range.High <= -(WideInt{1} << 62))
      return;
    if (Bounds.size() < MaxBounds && !Bound.is(Kind::Constant))
      addOnce(Bounds, Bound - offset(Bound));
    if (Bounds.size() < MaxBounds && offset(Bound) != -1)
      addOnce(Bounds, Bound);
  }

  void fromComparisons() {
    Bounds.push_back(P.integer(0));
    if (L.High.exists())
      addBound(L.High);
    for (const Term Compared : L.Comparisons) {
      const Term Slack = M.idealised(Compared, L.FirstSymbol);
      const Term Varying =
          partOf(Slack, [&](Term Atom) { return !L.isInvariant(Atom); });
      if (Varying.is(Kind::Constant))
        continue;
      const bool IsUpper = leadingAddend(Varying).Factor < 0;
      const Term Bound = IsUpper ? Slack - Varying : Varying - Slack;
      // `x <= 7` gives the bound 8, as `x < 8` would.
      addBound(IsUpper && Bound.is(Kind::Constant) ? Bound + 1 : Bound);
      if (!isAboutState(Slack) || Slack->Nonlinear)
        continue;
      for (const WideInt Shift : {0, 1})
        addBothWays(Slack + Shift, P.integer(0));
    }
    for (const Integer &X : Integers)
      addBound(X.Of->Initial);
  }

  void fromSteps(const Variable &X, TermRange Steps) {
    const Term Moved = X.Head - X.Initial;
    addBothWays(X.Head, X.Initial);
    const Term I = L.Counter.Head;
    for (const Term Step : Steps) {
      const WideInt Slope = coefficient(Step, I);
      const Term Rest = Step - Slope * I;
      if (!L.isInvariant(Rest)) {
        // The variable is set, and not stepped.
        addBound(Step + X.Head);
        continue;
      }
      // The sum of the counter's values so far is half of this.
      const Term Triangle = Passes * (I + L.Counter.Initial - 1);
      addBothWays(2 * Moved, 2 * (Rest * Passes) + Slope * Triangle);
    }
  }

  /// A count of the indices that pass a test is the same in each loop that
  /// makes it, as when one loop sizes the array that the next one fills.
  void fromCounting(const Variable &X) {
    const Term I = L.Counter.Head;
    const Term Step =
        substitute(M.idealised(X.Next, L.FirstSymbol), X.Head, P.integer(0));
    if (L.Counter.Initial.asInt() == 0 && L.High.exists() &&
        mentions(Step, I) && Step->newestSymbol() == I->Head->Id &&
        Step->Range.Low >= 0 && Step->Range.High <= MaxCounted)
      add(equal(X.Head, X.Initial + total(I, Step, I)));
  }

  /// Guesses where `X` lies.
  void fromBounds(const Variable &X, Drift Moves) {
    Terms Limits = Bounds;
    if (L.High.exists())
      Limits.push_back(L.Counter.Head);
    for (const Term Bound : Limits) {
      if (Moves.Rises) {
        add(X.Head < Bound);
        add(X.Head <= Bound);
      }
      if (Moves.Falls) {
        add(Bound <= X.Head);
        add(Bound - 1 <= X.Head);
      }
    }
    if (Moves.Known)
      return;
    add(X.Head >= 1);
    // It may be so only if the loop is entered, or once a pass is done.
    add(Passes <= 0 || X.Head >= 1);
    if (L.isOfState(L.Again))
      add(implies(L.with(&Variable::Initial)(L.Again), X.Head >= 1));
    if (L.High.exists())
      add(L.Counter.Initial <= X.Head);
    // A variable that is set may start with a value that stands for none.
    if (!X.Initial.is(Kind::Constant))
      return;
    const Term Unset = equal(X.Head, X.Initial);
    Terms Ranges{X.Head >= 0};
    if (L.High.exists())
      Ranges.append({L.Counter.Initial <= X.Head, X.Head < L.Counter.Head});
    else
      for (const Term Bound : TermRange(Bounds).take_front(MaxElementBounds))
        Ranges.push_back(X.Head < Bound);
    for (const Term Holds : Ranges) {
      add(Unset || Holds);
      for (const Variable &Flag : L.State)
        if (Flag.Matters && Flag.Head->Is == Sort::Bool &&
            Flag.Next != Flag.Initial)
          add(equal(Flag.Head, Flag.Initial) || Holds);
    }
  }

  void aboutOther(const Variable &X) {
    if (X.Head->Is == Sort::Bool) {
      add(equal(X.Head, X.Initial));
    } else if (X.Head->Is == Sort::Vec) {
      add(equal(length(X.Head), length(X.Initial)));
      add(equal(X.Head, X.Initial));
    } else if (X.Head->Is == Sort::Memory && isInteger(X.Head->Element) &&
               X.Shape.is(Kind::Tuple)) {
      aboutElements(X);
    }
  }

  /// Guesses that the elements of an array of indices stay in range, all of
  /// them or those that have been filled.
  void aboutElements(const Variable &X) {
    Terms Index;
    for (size_t Axis = 0; Axis < X.Shape->Arguments.size(); ++Axis)
      Index.push_back(P.variable(Sort::Int));
    const Term Element = read(X.Head, tuple(P, Index));
    Terms Ranges{Element >= 0, Element >= -1};
    Terms Limits(TermRange(Bounds).drop_front().take_front(MaxElementBounds));
    for (const Term Extent : X.Shape->Arguments)
      addOnce(Limits, Extent);
    for (const Term Bound : Limits)
      Ranges.append({Element < Bound, Element <= Bound});
    const Term Inside = inShape(tuple(P, Index), X.Shape);
    Terms Regions;
    if (!X.Initial.is(Kind::Apply) || X.Initial->Vague ||
        any_of(L.End.relevant(X.Initial, Trust::All, MaxFactsSought).Facts,
               [&](const Fact *F) {
                 return F->Holds->Level > 0 && mentions(F->Holds, X.Initial);
               }))
      Regions.push_back(Inside);
    if (Index.size() == 1) {
      Ranges.push_back(Element <= Index[0]);
      for (const Access &A : L.Accesses) {
        if (!A.Writes || A.Root != X.Root || length(A.Index).asInt() != 1)
          continue;
        const Term Cursor = M.idealised(get(A.Index, 0), L.FirstSymbol);
        if (L.isOfState(Cursor) && !L.isInvariant(Cursor) &&
            Regions.size() < MaxRegions)
          addOnce(Regions, Inside && Index[0] < Cursor);
      }
      // The cursor may move in the same pass, or in an inner loop.
      for (const Integer &Cursor : Integers)
        if (!Drift(Cursor.Steps).Known && Regions.size() < MaxRegions)
          addOnce(Regions, Inside && Index[0] < Cursor.Of->Head);
    }
    for (const Term Region : Regions)
      for (const Term Holds : Ranges)
        add(Range{Index, Region}.forAll(Holds));
  }

  /// Guesses that a sum of variables only moves one way, if that says more than
  /// each of them does.
  void relateSum(ArrayRef<std::pair<WideInt, const Variable *>> Parts) {
    Term Head = P.integer(0);
    Term Initial = Head;
    Term Next = Head;
    for (const auto &[Sign, X] : Parts) {
      Head = Head + Sign * X->Head;
      Initial = Initial + Sign * X->Initial;
      Next = Next + Sign * X->Next;
    }
    const Drift Moves(casesOf(M, L, Next - Head));
    if (Moves.Known ? Moves.Rests && !(Moves.Rises && Moves.Falls)
                    : Parts.size() == 2)
      addBothWays(Head, Initial);
  }

  void relate() {
    for (size_t I = 0; I < Integers.size(); ++I)
      for (size_t J = 0; J < I; ++J) {
        const Variable *X = Integers[I].Of;
        const Variable *Y = Integers[J].Of;
        for (const WideInt Shift : {-1, 0, 1})
          addBothWays(X->Head, Y->Head + Shift);
        for (const WideInt Sign : {-1, 1})
          relateSum({{1, X}, {Sign, Y}});
        SmallVector<const Variable *, 4> Thirds{&L.Counter};
        for (size_t K = 0; K < J; ++K)
          Thirds.push_back(Integers[K].Of);
        for (const Variable *Z : Thirds)
          for (const WideInt First : {-1, 1})
            for (const WideInt Second : {-1, 1})
              relateSum({{1, X}, {First, Y}, {Second, Z}});
      }
  }

  const Model &M;
  const LoopModel &L;
  Pool &P;
  const Term Passes;
  SmallVector<Integer, 4> Integers;
  /// Values that do not change in the loop, and may bound what does.
  Terms Bounds;
  std::vector<Term> Found;
  DenseSet<const Node *> Listed;
};

} // namespace

std::vector<Term> guessInvariants(const Model &M, const LoopModel &L) {
  if (L.Hints.empty() &&
      none_of(L.State, [](const Variable &X) { return X.Matters; }))
    return {};
  return Guesser(M, L).run();
}

} // namespace arx::proof
