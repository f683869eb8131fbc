// Writes blocks as SaC statements: assignments, assertions, branches, loops and
// calls.
//
// SaC drops whatever no result needs. So each assertion assigns the variable
// `ok`, and the values of the enclosing function or with-loop depend on it.

#include "Analysis/Memory/Effects.h"
#include "Core/Text/Describe.h"
#include "Target/SaC/Writer.h"
#include "llvm/ADT/StringExtras.h"

using namespace llvm;

namespace arx::sac {

/// The most characters of a relation that go into the name of its stop.
static constexpr size_t MaxRelationLength = 70;

void Writer::line(const Twine &Text) {
  Current.Statements += Text.str() + "\n";
}

/// Returns the statements that `Write` makes, in a scope of their own.
std::string Writer::capture(function_ref<void()> Write) {
  source::Scope::Nested Inside(Names);
  std::string Outer = std::exchange(Current.Statements, {});
  Write();
  return std::exchange(Current.Statements, std::move(Outer));
}

Writer::Region Writer::region(function_ref<void()> Write) {
  Region Outer = std::exchange(Current, {});
  Write();
  if (Current.Asserts)
    Current.Statements.insert(0, "ok = true;\n");
  return std::exchange(Current, std::move(Outer));
}

Expr Writer::after(Expr E, Scalar T) {
  return Current.Asserts ? apply("after", T, {{"ok"}, std::move(E)}) : E;
}

std::string Writer::declare(const Value *V) {
  const Op *Parent = V->Owner ? V->Owner->Parent : nullptr;
  bool IsIndex = Parent && V->Owner == &Parent->body() &&
                 Parent->Kind != OpKind::Loop &&
                 (Parent->Kind != OpKind::For || V->Index == 0);
  SmallVector<StringRef> Fallbacks = {"t"};
  if (IsIndex && V->Ty.isVec())
    Fallbacks = {"iv", "jv", "kv"};
  else if (IsIndex)
    Fallbacks = {"i", "j", "k", "l"};
  else if (V->definedBy(OpKind::Extent) || V->definedBy(OpKind::VecLength))
    Fallbacks = {"n"};
  else if (V->Ty.isVec())
    Fallbacks = {"v"};
  else if (is_contained(F.Body->Results, V))
    Fallbacks = {"result"};
  else if (V->Ty.isArray())
    Fallbacks = {"array"};
  return Variables[V] = Names.declare(V, Fallbacks);
}

void Writer::writeBlock(const Block &B) {
  for (const Op *O : B.Ops)
    if (Layout.isNeeded(*O))
      writeOp(*O);
}

void Writer::writeOp(const Op &O) {
  ValueRange Args = O.Operands;
  switch (O.Kind) {
  case OpKind::Assert:
    return writeAssert(O);
  case OpKind::If:
    return writeIf(O);
  case OpKind::For:
    return writeFor(O);
  case OpKind::Loop:
    return writeLoop(O);
  case OpKind::Store:
    return update(placeOf(Args[0], Args.drop_front(2)),
                  as(Args[1], Args[0]->Ty.Element), /*IsScalar=*/true);
  case OpKind::Assign:
    return update(placeOf(Args[0]), get(Args[1]), Args[0]->Ty.Rank == 0);
  case OpKind::Imap:
  case OpKind::Reduce:
    assertSmallAxes(O);
    if (!isWithLoop(O))
      return writeInOrder(O);
    break;
  case OpKind::Call:
    if (!Layout.isInline(O))
      return writeCall(O);
    break;
  default:
    break;
  }

  // A with-loop that assertions follow reads better under a name.
  if (Layout.isInline(O) && !(Current.Asserts && !O.Blocks.empty() &&
                              is_contained(O.Parent->Results, O.result())))
    return;
  Expr E = compute(O);
  std::string Name = declare(O.result());
  line(Name + " = " + E.Text + ";");
  if (Layout.mustBeForced(O))
    force(Name, Bounds.held(O.result()));
}

void Writer::stopIf(const Expr &Violated, const Twine &Name,
                    StringRef Comment) {
  Current.Asserts = true;
  std::string Stop =
      "ok = " +
      U.Support.defineStop(Own + "_" + Name.str(),
                           source::qualifiedName(F) + ": " + Comment.str()) +
      "(" + apply("nothing", Scalar::Bool, {}).Text + ");";
  if (Violated.Text == "true")
    line(Stop);
  else
    line("if (" + Violated.Text + ")\n  " + Stop);
}

void Writer::writeAssert(const Op &O) {
  Expr Violated = negated(O.Operands[0]);
  if (O.What->Why == Purpose::Absurd)
    return stopIf(Violated, "reached_absurd", "absurd() was reached");
  std::string Relation = O.What->Relation.empty() ? describe(O.Operands[0]).Text
                                                  : O.What->Relation.str();
  StringRef Verb = O.What->Why == Purpose::Result ? "ensures" : "needs";
  stopIf(Violated,
         Verb + "_" + source::words(Relation).substr(0, MaxRelationLength),
         Verb.str() + " " + Relation);
}

void Writer::force(StringRef Variable, Scalar T) {
  Current.Asserts = true;
  Expr Done = apply("evaluated", T, Expr{Variable.str()});
  line("ok = " + apply("&", Scalar::Bool, {{"ok"}, Done}).Text + ";");
}

void Writer::writeIf(const Op &O) {
  // The results are declared first, so that both branches assign one variable.
  for (const Value *V : O.Results)
    declare(V);
  bool IsChoice = O.Results.size() == 1;
  Expr Yields[2];
  std::string Branches[2];
  for (unsigned Side : {0, 1})
    Branches[Side] = capture([&] {
      writeBlock(*O.Blocks[Side]);
      IsChoice &= Current.Statements.empty();
      for (auto [V, Yield] : zip(O.Results, O.Blocks[Side]->Results)) {
        Yields[Side] = as(Yield, Bounds.held(V));
        IsChoice &= !StringRef(Yields[Side].Text).contains('\n');
        line(Variables[V] + " = " + Yields[Side].Text + ";");
      }
    });

  const Value *Condition = O.Operands[0];
  if (IsChoice)
    return line(Variables[O.result()] + " = " +
                choice(get(Condition), Yields[0], Yields[1]).Text + ";");
  bool OnlyElse = Branches[0].empty();
  if (OnlyElse && Branches[1].empty())
    return;
  std::string Text = "if (" +
                     (OnlyElse ? negated(Condition) : get(Condition)).Text +
                     ") {\n" + source::indent(Branches[OnlyElse]) + "}";
  if (!OnlyElse && !Branches[1].empty())
    Text += " else {\n" + source::indent(Branches[1]) + "}";
  line(Text);
}

/// Assigns the variables as if all at once.
void Writer::assignAll(ArrayRef<std::string> Targets, Exprs New) {
  std::string Deferred;
  for (auto [K, Target] : enumerate(Targets)) {
    if (New[K].Text == Target)
      continue;
    std::string Name = Target;
    if (any_of(drop_begin(New, K + 1), [&](const Expr &Later) {
          return source::mentions(Later.Text, Name);
        })) {
      Name = Names.declare("next_" + Target);
      Deferred += Target + " = " + Name + ";\n";
    }
    line(Name + " = " + New[K].Text + ";");
  }
  Current.Statements += Deferred;
}

/// Gives each value that a loop carries one variable, inside and after it.
std::vector<std::string> Writer::carry(ValueRange Results, ValueRange Params,
                                       ValueRange Initial) {
  std::vector<std::string> Carried;
  for (auto [Result, Param, First] : zip_equal(Results, Params, Initial)) {
    Expr E = as(First, Bounds.held(Param));
    const Value *Named = source::hasUserName(Result) ? Result : Param;
    Carried.push_back(Names.declare(Named, StringRef("acc")));
    Variables[Result] = Carried.back();
    Variables[Param] = Carried.back();
    line(Carried.back() + " = " + E.Text + ";");
  }
  return Carried;
}

Exprs Writer::yielded(ValueRange Yields, ValueRange Params) {
  Exprs New;
  for (auto [Yield, Param] : zip_equal(Yields, Params))
    New.push_back(as(Yield, Bounds.held(Param)));
  return New;
}

void Writer::writeCounted(StringRef Counter, Scalar T, const Expr &Low,
                          const Expr &High, function_ref<void()> Body) {
  Expr I{Counter.str()};
  std::string Statements = capture(Body);
  if (!Statements.empty())
    line("for (" + I.Text + " = " + Low.Text + "; " +
         apply("<", T, {I, High}).Text + "; " + I.Text + " = " +
         apply("+", T, {I, integer(1, T)}).Text + ") {\n" +
         source::indent(Statements) + "}");
}

void Writer::writeFor(const Op &O) {
  const Block &Body = O.body();
  ValueRange Params = ValueRange(Body.Params).drop_front();
  std::vector<std::string> Carried =
      carry(O.Results, Params, ValueRange(O.Operands).drop_front(2));

  Scalar T = Bounds.held(Body.Params[0]);
  Expr Low = as(O.Operands[0], T), High = as(O.Operands[1], T);
  // A bound far below the start would wrap on its way to an int.
  if (T == Scalar::I32 && Bounds.held(O.Operands[1]) != T) {
    Expr Lowest = integer(Bounds.of(O.Operands[0]).Low, Scalar::I64);
    High = convert(apply("max", Scalar::I64, {get(O.Operands[1]), Lowest}),
                   Type::index(), Scalar::I64, T);
  }
  source::Scope::Nested Inside(Names);
  writeCounted(declare(Body.Params[0]), T, Low, High, [&] {
    writeBlock(Body);
    assignAll(Carried, yielded(Body.Results, Params));
  });
}

void Writer::writeLoop(const Op &O) {
  const Block &Body = O.body();
  std::vector<std::string> Targets = carry(O.Results, Body.Params, O.Operands);
  source::Scope::Nested Inside(Names);
  std::string Again;
  std::string Statements = capture([&] {
    writeBlock(Body);
    Exprs New = yielded(ValueRange(Body.Results).drop_front(), Body.Params);
    const Value *Condition = Body.Results[0];
    bool HasVariable = definingBlock(Condition) == &Body && Condition->Def &&
                       !inlined(Condition);
    Again = HasVariable ? Variables[Condition] : Names.declare("again");
    Targets.insert(Targets.begin(), Again);
    New.insert(New.begin(), get(Condition));
    assignAll(Targets, New);
  });
  line("do {\n" + source::indent(Statements) + "} while (" + Again + ");");
}

Expr Writer::callOf(const Op &O) {
  Exprs Arguments;
  for (const Value *V : O.Operands)
    Arguments.push_back(as(V, V->Ty.Element));
  std::string Name = U.Functions[O.Callee];
  if (O.Callee->Kind == Function::Role::External && !isCFunction(*O.Callee))
    Name = U.Name + "_externals::" + Name;
  return {Name + "(" + source::commaList(Arguments) + ")"};
}

/// Whether the callee could tell that it is given copies of its arguments.
static bool needsAliasing(const Op &Call, unsigned Written) {
  bool CopiesInputs =
      Call.Callee->OnOverlap == Function::OverlapPlan::CopyInputs;
  for (auto [K, Other] : enumerate(Call.Operands))
    if (K != Written && Other->Ty.isArray() &&
        rootOf(Other) == rootOf(Call.Operands[Written]) &&
        (!CopiesInputs || Call.Callee->Params[K].Writable))
      return true;
  return false;
}

void Writer::writeCall(const Op &O) {
  Expr Call = callOf(O);
  Exprs Targets;
  for (const Value *V : O.Results)
    Targets.push_back({declare(V)});
  Scalar First = O.Results.empty() ? Scalar::Bool : O.result()->Ty.Element;

  std::string WriteBack;
  for (unsigned K : writtenParameters(*O.Callee)) {
    const Value *Array = O.Operands[K];
    if (needsAliasing(O, K))
      U.Diags.report(
          {Severity::Error,
           Tag::Unsupported,
           O.Where,
           "SaC cannot pass one array twice to '" +
               source::qualifiedName(*O.Callee) + "', which writes it",
           {{nullptr, "pass a copy, or let the function be evaluated "
                      "into its caller"}}});
    if (Targets.empty())
      First = Array->Ty.Element;
    Place P = placeOf(Array);
    Targets.push_back(P.Prefix.empty() ? get(P.Root)
                                       : Expr{Names.declare("part")});
    if (!P.Prefix.empty())
      WriteBack +=
          capture([&] { update(P, Targets.back(), Array->Ty.Rank == 0); });
  }
  if (Targets.empty())
    Targets.push_back({Names.declare("done")});

  line(source::commaList(Targets) + " = " + Call.Text + ";");
  Current.Statements += WriteBack;
  if (O.Callee->Kind == Function::Role::External)
    assertSmall(O.Results);
  if (Layout.mustBeForced(O))
    force(Targets[0].Text, First);
}

} // namespace arx::sac
