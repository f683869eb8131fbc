// Decides what follows from linear inequalities over the natural numbers.

#include "Analysis/Index/Inequalities.h"
#include "llvm/Analysis/ConstraintSystem.h"

namespace arx {

bool hasSmallCoefficients(const Polynomial &P, WideInt Limit) {
  return P.isValid() && all_of(P.terms(), [&](const auto &M) {
           return -Limit < M.Coefficient && M.Coefficient < Limit;
         });
}

bool isPlainlyNatural(const Polynomial &P) {
  return P.isValid() &&
         all_of(P.terms(), [](const auto &M) { return M.Coefficient > 0; });
}

static bool implies(ArrayRef<Polynomial> Naturals, const Polynomial &Goal) {
  if (isPlainlyNatural(Goal))
    return true;
  if (!hasSmallCoefficients(Goal))
    return false;

  // The first column is the constant's.
  SmallVector<ValueRange> Columns = {{}};
  for (const Polynomial &P : concat<const Polynomial>(Naturals, ArrayRef(Goal)))
    for (const auto &M : P.terms())
      if (!is_contained(Columns, ValueRange(M.Factors)))
        Columns.push_back(M.Factors);
  // A row says that its first entry is at least the sum of the others.
  auto Row = [&](const Polynomial &P) {
    SmallVector<int64_t, 8> Entries(Columns.size());
    for (const auto &[Factors, Coefficient] : P.terms())
      Entries[find(Columns, ValueRange(Factors)) - Columns.begin()] =
          static_cast<int64_t>(Factors.empty() ? Coefficient : -Coefficient);
    return Entries;
  };

  llvm::ConstraintSystem System;
  for (size_t Column = 1; Column < Columns.size(); ++Column) {
    SmallVector<int64_t, 8> AtLeastZero(Columns.size());
    AtLeastZero[Column] = -1;
    System.addVariableRow(AtLeastZero);
  }
  // A bound that is given twice doubles the rows, of which the solver allows
  // few.
  for (const Polynomial &P : Naturals)
    if (hasSmallCoefficients(P) && !isPlainlyNatural(P))
      System.addVariableRow(Row(P));
  return System.isConditionImplied(Row(Goal));
}

bool Inequalities::isNatural(const Polynomial &P) const {
  // What is natural and not zero is at least 1: so n >= 2 after the cases 0 and
  // 1, in either order.
  std::vector<Polynomial> Known = Naturals, Unused = NonZeros;
  while (!implies(Known, P)) {
    size_t Before = Known.size();
    erase_if(Unused, [&](const Polynomial &NonZero) {
      for (const Polynomial &Signed : {NonZero, NonZero * -1})
        if (implies(Known, Signed)) {
          Known.push_back(Signed - 1);
          return true;
        }
      return false;
    });
    if (Known.size() == Before)
      return false;
  }
  return true;
}

bool Inequalities::isContradictory() const {
  // The solver answers a question with no unknown without looking at its rows.
  Value Unknown;
  return isNatural(Polynomial(-1) - Polynomial::atom(&Unknown));
}

} // namespace arx
