// The interface to Z3, for conditions whose quantifiers count as atoms.

#ifndef ARX_PROVE_SOLVE_SOLVER_H
#define ARX_PROVE_SOLVE_SOLVER_H

#include "Prove/Terms/Term.h"
#include <array>
#include <map>
#include <z3.h>

namespace arx::proof {

/// How much of the meaning of terms the solver is given.
enum class Theory : uint8_t {
  /// Products of unknowns and operations on floats are uninterpreted.
  Linear,
  /// The same, by a slower method that is better at divisibility.
  Cuts,
  /// Products are products.
  Nonlinear,
  /// Floats are IEEE numbers too.
  Floats,
};

enum class Answer : uint8_t { Impossible, Possible, Unknown };

/// An atom as the solver sees it: a function of scalars. Its vectors and memory
/// are part of the function's name.
struct Application {
  std::vector<uint64_t> Name;
  Terms Arguments;
};

Application applicationOf(Term Atom);

/// Owns a Z3 context, whose expressions live as long as it does.
class Translator {
public:
  Translator();
  Translator(const Translator &) = delete;
  Translator &operator=(const Translator &) = delete;
  ~Translator() { Z3_del_context(C); }

  Z3_context context() const { return C; }
  Z3_ast translate(Term T, Theory Level);
  Z3_ast number(WideInt Value);

private:
  Z3_sort sortFor(Term T, Theory Level);
  Z3_ast make(Term T, Theory Level);
  Z3_ast uninterpreted(Term T, Theory Level);
  /// Null where Z3 has no such operation.
  Z3_ast floatOperation(Term T, ArrayRef<Z3_ast> Arguments);

  Z3_context C;
  std::array<DenseMap<const Node *, Z3_ast>, 4> Done;
  std::map<std::vector<uint64_t>, Z3_func_decl> Functions;
};

/// What all the problems of a module share. Z3 is started on first use.
class Engine {
public:
  Engine(unsigned MaxRank, uint64_t Work) : Terms(MaxRank), Work(Work) {}

  Translator &translator() { return Z3 ? *Z3 : Z3.emplace(); }

  Pool Terms;
  /// Z3's resource units for one condition.
  const uint64_t Work;

private:
  std::optional<Translator> Z3;
};

/// One problem. Its effort is counted in steps, never in time, so the answers
/// are the same on every machine.
class Solver {
public:
  Solver(Engine &E, Theory Level, uint64_t Work);
  Solver(const Solver &) = delete;
  Solver &operator=(const Solver &) = delete;
  ~Solver();

  void add(Term Condition) { add(Z3.translate(Condition, Level)); }
  void add(Z3_ast Condition) { Z3_solver_assert(C, Problem, Condition); }
  /// Asserts the range of an integer atom.
  void addRange(Term Atom);
  /// Whether all that was added can hold together with `Assumed`, which are
  /// unknown truth values.
  Answer check(TermRange Assumed);

  /// After Impossible: the assumptions for which this holds suffice for it.
  bool needed(Term Assumed) const { return is_contained(Core, Assumed); }
  /// The value of a scalar in the last solution found: an integer, 0 or 1, or
  /// the bits of a float.
  std::optional<WideInt> valueOf(Term T);

private:
  Translator &Z3;
  Z3_context C = Z3.context();
  Theory Level;
  Z3_solver Problem = Z3_mk_simple_solver(C);
  Z3_model Solution = nullptr;
  Terms Core;
};

} // namespace arx::proof

#endif
