// Writes comparisons and branches, and learns from their conditions.

#include "Target/Kaleidoscope/Context.h"

namespace arx::kaleidoscope {

/// What is subtracted on one side is added on the other, so neither side has to
/// be natural.
Polynomial compare(Context &C, OpKind Kind, const Polynomial &A,
                   const Polynomial &B) {
  Polynomial Gap = B - A + (Kind == OpKind::Le);
  bool IsOrder = Kind == OpKind::Lt || Kind == OpKind::Le;
  if (isPlainlyNatural(Gap - 1))
    return Kind != OpKind::Eq;
  if (isPlainlyNatural(Gap * -1 - !IsOrder))
    return Kind == OpKind::Ne;
  if (Gap.asConstant())
    return Kind == OpKind::Eq;

  Expr Left = added(Gap * -1), Right = added(Gap);
  if (!IsOrder)
    return atom(C, infix(Left, Kind == OpKind::Eq ? "==" : "!=", Right));
  return atom(C, A.asConstant() ? infix(Right, ">", Left)
                                : infix(Left, "<", Right));
}

void assume(Context &C, const Value *Condition, bool Truth) {
  Number Test = number(C, Condition);
  C.Known.assumeZero(Test.Sum - Truth);
  const Op *O = (Test.Origin ? Test.Origin : Condition)->Def;
  if (!O)
    return;
  if (O->Kind == OpKind::Not)
    return assume(C, O->operand(), !Truth);
  if (O->Kind == (Truth ? OpKind::And : OpKind::Or)) {
    assume(C, O->lhs(), Truth);
    return assume(C, O->rhs(), Truth);
  }
  if (!O->is(Trait::Compares))
    return;

  Polynomial Gap = number(C, O->rhs()).Sum - number(C, O->lhs()).Sum;
  if (O->Kind == OpKind::Lt)
    C.Known.assumeNatural(Truth ? Gap - 1 : Gap * -1);
  else if (O->Kind == OpKind::Le)
    C.Known.assumeNatural(Truth ? Gap : Gap * -1 - 1);
  else if (Truth == (O->Kind == OpKind::Eq))
    C.Known.assumeZero(Gap);
  else
    C.Known.assumeNonZero(Gap);
}

Polynomial decide(Context &C, const Value *Condition) {
  Polynomial Test = number(C, Condition).Sum;
  for (bool Truth : {false, true})
    nested(C, [&] {
      assume(C, Condition, Truth);
      if (!Test.asConstant() && C.Known.isContradictory())
        Test = !Truth;
    });
  return Test;
}

std::string ifElse(const Polynomial &Test, StringRef Then, StringRef Else) {
  return "if (" + text(Test).Text + "):\n" + source::indent(Then) +
         (Else.starts_with("if (") ? "else " + Else.str()
                                   : "else:\n" + source::indent(Else));
}

std::string branches(Context &C, const Value *Condition, Lines Then,
                     Lines Else) {
  Polynomial Test = number(C, Condition).Sum;
  auto Branch = [&](bool Truth) {
    return nested(C, [&] {
      assume(C, Condition, Truth);
      (Truth ? Then : Else)();
    });
  };
  std::string First = Branch(true);
  return ifElse(Test, First, Branch(false));
}

} // namespace arx::kaleidoscope
