// What the functions that write Kaleidoscope work on, and those of them that
// call one another. Each construct has a file.

#ifndef ARX_TARGET_KALEIDOSCOPE_CONTEXT_H
#define ARX_TARGET_KALEIDOSCOPE_CONTEXT_H

#include "Analysis/Index/Inequalities.h"
#include "Support/SourceText.h"
#include "Target/Source/Names.h"

namespace arx::kaleidoscope {

using source::Expr;

/// An expression whose value is natural, as an unknown of polynomials.
struct Atom : Value {
  Expr Code;
};

struct Number {
  Polynomial Sum;
  /// The value that it was computed as, before branches passed it on.
  const Value *Origin = nullptr;
};
using Numbers = SmallVector<Number, 2>;
/// Writes all that follows a block, given what the block yields.
using Rest = function_ref<void(Numbers)>;
using Lines = function_ref<void()>;

struct Definition {
  std::string Name;
  /// The variables that `Text` may use besides its own.
  std::vector<std::string> InScope;
  std::string Text = {};
};

/// One function, while it is written. It has only integers and Bools, and at
/// most one result.
struct Context {
  const Function &F;
  const source::FunctionNames &Functions;
  Diagnostics &Diags;
  source::Scope Names;
  DenseMap<const Value *, unsigned> Uses = countUses(*F.Body);
  MapVector<const Value *, Number> Bound{};
  StringMap<Atom> Atoms{};
  Inequalities Known{};
  std::string Out{};
  /// The function, and then its loops.
  std::vector<Definition> Definitions{};
  /// The branches and loops that the rest of the function was written into.
  unsigned Copies = 0;
  bool Failed = false;
};

/// One more than the largest value of the type.
inline WideInt limitOf(Scalar S) { return limitsOf(S).High + 1; }

// Sums.cpp
/// Equal texts have equal values, and give the same atom.
Polynomial atom(Context &C, Expr Code);
/// The part of `Sum` that is added: the oldest atom first, the constant last.
Expr added(const Polynomial &Sum);
/// What is added, less what is subtracted.
Expr text(const Polynomial &Sum);

// Values.cpp
/// Reports the function's first error, and no other.
void refuse(Context &C, Tag Kind, const Site *Where, std::string Message,
            StringRef Note);
/// A value that is used once is computed here, under the facts of that use.
Number number(Context &C, const Value *V);
Numbers numbers(Context &C, ValueRange Vs);
/// The text of a number, which is refused if it may be negative.
Expr natural(Context &C, const Number &N);
/// Takes a name for a parameter or a `let`.
Polynomial declare(Context &C, const Value *V, StringRef Fallback);
Polynomial let(Context &C, const Value *V, const std::string &Text);
void bindAll(Context &C, ValueRange Vs, const Numbers &To);
std::string call(Context &C, StringRef Name, const Numbers &Given);

// Arithmetic.cpp
/// The result of an operation that has no block and is no call.
Polynomial compute(Context &C, const Op &O);

// Conditions.cpp
Polynomial compare(Context &C, OpKind Kind, const Polynomial &A,
                   const Polynomial &B);
void assume(Context &C, const Value *Condition, bool Truth);
/// A constant, if the condition was tested on the way here.
Polynomial decide(Context &C, const Value *Condition);
std::string ifElse(const Polynomial &Test, StringRef Then, StringRef Else);
std::string branches(Context &C, const Value *Condition, Lines Then,
                     Lines Else);

// Blocks.cpp
void line(Context &C, StringRef Text);
/// Returns the lines that `Write` makes, and forgets what it bound and assumed.
std::string nested(Context &C, Lines Write);
/// Ends a block whose value is used.
void finish(Context &C, const Numbers &Results);
void writeBlock(Context &C, const Block &B, Rest Next, size_t First = 0);

// Loops.cpp
void writeReduce(Context &C, const Op &O, Rest Next);
void writeFor(Context &C, const Op &O, Rest Next);
void writeLoop(Context &C, const Op &O, Rest Next);
/// Joins the definitions. Each gets as its first parameters the variables that
/// it, or one that it calls, needs.
std::string liftVariables(std::vector<Definition> Definitions);

} // namespace arx::kaleidoscope

#endif
