// Turns conditions into a problem without quantifiers, by adding the lemmas and
// the instances that their terms call for.

#ifndef ARX_PROVE_SOLVE_EXPANSION_H
#define ARX_PROVE_SOLVE_EXPANSION_H

#include "Prove/Solve/Lemmas.h"
#include "llvm/ADT/DenseSet.h"
#include <map>

namespace arx::proof {

/// An atom as the solver sees it: a function of scalars. Its vectors and memory
/// are part of the function's name.
struct Application {
  std::vector<uint64_t> Name;
  Terms Arguments;
};

Application applicationOf(Term Atom);

struct Reach {
  /// How many times an instance may lead to one at a new position.
  unsigned Generations = 2;
  /// No instance is added past either of these counts.
  size_t Instances = 200;
  size_t Atoms = 500;
  /// Whether to add the lemmas that are seldom needed, such as what follows
  /// from a chain like `p(i) <= p(i + 1)`.
  bool Thorough = false;
  /// Whether comparisons of floats mean something even if none is converted.
  bool OrdersFloats = false;
  /// If not 0, vectors are at most this long, and all is said about them.
  unsigned SmallRank = 0;
  /// Whether to give each product with a small factor its value.
  bool SmallFactors = false;
};

class Expansion {
public:
  explicit Expansion(Reach Limit) : Limit(Limit) {}

  /// Marks the Products in a goal as worth the costlier lemmas.
  void focusOn(Term Goal);
  /// Takes a condition that will be asserted. Products are only taken of the
  /// comparisons in those that are `Central`.
  void add(Term Condition, bool Central = true);
  /// Takes a term whose value will be asked for.
  void watch(Term T) { visit(T, Either); }
  /// Returns what is to be asserted beside them.
  const Lemmas &finish();

  /// Every integer atom met, and every read of memory.
  TermRange atoms() const { return Atoms; }

private:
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
    llvm::SmallVector<Trigger, 2> Triggers = {};
  };

  void visit(Term T, unsigned Signs);
  void visitAtom(Term T);
  void visitVector(Term V);
  void state(Term Lemma);
  void stateAll(const Lemmas &New);

  void skolemise(Term Universal);
  void addQuantifier(Term Universal);
  bool instantiate(Term Universal, Term At, unsigned Source);
  bool instantiateAll();
  void addChainLemmas();
  bool addFloatOrder();
  void addArithmeticPairs();

  Reach Limit;
  Lemmas Stated;
  llvm::DenseMap<const Node *, unsigned> Seen;
  Terms Atoms;
  Terms Comparisons;
  bool CollectComparisons = false;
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
  llvm::DenseSet<std::pair<const Node *, const Node *>> Instances;
  /// When each position or application first arose.
  llvm::DenseMap<const Node *, unsigned> Born;
  unsigned Generation = 0;
};

} // namespace arx::proof

#endif
