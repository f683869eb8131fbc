// Finds small values for which an unproved condition is really false.
//
// A solution of the solver's is believed if it rests on no approximation.
// Otherwise it only suggests inputs, and the function is run on them.

#include "Core/Text/Describe.h"
#include "Core/Text/Print.h"
#include "Prove/Explain/Run.h"
#include "Prove/Steps.h"
#include <cmath>
#include <random>

namespace arx::proof {

constexpr unsigned MaxShownRank = 3;
constexpr size_t MaxShownElements = 8;
constexpr unsigned MaxShrinks = 160;
constexpr unsigned TrialsPerShape = 12;
constexpr int64_t MaxSteps = 150000;

using Leaves = SmallVector<Description::Leaf, 8>;

/// The sizes, the arguments and the indices around an Assert, and then the rest
/// of what its condition names.
static Leaves shownAt(const Model &M, const Obligation &Failed) {
  Leaves Shown;
  auto Show = [&](StringRef Text, Value *V, bool Replaces) {
    auto *Same = find_if(Shown, [&](const auto &L) { return L.Text == Text; });
    if (Same == Shown.end() && !Text.empty())
      Shown.push_back({Text.str(), V});
    else if (Same != Shown.end() && Replaces)
      Same->V = V;
  };
  auto ShowSize = [&](Value *V) {
    if (V->IsSizeName && !V->Name.contains(' '))
      Show(V->Name, V, false);
  };
  SmallVector<const Op *, 4> Around{Failed.Of};
  while (Around.back()->Parent->Parent)
    Around.push_back(Around.back()->Parent->Parent);
  const Block &Body = *M.Of->Body;
  for_each(Body.Params, ShowSize);
  for (const Op *O : Body.Ops) {
    if (O == Around.back())
      break;
    for_each(O->Results, ShowSize);
  }

  Terms Conditions = Failed.At.path();
  Conditions.push_back(Failed.Goal);
  for (auto [Param, Given] : zip(Body.Params, M.Parameters))
    if (M.Of->Kind == Function::Role::Rule ||
        (!Param->Ty.isArray() && !isFloat(Param->Ty.Element) &&
         any_of(Conditions, [&, &Given = Given](Term Condition) {
           return mentions(Condition, Given.Value);
         })))
      Show(Param->Name, Param, false);
  for (const Op *O : reverse(Around))
    if (O->Kind == OpKind::For)
      Show(O->body().Params[0]->Name, O->body().Params[0], true);
    else if (O->is(Trait::Spans))
      for (Value *Index : O->body().Params)
        Show(Index->Name, Index, true);
  if (Failed.Of->What->Kind != Tag::Rewrite)
    for (const Description::Leaf &L : describe(Failed.Of->condition()).Leaves)
      Show(L.Text, L.V, true);
  return Shown;
}

static std::string textOf(const Datum &D, Type Ty) {
  if (Ty.isScalar())
    return D.Number ? constantText(*D.Number) : "";
  SmallVector<std::string, 4> Parts;
  if (Ty.isVec())
    for (const int64_t Component : D.Axes)
      Parts.push_back(itostr(Component));
  else if (D.Elements->size() <= MaxShownElements)
    for (const Value *Element : *D.Elements)
      Parts.push_back(Element ? constantText(*Element) : "?");
  else
    Parts.push_back("...");
  return "{" + join(Parts, ", ") + "}";
}

namespace {

class ExampleSearch {
public:
  ExampleSearch(Engine &E, const Model &M, const Obligation &Failed)
      : E(E), M(M), Failed(Failed), IsRule(M.Of->Kind == Function::Role::Rule),
        Shown(shownAt(M, Failed)), Numbers(Scratch) {
    for (const Description::Leaf &L : Shown)
      if (!L.V->Ty.isArray() && M.TermOf.contains(L.V))
        watch(M.TermOf.at(L.V));
    for (const Argument &Param : M.Parameters)
      watch(Param.Shape.exists() ? Param.Shape : Param.Value);
  }

  std::optional<std::string> run() {
    Terms Seeds = Watched;
    Seeds.push_back(Failed.Goal);
    Known = allRelevant(Failed.At, Seeds);
    std::optional<std::string> Exact;
    std::optional<Frame> Seen;
    if ((IsRule && solve(Theory::Floats)) || solve(Theory::Nonlinear) ||
        solve(Theory::Linear)) {
      shrink();
      if (isExact() && multipliesTruly())
        Exact = list(solution());
      if (Exact && !IsRule)
        return Exact;
      Seen = tryInputs();
      if (!Seen)
        Seen = tryLargerInputs(!Failed.Goal);
    }
    if (!Seen) {
      // Any inputs that meet the preconditions are worth a try.
      Known = M.LastRequire ? allRelevant(M.AfterPrologue, Watched) : Slice{};
      Q.emplace(E, Known.Facts, TermRange(), method(Theory::Linear), Watched);
      Seen = tryLargerInputs(E.Terms.truth(true));
    }
    return Seen ? list(*Seen) : Exact;
  }

private:
  void watch(Term T) {
    if (T.is(Kind::Tuple)) {
      for (const Term Component : T->Arguments)
        watch(Component);
    } else if (T->Is == Sort::Vec) {
      watch(length(T));
      for (unsigned K = 0; K < MaxShownRank; ++K)
        watch(get(T, K));
    } else if (!T.is(Kind::Constant) && !is_contained(Watched, T)) {
      Watched.push_back(T);
    }
  }

  Term box(WideInt Size) const {
    Term Inside = E.Terms.truth(true);
    for (const Term X : Watched)
      if (X->Is == Sort::Int)
        Inside = Inside && within(X, {-Size, Size});
    return Inside;
  }

  Method method(Theory Level) const {
    Method How = Method::full(E, Level);
    How.Limit.SmallRank = MaxShownRank;
    How.Limit.SmallFactors = Level == Theory::Linear;
    How.Limit.Generations = 2;
    How.Work /= Level == Theory::Floats ? 1 : 4;
    return How;
  }

  bool solve(Theory Level) {
    Q.emplace(E, Known.Facts, Failed.Goal, method(Level), Watched);
    for (const WideInt Size : {WideInt{4}, WideInt{64}, Unbounded}) {
      Fails = !Failed.Goal && box(Size);
      const Answer Found = Q->admits(Fails);
      if (Found != Answer::Impossible)
        return Found == Answer::Possible;
    }
    return false;
  }

  /// Brings each value in turn as near to 0 as it can come.
  void shrink() {
    unsigned Left = MaxShrinks;
    for (const Term X : Watched) {
      if (X->Is != Sort::Int)
        continue;
      auto Size = [&] { return magnitude(Q->valueOf(X).value_or(0)); };
      for (WideInt Low = 0; Low < Size() && Left > 0; --Left) {
        const WideInt Middle = Low < 4 ? Low : (Low + Size() - 1) / 2;
        if (Q->admits(Fails && within(X, {-Middle, Middle})) !=
            Answer::Possible)
          Low = Middle + 1;
      }
      if (const std::optional<WideInt> Least = Q->valueOf(X))
        Fails = Fails && equal(X, *Least);
    }
  }

  /// Whether every solution is a run of the program.
  bool isExact() const {
    return Known.Complete && !Failed.Goal->Vague && Failed.Goal->Level == 0 &&
           none_of(Known.Facts, [](const Fact *F) {
             const bool Restricts =
                 F->From == Origin::Path || F->From == Origin::Tested;
             return Restricts && (F->Holds->Vague || F->Holds->Level > 0);
           });
  }

  /// The solver may only know the products that have a small factor.
  bool multipliesTruly() {
    return all_of(Q->atoms(), [&](Term Atom) {
      if (!Atom.is(Kind::Monomial))
        return true;
      WideInt Product = 1;
      for (const Term Factor : Atom->Arguments)
        Product = saturatingProduct(Product, Q->valueOf(Factor).value_or(0));
      return Q->valueOf(Atom) == Product;
    });
  }

  Value *constantOf(Term T, Scalar S) {
    if (isFloat(S) && is_contained(Q->atoms(), floorOf(T))) {
      const WideInt Twice = Q->valueOf(floorOf(T) + ceilingOf(T)).value_or(0);
      if (!Q->valueOf(T))
        return Numbers.real(S, static_cast<double>(Twice) / 2);
    }
    const std::optional<WideInt> Bits = Q->valueOf(T);
    return Bits ? Scratch.constant(S, static_cast<uint64_t>(*Bits)) : nullptr;
  }

  Datum datumOf(Term T, Type Ty) {
    if (Ty.isScalar())
      return {constantOf(T, Ty.Element)};
    Datum Vector;
    const WideInt Length = Q->valueOf(length(T)).value_or(0);
    for (WideInt K = 0; K < std::min<WideInt>(Length, E.Terms.MaxRank); ++K)
      Vector.Axes.push_back(
          static_cast<int64_t>(Q->valueOf(get(T, K)).value_or(0)));
    return Vector;
  }

  Frame solution() {
    Frame Solution;
    for (const Description::Leaf &L : Shown)
      if (!L.V->Ty.isArray() && M.TermOf.contains(L.V))
        Solution[L.V] = datumOf(M.TermOf.at(L.V), L.V->Ty);
    return Solution;
  }

  std::string list(const Frame &Seen) const {
    SmallVector<std::string, 8> Parts;
    for (const Description::Leaf &L : Shown)
      if (const auto Found = Seen.find(L.V); Found != Seen.end())
        if (std::string Text = textOf(Found->second, L.V->Ty); !Text.empty())
          Parts.push_back(L.Text + " = " + Text);
    return join(Parts, ", ");
  }

  /// The first trials use patterns, and the later ones chance.
  Value *sample(Scalar S, unsigned Trial, int64_t Position, int64_t Size) {
    constexpr std::array<double, 8> Special{-0.0, 0.0, 0.1,      -1,
                                            1e30, 3,   INFINITY, NAN};
    if (isFloat(S) && IsRule && Trial > 4)
      return Numbers.real(S, Special[Chance() % Special.size()]);
    const std::array<int64_t, 5> Patterns{0, Position, Size - 1 - Position, 1,
                                          -1};
    const int64_t Spread = Trial % 2 == 0 ? 2 : Size + 1;
    const int64_t N = Trial < Patterns.size()
                          ? Patterns[Trial]
                          : static_cast<int64_t>(Chance() % Spread);
    return isFloat(S) ? Numbers.real(S, static_cast<double>(N))
                      : Numbers.integer(S, N);
  }

  /// Gives an array the elements that the solution speaks of.
  void copyElements(Term Memory, Scalar S, Datum &Array) {
    for (const Term Atom : Q->atoms()) {
      if (!Atom.is(Kind::Read) || Atom.memory() != Memory)
        continue;
      const Datum Index = datumOf(Atom.index(), Type::vec());
      const std::optional<size_t> Position = positionOf(Index.Axes, Array.Axes);
      if (Value *Element = constantOf(Atom, S);
          Element && Position && *Position < Array.Elements->size())
        (*Array.Elements)[*Position] = Element;
    }
  }

  std::optional<Datum> input(Type Ty, const Argument &Param, unsigned Trial) {
    const bool FollowsSolution = Trial == 0 || Trial == 3;
    if (!Ty.isArray()) {
      Datum Given = datumOf(Param.Value, Ty);
      if (Ty.isScalar() && (!Given.Number || (Trial > 4 && Chance() % 2 == 0)))
        Given.Number = sample(Ty.Element, Trial, 1, 8);
      return Given;
    }
    Datum Array = datumOf(Param.Shape, Type::vec());
    const std::optional<size_t> Size = runnableSize(Array.Axes);
    if (!Size)
      return std::nullopt;
    const auto Count = static_cast<int64_t>(*Size);
    Array.Elements = std::make_shared<std::vector<Value *>>();
    for (int64_t I = 0; I < Count; ++I)
      Array.Elements->push_back(sample(Ty.Element, Trial, I, Count));
    Steps -= Count;
    if (FollowsSolution)
      copyElements(Param.Value, Ty.Element, Array);
    return Array;
  }

  /// Runs the function with the shapes of the last solution.
  std::optional<Frame> tryInputs() {
    for (unsigned Trial = 0; Trial < TrialsPerShape && Steps > 0; ++Trial) {
      Data Inputs;
      for (auto [Param, Given] : zip(M.Of->Body->Params, M.Parameters)) {
        std::optional<Datum> Input = input(Param->Ty, Given, Trial);
        if (!Input)
          return std::nullopt;
        Inputs.push_back(std::move(*Input));
      }
      // A run that never ends must leave steps for the others.
      int64_t Share = Steps / 2;
      Steps -= Share;
      std::optional<Frame> Seen =
          runUntilFailure(Numbers, *M.Of, Inputs, *Failed.Of, Share);
      Steps += Share;
      if (Seen)
        return Seen;
    }
    return std::nullopt;
  }

  /// Faults in loops often need a few passes to show.
  std::optional<Frame> tryLargerInputs(Term Condition) {
    for (const WideInt Least : {0, 1, 2, 3, 4, 5, 8, 17}) {
      Term Large = Condition;
      // Equal extents would hide a mix-up of axes.
      WideInt Uneven = Least;
      for (const Term X : Watched)
        if (X->Is == Sort::Int && X->Range.High == MaxElements)
          Large = Large && X >= Least + (Least > 0 ? ++Uneven % 2 : 0);
        else if (X.is(Kind::Length))
          Large = Large && X >= std::min<WideInt>(Least, 2);
      for (const WideInt Most : {Least + 1, 2 * Least + 4, WideInt{1024}}) {
        if (Steps <= 0)
          return std::nullopt;
        if (Q->admits(Large && box(Most)) != Answer::Possible)
          continue;
        if (std::optional<Frame> Seen = tryInputs())
          return Seen;
        break;
      }
    }
    return std::nullopt;
  }

  Engine &E;
  const Model &M;
  const Obligation &Failed;
  const bool IsRule;
  const Leaves Shown;
  /// The scalars that are shown, and then those that make up the inputs.
  Terms Watched;
  Slice Known;
  std::optional<Query> Q;
  /// The condition that the last solution meets.
  Term Fails;

  Module Scratch;
  Builder Numbers;
  std::minstd_rand Chance;
  int64_t Steps = MaxSteps;
};

} // namespace

std::optional<std::string> findCounterexample(Engine &E, const Model &M,
                                              const Obligation &Failed) {
  return ExampleSearch(E, M, Failed).run();
}

} // namespace arx::proof
