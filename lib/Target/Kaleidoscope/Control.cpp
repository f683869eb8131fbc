// Writes blocks, branches and loops in Kaleidoscope.
//
// An expression has one value and there are no loops. So where a branch or a
// loop gives several values, what follows it is written inside it; and a loop
// is a function, which calls itself last.

#include "Target/Kaleidoscope/Writer.h"
#include "llvm/ADT/StringExtras.h"

using namespace llvm;

namespace arx::kaleidoscope {

/// The most branches and loops that the rest of a function is written into.
static constexpr unsigned MaxCopies = 500;
/// A longer expression gets a `let`.
static constexpr size_t MaxExpressionLength = 60;

bool isKeyword(StringRef Name) {
  return is_contained({"def", "extern", "let", "if", "else", "assert"}, Name);
}

Writer::Writer(const Function &F, const source::FunctionNames &Functions,
               Diagnostics &Diags)
    : F(F), Functions(Functions), Diags(Diags), Names(Functions, isKeyword) {
  auto Count = [&](ValueRange Vs) {
    for (const Value *V : Vs)
      ++Uses[V];
  };
  Count(F.Body->Results);
  walk(*F.Body, [&](Op &O) {
    Count(
        ValueRange(O.Operands).take_front(O.Kind == OpKind::Assert ? 1 : ~0U));
    for (const Block *Inner : O.Blocks)
      Count(Inner->Results);
  });
}

void Writer::line(const Twine &Text) {
  Current += StringRef(Text.str()).rtrim('\n').str() + "\n";
}

/// Returns the lines that `Write` makes, and forgets what it bound and assumed.
std::string Writer::nested(Lines Write) {
  source::Scope::Nested Inside(Names);
  Facts OuterFacts = Known;
  size_t OuterBound = Bound.size();
  std::string Outer = std::exchange(Current, {});
  Write();
  while (Bound.size() > OuterBound)
    Bound.pop_back();
  Known = std::move(OuterFacts);
  return std::exchange(Current, std::move(Outer));
}

static std::string ifElse(const Linear &Test, StringRef Then, StringRef Else) {
  return "if (" + Test.text().Text + "):\n" + source::indent(Then) +
         (Else.starts_with("if (") ? "else " + Else.str()
                                   : "else:\n" + source::indent(Else));
}

std::string Writer::branches(const Value *Condition, Lines Then, Lines Else) {
  Linear Test = number(Condition).Sum;
  auto Branch = [&](bool Truth) {
    return nested([&] {
      assume(Condition, Truth);
      (Truth ? Then : Else)();
    });
  };
  std::string First = Branch(true);
  return ifElse(Test, First, Branch(false));
}

Linear Writer::let(const Value *V, const std::string &Text) {
  std::string Name = Names.declare(V, StringRef("t"));
  line("let " + Name + " = " + Text);
  return Linear(Expr{Name});
}

void Writer::bind(const Value *V, Number To) {
  std::string Text = To.Sum.text().Text;
  bool IsShared = Uses.lookup(V) > 1 && V->Def;
  if (StringRef(Text).contains(' ') &&
      (IsShared || source::hasUserName(V) ||
       Text.size() > MaxExpressionLength) &&
      Known.isNatural(To.Sum)) {
    Linear Variable = let(V, Text);
    Known.assumeZero(Variable - To.Sum);
    To.Sum = Variable;
  }
  Bound[V] = std::move(To);
}

void Writer::bind(ValueRange Vs, const Numbers &To) {
  for (auto [V, N] : zip_equal(Vs, To))
    bind(V, N);
}

/// Ends a block whose value is used.
void Writer::finish(const Numbers &Results) {
  std::string Text = Results.empty() ? "0" : natural(Results[0]).Text;
  // `let t = f (x)` followed by `t` is just the call.
  std::string Last = "let " + Text + " = ";
  size_t Start = ("\n" + Current).rfind("\nlet ");
  if (Start != std::string::npos &&
      StringRef(Current).substr(Start).starts_with(Last))
    Current.erase(Start, Last.size());
  else
    line(Text);
}

static bool isAbsurd(const Op *O) {
  return O->Kind == OpKind::Assert && O->Operands[0]->asInt() == 0;
}

void Writer::writeOps(const Block &B, size_t First, Rest Next) {
  for (size_t K = First; K < B.Ops.size() && !Failed; ++K) {
    const Op &O = *B.Ops[K];
    if (isAbsurd(&O))
      return line("assert (0)");
    bool IsLast = K + 1 == B.Ops.size();
    if (O.Blocks.empty() ||
        (O.Kind == OpKind::If && O.Results.size() < 2 && !IsLast &&
         (O.Results.empty() || O.result()->Ty != Type::boolean()))) {
      writeSimple(O);
      continue;
    }

    if (++Copies > MaxCopies)
      return refuse(Tag::Limit, O.Where,
                    "'" + source::qualifiedName(F) +
                        "' has too many branches and loops for Kaleidoscope",
                    "move some into a function marked [[arx::opaque]]");
    auto Continue = [&](Numbers Results) {
      bind(O.Results, Results);
      writeOps(B, K + 1, Next);
    };
    if (O.Kind == OpKind::If)
      return writeIf(O, Continue);
    return writeLoop(O, Continue);
  }
  if (!Failed)
    Next(numbers(B.Results));
}

Expr Writer::call(StringRef Name, const Numbers &Given) {
  source::Exprs Arguments;
  for (const Number &N : Given)
    Arguments.push_back(natural(N));
  return {Name.str() + " (" + source::commaList(Arguments) + ")"};
}

/// Writes an operation after which the block goes on.
void Writer::writeSimple(const Op &O) {
  auto Define = [&](const std::string &Text) {
    if (O.Results.empty())
      return line("let _ = " + Text);
    Bound[O.result()] = {let(O.result(), Text), O.result()};
  };

  if (O.Kind == OpKind::Assert) {
    Linear Test = number(O.Operands[0]).Sum;
    // A result's bound is stated as its type gives it, even where it is plain.
    const Op *Below = O.Operands[0]->definedBy(OpKind::Lt);
    if (Below && O.What->Why == Purpose::Result) {
      Numbers Sides = numbers(Below->Operands);
      if (Sides[0].Sum.isPlainlyNatural() && Sides[1].Sum.isPlainlyNatural())
        Test = Linear(source::infix(natural(Sides[0]), "<", natural(Sides[1])));
    }
    if (!Test.isConstant() || Test.Constant == 0)
      Define("assert (" + Test.text().Text + ")");
    assume(O.Operands[0], true);
  } else if (O.Kind == OpKind::Call) {
    Define(call(Functions.lookup(O.Callee), numbers(O.Operands)).Text);
  } else if (O.Kind == OpKind::If) {
    auto Finish = [&](Numbers Results) { finish(Results); };
    Define(branches(
        O.Operands[0], [&] { writeOps(*O.Blocks[0], 0, Finish); },
        [&] { writeOps(*O.Blocks[1], 0, Finish); }));
    for (bool Side : {false, true})
      if (any_of(O.Blocks[Side]->Ops, isAbsurd))
        assume(O.Operands[0], Side);
  } else if (Uses.lookup(O.result()) > 1 || source::hasUserName(O.result())) {
    number(O.result());
  }
}

void Writer::writeIf(const Op &O, Rest Next) {
  // A case that cannot happen is written all the same if it says so.
  bool HasAbsurd = false;
  for (const Block *Branch : O.Blocks)
    walk(*Branch, [&](Op &Inner) { HasAbsurd |= isAbsurd(&Inner); });
  Linear Test = HasAbsurd ? number(O.Operands[0]).Sum : decide(O.Operands[0]);
  if (Test.isConstant())
    return writeOps(*O.Blocks[Test.Constant == 0], 0, Next);
  line(branches(
      O.Operands[0], [&] { writeOps(*O.Blocks[0], 0, Next); },
      [&] { writeOps(*O.Blocks[1], 0, Next); }));
}

/// Defines and calls a function. `Step` writes its body, given its parameters
/// and a way to call it again.
void Writer::writeRecursion(ValueRange Params, const Numbers &Initial,
                            function_ref<void(Numbers, Rest)> Step) {
  size_t Slot = Definitions.size();
  // No name of the user's has an apostrophe.
  std::string Name = Functions.lookup(&F) + "'" + utostr(Slot);
  Definitions.push_back({Name, Names.variables().vec()});
  auto Again = [&](Numbers New) { line(call(Name, New).Text); };

  Again(Initial);
  Numbers Own;
  std::string Body = nested([&] {
    for (const Value *V : Params)
      Own.push_back({Linear(Expr{Names.declare(V, StringRef("acc"))})});
    Step(Own, Again);
  });
  Definitions[Slot].Text =
      "def " + call(Name, Own).Text + ":\n" + source::indent(Body);
}

void Writer::writeCounted(Value *Index, const Linear &Low, const Linear &High,
                          ValueRange Params, const Numbers &Initial,
                          function_ref<void(Numbers, Rest)> Step, Rest Next) {
  Values All(Params);
  All.push_back(Index);
  Numbers First = Initial;
  First.push_back({Low});
  writeRecursion(All, First, [&](Numbers Own, Rest Again) {
    Linear I = Own.pop_back_val().Sum;
    Known.assumeNatural(I - Low);
    std::string Round = nested([&] {
      Known.assumeNatural(High - 1 - I);
      Bound[Index] = {I};
      Step(Own, [&](Numbers New) {
        New.push_back({I + 1});
        Again(New);
      });
    });
    line(ifElse(compare(OpKind::Lt, I, High), Round,
                nested([&] { Next(Own); })));
  });
}

void Writer::writeReduce(const Op &O, unsigned Axis, const Numbers &SoFar,
                         Rest Next) {
  const Block &Body = O.body(), &Combine = *O.Blocks[1];
  if (Axis == Body.Params.size())
    return writeOps(Body, 0, [&](Numbers Element) {
      Element.insert(Element.begin(), SoFar.begin(), SoFar.end());
      bind(Combine.Params, Element);
      writeOps(Combine, 0, Next);
    });
  writeCounted(
      Body.Params[Axis], 0, number(O.Operands[Axis]).Sum, O.Results, SoFar,
      [&](Numbers Own, Rest Again) { writeReduce(O, Axis + 1, Own, Again); },
      Next);
}

void Writer::writeLoop(const Op &O, Rest Next) {
  const Block &Body = O.body();
  ValueRange Operands = O.Operands;
  Numbers Initial = numbers(Operands.take_back(O.Results.size()));
  ValueRange Params = ValueRange(Body.Params).take_back(O.Results.size());
  auto Step = [&](Numbers Own, Rest Again) {
    bind(Params, Own);
    writeOps(Body, 0, Again);
  };

  if (O.Kind == OpKind::Reduce)
    return writeReduce(O, 0, Initial, Next);
  if (O.Kind == OpKind::For) {
    Numbers Range = numbers(Operands.take_front(2));
    return writeCounted(Body.Params[0], Range[0].Sum, Range[1].Sum, Params,
                        Initial, Step, Next);
  }
  writeRecursion(Params, Initial, [&](Numbers Own, Rest Again) {
    Step(Own, [&](Numbers Yields) {
      Linear Test = decide(Body.Results[0]);
      Yields.erase(Yields.begin());
      if (Test.isConstant())
        return (Test.Constant ? Again : Next)(Yields);
      line(branches(
          Body.Results[0], [&] { Again(Yields); }, [&] { Next(Yields); }));
    });
  });
}

std::string Writer::write() {
  Numbers Params;
  for (const Value *V : F.Body->Params) {
    Params.push_back({Linear(Expr{Names.declare(V, StringRef("x"))})});
    Bound[V] = Params.back();
  }
  std::string Head = call(Functions.lookup(&F), Params).Text;
  if (F.Kind == Function::Role::External)
    return "extern " + Head + "\n";

  for (auto [V, Param] : zip_equal(F.Body->Params, Params)) {
    if (V->Ty == Type::index() || F.Kind != Function::Role::Entry)
      continue;
    Linear Limit = limitOf(V->Ty.Element);
    line("let _ = assert (" +
         compare(OpKind::Lt, Param.Sum, Limit).text().Text + ")");
    Known.assumeNatural(Limit - 1 - Param.Sum);
  }
  Definitions.push_back({Functions.lookup(&F), {}});
  writeOps(*F.Body, 0, [&](Numbers Results) { finish(Results); });
  Definitions.front().Text = "def " + Head + ":\n" + source::indent(Current);
  return liftVariables(std::move(Definitions));
}

} // namespace arx::kaleidoscope
