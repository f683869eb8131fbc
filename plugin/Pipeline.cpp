// Runs the stages in order, and verifies Core between them.

#include "Pipeline.h"
#include "Analysis/DataFlow.h"
#include "Bridge.h"
#include "Core/Clone.h"
#include "Core/Text/Print.h"
#include "Core/Verify.h"
#include "Optimize/Optimize.h"
#include "Processors.h"
#include "Support/Transformation.h"
#include "Symbols.h"
#include "Target/Kaleidoscope/KaleidoscopeTarget.h"
#include "Target/SaC/SaCTarget.h"
#include "clang/AST/ASTContext.h"
#include "clang/Basic/CodeGenOptions.h"
#include "llvm/Support/SaveAndRestore.h"
#include "llvm/Support/Timer.h"
#include "llvm/Support/thread.h"

using namespace llvm;

namespace arx {

/// Times a step for -ftime-report.
template <class Step>
static auto timed(const PipelineInput &In, StringRef Name, Step Run) {
  NamedRegionTimer Timer(Name, Name, "arrextract", "arrextract",
                         In.CodeGen.TimePasses);
  return Run();
}

static std::string textOf(const Module &M, const Options &Opts) {
  std::string Text;
  raw_string_ostream OS(Text);
  print(M, OS, Opts.FullCore ? Detail::Full : Detail::Brief);
  return Text;
}

/// Prints and verifies what `Done` left, and says whether to go on.
static bool finish(Stage Done, const Module &M, const Options &Opts,
                   Diagnostics &Diags) {
  Opts.Inspect.print(stageName(Done), "Core",
                     [&](raw_ostream &OS) { print(M, OS); });
  for (const Function *F : M.Functions)
    if (Error E = verify(*F)) {
      Diags.report({Severity::Error,
                    Tag::None,
                    F->Where,
                    ("internal error in arrextract: '" + F->Name +
                     "' is malformed after " + stageName(Done))
                        .str(),
                    {{nullptr, toString(std::move(E))}}});
      return false;
    }
  return Opts.StopAfter != Done;
}

static bool emitsSource(const Options &Opts) {
  return Opts.Emit.contains(Output::SaC) ||
         Opts.Emit.contains(Output::Kaleidoscope);
}

static bool needsNativeCode(const Options &Opts) {
  return Opts.Emit.contains(Output::LLVM) ||
         any_of(Opts.Inspect.PrintAfter.keys(), isNativeStep);
}

/// Tries the proofs on copies of `F` and its callees, which may be unfinished.
static bool isProvable(Module &M, Function &F, const Limits &Bounds) {
  const SaveAndRestore Reached(M.Functions, {});
  for (Function *Callee : reachableFrom(&F)) {
    if (errorToBool(verify(*Callee)))
      return false;
    M.Functions.push_back(Callee);
  }
  M.Functions = copyFunctions(M);
  const SaveAndRestore Counting(Transformation::IsCounting, false);
  normalise(M, {});
  Silence Unheard;
  return prove(M, {.Bounds = Bounds}, Unheard).has_value();
}

static std::vector<Reflected> reflectMarked(const PipelineInput &In,
                                            const Options &Opts, Module &M,
                                            Diagnostics &Diags) {
  const auto IsProvable = [&](Function &F) {
    return isProvable(M, F, Opts.Bounds);
  };
  std::vector<Reflected> Functions = reflect(
      In.Context,
      {In.Marked.Entries, In.Marked.Rules, writtenBody, IsProvable, Opts.Bounds,
       !emitsSource(Opts), In.CodeGen.RelaxedAliasing != 0},
      M, Diags);
  for (auto [Source, Target] : Functions)
    Target->Symbol = M.save(symbolFor(*Source, In.Names));
  return Functions;
}

static Module::Overflow signedOverflow(const clang::LangOptions &Language) {
  switch (Language.getSignedOverflowBehavior()) {
  case clang::LangOptions::SOB_Defined:
    return Module::Overflow::Wraps;
  case clang::LangOptions::SOB_Trapping:
    return Module::Overflow::Traps;
  default:
    return Module::Overflow::Undefined;
  }
}

/// Optimises copies of the functions as the real ones will be, and proves them.
static void proveOptimisedCopy(ProvedModule M, const Limits &Bounds,
                               Diagnostics &Diags) {
  const SaveAndRestore Copies(M->Functions, copyFunctions(*M));
  const SaveAndRestore Hints(M->KeepsHints, true);
  const SaveAndRestore Audit(M->Audit, false);
  const SaveAndRestore Overflow(M->SignedOverflow, Module::Overflow::Undefined);
  const SaveAndRestore Counting(Transformation::IsCounting, false);
  Silence Unheard;
  optimize(M, Bounds, Unheard, {});
  reprove(M, Bounds, Diags);
}

static Extraction runStages(const PipelineInput &In, const Options &Opts,
                            Diagnostics &Diags) {
  Module M;
  M.SignedOverflow = signedOverflow(In.Context.getLangOpts());
  M.Audit = Opts.Audit;
  M.Shrink = Opts.Shrink;
  Extraction Result;
  auto WithCore = [&] {
    if (Opts.Emit.contains(Output::Core))
      Result.Files.push_back({"core", textOf(M, Opts)});
    return std::move(Result);
  };

  std::vector<Reflected> Functions =
      timed(In, "reflect", [&] { return reflectMarked(In, Opts, M, Diags); });
  if (!finish(Stage::Reflect, M, Opts, Diags))
    return WithCore();

  // What did evaluate is proved even after an error, to report all at once.
  timed(In, "normalise", [&] { normalise(M, Opts.Inspect); });
  if (!finish(Stage::Normalise, M, Opts, Diags))
    return WithCore();

  std::optional<ProvedModule> Proved = timed(In, "prove", [&] {
    return prove(M, {Opts.CheckUnproved, Opts.Bounds}, Diags);
  });
  if (!finish(Stage::Prove, M, Opts, Diags) || !Proved || Diags.errorCount())
    return WithCore();

  if (Opts.Reprove)
    timed(In, "reprove",
          [&] { proveOptimisedCopy(*Proved, Opts.Bounds, Diags); });
  timed(In, "optimize",
        [&] { optimize(*Proved, Opts.Bounds, Diags, Opts.Inspect); });
  if (!finish(Stage::Optimize, M, Opts, Diags) || Diags.errorCount())
    return WithCore();

  auto Emit = [&](std::unique_ptr<Target> T) -> OutputFile {
    return {T->extension().str(), timed(In, T->extension(), [&] {
              return T->emit(*Proved, In.Stem, Diags);
            })};
  };
  if (Opts.Emit.contains(Output::SaC))
    Result.Files.push_back(Emit(makeSaCTarget(Opts.Inspect)));
  if (Opts.Emit.contains(Output::Kaleidoscope))
    Result.Files.push_back(Emit(makeKaleidoscopeTarget()));
  if (needsNativeCode(Opts)) {
    LLVMOptions Machine = llvmOptions(In.Context, In.CodeGen, Functions);
    OutputFile Code = Emit(makeLLVMTarget(std::move(Machine), Opts.Inspect));
    if (!Opts.Emit.contains(Output::LLVM))
      return WithCore();
    Result.Bitcode = std::move(Code.Contents);
    for (auto [Source, Target] : Functions)
      if (Target->Kind == Function::Role::External)
        Result.Externals.push_back(Source);
  }
  return WithCore();
}

/// Functions that C++ calls take more care of their arguments than those in
/// other languages, so the two kinds are extracted apart.
static Extraction runForEachCaller(const PipelineInput &In, const Options &Opts,
                                   Diagnostics &Diags) {
  if (!emitsSource(Opts) || !needsNativeCode(Opts))
    return runStages(In, Opts, Diags);
  Options Native = Opts;
  std::erase_if(Native.Emit, [](Output Made) { return Made != Output::LLVM; });
  Options Foreign = Opts;
  Foreign.Emit.erase(Output::LLVM);
  for (const StringRef Step : Opts.Inspect.PrintAfter.keys())
    (isNativeStep(Step) ? Foreign : Native).Inspect.PrintAfter.erase(Step);
  Extraction Sources = runStages(In, Foreign, Diags);
  if (Diags.errorCount())
    return Sources;
  Extraction Result = runStages(In, Native, Diags);
  Result.Files = std::move(Sources.Files);
  return Result;
}

Extraction runPipeline(const PipelineInput &In, const Options &Opts,
                       Diagnostics &Diags) {
  // The stages recurse as deeply as the user's code nests, so their stack grows
  // with `max-depth`. Only the pages that are touched take memory.
  constexpr uint64_t BytesPerLevel = 128 << 10, Least = 64 << 20,
                     Most = 2U << 30;
  std::optional<unsigned> StackSize =
      std::clamp(Opts.Bounds.Depth * BytesPerLevel, Least, Most);
  Extraction Result;
  thread(StackSize, [&] { Result = runForEachCaller(In, Opts, Diags); }).join();
  if (Opts.Statistics)
    Transformation::printAll(errs());
  return Result;
}

} // namespace arx
