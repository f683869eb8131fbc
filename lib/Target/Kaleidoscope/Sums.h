// Writes sums of naturals with integer factors.
//
// Kaleidoscope has no negative numbers. So additions and subtractions are kept
// as polynomials of degree 1, and written only where the total is known not to
// be negative.

#ifndef ARX_TARGET_KALEIDOSCOPE_SUMS_H
#define ARX_TARGET_KALEIDOSCOPE_SUMS_H

#include "Analysis/Index/Inequalities.h"
#include "Target/Source/Text.h"
#include "llvm/ADT/StringMap.h"

namespace arx::kaleidoscope {

using source::Expr;

/// An expression whose value is natural, as an unknown of polynomials.
struct Atom : Value {
  Expr Code;
};

class AtomTable {
public:
  /// Equal texts have equal values, and give the same atom.
  Polynomial intern(Expr Code);

private:
  llvm::StringMap<Atom> ByText;
};

/// The part of `Sum` that is added: the oldest atom first, the constant last.
Expr added(const Polynomial &Sum);
/// What is added, less what is subtracted.
Expr text(const Polynomial &Sum);

} // namespace arx::kaleidoscope

#endif
