// Expressions with C's precedence, for messages and for the source targets.

#include "Support/SourceText.h"
#include "llvm/ADT/StringSwitch.h"

using namespace llvm;

namespace arx::source {

std::string Expr::within(Binding Needed) const {
  return Strength < Needed ? "(" + Text + ")" : Text;
}

Binding bindingOf(StringRef Operator) {
  return StringSwitch<Binding>(Operator)
      .Cases({"*", "/", "%"}, Binding::Product)
      .Cases({"+", "-"}, Binding::Sum)
      .Cases({"<<", ">>"}, Binding::Shift)
      .Cases({"<", "<=", ">", ">="}, Binding::Order)
      .Cases({"==", "!="}, Binding::Equality)
      .Case("&", Binding::BitAnd)
      .Case("^", Binding::BitXor)
      .Case("|", Binding::BitOr)
      .Case("&&", Binding::And)
      .Case("||", Binding::Or);
}

Expr infix(const Expr &A, StringRef Operator, const Expr &B) {
  Binding Own = bindingOf(Operator), Left = Own, Right = tighterThan(Own);
  if (Own == Binding::Equality || Own == Binding::Order)
    Left = Right = tighterThan(Binding::Order);
  return {A.within(Left) + " " + Operator.str() + " " + B.within(Right), Own};
}

Expr choice(const Expr &Condition, const Expr &A, const Expr &B) {
  return {Condition.within(Binding::Or) + " ? " + A.within(Binding::Or) +
              " : " + B.within(Binding::Or),
          Binding::Choice};
}

std::string commaList(ArrayRef<Expr> Items) {
  return join(map_range(Items, [](const Expr &E) { return StringRef(E.Text); }),
              ", ");
}

Expr call(StringRef Name, ArrayRef<Expr> Arguments) {
  return {Name.str() + "(" + commaList(Arguments) + ")"};
}

Expr bracketed(ArrayRef<Expr> Items) { return {"[" + commaList(Items) + "]"}; }

std::string indent(StringRef Lines) {
  std::string Result;
  bool AtStart = true;
  for (char C : Lines) {
    if (AtStart && C != '\n')
      Result += "  ";
    Result += C;
    AtStart = C == '\n';
  }
  return Result;
}

bool mentions(StringRef Code, StringRef Name) {
  auto IsWordAt = [&](size_t At) {
    return At < Code.size() && (isAlnum(Code[At]) || Code[At] == '_');
  };
  for (size_t At = Code.find(Name); At != StringRef::npos;
       At = Code.find(Name, At + 1))
    if ((At == 0 || !IsWordAt(At - 1)) && !IsWordAt(At + Name.size()))
      return true;
  return false;
}

std::string inert(StringRef Text) {
  std::string Result;
  for (char C : Text) {
    char Last = Result.empty() ? ' ' : Result.back();
    // These would end or open a comment, or start a trigraph.
    if ((Last == '*' && C == '/') || (Last == '/' && C == '*') ||
        (Last == '?' && C == '?'))
      Result += ' ';
    Result += isPrint(C) && C != '\\' ? C : '_';
  }
  return Result;
}

} // namespace arx::source
