// Lowers and translates a module once for each processor that it names, and
// writes the result as bitcode.

#include "Target/LLVM/LLVMTarget.h"
#include "LoopIR/Passes.h"
#include "Lower/Lower.h"
#include "Target/LLVM/Translate/Context.h"
#include "llvm/Bitcode/BitcodeWriter.h"
#include "llvm/IR/Verifier.h"

using namespace llvm;

namespace arx {
namespace {

using namespace codegen;

class LLVMTarget final : public Target {
public:
  LLVMTarget(LLVMOptions Options, const Inspector &Inspect)
      : Options(std::move(Options)), Inspect(Inspect) {}

  StringRef extension() const override { return "bc"; }

  std::string emit(ProvedModule M, StringRef Stem,
                   Diagnostics &Diags) override {
    LLVMContext Context;
    llvm::Module Output(Stem, Context);
    Output.setTargetTriple(Triple(Options.Triple));
    Output.setDataLayout(Options.DataLayout);
    LineTables Lines(Output, Options.DebugDirectory);
    defineEntries(M, Output, Options.DebugLines ? &Lines : nullptr, Diags);
    Lines.finish();

    std::string Text;
    raw_string_ostream OS(Text);
    if (verifyModule(Output, &OS))
      reportFatalInternalError("arrextract made invalid LLVM IR: " +
                               Twine(Text));
    WriteBitcodeToFile(Output, OS);
    return Text;
  }

private:
  ArrayRef<Processor> processorsFor(const Function &Entry) const {
    auto Found = Options.Clones.find(Entry.Symbol);
    if (Found == Options.Clones.end() || Found->second.empty())
      return Options.Default;
    return Found->second;
  }

  void defineEntries(ProvedModule M, llvm::Module &Output, LineTables *Lines,
                     Diagnostics &Diags) const {
    const auto Entries = make_filter_range(M->Functions, [](const Function *F) {
      return F->Kind == Function::Role::Entry;
    });
    std::deque<Subtarget> CPUs;
    DenseMap<const Function *, SmallVector<Version, 1>> Versions;
    for (const Function *First : Entries)
      for (const Processor &P : processorsFor(*First)) {
        if (any_of(CPUs, [&](const Subtarget &S) { return S.Spelling == P; }))
          continue;
        Subtarget &CPU = CPUs.emplace_back();
        if (Error Failure = describe(Options.Triple, P).moveInto(CPU))
          return Diags.error(Tag::Unsupported, First->Where,
                             toString(std::move(Failure)));
        loops::Program Lowered =
            lower(M, CPU, Diags, Inspect, [&](const Function &Entry) {
              return is_contained(processorsFor(Entry), P);
            });
        loops::runPasses(Lowered, CPU, Inspect);
        for (auto [Entry, Code] : emitProgram(Lowered, Output, CPU, Lines))
          Versions[Entry->Source].push_back({&CPU, Code});
      }

    for (const Function *Entry : Entries) {
      SmallVector<Version, 1> BestFirst;
      for (const Processor &P : processorsFor(*Entry))
        copy_if(Versions[Entry], std::back_inserter(BestFirst),
                [&](const Version &V) { return V.CPU->Spelling == P; });
      llvm::Function *Code = emitDispatcher(BestFirst);
      Code->setName(Entry->Symbol);
      Code->setLinkage(GlobalValue::ExternalLinkage);
    }
  }

  LLVMOptions Options;
  const Inspector &Inspect;
};

} // namespace

std::unique_ptr<Target> makeLLVMTarget(LLVMOptions Options,
                                       const Inspector &Inspect) {
  return std::make_unique<LLVMTarget>(std::move(Options), Inspect);
}

} // namespace arx
