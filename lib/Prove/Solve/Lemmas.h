// True statements about the functions that the solver sees as uninterpreted.
//
// Each holds for all values of its terms, whatever the facts are. Together they
// are what the prover trusts about arithmetic, vectors and floats.

#ifndef ARX_PROVE_SOLVE_LEMMAS_H
#define ARX_PROVE_SOLVE_LEMMAS_H

#include "Prove/Terms/Term.h"

namespace arx::proof {

using Lemmas = std::vector<Term>;

/// The most terms of one kind that are related pair by pair.
constexpr size_t MaxPaired = 24;

/// About a product, a division, a wrapped number or an operation on bits.
void addArithmeticLemmas(Term Atom, Lemmas &Out);
/// Says exactly what a Wrap is, which can send the solver on a long search.
void addCongruence(Term Wrap, Lemmas &Out);
/// Relates the Totals of one table up to different counts.
void addTotalLemmas(Term First, Term Second, Lemmas &Out);
/// Multiplies comparisons through by what their atoms are multiplied with in
/// `Monomials`, and orders monomials that differ in one factor.
void addProductLemmas(TermRange Monomials, TermRange Comparisons, Lemmas &Out);
/// Multiplies comparisons by one another, where that makes no new monomial.
void addComparisonProducts(TermRange Monomials, TermRange Comparisons,
                           Lemmas &Out);
/// Gives a monomial its value wherever a factor is small.
void addSmallFactorLemmas(Term Monomial, Lemmas &Out);
/// Relates the remainders among `Atoms`, and bounds the operations on bits.
Lemmas arithmeticPairLemmas(TermRange Atoms, bool Thorough);

/// About a Product, a Ravel or an Unravel.
void addVectorLemmas(Term T, Lemmas &Out);
/// Bounds a Product by its components. Each of these lemmas makes the solver
/// look at a new position, as do those that relate two terms.
void addProductBounds(Term Product, Lemmas &Out);
/// Takes the first and the last factor out of a Product.
void addProductEnds(Term Product, Lemmas &Out);
/// Relates two terms of one kind that take vectors.
void addVectorPairLemmas(Term A, Term B, Lemmas &Out);
/// Gives a Product or a Ravel its value at each rank up to `MaxRank`.
void addSmallRankLemmas(Term T, unsigned MaxRank, Lemmas &Out);

/// Orders a float among the integers, or draws conclusions from a comparison of
/// floats.
void addFloatLemmas(Term T, Lemmas &Out);

} // namespace arx::proof

#endif
