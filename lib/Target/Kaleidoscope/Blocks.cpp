// Writes blocks in Kaleidoscope.
//
// An expression has one value. So where a branch or a loop gives several, what
// follows it is written inside it.

#include "Target/Kaleidoscope/Context.h"

namespace arx::kaleidoscope {

/// The most branches and loops that the rest of a function is written into.
static constexpr unsigned MaxCopies = 500;

void line(Context &C, StringRef Text) {
  C.Out += Text.rtrim('\n').str() + "\n";
}

std::string nested(Context &C, Lines Write) {
  source::Scope::Nested Inside(C.Names);
  Inequalities OuterFacts = C.Known;
  size_t OuterBound = C.Bound.size();
  std::string Outer = std::exchange(C.Out, {});
  Write();
  while (C.Bound.size() > OuterBound)
    C.Bound.pop_back();
  C.Known = std::move(OuterFacts);
  return std::exchange(C.Out, std::move(Outer));
}

void finish(Context &C, const Numbers &Results) {
  std::string Text = Results.empty() ? "0" : natural(C, Results[0]).Text;
  // `let t = f (x)` followed by `t` is just the call.
  std::string Last = "let " + Text + " = ";
  size_t Start = ("\n" + C.Out).rfind("\nlet ");
  if (Start != std::string::npos &&
      StringRef(C.Out).substr(Start).starts_with(Last))
    C.Out.erase(Start, Last.size());
  else
    line(C, Text);
}

static bool isAbsurd(const Op *O) {
  return O->Kind == OpKind::Assert && isInt(O->condition(), 0);
}

static void define(Context &C, const Op &O, const std::string &Text) {
  if (O.Results.empty())
    return line(C, "let _ = " + Text);
  C.Bound[O.result()] = {let(C, O.result(), Text), O.result()};
}

static void writeAssert(Context &C, const Op &O) {
  Polynomial Test = number(C, O.condition()).Sum;
  // A result's bound is stated as its type gives it, even where it is plain.
  const Op *Below = O.condition()->definedBy(OpKind::Lt);
  if (Below && O.What->Why == Purpose::Result) {
    Number Left = number(C, Below->lhs()), Right = number(C, Below->rhs());
    if (isPlainlyNatural(Left.Sum) && isPlainlyNatural(Right.Sum))
      Test = atom(C, infix(natural(C, Left), "<", natural(C, Right)));
  }
  if (Test.asConstant().value_or(0) == 0)
    define(C, O, "assert (" + text(Test).Text + ")");
  assume(C, O.condition(), true);
}

static std::string arms(Context &C, const Op &If, Rest Next) {
  return branches(
      C, If.condition(), [&] { writeBlock(C, If.thenBlock(), Next); },
      [&] { writeBlock(C, If.elseBlock(), Next); });
}

/// Writes a branch as the value of a `let`, after which its block goes on.
static void defineByIf(Context &C, const Op &O) {
  define(C, O, arms(C, O, [&](Numbers Results) { finish(C, Results); }));
  if (any_of(O.thenBlock().Ops, isAbsurd))
    assume(C, O.condition(), false);
  if (any_of(O.elseBlock().Ops, isAbsurd))
    assume(C, O.condition(), true);
}

static void writeIf(Context &C, const Op &O, Rest Next) {
  // A case that cannot happen is written all the same if it says so.
  bool HasAbsurd = anyInside(&O, [](const Op &In) { return isAbsurd(&In); });
  Polynomial Test =
      HasAbsurd ? number(C, O.condition()).Sum : decide(C, O.condition());
  if (std::optional<WideInt> Truth = Test.asConstant())
    return writeBlock(C, *Truth ? O.thenBlock() : O.elseBlock(), Next);
  line(C, arms(C, O, Next));
}

void writeBlock(Context &C, const Block &B, Rest Next, size_t First) {
  for (size_t K = First; K < B.Ops.size() && !C.Failed; ++K) {
    const Op &O = *B.Ops[K];
    auto WithRestInside = [&](void (*Write)(Context &, const Op &, Rest)) {
      if (++C.Copies > MaxCopies)
        return refuse(C, Tag::Limit, O.Where,
                      "'" + source::qualifiedName(C.F) +
                          "' has too many branches and loops for Kaleidoscope",
                      "move some into a function marked [[arx::opaque]]");
      Write(C, O, [&](Numbers Results) {
        bindAll(C, O.Results, Results);
        writeBlock(C, B, Next, K + 1);
      });
    };
    switch (O.Kind) {
#define ARX_STATEMENT_OP(...)
#include "Core/OtherOps.def"
      if (C.Uses.lookup(O.result()) > 1 || source::hasUserName(O.result()))
        number(C, O.result());
      break;
    case OpKind::Assert:
      if (isAbsurd(&O))
        return line(C, "assert (0)");
      writeAssert(C, O);
      break;
    case OpKind::Call:
      define(C, O,
             call(C, C.Functions.lookup(O.Callee), numbers(C, O.arguments())));
      break;
    case OpKind::If:
      if (K + 1 == B.Ops.size() || O.Results.size() > 1 ||
          (!O.Results.empty() && O.result()->Ty == Type::boolean()))
        return WithRestInside(writeIf);
      defineByIf(C, O);
      break;
    case OpKind::Reduce:
      return WithRestInside(writeReduce);
    case OpKind::For:
      return WithRestInside(writeFor);
    case OpKind::Loop:
      return WithRestInside(writeLoop);
    case OpKind::Store:
    case OpKind::Assign:
    case OpKind::Measure:
    case OpKind::Rewrite:
      llvm_unreachable("refused, or removed by the optimiser");
    }
  }
  if (!C.Failed)
    Next(numbers(C, B.Results));
}

} // namespace arx::kaleidoscope
