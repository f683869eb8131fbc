// Writes the loops that run in order.

#include "Target/SaC/Write/Context.h"

namespace arx::sac {

/// Assigns the variables as if all at once.
static void assignAll(Context &C, ArrayRef<std::string> Targets,
                      ArrayRef<Expr> New) {
  Region Deferred;
  for (auto [K, Target] : enumerate(Targets)) {
    if (New[K].Text == Target)
      continue;
    std::string Name = Target;
    if (any_of(drop_begin(New, K + 1), [&](const Expr &Later) {
          return source::mentions(Later.Text, Name);
        })) {
      Name = C.Names.declare("next_" + Target);
      Deferred.assign(Target, {Name});
    }
    C.Out.assign(Name, New[K]);
  }
  C.Out.Statements += Deferred.Statements;
}

/// Gives each value that a loop carries one variable, inside and after it.
static std::vector<std::string> carry(Context &C, ValueRange Results,
                                      const Carried &Vars) {
  std::vector<std::string> Targets;
  for (auto [Result, Param, First] :
       zip_equal(Results, Vars.Params, Vars.Initial)) {
    Expr E = as(C, First, C.Types.held(Param));
    const Value *Named = source::hasUserName(Result) ? Result : Param;
    Targets.push_back(C.Names.declare(Named, StringRef("acc")));
    C.Variables[Result] = Targets.back();
    C.Variables[Param] = Targets.back();
    C.Out.assign(Targets.back(), E);
  }
  return Targets;
}

static Exprs yielded(Context &C, const Carried &Vars) {
  Exprs New;
  for (auto [Yield, Param] : zip_equal(Vars.Next, Vars.Params))
    New.push_back(as(C, Yield, C.Types.held(Param)));
  return New;
}

static void writeCounted(Context &C, const Expr &I, Scalar T, const Expr &Low,
                         const Expr &High, function_ref<void()> Body) {
  std::string Statements = capture(C, Body);
  if (!Statements.empty())
    C.Out.line("for (" + I.Text + " = " + Low.Text + "; " +
               C.Lib.apply("<", T, {I, High}).Text + "; " + I.Text + " = " +
               C.Lib.apply("+", T, {I, C.Lib.integer(1, T)}).Text + ") {\n" +
               source::indent(Statements) + "}");
}

void writeFor(Context &C, const Op &O) {
  Carried Vars = carriedBy(O);
  std::vector<std::string> Targets = carry(C, O.Results, Vars);
  const Value *Counter = O.body().Params.front();
  Scalar T = C.Types.held(Counter);
  Expr Low = as(C, O.low(), T), High = as(C, O.high(), T);
  // A bound far below the start would wrap on its way to an int.
  if (T == Scalar::I32 && C.Types.held(O.high()) != T) {
    Expr Lowest = C.Lib.integer(C.Bounds.of(O.low()).Low, Scalar::I64);
    High = C.Lib.apply("max", Scalar::I64, {get(C, O.high()), Lowest});
    High = C.Lib.convert(High, Type::index(), Scalar::I64, T);
  }
  source::Scope::Nested Inside(C.Names);
  writeCounted(C, {declare(C, Counter)}, T, Low, High, [&] {
    writeBlock(C, O.body());
    assignAll(C, Targets, yielded(C, Vars));
  });
}

void writeLoop(Context &C, const Op &O) {
  Carried Vars = carriedBy(O);
  std::vector<std::string> Targets = carry(C, O.Results, Vars);
  std::string Again;
  std::string Statements = capture(C, [&] {
    writeBlock(C, O.body());
    Exprs New = yielded(C, Vars);
    const Value *Condition = O.body().Results.front();
    bool HasVariable = definingBlock(Condition) == &O.body() &&
                       Condition->Def && !inlined(C, Condition);
    Again = HasVariable ? C.Variables[Condition] : C.Names.declare("again");
    Targets.insert(Targets.begin(), Again);
    New.insert(New.begin(), get(C, Condition));
    assignAll(C, Targets, New);
  });
  C.Out.line("do {\n" + source::indent(Statements) + "} while (" + Again +
             ");");
}

/// Runs `Body` for each of the `Indices` within `Axes`, in row-major order.
static void writeNest(Context &C, ValueRange Indices, ValueRange Axes,
                      function_ref<void()> Body) {
  if (Axes.empty())
    return Body();
  auto Inner = [&] {
    writeNest(C, Indices.drop_front(), Axes.drop_front(), Body);
  };
  Expr Index{declare(C, Indices.front())};
  if (!Axes.front()->Ty.isVec())
    return writeCounted(C, Index, Scalar::I32, {"0"}, asIndex(C, Axes.front()),
                        Inner);

  constexpr Scalar T = Scalar::I64;
  Expr Shape = as(C, Axes.front(), T), Position{C.Names.declare("position")};
  Expr Count = C.Lib.apply("product", T, Shape);
  writeCounted(C, Position, T, {zeroOf(T)}, Count, [&] {
    Expr Wide = C.Lib.apply("unravel", T, {Position, Shape});
    C.Out.assign(Index.Text, C.Lib.apply("narrow", T, Wide));
    Inner();
  });
}

void writeInOrder(Context &C, const Op &O) {
  const Block &Body = O.body();
  if (O.Kind == OpKind::Imap) {
    // It has no index.
    writeBlock(C, Body);
    Expr Element = as(C, Body.Results[0], O.result()->Ty.Element);
    return C.Out.assign(declare(C, O.result()), Element);
  }

  ValueRange Params = O.combine().Params;
  size_t Count = O.Results.size();
  Carried Vars{O.neutral(), Params.take_front(Count), O.combine().Results};
  std::vector<std::string> Totals = carry(C, O.Results, Vars);
  source::Scope::Nested Inside(C.Names);
  writeNest(C, Body.Params, O.axes(), [&] {
    writeBlock(C, Body);
    for (auto [Next, V] : zip_equal(Params.drop_front(Count), Body.Results)) {
      Expr E = as(C, V, C.Types.held(Next));
      C.Out.assign(declare(C, Next), E);
    }
    writeBlock(C, O.combine());
    assignAll(C, Totals, yielded(C, Vars));
  });
}

} // namespace arx::sac
