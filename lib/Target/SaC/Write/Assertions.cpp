// Writes assertions, and makes sure that they run.
//
// SaC drops whatever no result needs. So each assertion assigns the variable
// `ok`, and the values of the enclosing function or with-loop depend on it.

#include "Core/Text/Describe.h"
#include "Target/SaC/Write/Context.h"

namespace arx::sac {

/// The most characters of a relation that go into the name of its stop.
static constexpr size_t MaxRelationLength = 70;

std::string region(Context &C, function_ref<void()> Write) {
  Region Outer = std::exchange(C.Out, {});
  Write();
  Region Inner = std::exchange(C.Out, std::move(Outer));
  return (Inner.Asserts ? "ok = true;\n" : "") + Inner.Statements;
}

Expr after(Context &C, Expr E, Scalar T) {
  return C.Out.Asserts ? C.Lib.apply("after", T, {{"ok"}, std::move(E)}) : E;
}

void writeReturn(Context &C, Exprs Results, ArrayRef<Scalar> Types) {
  if (Results.empty())
    return C.Out.line(C.Out.Asserts ? "return ok;" : "return true;");
  for (auto [E, T] : zip_equal(Results, Types))
    E = after(C, E, T);
  std::string List = source::commaList(Results);
  C.Out.line("return " + (Results.size() == 1 ? List : "(" + List + ")") + ";");
}

void stopIf(Context &C, const Expr &Violated, const Twine &Name,
            StringRef Comment) {
  C.Out.Asserts = true;
  std::string Stop =
      C.Lib.defineStop(C.Own + "_" + Name.str(),
                       source::qualifiedName(C.F) + ": " + Comment.str());
  C.Out.assign(Violated.Text == "true" ? "ok"
                                       : "if (" + Violated.Text + ")\n  ok",
               source::call(Stop, C.Lib.apply("nothing", Scalar::Bool, {})));
}

void writeAssert(Context &C, const Op &O) {
  Expr Violated = negated(C, O.condition());
  if (O.What->Why == Purpose::Absurd)
    return stopIf(C, Violated, "reached_absurd", "absurd() was reached");
  std::string Relation = O.What->Relation.empty() ? describe(O.condition()).Text
                                                  : O.What->Relation.str();
  StringRef Verb = O.What->Why == Purpose::Result ? "ensures" : "needs";
  stopIf(C, Violated,
         Verb + "_" + source::words(Relation).substr(0, MaxRelationLength),
         Verb.str() + " " + Relation);
}

void force(Context &C, StringRef Variable, Scalar T) {
  C.Out.Asserts = true;
  Expr Done = C.Lib.apply("evaluated", T, Expr{Variable.str()});
  C.Out.assign("ok", C.Lib.apply("&", Scalar::Bool, {{"ok"}, Done}));
}

static Expr isTooLarge(Context &C, const Expr &Shape, Scalar T) {
  return C.Lib.apply("!", Scalar::Bool, C.Lib.apply("fits", T, Shape));
}

static void stopIfLarge(Context &C, const Expr &Violated) {
  stopIf(C, Violated, "needs_smaller_arrays", "a shape is too large for int");
}

void assertSmall(Context &C, ValueRange Vs) {
  Exprs Tests;
  for (const Value *V : Vs)
    if (V->Ty.isVec())
      Tests.push_back(
          C.Lib.apply(">", Scalar::I32,
                      {C.Lib.apply("length", Scalar::I64, get(C, V)),
                       {utostr(C.U.MaxRank)}}));
    else if (V->Ty.Rank != 0 && C.Types.declared(V).Extents.empty())
      Tests.push_back(isTooLarge(C, shapeOf(C, V), Scalar::I32));
  if (std::optional<Expr> Violated = C.Lib.anyOf(Tests))
    stopIfLarge(C, *Violated);
}

void assertSmallAxes(Context &C, const Op &O) {
  bool IsImap = O.Kind == OpKind::Imap;
  ValueRange Axes = IsImap ? allAxes(O) : O.axes();
  // The Imap around this one has answered for the shape of its elements.
  const Op *Outer = O.Parent->Parent;
  if (Outer && Outer->Kind == OpKind::Imap && Outer->innerAxes() == Axes)
    return;
  auto IsSmall = [&](Value *Axis) { return C.Bounds.of(Axis).High <= MaxSize; };
  if (IsImap ? C.Bounds.volume(Axes) <= MaxSize : all_of(Axes, IsSmall))
    return;

  Scalar T = C.Types.common(Axes);
  Expr Shape = vector(C, Axes, T);
  if (IsImap)
    return stopIfLarge(C, isTooLarge(C, Shape, T));
  Expr Largest = C.Lib.apply("largest", T, Shape);
  stopIfLarge(C, C.Lib.apply(">", T, {Largest, C.Lib.integer(MaxSize, T)}));
}

} // namespace arx::sac
