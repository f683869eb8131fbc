// Writes Core values as C++ expressions in the user's names, for messages.

#include "Core/Text/Describe.h"
#include "Core/Query.h"
#include "Core/Text/Print.h"
#include "llvm/ADT/StringExtras.h"

using namespace llvm;

namespace arx {

namespace {

/// How tightly an expression binds, as in C++.
enum class Level : uint8_t {
  Choice,
  Or,
  And,
  BitOr,
  BitXor,
  BitAnd,
  Equality,
  Order,
  Shift,
  Sum,
  Product,
  Prefix,
  Atom
};

struct Expression {
  std::string Text;
  Level Binds = Level::Atom;
};

struct Infix {
  StringRef Symbol;
  Level Binds;
};

/// Its symbol is empty if the operation has none.
Infix infixOf(OpKind Kind, bool IsBool) {
  using enum OpKind;
  static const DenseMap<OpKind, Infix> Forms = {
      {Add, {"+", Level::Sum}},      {Sub, {"-", Level::Sum}},
      {Mul, {"*", Level::Product}},  {Div, {"/", Level::Product}},
      {Rem, {"%", Level::Product}},  {And, {"&", Level::BitAnd}},
      {Or, {"|", Level::BitOr}},     {Xor, {"^", Level::BitXor}},
      {Shl, {"<<", Level::Shift}},   {Shr, {">>", Level::Shift}},
      {Eq, {"==", Level::Equality}}, {Ne, {"!=", Level::Equality}},
      {Lt, {"<", Level::Order}},     {Le, {"<=", Level::Order}}};
  if (IsBool && (Kind == And || Kind == Or))
    return Kind == And ? Infix{"&&", Level::And} : Infix{"||", Level::Or};
  return Forms.lookup(Kind);
}

/// A size name may be an expression such as "m + 2".
Level levelOfName(StringRef Name) {
  if (Name.contains(" + ") || Name.contains(" - "))
    return Level::Sum;
  return Name.contains(" * ") || Name.contains(" / ") ? Level::Product
                                                      : Level::Atom;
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

  std::string operand(Value *V, Level AtLeast = Level::Choice) {
    const Expression E = expression(V);
    return E.Binds < AtLeast ? "(" + E.Text + ")" : E.Text;
  }

  std::string list(ValueRange Vs) {
    SmallVector<std::string, 4> Texts;
    for (Value *V : Vs)
      Texts.push_back(operand(V));
    return join(Texts, ", ");
  }

  Expression call(const Twine &Name, ValueRange Vs) {
    return {Name.str() + "(" + list(Vs) + ")"};
  }

  /// Records `V` among the leaves, ahead of those that its own text names.
  Expression leaf(Value *V, function_ref<std::string()> Spell) {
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

  Expression expression(Value *V) {
    if (V->isConstant()) {
      std::string Text = constantText(*V);
      const Level Binds = Text.front() == '-' ? Level::Prefix : Level::Atom;
      return {std::move(Text), Binds};
    }
    if (Value *Argument = Arguments.lookup(V))
      return ++Operations > MaxOperations ? Expression{"..."}
                                          : expression(Argument);
    if (!V->Name.empty())
      return {leaf(V, [&] { return V->Name.str(); }).Text,
              levelOfName(V->Name)};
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

  Expression binary(Infix Form, Value *X, Value *Y) {
    // "i >= 0" reads better than "0 <= i".
    if (Form.Binds == Level::Order && X->isConstant()) {
      std::swap(X, Y);
      Form.Symbol = Form.Symbol == "<" ? ">" : ">=";
    }
    if (Form.Symbol == "+" && X->isConstant())
      std::swap(X, Y);
    if (Form.Symbol == "+" && isSigned(Y->Ty.Element) &&
        Y->asInt().value_or(0) < 0)
      return {operand(X, Level::Sum) + " - " + constantText(*Y).substr(1),
              Level::Sum};
    const auto Tighter = static_cast<Level>(static_cast<int>(Form.Binds) + 1);
    const std::string Left = operand(X, Form.Binds);
    const std::string Right =
        operand(Y, Form.Binds <= Level::And ? Form.Binds : Tighter);
    return {Left + " " + Form.Symbol.str() + " " + Right, Form.Binds};
  }

  Expression choice(Value *Condition, Value *X, Value *Y) {
    if (X->Ty == Type::boolean() && isInt(Y, 0))
      return binary({"&&", Level::And}, Condition, X);
    if (X->Ty == Type::boolean() && isInt(X, 1))
      return binary({"||", Level::Or}, Condition, Y);
    std::string Text = operand(Condition, Level::Or) + " ? ";
    Text += operand(X) + " : ";
    return {Text + operand(Y), Level::Choice};
  }

  Expression branch(Value *V) {
    const Op &If = *V->Def;
    if (V->Ty.isArray())
      return {"array"};
    append_range(Entered, If.Blocks);
    return choice(If.condition(), If.thenBlock().Results[V->Index],
                  If.elseBlock().Results[V->Index]);
  }

  /// "body for each k < n", which serves for quantifiers and built vectors.
  std::string comprehension(const Op &O, StringRef Quantifier) {
    Entered.push_back(&O.body());
    std::string Text = operand(O.body().result(), Level::Or);
    Text += " for " + Quantifier.str() + " " + list(O.body().Params);
    return Text + " < " +
           list(O.Kind == OpKind::VecBuild ? ValueRange(O.length()) : O.axes());
  }

  /// The formula for component `K` of a built vector.
  Expression component(const Block &Formula, Value *K) {
    Entered.push_back(&Formula);
    Value *Outer = std::exchange(Arguments[Formula.Params[0]], K);
    Expression E = expression(Formula.result());
    Arguments[Formula.Params[0]] = Outer;
    return E;
  }

  Expression reduction(Value *V) {
    const std::optional<OpKind> Combine = combinerOf(*V->Def);
    if (V->Ty == Type::boolean() &&
        (Combine == OpKind::And || Combine == OpKind::Or))
      return {comprehension(*V->Def, Combine == OpKind::And ? "each" : "some"),
              Level::Choice};
    return leaf(
        V, [&] { return Combine == OpKind::Add ? "sum(...)" : "reduce(...)"; });
  }

  Expression member(Value *V, Value *Of, const Twine &Member) {
    return leaf(V,
                [&] { return operand(Of, Level::Atom) + "." + Member.str(); });
  }

  Expression access(Value *V, Value *Of, ValueRange Index, StringRef Open,
                    StringRef Close) {
    return leaf(V, [&] {
      const std::string Base = operand(Of, Level::Atom);
      return Base + Open.str() + list(Index) + Close.str();
    });
  }

  Expression arrayOperation(Value *V) {
    const Op &O = *V->Def;
    switch (O.Kind) {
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

  Expression operation(Value *V) {
    const Op &O = *V->Def;
    const bool IsBool = V->Ty == Type::boolean();
    if (const Infix Form = infixOf(O.Kind, IsBool); !Form.Symbol.empty())
      return binary(Form, O.lhs(), O.rhs());
    switch (O.Kind) {
    case OpKind::Neg:
      return {"-" + operand(O.operand(), Level::Atom), Level::Prefix};
    case OpKind::Not:
      return {(IsBool ? "!" : "~") + operand(O.operand(), Level::Prefix),
              Level::Prefix};
    case OpKind::MulAdd: {
      const Expression Product =
          binary({"*", Level::Product}, O.lhs(), O.rhs());
      return {Product.Text + " + " + operand(O.addend(), Level::Product),
              Level::Sum};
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
      return branch(V);
    case OpKind::Fits:
      return {binary(infixOf(O.Tested, false), O.lhs(), O.rhs()).Text +
                  " fits in " + infoOf(O.lhs()->Ty.Element).SourceName,
              Level::Order};
    case OpKind::ShapeFits:
      return {"shape (" + list(O.axes()) + ") has at most 2^56 elements",
              Level::Order};
    case OpKind::Call:
      return leaf(V, [&] { return call(O.Callee->Name, O.arguments()).Text; });
    default:
      return arrayOperation(V);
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
