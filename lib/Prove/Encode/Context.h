// Where the encoding of a function has got to.
//
// Each term is the true value at run time, given that critical signed
// arithmetic fits, which is an obligation. An unknown made inside a block that
// runs once for each index is a function of that index, so what is said inside
// can be said afterwards of any index.

#ifndef ARX_PROVE_ENCODE_CONTEXT_H
#define ARX_PROVE_ENCODE_CONTEXT_H

#include "Prove/Encode/Model.h"
#include "Prove/Solve/Decide.h"

namespace arx::proof {

enum class Weight : uint8_t {
  /// Data, of which no proof needs to know anything.
  None,
  /// It feeds a condition.
  Tested,
  /// It reaches a critical value through an array, or is such an array.
  Stored,
  /// It feeds a size, an index, a divisor, a loop bound, a measure, an argument
  /// or an assertion. Signed arithmetic of this weight must not wrap.
  Critical,
};

using Weights = DenseMap<const Value *, Weight>;

/// Finds the values on which the safety of a function may depend.
Weights weigh(const Function &F);

/// An array: the elements of `Root` whose index begins with `Prefix`.
struct View {
  Value *Root = nullptr;
  Term Prefix;
  Term Shape;
};

struct ArrayState {
  DenseMap<const Value *, View> Views;
  /// Of each root.
  DenseMap<const Value *, Term> Contents;
  /// The last parameter whose store may have changed each other one.
  DenseMap<const Value *, const Value *> OverwrittenBy;
};

/// What gives equal reductions one term.
struct ReductionNames {
  /// A function for each way of combining.
  DenseMap<const Node *, const Symbol *> Functions;
  /// The first result of each application of one.
  DenseMap<const Node *, Term> Results;
  /// The operands of what combines, by type and position.
  DenseMap<std::pair<unsigned, unsigned>, const Symbol *> Operands;
};

Symbol symbolFor(Scalar S, bool Vague);

struct Context {
  Context(Engine &E, Function &F, Model &M) : E(E), P(E.Terms), F(F), M(M) {}

  Engine &E;
  Pool &P;
  Function &F;
  Model &M;
  const Weights Weighed = weigh(F);
  /// In a rule, the same operation on the same values must give the same term.
  const bool IsRule = F.Kind == Function::Role::Rule;

  Scope *Current = nullptr;
  unsigned Clock = 0;
  /// The indices of the blocks around.
  Terms Binders;
  SmallVector<LoopModel *, 4> OpenLoops;
  /// The rule whose blocks are being read.
  Match *OpenMatch = nullptr;
  /// No check can be added here, so signed arithmetic wraps.
  bool Wrapping = false;

  ArrayState Arrays;
  ReductionNames Reductions;
  /// How much of the model has had its guesses tested.
  size_t SettledCheckpoints = 0;
  size_t SettledLoops = 0;
  /// The shapes of fixed rank that are known to fit, and where.
  std::vector<std::pair<Term, const Scope *>> FittingShapes;
  /// A function for each result of a callee that depends on its arguments
  /// alone.
  DenseMap<const Function *, SmallVector<const Symbol *, 1>> PureResults;

  Term term(const Value *V) const { return M.termOf(P, V); }
  Terms terms(ValueRange Vs) const;
  Term axes(ValueRange Axes) const;
  void define(Value *V, Term T) { M.TermOf[V] = bounded(T); }
  Weight weight(const Value *V) const { return Weighed.lookup(V); }
  bool matters(const Value *V) const {
    return V->isConstant() || weight(V) != Weight::None;
  }
  /// Whether it is worth knowing more of a value than its term.
  bool needsFacts(const Value *V) const {
    return weight(V) >= Weight::Stored || V->Ty.Element == Scalar::Bool;
  }

  Point here() const { return {Current, Clock}; }
  Op *openRewrite() const { return OpenMatch ? OpenMatch->Rewrite : nullptr; }
  bool isEvident(Term Goal) const { return proof::isEvident(here(), Goal); }
  /// True or false if the facts evidently settle the condition.
  Term settled(Term Condition) const;
  void know(Fact New);
  /// Returns the scope that was current.
  Scope *enter();
  Premise *newPremise(Op *MustFit = nullptr);
  Crossing *crossing(Op &Loop, Protection To);

  Term unknown(Symbol S);
  Term unknown(Scalar S, bool Vague = true);
  Argument unknown(Type Ty, bool Vague = true);
  Term unknownMemory(Scalar Element, bool Vague = true);
  /// Names a term that has grown too large to work with.
  Term bounded(Term T);
};

} // namespace arx::proof

#endif
