// arx-opt: runs passes and stages of the compiler on Core's text, for tests.

#include "Core/Query.h"
#include "Core/Text/Parse.h"
#include "Core/Text/Print.h"
#include "Optimize/Optimize.h"
#include "Optimize/Passes.h"
#include "Options.h"
#include "Support/Transformation.h"
#include "Target/Kaleidoscope/KaleidoscopeTarget.h"
#include "Target/LLVM/LLVMTarget.h"
#include "Target/SaC/SaCTarget.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Bitcode/BitcodeReader.h"
#include "llvm/IR/LLVMContext.h"
#include "llvm/IR/Module.h"
#include "llvm/Support/MemoryBuffer.h"
#include "llvm/Support/TargetSelect.h"
#include "llvm/TargetParser/Triple.h"

using namespace llvm;
using namespace arx;

namespace {

class TextDiagnostics : public Diagnostics {
public:
  explicit TextDiagnostics(bool WantsRemarks) : WantsRemarks(WantsRemarks) {}

  void report(const Diagnostic &D) override {
    static constexpr std::array Levels = {"remark", "warning", "error"};
    if (D.Level == Severity::Remark && !WantsRemarks)
      return;
    Errors += D.Level == Severity::Error;
    if (D.Where)
      errs() << D.Where->File << ':' << D.Where->Line << ": ";
    errs() << Levels[to_underlying(D.Level)] << ": " << D.Message << '\n';
  }
  unsigned errorCount() const override { return Errors; }
  bool wantsRemarks() const override { return WantsRemarks; }

private:
  bool WantsRemarks;
  unsigned Errors = 0;
};

struct Invocation {
  StringRef Input = "-";
  std::vector<const opt::Pass *> Passes;
  bool Optimizes = false;
  bool ListsPasses = false;
  bool WantsHelp = false;

  StringRef CPU = "x86-64";
  Options Shared;
};

} // namespace

static constexpr StringLiteral Usage = R"(usage: arx-opt [OPTION...] [FILE]
Reads Core's text, by default from standard input, and prints what it becomes.

  --passes=PASS,...   run these passes on Core, in this order
  --optimize          then run the whole stage 'optimize'
  --disable=PASS,...  switch these passes off, wherever they would run
  --list-passes       print the name of each pass
  --cpu=NAME          the processor for --emit=llvm; x86-64 by default

It also takes the plugin's --emit, --full-core, --print-after, --report,
--audit, --statistics and --shrink. Every target goes to standard output.
)";

static Error unknownPass(StringRef Name, StringRef What) {
  return createStringError("'" + Name + "' is not " + What +
                           "; see --list-passes");
}

static Expected<Invocation> parseInvocation(ArrayRef<char *> Words) {
  Invocation R;
  std::vector<std::string> Shared = {"emit=core"};
  for (StringRef Word : Words) {
    if (!Word.consume_front("--")) {
      if (std::exchange(R.Input, Word) != "-")
        return createStringError("there is more than one input file");
    } else if (Word.consume_front("passes=")) {
      for (const StringRef Name : split(Word, ',')) {
        R.Passes.push_back(find_if(
            opt::passes(), [&](const opt::Pass &P) { return P.Name == Name; }));
        if (R.Passes.back() == opt::passes().end())
          return unknownPass(Name, "a pass on Core");
      }
    } else if (Word.consume_front("disable=")) {
      for (const StringRef Name : split(Word, ',')) {
        if (!is_contained(passNames(), Name))
          return unknownPass(Name, "a pass");
        R.Shared.Inspect.Disabled.insert(Name);
      }
    } else if (Word.consume_front("cpu=")) {
      R.CPU = Word;
    } else if (Word == "optimize") {
      R.Optimizes = true;
    } else if (Word == "list-passes") {
      R.ListsPasses = true;
    } else if (Word == "help") {
      R.WantsHelp = true;

    } else {
      Shared.push_back(Word.str());
    }
  }
  if (Error E = parseOptions(Shared, R.Shared))
    return E;
  return R;
}

/// What `flatten-ranks` makes is understood only by the steps after it.
static Error refuseFlat(const arx::Module &M, StringRef Step) {
  for (const arx::Function *F : M.Functions)
    if (anyInside(F->Body->Ops, [](const Op &O) { return O.Flat; }))
      return createStringError("'" + Step + "' cannot run on '" + F->Name +
                               "', which has flat operations");
  return Error::success();
}

static Error runPasses(const Invocation &R, arx::Module &M,
                       Diagnostics &Diags) {
  opt::PassContext C{M, Diags, R.Shared.Inspect};
  for (const opt::Pass *P : R.Passes) {
    if (P->OnFunction != opt::removeUnused)
      if (Error E = refuseFlat(M, P->Name))
        return E;
    if (P->OnFunction)
      run(C, P->OnFunction);
    else
      run(C, P->OnModule);
  }
  return Error::success();
}

static Error printLLVM(const Invocation &R, ProvedModule M,
                       Diagnostics &Diags) {
  InitializeAllTargetInfos();
  InitializeAllTargets();
  InitializeAllTargetMCs();
  LLVMOptions Machine;
  Machine.Triple = "x86_64-pc-linux-gnu";
  Machine.DataLayout = Triple(Machine.Triple).computeDataLayout();
  Machine.Default.CPU = R.CPU;
  const std::string Bitcode =
      makeLLVMTarget(Machine, R.Shared.Inspect)->emit(M, "test", Diags);
  LLVMContext Context;
  Expected<std::unique_ptr<llvm::Module>> Code =
      parseBitcodeFile({Bitcode, "test"}, Context);
  if (Code)
    outs() << **Code;
  return Code.takeError();
}

/// The stages that need proved code.
static Error runStages(const Invocation &R, arx::Module &M,
                       Diagnostics &Diags) {
  const Options &Opts = R.Shared;
  if (!R.Optimizes && Opts.Emit == std::set{Output::Core})
    return Error::success();
  if (Error E = refuseFlat(M, R.Optimizes ? "optimize" : "emit"))
    return E;
  Expected<ProvedModule> Proved = takeAsProved(M);
  if (!Proved)
    return Proved.takeError();
  if (R.Optimizes)
    optimize(*Proved, Opts.Bounds, Diags, Opts.Inspect);
  if (Opts.Emit.contains(Output::SaC))
    outs() << makeSaCTarget(Opts.Inspect)->emit(*Proved, "test", Diags);
  if (Opts.Emit.contains(Output::Kaleidoscope))
    outs() << makeKaleidoscopeTarget()->emit(*Proved, "test", Diags);
  return Opts.Emit.contains(Output::LLVM) ? printLLVM(R, *Proved, Diags)
                                          : Error::success();
}

int main(int Count, char **Words) {
  const ExitOnError OrExit;
  const Invocation R =
      OrExit(parseInvocation(ArrayRef(Words, Count).drop_front()));
  if (R.WantsHelp || R.ListsPasses) {
    outs() << (R.WantsHelp ? Usage.str() : join(passNames(), "\n") + "\n");
    return 0;
  }
  arx::Module M;
  M.Audit = R.Shared.Audit;
  M.Shrink = R.Shared.Shrink;
  Expected<std::unique_ptr<MemoryBuffer>> Text =
      errorOrToExpected(MemoryBuffer::getFileOrSTDIN(R.Input));
  if (!Text)
    OrExit(createFileError(R.Input, Text.takeError()));
  OrExit(parse(**Text, M));
  TextDiagnostics Diags(R.Shared.Report);
  OrExit(runPasses(R, M, Diags));
  OrExit(runStages(R, M, Diags));
  if (R.Shared.Emit.contains(Output::Core))
    print(M, outs(), R.Shared.FullCore ? Detail::Full : Detail::Brief);
  if (R.Shared.Statistics)
    Transformation::printAll(errs());
  return Diags.errorCount() != 0;
}
