// arx-opt: runs stages of the compiler on Core's text, for tests.

#include "Core/Text/Parse.h"
#include "Core/Text/Print.h"
#include "Optimize/Optimize.h"
#include "Options.h"
#include "Target/Kaleidoscope/KaleidoscopeTarget.h"
#include "Target/LLVM/LLVMTarget.h"
#include "Target/SaC/SaCTarget.h"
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

} // namespace

int main(int Count, char **Words) {
  const ExitOnError OrExit;
  StringRef Input = "-";
  LLVMOptions Machine;
  Machine.Triple = "x86_64-pc-linux-gnu";
  Machine.DataLayout = Triple(Machine.Triple).computeDataLayout();
  Machine.Default.CPU = "x86-64";
  bool Optimizes = false;
  Detail Level = Detail::Brief;
  std::vector<std::string> Shared;
  for (StringRef Word : ArrayRef(Words, Count).drop_front()) {
    if (!Word.consume_front("--"))
      Input = Word;
    else if (Word.consume_front("cpu="))
      Machine.Default.CPU = Word;
    else if (Word == "optimize")
      Optimizes = true;
    else if (Word == "full-core")
      Level = Detail::Full;
    else
      Shared.push_back(Word.str());
  }
  Options Opts;
  Opts.Emit = {Output::Core};
  OrExit(parseOptions(Shared, Opts));

  arx::Module M;
  M.Audit = Opts.Audit;
  M.Shrink = Opts.Shrink;
  const std::unique_ptr<MemoryBuffer> Text =
      OrExit(errorOrToExpected(MemoryBuffer::getFileOrSTDIN(Input)));
  OrExit(parse(*Text, M));
  TextDiagnostics Diags(Opts.Report);
  if (Optimizes || Opts.Emit != std::set{Output::Core}) {
    const ProvedModule Proved = OrExit(takeAsProved(M));
    if (Optimizes)
      optimize(Proved, Opts.Bounds, Diags, Opts.Inspect);
    if (Opts.Emit.contains(Output::SaC))
      outs() << makeSaCTarget(Opts.Inspect)->emit(Proved, "test", Diags);
    if (Opts.Emit.contains(Output::Kaleidoscope))
      outs() << makeKaleidoscopeTarget()->emit(Proved, "test", Diags);
    if (Opts.Emit.contains(Output::LLVM)) {
      InitializeAllTargetInfos();
      InitializeAllTargets();
      InitializeAllTargetMCs();
      const std::string Bitcode =
          makeLLVMTarget(Machine, Opts.Inspect)->emit(Proved, "test", Diags);
      LLVMContext Context;
      outs() << *OrExit(parseBitcodeFile({Bitcode, "test"}, Context));
    }
  }
  if (Opts.Emit.contains(Output::Core))
    print(M, outs(), Level);
  return Diags.errorCount() != 0;
}
