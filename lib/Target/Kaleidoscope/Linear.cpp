// Sums of naturals with integer factors, and what is known about them.

#include "Target/Kaleidoscope/Linear.h"
#include "llvm/ADT/APInt.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/ADT/StringMap.h"
#include "llvm/Analysis/ConstraintSystem.h"

using namespace llvm;

namespace arx::kaleidoscope {

Linear operator+(Linear A, const Linear &B) {
  A.Constant += B.Constant;
  for (const Linear::Term &New : B.Terms) {
    auto Same = find_if(A.Terms, [&](const Linear::Term &Old) {
      return Old.Atom.Text == New.Atom.Text;
    });
    if (Same == A.Terms.end())
      A.Terms.push_back(New);
    else if ((Same->Factor += New.Factor) == 0)
      A.Terms.erase(Same);
  }
  return A;
}

Linear operator*(Linear A, Linear B) {
  if (!B.asConstant())
    std::swap(A, B);
  WideInt Factor = B.Constant;
  if (Factor == 0)
    return {};
  A.Constant *= Factor;
  for (Linear::Term &T : A.Terms)
    T.Factor *= Factor;
  return A;
}

bool Linear::isPlainlyNatural() const {
  return Constant >= 0 &&
         all_of(Terms, [](const Term &T) { return T.Factor > 0; });
}

bool Linear::isSmall() const {
  auto IsSmall = [](WideInt N) { return -(1LL << 48) < N && N < (1LL << 48); };
  return IsSmall(Constant) &&
         all_of(Terms, [&](const Term &T) { return IsSmall(T.Factor); });
}

static Expr number(WideInt N) {
  APInt Wide(128, {static_cast<uint64_t>(N), static_cast<uint64_t>(N >> 64)});
  return {toString(Wide, 10, /*Signed=*/false)};
}

Expr Linear::added() const {
  std::optional<Expr> Sum;
  auto Add = [&](const Expr &E) {
    Sum = Sum ? source::infix(*Sum, "+", E) : E;
  };
  for (const Term &T : Terms)
    if (T.Factor > 0)
      Add(T.Factor == 1 ? T.Atom
                        : source::infix(number(T.Factor), "*", T.Atom));
  if (Constant > 0)
    Add(number(Constant));
  return Sum.value_or(Expr{"0"});
}

Expr Linear::text() const {
  return isPlainlyNatural() ? added()
                            : source::infix(added(), "-", (*this * -1).added());
}

void Facts::assumeZero(const Linear &L) {
  assumeNatural(L);
  assumeNatural(L * -1);
}

static bool implies(ArrayRef<Linear> Naturals, const Linear &Goal) {
  if (Goal.isPlainlyNatural())
    return true;
  if (!Goal.isSmall())
    return false;

  StringMap<unsigned> Columns;
  auto AddColumns = [&](const Linear &L) {
    for (const Linear::Term &T : L.Terms)
      Columns.try_emplace(T.Atom.Text, Columns.size() + 1);
  };
  for_each(Naturals, AddColumns);
  AddColumns(Goal);
  // A row says that its first entry is at least the sum of the others.
  auto Row = [&](const Linear &L) {
    SmallVector<int64_t, 8> Entries(Columns.size() + 1);
    Entries[0] = static_cast<int64_t>(L.Constant);
    for (const Linear::Term &T : L.Terms)
      Entries[Columns[T.Atom.Text]] = static_cast<int64_t>(-T.Factor);
    return Entries;
  };

  ConstraintSystem System;
  for (unsigned Column = 1; Column <= Columns.size(); ++Column) {
    SmallVector<int64_t, 8> AtLeastZero(Columns.size() + 1);
    AtLeastZero[Column] = -1;
    System.addVariableRow(AtLeastZero);
  }
  for (const Linear &L : Naturals)
    if (L.isSmall())
      System.addVariableRow(Row(L));
  return System.isConditionImplied(Row(Goal));
}

bool Facts::isNatural(const Linear &L) const {
  // What is natural and not zero is at least 1: so n >= 2 after the cases 0 and
  // 1, in either order.
  std::vector<Linear> Known = Naturals, Unused = NonZeros;
  while (!implies(Known, L)) {
    size_t Before = Known.size();
    erase_if(Unused, [&](const Linear &NonZero) {
      for (const Linear &Signed : {NonZero, NonZero * -1})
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

} // namespace arx::kaleidoscope
