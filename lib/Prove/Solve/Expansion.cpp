// Walks the conditions of a problem, and gathers the lemmas for their atoms.
// Instantiate.cpp deals with the quantifiers among them.

#include "Prove/Solve/Expansion.h"
#include "Prove/Terms/Substitute.h"

using namespace llvm;

namespace arx::proof {

/// The most terms on vectors that are related pair by pair.
constexpr size_t MaxRelated = 24;
/// A thorough search gives this many Products all their lemmas.
constexpr size_t MaxFocus = 3;
/// From this modulus on, a Wrap is taken to be that of a narrow type.
constexpr WideInt MaxPeriod = 256;

static bool isScalar(Term T) {
  return T->Is != Sort::Vec && T->Is != Sort::Memory;
}

static void flatten(Term T, Application &Into) {
  Into.Name.push_back(static_cast<uint64_t>(T->Form) << 8 |
                      static_cast<uint64_t>(T->Element));
  if (T.has(Binds)) {
    Into.Name.push_back(T->Id);
    return;
  }
  Into.Name.push_back(T->Head ? T->Head->Id : static_cast<uint64_t>(T->Number));
  if (T.is(Kind::Wrap))
    Into.Name.push_back(static_cast<uint64_t>(T->Range.High));
  if (T.is(Kind::FloorDiv))
    Into.Name.push_back(static_cast<uint64_t>(T->Number >> 64));
  Into.Name.push_back(T->Arguments.size());
  for (const Term Argument : T->Arguments) {
    if (!isScalar(Argument)) {
      flatten(Argument, Into);
      continue;
    }
    // No kind has this number.
    Into.Name.push_back(
        ~uint64_t{0} << 16 | static_cast<uint64_t>(Argument->Is) << 8 |
        static_cast<uint64_t>(Argument->Is == Sort::Float ? Argument->Element
                                                          : Scalar::I64));
    Into.Arguments.push_back(Argument);
  }
}

Application applicationOf(Term Atom) {
  Application Result;
  flatten(Atom, Result);
  return Result;
}

void Expansion::focusOn(Term Goal) {
  forEachPart(Goal, [&](Term Part) {
    if (Part.is(Kind::Product))
      Focus.push_back(Part);
    return Part->Nonlinear;
  });
}

void Expansion::add(Term Condition, bool Central) {
  CollectComparisons = Central;
  visit(Condition, Positive);
  CollectComparisons = true;
}

void Expansion::state(Term Lemma) {
  if (Lemma.isTrue())
    return;
  Stated.push_back(Lemma);
  const bool Collecting = std::exchange(CollectComparisons, false);
  visit(Lemma, Positive);
  CollectComparisons = Collecting;
}

void Expansion::stateAll(const Lemmas &New) {
  for (const Term Lemma : New)
    state(Lemma);
}

void Expansion::visit(Term T, unsigned Signs) {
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
void Expansion::visitVector(Term T) {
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
        (Matters(T) || Matters(Other)) && Related++ < MaxRelated)
      addVectorPairLemmas(Other, T, New);
  OnVectors.push_back(T);
  stateAll(New);
}

/// Whether a Wrap is like `i % 4`, and not arithmetic on data.
static bool isPeriodicIndex(Term Wrap) {
  return Wrap->Number < MaxPeriod && all_of(
                                         addends(Wrap.operand()),
                                         [](const Addend &Part) {
                                           return Part.Atom.is(Kind::Apply) ||
                                                  Part.Atom.is(Kind::Get);
                                         });
}

void Expansion::visitAtom(Term T) {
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
    for (const Term Other : TermRange(Totals).take_back(MaxRelated))
      addTotalLemmas(Other, T, New);
    Totals.push_back(T);
  }
  if (Limit.SmallFactors && T.is(Kind::Monomial))
    addSmallFactorLemmas(T, New);
  stateAll(New);
}

bool Expansion::addFloatOrder() {
  if (!Limit.OrdersFloats || FloatsDone == Floats.size())
    return false;
  Lemmas New;
  for (; FloatsDone < Floats.size(); ++FloatsDone)
    addFloatLemmas(Floats[FloatsDone], New);
  stateAll(New);
  return true;
}

void Expansion::addArithmeticPairs() {
  Lemmas New;
  Terms Remainders;
  for (const Term Atom : Atoms) {
    if (Limit.Thorough && Atom.is(Kind::Remainder)) {
      addDivisionLaw(Atom, New);
      for (const Term Other : TermRange(Remainders).take_back(MaxRelated))
        addOppositeRemainderLemma(Other, Atom, New);
      Remainders.push_back(Atom);
    }
    if (!Atom.does(OpKind::Or) && !Atom.does(OpKind::Xor))
      continue;
    for (const Term Power : Atoms)
      if (Power.is(Kind::PowerOfTwo))
        addBitBoundLemma(Atom, Power, New);
      else
        addTestedPowerLemma(Atom, Power, New);
    for (int Bits = 1; Bits < 64; Bits += Bits < 16 ? 1 : 8)
      addBitBoundLemma(Atom, Atom.pool().integer(WideInt{1} << Bits), New);
  }
  stateAll(New);
}

const Lemmas &Expansion::finish() {
  if (Limit.Thorough)
    addChainLemmas();
  while (instantiateAll() || addFloatOrder()) {
  }
  addArithmeticPairs();

  size_t Multiplied = 0;
  for (unsigned Round = 0; Round + 1 < Limit.Generations; ++Round) {
    Terms Monomials;
    for (const Term Atom : Atoms)
      if (Atom.is(Kind::Monomial))
        Monomials.push_back(Atom);
    if (std::exchange(Multiplied, Monomials.size()) == Monomials.size())
      break;
    Lemmas New;
    addProductLemmas(Monomials, Comparisons, New);
    if (Limit.Thorough && Round == 0)
      addComparisonProducts(Monomials, Comparisons, New);
    stateAll(New);
  }
  return Stated;
}

} // namespace arx::proof
