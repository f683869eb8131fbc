// The text of Core, as `emit=core` writes it.

#include "Core/Text/Print.h"
#include "Core/Effects.h"
#include "Core/Query.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/ADT/StringMap.h"
#include <array>
#include <charconv>

using namespace llvm;

namespace arx {

StringRef scalarName(Scalar S) {
  static constexpr std::array Names = {"bool", "i8",  "i16", "i32", "i64", "u8",
                                       "u16",  "u32", "u64", "f32", "f64"};
  return Names[static_cast<size_t>(S)];
}

std::string constantText(const Value &V) {
  const Scalar S = V.Ty.Element;
  if (const std::optional<double> X = V.asFloat()) {
    std::array<char, 32> Buffer{};
    char *First = Buffer.data();
    char *Last = First + Buffer.size();
    Last = S == Scalar::F32
               ? std::to_chars(First, Last, static_cast<float>(*X)).ptr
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

static std::string functionName(const Function &F) {
  std::string Name;
  for (const StringRef Scope : F.Scopes)
    Name += Scope.str() + "::";
  Name += F.Name;
  if (!F.TemplateArguments.empty())
    Name += "<" + join(F.TemplateArguments, ", ") + ">";
  return Name;
}

namespace {

class Printer {
public:
  explicit Printer(raw_ostream &OS) : OS(OS) {}

  void function(const Function &F) {
    static constexpr std::array Roles = {"entry", "internal", "external",
                                         "rule"};
    static constexpr std::array Plans = {"", " on_overlap(copy_inputs)",
                                         " on_overlap(run_twin)"};
    OS << Roles[static_cast<size_t>(F.Kind)] << ' ' << functionName(F) << '(';
    interleaveComma(F.Body->Params, OS, [&](const Value *V) {
      if (V->Index < F.Params.size() && F.Params[V->Index].Writable)
        OS << "writable ";
      define(V);
    });
    OS << ')';
    if (!F.ResultTypes.empty())
      OS << " -> ";
    interleaveComma(F.ResultTypes, OS, [&](Type Ty) { OS << typeText(Ty); });
    OS << Plans[static_cast<size_t>(F.OnOverlap)];
    if (F.Kind != Function::Role::External)
      block(*F.Body, false);
    OS << '\n';
  }

private:
  void define(const Value *V) {
    std::string Name;
    for (const char C : V->Name)
      if (C != ' ')
        Name += C;
    if (Name.empty())
      Name = utostr(Unnamed++);
    else if (const unsigned Earlier = Uses[Name]++)
      Name += "." + utostr(Earlier);
    OS << '%' << Name << ": " << typeText(V->Ty);
    Names[V] = std::move(Name);
  }

  void defineAll(ValueRange Vs) {
    interleaveComma(Vs, OS, [&](const Value *V) { define(V); });
  }

  void useAll(ValueRange Vs) {
    if (!Vs.empty())
      OS << ' ';
    interleaveComma(Vs, OS, [&](const Value *V) {
      if (V->isConstant())
        OS << constantText(*V);
      else if (auto It = Names.find(V); It != Names.end())
        OS << '%' << It->second;
      else
        OS << "%undefined." << V->Name;
    });
  }

  void block(const Block &B, bool WithParams) {
    OS << " {";
    if (WithParams && !B.Params.empty()) {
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
      useAll(B.Results);
      OS << '\n';
    }
    Indent -= 2;
    OS.indent(Indent) << '}';
  }

  void mnemonic(const Op &O) {
    static constexpr std::array Modes = {"prove", "guard",  "require",
                                         "check", "assume", "proved"};
    if (O.Kind == OpKind::Math)
      OS << mathName(O.Fn);
    else if (O.Kind == OpKind::Assert)
      OS << Modes[static_cast<size_t>(O.How)];
    else
      OS << opName(O.Kind);
    if (O.Kind == OpKind::Fits)
      OS << '.' << opName(O.Tested);
    if (O.Kind == OpKind::Extent)
      OS << '.' << O.Axis;
    if (O.Exact)
      OS << ".exact";
    if (O.Independent)
      OS << ".independent";
    if (O.Fires)
      OS << ".fires";
    if (O.Blocks.empty() && effectsOf(O).Protects != Protection::OwnPass)
      OS << (O.Protects == Protection::LaterCode ? ".protects_later_code"
                                                 : ".protects_later_passes");
    if (const Function *Named = O.Callee ? O.Callee : O.Rule)
      OS << ' ' << functionName(*Named);
  }

  void operation(const Op &O) {
    OS.indent(Indent);
    defineAll(O.Results);
    if (!O.Results.empty())
      OS << " = ";
    mnemonic(O);
    useAll(O.Operands);
    if (O.Kind == OpKind::Assert && O.What) {
      OS << " \"";
      OS.write_escaped(O.What->Relation.empty() ? O.What->Statement
                                                : O.What->Relation);
      OS << '"';
    }
    for (const Block *Inner : O.Blocks)
      block(*Inner, true);
    OS << '\n';
  }

  raw_ostream &OS;
  DenseMap<const Value *, std::string> Names;
  StringMap<unsigned> Uses;
  unsigned Unnamed = 0;
  unsigned Indent = 0;
};

} // namespace

void print(const Function &F, raw_ostream &OS) { Printer(OS).function(F); }

void print(const Module &M, raw_ostream &OS) {
  interleave(M.Functions, OS, [&](const Function *F) { print(*F, OS); }, "\n");
}

} // namespace arx
