// Matches the left side of a rewrite rule against what the user's code
// computed.

#ifndef ARX_REFLECT_RULES_PATTERN_H
#define ARX_REFLECT_RULES_PATTERN_H

#include "Reflect/Objects/State.h"
#include "clang/AST/Expr.h"

namespace arx::reflection {

/// A function or a built-in operator.
struct Head {
  const clang::FunctionDecl *Callee = nullptr;
  /// As C++ spells it.
  StringRef Operator;
  clang::QualType Result;

  static std::optional<Head> of(const clang::Expr &E);
  /// Instances of a template are alike if they differ only in the kinds and
  /// size names of their arrays and in the types of their functions, and that
  /// makes no difference to what they do.
  bool isLike(const Head &Other) const;
};

/// An argument: a number, a Vec or an array, or else an object to be called.
struct Operand {
  Value *V = nullptr;
  const Place *Callable = nullptr;
  clang::QualType Ty = {};
};

/// An operation of the user's code, before it was evaluated into Core.
struct Application {
  Head Is;
  SmallVector<Operand, 2> Operands;
  /// The call stored to an array, or the user's code in it assigned a variable.
  bool Mutates = false;
};

/// The values of a rule's variables.
struct Match {
  SmallDenseMap<const clang::ValueDecl *, Operand, 4> Variables;
  /// Integer arguments that fit the pattern only if they equal its expression.
  SmallVector<std::pair<const clang::Expr *, Value *>, 1> Equations;
};

struct Matcher {
  /// The operation that gave a value, if its operands still hold what they did.
  function_ref<const Application *(Value *)> OriginOf;
  /// The value of an expression that is a constant; or null.
  function_ref<Value *(const clang::Expr &)> ConstantOf;

  bool match(const clang::Expr &Pattern, const Application &T,
             Match &Out) const;

private:
  bool match(const clang::Expr &Pattern, const Operand &O, Match &Out) const;
};

/// `E` without parentheses, temporaries, and conversions that keep its value.
const clang::Expr &barePattern(const clang::Expr &E);
SmallVector<const clang::Expr *, 2> operandsOf(const clang::Expr &E);
/// The rule's parameter that `E` names, if it is just that.
const clang::ParmVarDecl *variableIn(const clang::Expr &E);

/// The `operator()` of a class that has the parameters and result of `Wanted`.
const clang::FunctionDecl *callOperatorLike(clang::QualType Class,
                                            clang::QualType Wanted);

} // namespace arx::reflection

#endif
