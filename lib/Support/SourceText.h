// Expressions with C's precedence, for messages and for the source targets.

#ifndef ARX_SUPPORT_SOURCETEXT_H
#define ARX_SUPPORT_SOURCETEXT_H

#include "Support/LLVM.h"
#include <string>

namespace arx::source {

/// From the loosest to the tightest.
enum class Binding : uint8_t {
  Choice,
  Or,
  And,
  BitOr,
  BitXor,
  BitAnd,
  Equality,
  Order,
  Shift,
  Sum,
  Product,
  Prefix,
  Atom
};

struct Expr {
  std::string Text;
  /// That of the outermost operator.
  Binding Strength = Binding::Atom;

  /// The text, in parentheses if it binds less tightly than `Needed`.
  std::string within(Binding Needed) const;
};

using Exprs = SmallVector<Expr, 4>;

/// `Operator` is one of C's arithmetic, comparing or logical operators.
Binding bindingOf(StringRef Operator);
inline Binding tighterThan(Binding B) {
  return static_cast<Binding>(static_cast<unsigned>(B) + 1);
}
/// A comparison within another gets parentheses.
Expr infix(const Expr &A, StringRef Operator, const Expr &B);
/// `Condition ? A : B`.
Expr choice(const Expr &Condition, const Expr &A, const Expr &B);
std::string commaList(ArrayRef<Expr> Items);
/// `Name(Arguments...)`, and `[Items...]`.
Expr call(StringRef Name, ArrayRef<Expr> Arguments);
Expr bracketed(ArrayRef<Expr> Items);

/// Moves every line two columns to the right.
std::string indent(StringRef Lines);

/// Whether `Name` occurs in `Code` as a whole word.
bool mentions(StringRef Code, StringRef Name);

/// Makes any text safe inside a comment: printable ASCII on one line, which can
/// neither end the comment nor continue it.
std::string inert(StringRef Text);

} // namespace arx::source

#endif
