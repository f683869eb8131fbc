// Reads Core's text. docs/core.md has the syntax.

#include "Core/Text/Parse.h"
#include "Core/Text/Lexer.h"
#include "Core/Text/Spelling.h"
#include "Core/Verify.h"
#include "llvm/ADT/APFloat.h"
#include <map>

using namespace llvm;

namespace arx {

using namespace spelling;

namespace {

/// A value, or a number whose type may not be known yet.
struct Written {
  Value *Known = nullptr;
  StringRef Number;
};

struct Definition {
  StringRef Label;
  StringRef Name;
  bool IsSizeName = false;
  Type Ty;
};

/// Whether `F` calls or is called by C++, and so needs a symbol and slots.
bool isCalledAcross(const Function &F) {
  return F.Kind == Function::Role::Entry || F.Kind == Function::Role::External;
}

class Parser {
public:
  Parser(MemoryBufferRef Text, Module &M) : Lex(Text), M(M) {}

  Error run() {
    while (Lex.peek())
      function();
    for (const auto &[Label, F] : Functions)
      if (!F->Body)
        Lex.fail("the function '" + F->Name + "' is never defined");
    return Lex.takeError();
  }

private:
  /// Deeper blocks could overflow the stack.
  static constexpr unsigned MaxDepth = 1000;

  template <class Read> void list(Read One) {
    do
      One();
    while (Lex.accept(","));
  }

  /// Takes the name of a row of `Table`, and gives its number as an `E`.
  template <class E> std::optional<E> among(const auto &Table) {
    for (auto [I, Row] : enumerate(Table)) {
      StringRef Name;
      if constexpr (requires { Row.Name; })
        Name = Row.Name;
      else
        Name = Row;
      if (Lex.accept(Name))
        return static_cast<E>(I);
    }
    return std::nullopt;
  }

  template <class E> E oneOf(const auto &Table, StringRef What) {
    const std::optional<E> Found = among<E>(Table);
    if (!Found)
      Lex.fail("expected " + What);
    return Found.value_or(E{});
  }

  template <class T, size_t N>
  bool flag(const Flag<T> (&Flags)[N], std::type_identity_t<T> &Of) {
    const std::optional<size_t> I = among<size_t>(Flags);
    if (I)
      Of.*Flags[*I].Member = !(T().*Flags[*I].Member);
    return I.has_value();
  }

  StringRef text() { return M.save(Lex.quoted()); }
  StringRef name() { return Lex.peek() == '"' ? text() : M.save(Lex.word()); }

  Type type() {
    if (Lex.accept("vec"))
      return Type::vec();
    const auto S = oneOf<Scalar>(ScalarTable, "a type");
    if (!Lex.accept("["))
      return Type::scalar(S);
    int Rank = 0;
    if (Lex.accept("*"))
      Rank = AnyRank;
    else if (Lex.peek() != ']')
      list([&] { Lex.expect("."), ++Rank; });
    Lex.expect("]");
    return Type::array(S, Rank);
  }

  Value *constant(StringRef Number, Scalar S) {
    const unsigned Width = bitWidth(S);
    StringRef Digits = Number;
    const unsigned Radix = Digits.consume_front("0x") ? 16 : 10;
    uint64_t Bits = 0;
    int64_t Signed = 0;
    if (isFloat(S) && Radix == 10) {
      APFloat X(isSingle(S) ? APFloat::IEEEsingle() : APFloat::IEEEdouble());
      if (!errorToBool(
              X.convertFromString(Number, RoundingMode::NearestTiesToEven)
                  .takeError()))
        return M.constant(S, X.bitcastToAPInt().getZExtValue());
    } else if (isSigned(S)) {
      if (to_integer(Digits, Signed, Radix) && isIntN(Width, Signed))
        return M.constant(S, static_cast<uint64_t>(Signed));
    } else if (to_integer(Digits, Bits, Radix) && isUIntN(Width, Bits)) {
      return M.constant(S, Bits);
    }
    Lex.fail("'" + Number + "' is not a value of type " + infoOf(S).Name);
    return M.constant(S, 0);
  }

  StringRef label() {
    Lex.expect("%");
    return Lex.take(isInValueName, "the name of a value");
  }

  Written use() {
    if (Lex.peek() == '%') {
      const StringRef Label = label();
      Value *V = Labels.lookup(Label);
      if (!V)
        Lex.fail("'%" + Label + "' is not defined");
      return {V, "0"};
    }
    if (const bool Truth = Lex.accept("true"); Truth || Lex.accept("false"))
      return {M.constant(Scalar::Bool, Truth), ""};
    const StringRef Number = Lex.take(
        [](char C) { return isAlnum(C) || StringRef("+-.").contains(C); },
        "a value");
    return {Lex.accept(":") ? constant(Number, type().Element) : nullptr,
            Number};
  }

  /// Reads the values on the rest of the line into `Into`.
  void uses(Values &Into, function_ref<Scalar(size_t)> Implied) {
    SmallVector<Written, 4> All;
    if (!Lex.atLineEnd() && !StringRef("{}\"@").contains(Lex.peek()))
      list([&] { Into.push_back(All.emplace_back(use()).Known); });
    for (auto [I, One] : enumerate(All))
      if (!One.Known)
        Into[I] = constant(One.Number, Implied(I));
  }

  Definition definition() {
    Definition D;
    D.Label = label();
    D.IsSizeName = Lex.accept("size");
    D.Name = Lex.peek() == '"' ? text() : M.save(nameOfLabel(D.Label));
    Lex.expect(":");
    D.Ty = type();
    return D;
  }

  SmallVector<Definition, 2> definitions() {
    SmallVector<Definition, 2> All;
    if (Lex.peek() == '%')
      list([&] { All.push_back(definition()); });
    return All;
  }

  void bind(const Definition &D, Value *V) {
    V->Name = D.Name;
    V->IsSizeName = D.IsSizeName;
    Labels[D.Label] = V;
  }

  /// The function of this name, which may be defined later.
  Function *functionName() {
    Function Named;
    Named.Name = name();
    while (Lex.accept("::"))
      Named.Scopes.push_back(std::exchange(Named.Name, name()));
    if (Lex.accept("<")) {
      list([&] { Named.TemplateArguments.push_back(name()); });
      Lex.expect(">");
    }
    Function *&F =
        Functions[{labelOf(Named), Lex.accept("#") ? Lex.count() : 0}];
    if (!F)
      *(F = M.newFunction()) = Named;
    return F;
  }

  /// A place, and then those of its callers.
  const Site *site() {
    SmallVector<Site, 2> Chain;
    Lex.expect("(");
    list([&] {
      Site &S = Chain.emplace_back();
      S.File = text();
      S.Line = Lex.count();
      S.Column = Lex.count();
      S.Function = text();
    });
    Lex.expect(")");
    const Site *Saved = nullptr;
    for (Site &S : reverse(Chain)) {
      S.Caller = Saved;
      Saved = M.save(S);
    }
    return Saved;
  }

  const Site *here(StringRef FunctionName) {
    Site S = Lex.here();
    S.Function = FunctionName;
    return M.save(S);
  }

  /// An `@` alone may start an attribute of the next function.
  Slot slotOr(const Slot &Default) {
    if (!Lex.accept("@("))
      return Default;
    Slot S;
    S.Layout = oneOf<Slot::Form>(SlotForms, "the form of a slot");
    S.Argument = Lex.accept("result") ? Slot::ResultObject : Lex.count();
    Lex.expect("+");
    S.Offset = Lex.count();
    while (Lex.accept(","))
      S.Extents.push_back(static_cast<int64_t>(Lex.count()));
    S.MayBeKept = Lex.accept("may_be_kept");
    Lex.expect(")");
    return S;
  }

  Attributes mnemonic() {
    Attributes A;
    if (const std::optional<MathFn> Fn = among<MathFn>(MathTable))
      A = {.Kind = OpKind::Math, .Fn = *Fn};
    else if (const std::optional<Mode> How = among<Mode>(Modes))
      A = {.Kind = OpKind::Assert, .How = *How};
    else
      A.Kind = oneOf<OpKind>(OpTable, "an operation");
    while (Lex.accept(".")) {
      if (const std::optional<Protection> P = among<Protection>(Protections))
        A.Protects = *P;
      else if (A.Kind == OpKind::Extent)
        A.Axis = Lex.count();
      else if (A.Kind == OpKind::Fits)
        A.Tested = oneOf<OpKind>(OpTable, "an operation");
      else if (!flag(OpFlags, A))
        Lex.fail("expected an attribute");
    }
    if (A.Kind == OpKind::Call)
      A.Callee = functionName();
    if (A.Kind == OpKind::Rewrite)
      A.Rule = functionName();
    return A;
  }

  void claim(Op &O) {
    Claim What;
    What.Relation = Lex.peek() == '"' ? text() : "the condition";
    What.Failure = What.Statement = What.Relation;
    SmallVector<StringRef, 4> Shown;
    for (const Value *V : O.Operands.empty() ? ValueRange() : O.shown())
      Shown.push_back(V->Name);
    while (Lex.accept("@")) {
      if (Lex.accept("wording")) {
        Lex.expect("(");
        What.Failure = text();
        What.Statement = text();
        What.Relation = text();
        for (StringRef &One : Shown)
          One = text();
        Lex.expect(")");
      } else if (Lex.accept("at")) {
        O.Where = site();
      } else if (const std::optional<Purpose> Why = among<Purpose>(Purposes)) {
        What.Why = *Why;
      } else {
        What.Kind = oneOf<Tag>(TagWords, "a tag or a purpose");
      }
    }
    What.Shown = Shown;
    O.What = M.save(What);
  }

  void operation(Block &In, const Site *Where, ArrayRef<Definition> Results) {
    const auto Types =
        map_to_vector(Results, [](const Definition &D) { return D.Ty; });
    Op &O = *In.Ops.emplace_back(M.newOp(mnemonic(), {}, Types));
    O.Parent = &In;
    O.Where = Where;
    uses(O.Operands, [&](size_t I) { return impliedOperandType(O, I); });
    if (O.Kind == OpKind::Assert) {
      claim(O);
    } else if (Lex.accept("@")) {
      Lex.expect("at");
      O.Where = site();
    }
    while (O.Blocks.size() < infoOf(O.Kind).Blocks) {
      O.Blocks.push_back(M.newBlock());
      O.Blocks.back()->Parent = &O;
      block(*O.Blocks.back());
    }
    for (auto [D, V] : zip(Results, O.Results))
      bind(D, V);
  }

  void block(Block &B) {
    if (++Depth > MaxDepth)
      Lex.fail("blocks are nested too deeply");
    Lex.expect("{");
    while (Lex.peek() && Lex.peek() != '}') {
      if (Lex.accept("yield")) {
        uses(B.Results, [&](size_t I) {
          return impliedResultType(*Current, B, B.Results.size() - 1 - I);
        });
        break;
      }
      const Site *Where = here(Current->Name);
      const SmallVector<Definition, 2> Defined = definitions();
      if (B.Parent && B.Ops.empty() && Lex.accept("->")) {
        for (const Definition &D : Defined)
          bind(D, M.addParam(B, D.Ty));
        continue;
      }
      if (!Defined.empty())
        Lex.expect("=");
      operation(B, Where, Defined);
    }
    Lex.expect("}");
    --Depth;
  }

  void parameter(Function &F) {
    Parameter &P = F.Params.emplace_back();
    bool IsStrided = false;
    while (flag(ParameterFlags, P) ||
           (Lex.accept("strided") && (IsStrided = true)))
      continue;
    const Definition D = definition();
    bind(D, M.addParam(*F.Body, D.Ty));
    P.Source.Argument = F.Params.size() - 1;
    if (D.Ty.isArray())
      P.Source.Layout =
          IsStrided ? Slot::Form::Strided : Slot::Form::Descriptor;
    P.Source = slotOr(P.Source);
  }

  void result(Function &F) {
    const Type Ty = F.ResultTypes.emplace_back(type());
    // By default each has room for the largest object, a descriptor.
    Slot S;
    S.Offset = F.ResultSlots.size() * (M.MaxRank + 2) * sizeof(int64_t);
    S.Layout = Ty.isArray() ? Slot::Form::Descriptor : Slot::Form::Value;
    const bool IsWritten = Lex.startsWith("@(");
    if (IsWritten || isCalledAcross(F))
      F.ResultSlots.push_back(slotOr(S));
  }

  /// Reads what follows an `@` ahead of a function.
  void functionAttribute(Function &F) {
    if (Lex.accept("at"))
      F.Where = site();
    else if (Lex.accept("symbol"))
      F.Symbol = text();
    else if (Lex.accept("twin"))
      F.Twin = functionName();
    else if (!flag(FunctionFlags, F) && !flag(FloatFlags, F.Floats))
      Lex.fail("expected an attribute of a function");
  }

  void function() {
    Function Head;
    while (Lex.accept("@"))
      functionAttribute(Head);
    Head.Kind = oneOf<Function::Role>(Roles, "a function");
    Function &F = *(Current = functionName());
    if (F.Body)
      return Lex.fail("the function '" + F.Name + "' is defined twice");
    std::tie(Head.Name, Head.Scopes, Head.TemplateArguments) =
        std::tie(F.Name, F.Scopes, F.TemplateArguments);
    F = std::move(Head);
    if (!F.Where)
      F.Where = here(F.Name);
    if (F.Symbol.empty() && !F.Publishes && isCalledAcross(F))
      F.Symbol = M.save(labelOf(F) + "." + utostr(M.Functions.size()));
    M.Functions.push_back(&F);
    Labels.clear();
    F.Body = M.newBlock();
    Lex.expect("(");
    if (Lex.peek() != ')')
      list([&] { parameter(F); });
    Lex.expect(")");
    if (Lex.accept("->"))
      list([&] { result(F); });
    if (Lex.accept("on_overlap")) {
      Lex.expect("(");
      F.OnOverlap = oneOf<Function::OverlapPlan>(OverlapPlans, "a plan");
      Lex.expect(")");
    }
    if (F.OnOverlap == Function::OverlapPlan::RunTwin && !F.Twin)
      Lex.fail("'run_twin' needs a '@twin'");
    if (F.Kind != Function::Role::External)
      block(*F.Body);
  }

  Lexer Lex;
  Module &M;
  /// By label, and by the number that tells equal labels apart.
  std::map<std::pair<std::string, uint64_t>, Function *> Functions;
  Function *Current = nullptr;
  StringMap<Value *> Labels;
  unsigned Depth = 0;
};

} // namespace

Error parse(MemoryBufferRef Text, Module &M) {
  if (Error E = Parser(Text, M).run())
    return E;
  if (Error E = verify(M))
    return createStringError(Text.getBufferIdentifier() +
                             ": error: " + toString(std::move(E)));
  return Error::success();
}

} // namespace arx
