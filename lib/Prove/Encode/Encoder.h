// Runs through a function once, giving each value a term and recording the
// facts and obligations on the way. The Encode files hold its parts.
//
// Each term is the true value at run time, given that critical signed
// arithmetic fits, which is an obligation. An unknown made inside a block that
// runs once for each index is a function of that index, so what is said inside
// can be said afterwards of any index.

#ifndef ARX_PROVE_ENCODE_ENCODER_H
#define ARX_PROVE_ENCODE_ENCODER_H

#include "Prove/Encode/Model.h"
#include "Prove/Encode/Relevance.h"
#include "Prove/Solve/Bounds.h"

namespace arx::proof {

class Encoder {
public:
  Encoder(Engine &E, Function &F, Model &Into);
  void run();

private:
  /// An array: the elements of `Root` whose index begins with `Prefix`.
  struct View {
    Value *Root = nullptr;
    Term Prefix;
    Term Shape;
  };

  /// A block that is run for each index of a range.
  struct Range {
    Terms Indices;
    /// The condition on them.
    Term Within;
    Scope *Inside = nullptr;
    Scope *Outside = nullptr;

    Term forAll(Term Holds) const;
  };

  // Encode.cpp: blocks, facts and unknowns.
  void block(const Block &B);
  void operation(Op &O);
  void assertion(Op &O);
  void branch(Op &O);
  void call(Op &O);
  void rewrite(Op &O);
  Term term(const Value *V) const;
  Terms terms(ValueRange Vs) const;
  Argument argument(Value *V);
  void define(Value *V, Term T);
  void define(Value *V, const Argument &A);
  Weight weight(const Value *V) const { return Weighed.lookup(V); }
  bool matters(const Value *V) const {
    return V->isConstant() || weight(V) != Weight::None;
  }
  /// Whether it is worth knowing more of a value than its term.
  bool needsFacts(const Value *V) const {
    return weight(V) >= Weight::Stored || V->Ty.Element == Scalar::Bool;
  }
  Point here() const { return {Current, Clock}; }
  bool isEvident(Term Goal) const { return proof::isEvident(here(), Goal); }
  /// True or false if the facts evidently settle the condition.
  Term settled(Term Condition) const;
  void know(Fact F);
  /// Returns the scope that was current.
  Scope *enter();
  Premise *newPremise(Op *MustFit = nullptr);
  Crossing *crossing(Op &Loop, Protection To);
  Term unknown(Symbol S);
  Term unknown(Scalar S, bool Vague = true);
  Argument unknown(Type Ty, bool Vague = true);
  /// Names a term that has grown too large to work with.
  Term bounded(Term T);

  // EncodeScalars.cpp.
  Term scalar(Op &O);
  Term integer(Op &O, TermRange X);
  Term boolean(Op &O, TermRange X);
  Term floating(const Op &O, TermRange X);
  Term comparison(const Op &O, Term A, Term B);
  Term conversion(Op &O, Term X);
  Term arithmetic(Op &O, Term Ideal);
  Term wrapped(const Op &O, Term Ideal);
  Term division(const Op &O, Term A, Term B);

  // EncodeArrays.cpp.
  Term vector(Op &O);
  void array(Op &O);
  void imap(Op &O);
  void literal(Op &O);
  Term axes(ValueRange Axes) const;
  Term shapeFits(Term Shape);
  void knowShapeFits(Term Shape);
  Term contents(const View &Of);
  void noteAccess(const View &Of, Term Index, bool Writes);
  /// Sets the contents of a root, and forgets those of all that it may overlap.
  void overwrite(Value *Root, Term Memory);
  Term unknownMemory(Scalar Element, bool Vague = true);
  /// The roots outside `O` whose contents it may change.
  Values changedBy(const Op &O) const;

  // EncodeRanges.cpp.
  Range openRange(TermRange Indices, Term Within);
  Range openShape(ValueRange Params, Term Shape);
  /// Keeps what was tested inside, and with `KeepAll` what was defined too.
  void closeRange(const Range &R, const Block &Body, bool KeepAll);
  void reduce(Op &O);
  Term reduction(const Range &R, Term Shape, Term Element, Term Neutral,
                 Term Combined, Scalar S);
  void equateWithEarlier(const Op &O, const Range &R, Term Shape);
  void describeSum(Op &O, const Range &R, Term Sum, Term Element, Term Shape,
                   Point End);
  void describeSelection(const Range &R, TermRange Results, TermRange Elements,
                         TermRange Neutrals, TermRange Left, TermRange Right,
                         TermRange Combined);

  // EncodeLoops.cpp.
  void loop(Op &O);
  void openState(LoopModel &L, llvm::ArrayRef<Argument> Initial,
                 ValueRange Changed);
  void guess(LoopModel &L, Point Before, Point Head);
  void leaveFor(const LoopModel &L, ValueRange Changed);
  void noteHint(Term Condition);
  /// Finds which guesses hold, once no loop around them is open.
  void settleGuesses();

  Engine &E;
  Pool &P;
  Function &F;
  Model &M;
  const Weights Weighed;
  /// In a rule, the same operation on the same values must give the same term.
  const bool IsRule;

  Scope *Current = nullptr;
  unsigned Clock = 0;
  /// The indices of the blocks around.
  Terms Binders;
  llvm::SmallVector<LoopModel *, 4> OpenLoops;
  size_t SettledCheckpoints = 0;
  size_t SettledLoops = 0;
  /// The rule whose blocks are being read.
  Match *OpenMatch = nullptr;
  /// No check can be added here, so signed arithmetic wraps.
  bool Wrapping = false;

  llvm::DenseMap<const Value *, View> Views;
  llvm::DenseMap<const Value *, Term> Contents;
  /// The last parameter whose store may have changed each other one.
  llvm::DenseMap<const Value *, const Value *> OverwrittenBy;
  /// The shapes of fixed rank that are known to fit, and where.
  std::vector<std::pair<Term, const Scope *>> FittingShapes;
  /// A function for each result of a callee that depends on its arguments
  /// alone.
  llvm::DenseMap<const Function *, llvm::SmallVector<const Symbol *, 1>>
      PureResults;
  /// A function for each way of combining.
  llvm::DenseMap<const Node *, const Symbol *> Reductions;
  /// The first result of each application of one.
  llvm::DenseMap<const Node *, Term> Reduced;
  /// The operands of what combines, by type and position.
  llvm::DenseMap<std::pair<unsigned, unsigned>, const Symbol *> Combinands;
};

} // namespace arx::proof

#endif
