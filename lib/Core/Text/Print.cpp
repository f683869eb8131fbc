// Writes Core's text. docs/core.md has the syntax.

#include "Core/Text/Print.h"
#include "Core/Text/Lexer.h"
#include "Core/Text/Spelling.h"
#include <array>
#include <charconv>
#include <cmath>

using namespace llvm;

namespace arx {

using namespace spelling;

StringRef scalarName(Scalar S) { return infoOf(S).Name; }

std::string constantText(const Value &V) {
  const Scalar S = V.Ty.Element;
  if (const std::optional<double> X = V.asFloat()) {
    std::array<char, 32> Buffer{};
    char *First = Buffer.data();
    char *Last = First + Buffer.size();
    Last = isSingle(S) ? std::to_chars(First, Last, static_cast<float>(*X)).ptr
                       : std::to_chars(First, Last, *X).ptr;
    return {First, Last};
  }
  if (S == Scalar::Bool)
    return V.Bits ? "true" : "false";
  return isSigned(S) ? itostr(static_cast<int64_t>(V.Bits)) : utostr(V.Bits);
}

static std::string typeText(Type Ty) {
  if (Ty.isVec())
    return "vec";
  std::string Text = scalarName(Ty.Element).str();
  if (Ty.isScalar())
    return Text;
  if (Ty.isAnyRank())
    return Text + "[*]";
  return Text + "[" + join(SmallVector<StringRef>(Ty.Rank, "."), ",") + "]";
}

namespace {

class Printer {
public:
  Printer(raw_ostream &OS, Detail Level)
      : OS(OS), IsFull(Level == Detail::Full) {}

  /// Overloads and copies of a function are numbered from the second.
  std::string label(const Function &F) {
    std::string &Label = FunctionLabels[&F];
    if (Label.empty()) {
      Label = labelOf(F);
      if (const unsigned Earlier = FunctionUses[Label]++)
        Label += "#" + utostr(Earlier);
    }
    return Label;
  }

  void function(const Function &F) {
    Current = &F;
    Uses.clear();
    Unnamed = 0;
    functionAttributes(F);
    OS << Roles[to_underlying(F.Kind)] << ' ' << label(F) << '(';
    interleaveComma(F.Body->Params, OS, [&](const Value *V) {
      const Parameter P =
          V->Index < F.Params.size() ? F.Params[V->Index] : Parameter();
      flags(ParameterFlags, P, "", " ");
      if (P.Source.Layout == Slot::Form::Strided)
        OS << "strided ";
      define(V);
      slot(P.Source);
    });
    OS << ')';
    for (auto [I, Ty] : enumerate(F.ResultTypes)) {
      OS << (I == 0 ? " -> " : ", ") << typeText(Ty);
      if (I < F.ResultSlots.size())
        slot(F.ResultSlots[I]);
    }
    if (F.OnOverlap != Function::OverlapPlan::Ignore)
      OS << " on_overlap(" << OverlapPlans[to_underlying(F.OnOverlap)] << ')';
    if (F.Kind != Function::Role::External)
      block(*F.Body);
    OS << '\n';
  }

private:
  template <class T, size_t N>
  void flags(const Flag<T> (&Flags)[N], const std::type_identity_t<T> &Of,
             StringRef Before, StringRef After) {
    for (const Flag<T> &One : Flags)
      if (Of.*One.Member != T().*One.Member)
        OS << Before << One.Name << After;
  }

  void functionAttributes(const Function &F) {
    flags(FunctionFlags, F, "@", "\n");
    flags(FloatFlags, F.Floats, "@", "\n");
    if (F.Twin)
      OS << "@twin " << label(*F.Twin) << '\n';
    if (IsFull) {
      OS << "@symbol " << quote(F.Symbol);
      site(F.Where);
      OS << '\n';
    }
  }

  void slot(const Slot &S) {
    if (!IsFull)
      return;
    OS << " @(" << SlotForms[to_underlying(S.Layout)] << ' '
       << (S.Argument == Slot::ResultObject ? "result" : utostr(S.Argument))
       << " + " << S.Offset;
    for (const int64_t Extent : S.Extents)
      OS << ", " << Extent;
    OS << (S.MayBeKept ? " may_be_kept)" : ")");
  }

  void site(const Site *Where) {
    if (!IsFull || !Where)
      return;
    OS << " @at(";
    for (const Site *S = Where; S; S = S->Caller)
      OS << quote(S->File) << ' ' << S->Line << ' ' << S->Column << ' '
         << quote(S->Function) << (S->Caller ? ", " : ")");
  }

  void define(const Value *V) {
    std::string Label;
    copy_if(V->Name, std::back_inserter(Label), isInValueName);
    if (Label.empty() || nameOfLabel(Label) != Label)
      Label = utostr(Unnamed++);
    else if (const unsigned Earlier = Uses[Label]++)
      Label += "." + utostr(Earlier);
    OS << '%' << Label;
    if (IsFull && V->IsSizeName)
      OS << " size";
    if (IsFull && nameOfLabel(Label) != V->Name)
      OS << ' ' << quote(V->Name);
    OS << ": " << typeText(V->Ty);
    Labels[V] = std::move(Label);
  }

  void defineAll(ValueRange Vs) {
    interleaveComma(Vs, OS, [&](const Value *V) { define(V); });
  }

  void constant(const Value &V, Scalar Implied) {
    const Scalar S = V.Ty.Element;
    if (IsFull && std::isnan(V.asFloat().value_or(0)))
      OS << "0x" << utohexstr(V.Bits);
    else
      OS << constantText(V);
    if (S != Implied && S != Scalar::Bool)
      OS << ':' << scalarName(S);
  }

  void useAll(ValueRange Vs, function_ref<Scalar(size_t)> Implied) {
    for (auto [I, V] : enumerate(Vs)) {
      OS << (I == 0 ? " " : ", ");
      if (V->isConstant())
        constant(*V, Implied(I));
      else if (auto It = Labels.find(V); It != Labels.end())
        OS << '%' << It->second;
      else
        OS << "%undefined." << V->Name;
    }
  }

  void block(const Block &B) {
    OS << " {";
    if (&B != Current->Body && !B.Params.empty()) {
      OS << ' ';
      defineAll(B.Params);
      OS << " ->";
    }
    OS << '\n';
    Indent += 2;
    for (const Op *O : B.Ops)
      operation(*O);
    if (!B.Results.empty()) {
      OS.indent(Indent) << "yield";
      useAll(B.Results, [&](size_t I) {
        return impliedResultType(*Current, B, B.Results.size() - 1 - I);
      });
      OS << '\n';
    }
    Indent -= 2;
    OS.indent(Indent) << '}';
  }

  void mnemonic(const Op &O) {
    if (O.Kind == OpKind::Math)
      OS << mathName(O.Fn);
    else if (O.Kind == OpKind::Assert)
      OS << Modes[to_underlying(O.How)];
    else
      OS << opName(O.Kind);
    if (O.Kind == OpKind::Fits)
      OS << '.' << opName(O.Tested);
    if (O.Kind == OpKind::Extent)
      OS << '.' << O.Axis;
    flags(OpFlags, O, ".", "");
    const bool IsSettled = O.How == Mode::Proved || O.How == Mode::Assume;
    if (O.Protects != Protection::OwnPass && (IsFull || !IsSettled))
      OS << '.' << Protections[to_underlying(O.Protects)];
    if (const Function *Named = O.Callee ? O.Callee : O.Rule)
      OS << ' ' << label(*Named);
  }

  void claim(const Claim &What) {
    OS << ' ' << quote(What.Relation.empty() ? What.Statement : What.Relation);
    if (What.Why != Purpose::Other)
      OS << " @" << Purposes[to_underlying(What.Why)];
    if (!IsFull)
      return;
    OS << " @" << TagWords[to_underlying(What.Kind)] << " @wording("
       << quote(What.Failure) << ' ' << quote(What.Statement) << ' '
       << quote(What.Relation);
    for (const StringRef Shown : What.Shown)
      OS << ' ' << quote(Shown);
    OS << ')';
  }

  void operation(const Op &O) {
    OS.indent(Indent);
    defineAll(O.Results);
    if (!O.Results.empty())
      OS << " = ";
    mnemonic(O);
    useAll(O.Operands, [&](size_t I) { return impliedOperandType(O, I); });
    if (O.Kind == OpKind::Assert && O.What)
      claim(*O.What);
    site(O.Where);
    for (const Block *Inner : O.Blocks)
      block(*Inner);
    OS << '\n';
  }

  raw_ostream &OS;
  const bool IsFull;
  DenseMap<const Function *, std::string> FunctionLabels;
  StringMap<unsigned> FunctionUses;
  const Function *Current = nullptr;
  DenseMap<const Value *, std::string> Labels;
  StringMap<unsigned> Uses;
  unsigned Unnamed = 0;
  unsigned Indent = 0;
};

} // namespace

void print(const Function &F, raw_ostream &OS) {
  Printer(OS, Detail::Brief).function(F);
}

void print(const Module &M, raw_ostream &OS, Detail Level) {
  Printer P(OS, Level);
  for (const Function *F : M.Functions)
    P.label(*F);
  interleave(M.Functions, OS, [&](const Function *F) { P.function(*F); }, "\n");
}

} // namespace arx
