// Writes Core values as C++ expressions in the user's names, for messages.

#include "Core/Text/Describe.h"
#include "Core/Query.h"
#include "Core/Text/Print.h"
#include "Support/SourceText.h"

namespace arx {

namespace {

using source::Binding;
using source::Expr;

/// Empty if the operation has none.
StringRef symbolOf(OpKind Kind, bool IsBool) {
  using enum OpKind;
  static const DenseMap<OpKind, StringRef> Symbols = {
      {Add, "+"}, {Sub, "-"}, {Mul, "*"}, {Div, "/"},  {Rem, "%"},
      {And, "&"}, {Or, "|"},  {Xor, "^"}, {Shl, "<<"}, {Shr, ">>"},
      {Eq, "=="}, {Ne, "!="}, {Lt, "<"},  {Le, "<="}};
  if (IsBool && (Kind == And || Kind == Or))
    return Kind == And ? "&&" : "||";
  return Symbols.lookup(Kind);
}

/// A size name may be an expression such as "m + 2".
Binding bindingOfName(StringRef Name) {
  if (Name.contains(" + ") || Name.contains(" - "))
    return Binding::Sum;
  return Name.contains(" * ") || Name.contains(" / ") ? Binding::Product
                                                      : Binding::Atom;
}

class Describer {
public:
  Description run(Value *V) {
    // A named condition is still best shown as the relation that it stands for.
    const bool IsRelation =
        V->Def && V->Ty == Type::boolean() && V->Def->is(Trait::Pure);
    Result.Text = (IsRelation ? operation(V) : expression(V)).Text;
    return std::move(Result);
  }

private:
  /// Sharing can make the full text exponentially long.
  static constexpr unsigned MaxOperations = 48;

  std::string operand(Value *V, Binding AtLeast = Binding::Choice) {
    return expression(V).within(AtLeast);
  }

  std::string list(ValueRange Vs) {
    return source::commaList(
        map_to_vector(Vs, [&](Value *V) { return expression(V); }));
  }

  Expr call(const Twine &Name, ValueRange Vs) {
    return {Name.str() + "(" + list(Vs) + ")"};
  }

  /// Records `V` among the leaves, ahead of those that its own text names.
  Expr leaf(Value *V, function_ref<std::string()> Spell) {
    const size_t Position = Result.Leaves.size();
    std::string Text = Spell();
    const bool InScope =
        none_of(Entered, [&](const Block *B) { return definingBlock(V) == B; });
    if (InScope && !V->Ty.isArray() &&
        none_of(Result.Leaves, [&](const Description::Leaf &L) {
          return L.V == V || L.Text == Text;
        }))
      Result.Leaves.insert(Result.Leaves.begin() + Position, {Text, V});
    return {Text};
  }

  Expr expression(Value *V) {
    if (V->isConstant()) {
      const std::string Text = constantText(*V);
      return {Text, Text.front() == '-' ? Binding::Prefix : Binding::Atom};
    }
    if (Value *Argument = Arguments.lookup(V))
      return ++Operations > MaxOperations ? Expr{"..."} : expression(Argument);
    if (!V->Name.empty())
      return {leaf(V, [&] { return V->Name.str(); }).Text,
              bindingOfName(V->Name)};
    if (!V->Def)
      return leaf(V, [&] { return parameterName(*V); });
    if (++Operations > MaxOperations)
      return {"..."};
    return operation(V);
  }

  static std::string parameterName(const Value &V) {
    const Op *Parent = V.Owner->Parent;
    if (V.Ty.isArray())
      return "array";
    if (!Parent || Parent->Kind == OpKind::Loop ||
        (Parent->Kind == OpKind::For && V.Index > 0))
      return "value" + utostr(V.Index);
    if (Parent->Kind == OpKind::VecBuild ||
        (Parent->Kind == OpKind::Reduce && V.Ty.isScalar() &&
         any_of(V.Owner->Ops,
                [](const Op *O) { return O->Kind == OpKind::VecGet; })))
      return "axis";
    return V.Owner->Params.size() == 1 || Parent->Kind == OpKind::For
               ? "index"
               : "index" + utostr(V.Index);
  }

  Expr binary(StringRef Symbol, Value *X, Value *Y) {
    const Binding Own = source::bindingOf(Symbol);
    // "i >= 0" reads better than "0 <= i".
    if (Own == Binding::Order && X->isConstant()) {
      std::swap(X, Y);
      Symbol = Symbol == "<" ? ">" : ">=";
    }
    if (Symbol == "+" && X->isConstant())
      std::swap(X, Y);
    const std::string Left = operand(X, Own);
    if (Symbol == "+" && isSigned(Y->Ty.Element) && Y->asInt().value_or(0) < 0)
      return {Left + " - " + constantText(*Y).substr(1), Own};
    return {Left + " " + Symbol.str() + " " +
                operand(Y, Own <= Binding::And ? Own : tighterThan(Own)),
            Own};
  }

  Expr choice(Value *Condition, Value *X, Value *Y) {
    if (X->Ty == Type::boolean() && isInt(Y, 0))
      return binary("&&", Condition, X);
    if (X->Ty == Type::boolean() && isInt(X, 1))
      return binary("||", Condition, Y);
    std::string Text = operand(Condition, Binding::Or) + " ? ";
    Text += operand(X) + " : ";
    return {Text + operand(Y), Binding::Choice};
  }

  /// "body for each k < n", which serves for quantifiers and built vectors.
  std::string comprehension(const Op &O, StringRef Quantifier) {
    Entered.push_back(&O.body());
    std::string Text = operand(O.body().result(), Binding::Or);
    Text += " for " + Quantifier.str() + " " + list(O.body().Params);
    return Text + " < " +
           list(O.Kind == OpKind::VecBuild ? ValueRange(O.length()) : O.axes());
  }

  /// The formula for component `K` of a built vector.
  Expr component(const Block &Formula, Value *K) {
    Entered.push_back(&Formula);
    Value *Outer = std::exchange(Arguments[Formula.Params[0]], K);
    Expr E = expression(Formula.result());
    Arguments[Formula.Params[0]] = Outer;
    return E;
  }

  Expr reduction(Value *V) {
    const std::optional<OpKind> Combine = combinerOf(*V->Def);
    if (V->Ty == Type::boolean() &&
        (Combine == OpKind::And || Combine == OpKind::Or))
      return {comprehension(*V->Def, Combine == OpKind::And ? "each" : "some"),
              Binding::Choice};
    return leaf(
        V, [&] { return Combine == OpKind::Add ? "sum(...)" : "reduce(...)"; });
  }

  Expr member(Value *V, Value *Of, const Twine &Member) {
    return leaf(
        V, [&] { return operand(Of, Binding::Atom) + "." + Member.str(); });
  }

  Expr access(Value *V, Value *Of, ValueRange Index, StringRef Open,
              StringRef Close) {
    return leaf(V, [&] {
      const std::string Base = operand(Of, Binding::Atom);
      return Base + Open.str() + list(Index) + Close.str();
    });
  }

  Expr operation(Value *V) {
    const Op &O = *V->Def;
    const bool IsBool = V->Ty == Type::boolean();
    if (const StringRef Symbol = symbolOf(O.Kind, IsBool); !Symbol.empty())
      return binary(Symbol, O.lhs(), O.rhs());
    switch (O.Kind) {
    case OpKind::Neg:
      return {"-" + operand(O.operand(), Binding::Atom), Binding::Prefix};
    case OpKind::Not:
      return {(IsBool ? "!" : "~") + operand(O.operand(), Binding::Prefix),
              Binding::Prefix};
    case OpKind::MulAdd: {
      const Expr Product = binary("*", O.lhs(), O.rhs());
      return infix(Product, "+", expression(O.addend()));
    }
    case OpKind::Math:
      return call(mathName(O.Fn), O.arguments());
    case OpKind::Cast:
      if (O.Exact)
        return expression(O.operand());
      return call(infoOf(V->Ty.Element).SourceName, O.operand());
    case OpKind::Pick:
      return choice(O.condition(), O.ifTrue(), O.ifFalse());
    case OpKind::If:
      if (V->Ty.isArray())
        return {"array"};
      append_range(Entered, O.Blocks);
      return choice(O.condition(), O.thenBlock().Results[V->Index],
                    O.elseBlock().Results[V->Index]);
    case OpKind::Fits:
      return {binary(symbolOf(O.Tested, false), O.lhs(), O.rhs()).Text +
                  " fits in " + infoOf(O.lhs()->Ty.Element).SourceName,
              Binding::Order};
    case OpKind::ShapeFits:
      return {"shape (" + list(O.axes()) + ") has at most 2^56 elements",
              Binding::Order};
    case OpKind::Call:
      return leaf(V, [&] { return call(O.Callee->Name, O.arguments()).Text; });
    case OpKind::VecMake:
    case OpKind::Literal:
      return {"{" + list(O.Operands) + "}"};
    case OpKind::VecBuild:
      return {"{" + comprehension(O, "each") + "}"};
    case OpKind::VecLength:
      if (const Op *Shape = O.vec()->definedBy(OpKind::Shape))
        return member(V, Shape->array(), "rank()");
      return member(V, O.vec(), "size()");
    case OpKind::VecGet:
      if (O.vec()->Name.empty() && O.vec()->definedBy(OpKind::VecBuild))
        return component(O.vec()->Def->body(), O.position());
      return access(V, O.vec(), O.position(), "[", "]");
    case OpKind::Extent:
      return member(V, O.array(), "extent(" + Twine(O.Axis) + ")");
    case OpKind::Shape:
      return member(V, O.array(), "shape()");
    case OpKind::SubArray:
      if (O.index().empty())
        return expression(O.array());
      [[fallthrough]];
    case OpKind::Select:
      return access(V, O.array(), O.index(), "(", ")");
    case OpKind::Reduce:
      return reduction(V);
    case OpKind::Imap:
      return {"imap(...)"};
    case OpKind::For:
    case OpKind::Loop:
      return leaf(V, [&] {
        const Value *Carried = carriedBy(O).Params[V->Index];
        return Carried->Name.empty() ? "fold(...)" : Carried->Name.str();
      });
    default: {
      StringRef Name = opName(O.Kind);
      Name.consume_front("vec_");
      return call(Name, O.Operands);
    }
    }
  }

  Description Result;
  /// The blocks that the text has looked into, whose values are out of scope.
  SmallVector<const Block *, 2> Entered;
  /// What stands for the parameter of a VecBuild whose component is shown.
  SmallDenseMap<const Value *, Value *> Arguments;
  unsigned Operations = 0;
};

} // namespace

Description describe(Value *V) { return Describer().run(V); }

void makeRunTimeTest(Module &M, Op &Assert, Mode How) {
  Assert.How = How;
  // A caller's own wording stands, with the operands that it chose to show.
  if (!Assert.What->Relation.empty() && !Assert.What->Shown.empty() &&
      Assert.What->Shown.size() == Assert.shown().size())
    return;
  const Description Condition = describe(Assert.condition());
  SmallVector<StringRef, 4> Shown;
  Assert.Operands.truncate(1);
  for (const Description::Leaf &Leaf : Condition.Leaves)
    if (Leaf.V != Assert.condition()) {
      Shown.push_back(Leaf.Text);
      Assert.Operands.push_back(Leaf.V);
    }
  Claim Tested = *Assert.What;
  if (Tested.Relation.empty())
    Tested.Relation = Condition.Text;
  Tested.Shown = Shown;
  Assert.What = M.save(Tested);
}

} // namespace arx
