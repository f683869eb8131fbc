// Writes each instruction as `%name: type = mnemonic operands attributes`, with
// constants in place. It also writes a malformed program, for the verifier.

#include "LoopIR/Print.h"
#include "Core/Text/Print.h"

using namespace llvm;

namespace arx::loops {

static raw_ostream &operator<<(raw_ostream &OS, Type Ty) {
  if (Ty.isPointer())
    return OS << "ptr";
  OS << scalarName(Ty.Element);
  return Ty.isVector() ? OS << 'x' << Ty.Lanes : OS;
}

static StringRef spelling(Function::Role Kind) {
  switch (Kind) {
  case Function::Role::Entry:
    return "entry";
  case Function::Role::Internal:
    return "internal";
  case Function::Role::Task:
    return "task";
  case Function::Role::External:
    return "external";
  }
  llvm_unreachable("every role is spelt");
}

namespace {

class FunctionPrinter {
public:
  FunctionPrinter(const Function &F, raw_ostream &OS) : F(F), OS(OS) {
    auto Name = [&](const Instr *I) {
      if (I && I->Ty != Type::none())
        Names.try_emplace(I, Names.size());
    };
    for_each(F.Params, Name);
    for_each(F.Locals, Name);
    forEachInstr(F.Body,
                 [&](const Instr &I) { Name(I.Counter ? I.Counter : &I); });
  }

  void function() {
    OS << spelling(F.Kind) << ' '
       << (F.Kind == Function::Role::Entry ? F.Source->Name : F.Name) << '(';
    interleaveComma(F.Params, OS, [&](const Instr *I) { define(*I); });
    OS << ')';
    if (F.Kind != Function::Role::External)
      block(to_vector(concat<Instr *const>(F.Locals, F.Body)), 0);
    OS << '\n';
  }

  void line(const Instr &I) {
    if (I.Ty != Type::none()) {
      define(I);
      OS << " = ";
    }
    mnemonic(I);
    if (I.Counter) {
      use(I.Counter);
      OS << " in";
    }
    interleave(I.Operands, OS, [&](const Instr *X) { use(X); }, ",");
    attributes(I);
  }

private:
  void block(InstrRange Body, unsigned Indent) {
    OS << " {\n";
    for (const Instr *I : Body) {
      OS.indent(Indent + 2);
      line(*I);
      for (auto [K, Inner] : enumerate(I->Blocks)) {
        if (K > 0 && Inner.empty())
          continue;
        OS << (K > 0 ? " else" : "");
        block(Inner, Indent + 2);
      }
      OS << '\n';
    }
    OS.indent(Indent) << '}';
  }

  void define(const Instr &I) { OS << '%' << Names.lookup(&I) << ": " << I.Ty; }

  void use(const Instr *I) {
    OS << ' ';
    if (auto It = Names.find(I); It != Names.end()) {
      OS << '%' << It->second;
    } else if (!I || !I->is(InstrTrait::Shared)) {
      OS << "%undefined";
    } else if (I->Code == Opcode::Table) {
      OS << "table(" << I->Bits.size() << " x " << I->Bytes << " bytes)";
    } else if (I->Ty.isPointer()) {
      OS << "null";
    } else {
      OS << (I->Ty.isVector() ? "<" : "");
      interleaveComma(I->Bits, OS, [&](int64_t Bits) {
        Value Lane;
        Lane.Ty = arx::Type::scalar(I->Ty.Element);
        Lane.Bits = Bits;
        OS << constantText(Lane);
      });
      OS << (I->Ty.isVector() ? ">" : "");
    }
  }

  /// A Compute is spelt as in Core.
  void mnemonic(const Instr &I) {
    if (I.Code != Opcode::Compute)
      OS << infoOf(I.Code).Spelling;
    else if (I.Operation == OpKind::Math)
      OS << mathName(I.Fn);
    else if (I.Operation == OpKind::Fits)
      OS << opName(I.Operation) << '.' << opName(I.Tested);
    else
      OS << opName(I.Operation);
  }

  void attributes(const Instr &I) {
#define ARX_INSTR_ATTRIBUTE(Type, Name, Spelling)                              \
  if (I.Name != Unset.Name)                                                    \
    attribute(Spelling, I.Name);
#include "LoopIR/Instrs.def"
  }

  /// These are part of the mnemonic.
  void attribute(StringRef, OpKind) {}
  void attribute(StringRef, MathFn) {}
  void attribute(StringRef Name, bool) { OS << ' ' << Name; }
  void attribute(StringRef Name, std::integral auto N) {
    OS << ' ' << Name << '(' << N << ')';
  }
  void attribute(StringRef Name, const Numbers &List) {
    OS << ' ' << Name << '(';
    interleaveComma(List, OS);
    OS << ')';
  }
  void attribute(StringRef Name, const Function *Callee) {
    OS << ' ' << Name << '(' << Callee->Name << ')';
  }
  void attribute(StringRef, const Claim *What) {
    OS << " \"";
    OS.write_escaped(What->Failure) << '"';
  }

  const Function &F;
  raw_ostream &OS;
  DenseMap<const Instr *, unsigned> Names;
  const InstrAttributes Unset;
};

} // namespace

void print(const Program &P, raw_ostream &OS) {
  interleave(
      P.Functions, OS,
      [&](const Function &F) { FunctionPrinter(F, OS).function(); }, "\n");
}

std::string lineOf(const Function &F, const Instr &I) {
  std::string Text;
  raw_string_ostream OS(Text);
  FunctionPrinter(F, OS).line(I);
  return Text;
}

} // namespace arx::loops
