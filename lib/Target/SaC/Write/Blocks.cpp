// Writes blocks and branches as statements.

#include "Target/SaC/Write/Context.h"

namespace arx::sac {

std::string capture(Context &C, function_ref<void()> Write) {
  source::Scope::Nested Inside(C.Names);
  std::string Outer = std::exchange(C.Out.Statements, {});
  Write();
  return std::exchange(C.Out.Statements, std::move(Outer));
}

static void writeIf(Context &C, const Op &O) {
  // The results are declared first, so that both branches assign one variable.
  for (const Value *V : O.Results)
    declare(C, V);
  bool IsChoice = O.Results.size() == 1;
  Exprs Yields;
  auto Branch = [&](const Block &B) {
    return capture(C, [&] {
      writeBlock(C, B);
      IsChoice &= C.Out.Statements.empty();
      for (auto [V, Yield] : zip(O.Results, B.Results)) {
        Yields.push_back(as(C, Yield, C.Types.held(V)));
        IsChoice &= !StringRef(Yields.back().Text).contains('\n');
        C.Out.assign(C.Variables[V], Yields.back());
      }
    });
  };
  std::string Then = Branch(O.thenBlock()), Else = Branch(O.elseBlock());

  if (IsChoice) {
    Expr E = source::choice(get(C, O.condition()), Yields[0], Yields[1]);
    return C.Out.assign(C.Variables[O.result()], E);
  }
  if (Then.empty() && Else.empty())
    return;
  Expr Test = Then.empty() ? negated(C, O.condition()) : get(C, O.condition());
  if (Then.empty())
    std::swap(Then, Else);
  C.Out.line("if (" + Test.Text + ") {\n" + source::indent(Then) + "}" +
             (Else.empty() ? "" : " else {\n" + source::indent(Else) + "}"));
}

/// Assigns the one result of `O` to a variable, unless its user computes it.
static void writeExpression(Context &C, const Op &O) {
  // A with-loop that assertions follow reads better under a name.
  if (C.Layout.isInline(O) && !(C.Out.Asserts && O.is(Trait::Repeats) &&
                                is_contained(O.Parent->Results, O.result())))
    return;
  Expr E = get(C, O.result());
  std::string Name = declare(C, O.result());
  C.Out.assign(Name, E);
  if (mustBeForced(O))
    force(C, Name, C.Types.held(O.result()));
}

static void writeOp(Context &C, const Op &O) {
  if (O.is(Trait::Spans)) {
    assertSmallAxes(C, O);
    if (!isWithLoop(O))
      return writeInOrder(C, O);
  }
  switch (O.Kind) {
#define ARX_STATEMENT_OP(...)
#include "Core/OtherOps.def"
  case OpKind::Reduce:
    return writeExpression(C, O);
  case OpKind::Store:
    return update(C, placeOf(C, O.array(), O.index()),
                  as(C, O.element(), O.array()->Ty.Element), /*IsScalar=*/true);
  case OpKind::Assign:
    return update(C, placeOf(C, O.array()), get(C, O.source()),
                  O.array()->Ty.Rank == 0);
  case OpKind::If:
    return writeIf(C, O);
  case OpKind::For:
    return writeFor(C, O);
  case OpKind::Loop:
    return writeLoop(C, O);
  case OpKind::Call:
    return C.Layout.isInline(O) ? writeExpression(C, O) : writeCall(C, O);
  case OpKind::Assert:
    return writeAssert(C, O);
  case OpKind::Measure:
  case OpKind::Rewrite:
    llvm_unreachable("the optimiser leaves no such operation");
  }
}

void writeBlock(Context &C, const Block &B) {
  for (const Op *O : B.Ops)
    if (C.Layout.isNeeded(*O))
      writeOp(C, *O);
}

} // namespace arx::sac
