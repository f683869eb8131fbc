// Instantiates quantifiers at the positions that occur in a problem.
//
// The solver sees each quantifier as a truth value `q`. Where it may be false,
// a new unknown stands for the position at which it fails. Where it may be
// true, `q` implies its body at each position where one of the body's functions
// is applied elsewhere.

#include "Prove/Solve/Expansion.h"
#include "Prove/Terms/Substitute.h"

using namespace llvm;

namespace arx::proof {

/// The most applications of one function that induction relates.
constexpr size_t MaxChained = 7;

void Expansion::skolemise(Term Universal) {
  const Term Witness = Universal.pool().variable(Universal.variable()->Is);
  const Term Fails = !open(Universal, Witness);
  Born[Witness.node()] = Generation;
  (Witness->Is == Sort::Vec ? Indices : Skolems).push_back(Witness);
  Stated.push_back(Universal || Fails);
  visit(Fails, Positive);
}

void Expansion::addQuantifier(Term Universal) {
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
bool Expansion::instantiate(Term Universal, Term At, unsigned Source) {
  const unsigned Age = Born.try_emplace(At.node(), Source + 1).first->second;
  if (Age > Limit.Generations || Instances.size() >= Limit.Instances ||
      Atoms.size() >= Limit.Atoms ||
      !Instances.insert({Universal.node(), At.node()}).second)
    return false;
  const Term Instance = open(Universal, At);
  if (Instance.isTrue())
    return true;
  Stated.push_back(implies(Universal, Instance));
  const unsigned Outer = std::exchange(Generation, Age);
  visit(Instance, Positive);
  Generation = Outer;
  return true;
}

bool Expansion::instantiateAll() {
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

/// A function that never falls from one position to the next is no lower at the
/// end of a range than at its start.
void Expansion::addChainLemmas() {
  Lemmas New;
  for (const Trigger &Chain : Chains) {
    const TermRange Uses =
        TermRange(Applied[Chain.Name]).take_front(MaxChained);
    for (const Term From : Uses) {
      if (!From.is(Kind::Read) || !From.index().is(Kind::Tuple) ||
          From.index()->Arguments.size() != 1)
        continue;
      auto At = [&](Term K) { return read(From.memory(), tuple(K.pool(), K)); };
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
  const unsigned Outer = std::exchange(Generation, Limit.Generations);
  stateAll(New);
  Generation = Outer;
}

} // namespace arx::proof
