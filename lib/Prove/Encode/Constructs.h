// Gives the values of each construct their terms, and records its facts and
// obligations.

#ifndef ARX_PROVE_ENCODE_CONSTRUCTS_H
#define ARX_PROVE_ENCODE_CONSTRUCTS_H

#include "Prove/Encode/Context.h"

namespace arx::proof {

void encodeBlock(Context &C, const Block &B);
Term scalarTerm(Context &C, Op &O);
Term vecTerm(Context &C, Op &O);
void encodeAccess(Context &C, Op &O);
void encodeSubArray(Context &C, Op &O);
void encodeAssign(Context &C, Op &O);
void encodeImap(Context &C, Op &O);
void encodeLiteral(Context &C, Op &O);
void encodeReduce(Context &C, Op &O);
void encodeIf(Context &C, Op &O);
void encodeLoop(Context &C, Op &O);
void encodeCall(Context &C, Op &O);
void encodeAssert(Context &C, Op &O);
void encodeRewrite(Context &C, Op &O);

Term shapeFits(Context &C, Term Shape);
void knowShapeFits(Context &C, Term Shape);

/// All of a value. For an array, this counts as reading it.
Argument argument(Context &C, Value *V);
void defineWhole(Context &C, Value *V, const Argument &A);
void noteAccess(Context &C, const View &Of, Term Index, bool Writes);
/// Sets the contents of a root, and forgets those of all that it may overlap.
void overwrite(Context &C, Value *Root, Term Memory);
/// The roots outside `O` whose contents it may change.
Values changedBy(Context &C, const Op &O);

/// A block that is run for each index of a range.
struct Range {
  Terms Indices;
  /// The condition on them.
  Term Within;
  Scope *Inside = nullptr;
  Scope *Outside = nullptr;

  Term forAll(Term Holds) const;
};

Range openRange(Context &C, TermRange Indices, Term Within);
Range openShape(Context &C, ValueRange Params, Term Shape);
/// Keeps what was tested inside, and with `KeepAll` what was defined too.
void closeRange(Context &C, const Range &R, const Block &Body, bool KeepAll);

void declarePureResults(Context &C);
/// Offers an `invariant` to the nearest loop.
void noteHint(Context &C, Term Condition);
/// Conditions on the loop's state that may hold at the head of each pass.
std::vector<Term> guessInvariants(const Model &M, const LoopModel &L);
/// Values between which `X` may lie after that many passes.
Terms guessExtremes(const Model &M, const LoopModel &L, const Variable &X,
                    Term Passes);
/// Finds which guesses hold, once no loop around them is open.
void settleGuesses(Context &C);

} // namespace arx::proof

#endif
