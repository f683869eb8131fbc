// Turns conditions into a problem without quantifiers, by adding the lemmas and
// the instances that their terms call for.
//
// The solver sees each quantifier as a truth value `q`. Where it may be false,
// a new unknown stands for the position at which it fails. Where it may be
// true, `q` implies its body at each position where one of the body's functions
// is applied elsewhere.

#include "Prove/Solve/Decide.h"
#include "Prove/Solve/Lemmas.h"
#include "Prove/Terms/Substitute.h"

namespace arx::proof {

/// A thorough search gives this many Products all their lemmas.
constexpr size_t MaxFocus = 3;
/// From this modulus on, a Wrap is taken to be that of a narrow type.
constexpr WideInt MaxPeriod = 256;
/// The most applications of one function that induction relates.
constexpr size_t MaxChained = 7;

/// Whether a Wrap is like `i % 4`, and not arithmetic on data.
static bool isPeriodicIndex(Term Wrap) {
  auto IsIndex = [](const Addend &Part) {
    return Part.Atom.is(Kind::Apply) || Part.Atom.is(Kind::Get);
  };
  return Wrap->Number < MaxPeriod && all_of(addends(Wrap.operand()), IsIndex);
}

namespace {

/// How a condition occurs: where it would help to be true, or false, or both.
enum Polarity : uint8_t { Positive = 1, Negative = 2, Either = 3 };

/// The variable is `Sign * (argument - Rest)` where a function with this name
/// is applied.
struct Trigger {
  std::vector<uint64_t> Name;
  size_t Argument;
  WideInt Sign;
  Term Rest;
};

struct Quantifier {
  Term Holds;
  SmallVector<Trigger, 2> Triggers = {};
};

class Expander {
public:
  explicit Expander(Reach Limit) : Limit(Limit) {}

  Expansion run(ArrayRef<const Fact *> Facts, TermRange Goals,
                TermRange Watched) {
    // The Products in a goal are worth the costlier lemmas.
    for (const Term Goal : Goals)
      forEachPart(Goal, [&](Term Part) {
        if (Part.is(Kind::Product))
          Focus.push_back(Part);
        return Part->Nonlinear;
      });
    // With many goals at once, the guesses among the facts are many too.
    const bool IsSingle = Goals.size() == 1;
    for (const Term Goal : Goals)
      add(!Goal, IsSingle || Goal->Nonlinear);
    for (const Fact *F : Facts)
      add(F->Holds, IsSingle || !F->Needs);
    for (const Term T : Watched)
      visit(T, Either);

    if (Limit.Thorough)
      addChainLemmas();
    while (instantiateAll() || addFloatOrder()) {
    }
    stateAll(arithmeticPairLemmas(Atoms, Limit.Thorough));
    addProducts();
    return {std::move(Stated), std::move(Atoms)};
  }

private:
  /// Takes a condition that will be asserted. Products are only taken of the
  /// comparisons in those that are `Central`.
  void add(Term Condition, bool Central) {
    const SaveAndRestore Collecting(CollectComparisons, Central);
    visit(Condition, Positive);
  }

  void state(Term Lemma) {
    if (Lemma.isTrue())
      return;
    Stated.push_back(Lemma);
    add(Lemma, false);
  }

  void stateAll(const Lemmas &New) {
    for (const Term Lemma : New)
      state(Lemma);
  }

  void visit(Term T, unsigned Signs) {
    if (T->Is != Sort::Bool)
      Signs = Either;
    const unsigned Before = Seen.lookup(T.node());
    Signs &= ~Before;
    if (Signs == 0)
      return;
    Seen[T.node()] = Before | Signs;
    switch (T->Form) {
    case Kind::Not:
      return visit(T.operand(), Signs == Either ? Signs : Either - Signs);
    case Kind::And:
    case Kind::Sum:
      for (const Term Part : T->Arguments)
        visit(Part, Signs);
      return;
    case Kind::NonNegative:
    case Kind::Zero:
      if (Before == 0 && CollectComparisons)
        Comparisons.push_back(T);
      return visit(T.operand(), Either);
    case Kind::ForAll:
      if (Signs & Negative)
        skolemise(T);
      if (Signs & Positive)
        addQuantifier(T);
      return;
    default:
      if (Before == 0)
        visitAtom(T);
    }
  }

  /// Relates a term that takes a vector to the others like it.
  void visitVector(Term T) {
    const auto *Vector =
        find_if(T->Arguments, [](Term X) { return X->Is == Sort::Vec; });
    if (Vector == T->Arguments.end())
      return;
    if ((T.is(Kind::Read) || T.is(Kind::Apply)) &&
        !is_contained(Indices, *Vector)) {
      Indices.push_back(*Vector);
      Born.try_emplace(Vector->node(), Generation);
    }
    Lemmas New;
    addVectorLemmas(T, New);
    if (Limit.SmallRank != 0)
      addSmallRankLemmas(T, Limit.SmallRank, New);
    // The solver relates those that take a Tuple by itself.
    auto IsFlat = [](Term X) {
      return X.is(Kind::Read) && X.index().is(Kind::Tuple);
    };
    auto Matters = [&](Term X) {
      return !X.is(Kind::Product) || is_contained(Focus, X);
    };
    if (T.is(Kind::Product) && Limit.Thorough && Limit.SmallRank == 0 &&
        Matters(T) && T.vec().is(Kind::Apply))
      addProductEnds(T, New);
    if (T.is(Kind::Product) && Limit.Thorough && Focus.size() < MaxFocus)
      Focus.push_back(T);
    if (T.is(Kind::Product) && Matters(T))
      addProductBounds(T, New);
    size_t Related = 0;
    for (const Term Other : OnVectors)
      if (Other->Form == T->Form && !(IsFlat(T) && IsFlat(Other)) &&
          (Matters(T) || Matters(Other)) && Related++ < MaxPaired)
        addVectorPairLemmas(Other, T, New);
    OnVectors.push_back(T);
    stateAll(New);
  }

  void visitAtom(Term T) {
    if (T.is(Kind::Constant)) {
      if (T->Is == Sort::Float)
        Floats.push_back(T);
      return;
    }
    Application Parts = applicationOf(T);
    for (const Term Argument : Parts.Arguments)
      visit(Argument, Either);
    if (T->Is == Sort::Int || T.is(Kind::Read))
      Atoms.push_back(T);
    if (T->Is == Sort::Float || (T.is(Kind::Operation) && T->Is == Sort::Bool))
      Floats.push_back(T);
    Limit.OrdersFloats |= T.is(Kind::Floor);
    if (T.has(LooksUp)) {
      Born.try_emplace(T.node(), Generation);
      if (!Parts.Arguments.empty())
        Applied[std::move(Parts.Name)].push_back(T);
    }
    if (T.is(Kind::Get) || T.is(Kind::Length)) {
      if (Seen.try_emplace(T.vec().node(), Either).second)
        visitVector(T.vec());
      if (T.is(Kind::Length) && Limit.SmallRank != 0)
        state(T <= Limit.SmallRank);
    } else {
      visitVector(T);
    }
    Lemmas New;
    addArithmeticLemmas(T, New);
    if (T.is(Kind::Wrap) && (Limit.Thorough || isPeriodicIndex(T)))
      addCongruence(T, New);
    if (T.is(Kind::Total)) {
      for (const Term Other : TermRange(Totals).take_back(MaxPaired))
        addTotalLemmas(Other, T, New);
      Totals.push_back(T);
    }
    if (Limit.SmallFactors && T.is(Kind::Monomial))
      addSmallFactorLemmas(T, New);
    stateAll(New);
  }

  bool addFloatOrder() {
    if (!Limit.OrdersFloats || FloatsDone == Floats.size())
      return false;
    Lemmas New;
    for (; FloatsDone < Floats.size(); ++FloatsDone)
      addFloatLemmas(Floats[FloatsDone], New);
    stateAll(New);
    return true;
  }

  void skolemise(Term Universal) {
    const Term Witness = Universal.pool().variable(Universal.variable()->Is);
    const Term Fails = !open(Universal, Witness);
    Born[Witness.node()] = Generation;
    (Witness->Is == Sort::Vec ? Indices : Skolems).push_back(Witness);
    Stated.push_back(Universal || Fails);
    visit(Fails, Positive);
  }

  void addQuantifier(Term Universal) {
    Quantifier Q{Universal};
    const Term Variable = Universal.variable();
    forEachPart(Universal.body(), [&](Term Part) {
      if (Variable->Is != Sort::Int || !mentions(Part, Variable))
        return false;
      if (!Part.has(LooksUp))
        return true;
      const Application Parts = applicationOf(Part);
      for (const auto &[I, Argument] : enumerate(Parts.Arguments)) {
        const WideInt Sign =
            Argument->Is == Sort::Int ? coefficient(Argument, Variable) : 0;
        if (magnitude(Sign) != 1)
          continue;
        const Term Rest = Argument - Sign * Variable;
        if (!isClosed(Rest))
          continue;
        const Trigger New{Parts.Name, I, Sign, Rest};
        auto IsAlike = [&](const Trigger &Other) {
          return Other.Name == New.Name && Other.Argument == New.Argument;
        };
        if (Part->Is == Sort::Int && any_of(Q.Triggers, IsAlike) &&
            none_of(Chains, IsAlike))
          Chains.push_back(New);
        Q.Triggers.push_back(New);
      }
      return true;
    });
    Quantifiers.push_back(std::move(Q));
  }

  /// `Source` is the generation of the term that suggested the position.
  bool instantiate(Term Universal, Term At, unsigned Source) {
    const unsigned Age = Born.try_emplace(At.node(), Source + 1).first->second;
    if (Age > Limit.Generations || Instances.size() >= Limit.Instances ||
        Atoms.size() >= Limit.Atoms ||
        !Instances.insert({Universal.node(), At.node()}).second)
      return false;
    const Term Instance = open(Universal, At);
    if (Instance.isTrue())
      return true;
    Stated.push_back(implies(Universal, Instance));
    const SaveAndRestore Later(Generation, Age);
    visit(Instance, Positive);
    return true;
  }

  bool instantiateAll() {
    bool Added = false;
    // Instances add to these lists, so each is read by position or copied.
    for (size_t I = 0; I < Quantifiers.size(); ++I) {
      const Quantifier Q = Quantifiers[I];
      Pool &P = Q.Holds.pool();
      if (Q.Holds.variable()->Is == Sort::Vec) {
        for (const Term Index : Terms(Indices))
          Added |= instantiate(Q.Holds, Index, Generation);
        continue;
      }
      for (const Trigger &T : Q.Triggers)
        for (const Term Use : Terms(Applied[T.Name])) {
          const Term Argument = applicationOf(Use).Arguments[T.Argument];
          Added |= instantiate(Q.Holds, T.Sign * (Argument - T.Rest),
                               Born.lookup(Use.node()));
        }
      if (Q.Triggers.empty())
        for (const Term Witness : Terms(Skolems))
          Added |= instantiate(Q.Holds, Witness, Generation);
      // The first position shows what follows from a range not being empty.
      unsigned First = Limit.SmallRank;
      if (First == 0 && (Limit.Thorough || Q.Triggers.empty()))
        First = 1;
      for (unsigned K = 0; K < First; ++K)
        Added |= instantiate(Q.Holds, P.integer(K), Limit.Generations - 1);
    }
    return Added;
  }

  /// A function that never falls from one position to the next is no lower at
  /// the end of a range than at its start.
  void addChainLemmas() {
    Lemmas New;
    for (const Trigger &Chain : Chains) {
      const TermRange Uses =
          TermRange(Applied[Chain.Name]).take_front(MaxChained);
      for (const Term From : Uses) {
        if (!From.is(Kind::Read) || !From.index().is(Kind::Tuple) ||
            From.index()->Arguments.size() != 1)
          continue;
        auto At = [&](Term K) {
          return read(From.memory(), tuple(K.pool(), K));
        };
        for (const Term To : Uses) {
          const Term First = From.index()[0];
          const Term Last = To.index()[0];
          if (To.memory() != From.memory() || (Last <= First).isTrue())
            continue;
          const Term K = First.pool().variable(Sort::Int);
          const Term Rises =
              forAll(K, implies(First <= K && K < Last, At(K) <= At(K + 1)));
          New.push_back(implies(First <= Last && Rises, From <= To));
        }
      }
    }
    // Only the instances at the very positions of these lemmas are of use.
    const SaveAndRestore Last(Generation, Limit.Generations);
    stateAll(New);
  }

  void addProducts() {
    size_t Multiplied = 0;
    for (unsigned Round = 0; Round + 1 < Limit.Generations; ++Round) {
      const Terms Monomials = filter_to_vector<4>(
          Atoms, [](Term X) { return X.is(Kind::Monomial); });
      if (std::exchange(Multiplied, Monomials.size()) == Monomials.size())
        break;
      Lemmas New;
      addProductLemmas(Monomials, Comparisons, New);
      if (Limit.Thorough && Round == 0)
        addComparisonProducts(Monomials, Comparisons, New);
      stateAll(New);
    }
  }

  Reach Limit;
  Lemmas Stated;
  DenseMap<const Node *, unsigned> Seen;
  Terms Atoms;
  Terms Comparisons;
  bool CollectComparisons = true;
  Terms Floats;
  size_t FloatsDone = 0;
  Terms OnVectors;
  Terms Focus;
  Terms Totals;

  std::vector<Quantifier> Quantifiers;
  /// The applications met, by name, and the vectors that they take.
  std::map<std::vector<uint64_t>, Terms> Applied;
  Terms Indices;
  Terms Skolems;
  /// Functions that a quantifier applies at neighbouring positions.
  std::vector<Trigger> Chains;
  DenseSet<std::pair<const Node *, const Node *>> Instances;
  /// When each position or application first arose.
  DenseMap<const Node *, unsigned> Born;
  unsigned Generation = 0;
};

} // namespace

Expansion expand(ArrayRef<const Fact *> Facts, TermRange Goals,
                 TermRange Watched, Reach Limit) {
  return Expander(Limit).run(Facts, Goals, Watched);
}

} // namespace arx::proof
