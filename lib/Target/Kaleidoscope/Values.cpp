// Gives each value a sum, and a `let` where that reads better.

#include "Target/Kaleidoscope/Context.h"

namespace arx::kaleidoscope {

/// An expression of more characters gets a `let`.
static constexpr size_t MaxExpressionLength = 60;
/// Far enough below the limit of a polynomial for what one operation adds.
static constexpr WideInt MaxFactor = WideInt{1} << 112;

void refuse(Context &C, Tag Kind, const Site *Where, std::string Message,
            StringRef Note) {
  if (!std::exchange(C.Failed, true))
    C.Diags.report({Severity::Error,
                    Kind,
                    Where ? Where : C.F.Where,
                    std::move(Message),
                    {{nullptr, Note.str()}}});
}

Polynomial declare(Context &C, const Value *V, StringRef Fallback) {
  return atom(C, Expr{C.Names.declare(V, Fallback)});
}

Polynomial let(Context &C, const Value *V, const std::string &Text) {
  Polynomial Variable = declare(C, V, "t");
  line(C, "let " + text(Variable).Text + " = " + Text);
  return Variable;
}

static void bindOne(Context &C, const Value *V, Number To) {
  if (!hasSmallCoefficients(To.Sum, MaxFactor))
    refuse(C, Tag::Limit, V->Def ? V->Def->Where : nullptr,
           "this sum has too large a factor for Kaleidoscope",
           "move a part of it into a function marked [[arx::opaque]]");
  std::string Text = text(To.Sum).Text;
  bool IsShared = C.Uses.lookup(V) > 1 && V->Def;
  if (StringRef(Text).contains(' ') &&
      (IsShared || source::hasUserName(V) ||
       Text.size() > MaxExpressionLength) &&
      C.Known.isNatural(To.Sum)) {
    Polynomial Variable = let(C, V, Text);
    C.Known.assumeZero(Variable - To.Sum);
    To.Sum = Variable;
  }
  C.Bound[V] = std::move(To);
}

void bindAll(Context &C, ValueRange Vs, const Numbers &To) {
  for (auto [V, N] : zip_equal(Vs, To))
    bindOne(C, V, N);
}

Number number(Context &C, const Value *V) {
  if (V->isConstant())
    return {typeRange(V).Low, V};
  if (!C.Bound.contains(V))
    bindOne(C, V, {compute(C, *V->Def), V});
  return C.Bound[V];
}

Numbers numbers(Context &C, ValueRange Vs) {
  return map_to_vector<2>(Vs, [&](const Value *V) { return number(C, V); });
}

Expr natural(Context &C, const Number &N) {
  if (!C.Failed && !C.Known.isNatural(N.Sum)) {
    const Op *Def = N.Origin ? N.Origin->Def : nullptr;
    std::string What = N.Sum.asConstant() ? "-" + text(N.Sum * -1).Text + " is"
                                          : "'" + text(N.Sum).Text + "' may go";
    refuse(C, Tag::Unsupported, Def ? Def->Where : nullptr,
           What + " below zero, and Kaleidoscope has only natural numbers",
           "a subtraction needs an 'if' or an 'expects' that compares its "
           "operands");
  }
  return text(N.Sum);
}

std::string call(Context &C, StringRef Name, const Numbers &Given) {
  source::Exprs Arguments;
  for (const Number &N : Given)
    Arguments.push_back(natural(C, N));
  return Name.str() + " (" + source::commaList(Arguments) + ")";
}

} // namespace arx::kaleidoscope
