// Writes sums of naturals with integer factors.
//
// Kaleidoscope has no negative numbers. So additions and subtractions are kept
// as polynomials of degree 1, and written only where the total is known not to
// be negative.

#include "Target/Kaleidoscope/Context.h"
#include "llvm/ADT/APInt.h"

using namespace llvm;

namespace arx::kaleidoscope {

Polynomial atom(Context &C, Expr Code) {
  auto [Entry, IsNew] = C.Atoms.try_emplace(Code.Text);
  Atom &A = Entry->second;
  if (IsNew) {
    // A polynomial lists the highest numbers first.
    A.Id = -C.Atoms.size();
    A.Code = std::move(Code);
  }
  return Polynomial::atom(&A);
}

static Expr digits(WideInt N) {
  APInt Wide(128, {static_cast<uint64_t>(N), static_cast<uint64_t>(N >> 64)});
  return {toString(Wide, 10, /*Signed=*/false)};
}

Expr added(const Polynomial &Sum) {
  std::optional<Expr> Total;
  for (const auto &[Factors, Coefficient] : Sum.terms()) {
    if (Coefficient < 0)
      continue;
    Expr Part = digits(Coefficient);
    if (!Factors.empty()) {
      const Expr &Code = static_cast<const Atom *>(Factors.front())->Code;
      Part = Coefficient == 1 ? Code : infix(Part, "*", Code);
    }
    Total = Total ? infix(*Total, "+", Part) : Part;
  }
  return Total.value_or(Expr{"0"});
}

Expr text(const Polynomial &Sum) {
  return isPlainlyNatural(Sum) ? added(Sum)
                               : infix(added(Sum), "-", added(Sum * -1));
}

} // namespace arx::kaleidoscope
