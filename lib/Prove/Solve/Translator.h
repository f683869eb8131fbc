// Writes terms as Z3 expressions.

#ifndef ARX_PROVE_SOLVE_TRANSLATOR_H
#define ARX_PROVE_SOLVE_TRANSLATOR_H

#include "Prove/Solve/Solver.h"
#include <array>
#include <map>
#include <z3.h>

namespace arx::proof {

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
  Z3_ast floatOperation(Term T, llvm::ArrayRef<Z3_ast> X);

  Z3_context C;
  std::array<llvm::DenseMap<const Node *, Z3_ast>, 4> Done;
  std::map<std::vector<uint64_t>, Z3_func_decl> Functions;
};

} // namespace arx::proof

#endif
