// Decides when marked functions are redirected, extracted and linked.
//
// A marked function may use helpers and templates that are defined after it, so
// extraction waits for the end of the translation unit. So does most of Clang's
// code generation, but a definition that it emits at once is redirected first.

#include "Consumer.h"
#include "Bridge.h"
#include "Bypassed.h"
#include "LinkKernels.h"
#include "Pipeline.h"
#include "Reporter.h"
#include "Symbols.h"
#include "clang/AST/ASTConsumer.h"
#include "clang/AST/ASTContext.h"
#include "clang/AST/DeclCXX.h"
#include "clang/Frontend/CompilerInstance.h"
#include "llvm/Bitcode/BitcodeReader.h"
#include "llvm/IR/LLVMContext.h"
#include "llvm/IR/Module.h"
#include "llvm/Support/Path.h"

using namespace clang;
namespace path = llvm::sys::path;

namespace arx {

static std::string stemOf(const CompilerInstance &Compiler) {
  StringRef Source = Compiler.getFrontendOpts().Inputs.front().getFile();
  return Source == "-" ? "stdin" : path::stem(Source).str();
}

/// Beside the object file; or, where that is a temporary, beside the program.
static std::string defaultDirectory(const CompilerInstance &Compiler) {
  ArrayRef<std::string> Arguments = Compiler.getCodeGenOpts().CommandLineArgs;
  const std::string *Prefix = find(Arguments, "-dumpdir");
  StringRef Beside = Arguments.end() - Prefix > 1
                         ? Prefix[1]
                         : Compiler.getFrontendOpts().OutputFile;
  StringRef Directory = path::parent_path(Beside);
  return Directory == "/dev" ? "" : Directory.str();
}

static llvm::Expected<std::string> disassemble(StringRef Bitcode,
                                               StringRef Name) {
  llvm::LLVMContext Context;
  auto M = llvm::parseBitcodeFile({Bitcode, Name}, Context);
  if (!M)
    return M.takeError();
  std::string Text;
  llvm::raw_string_ostream(Text) << **M;
  return Text;
}

static void warnOfIdleRule(const FunctionDecl &Rule, Diagnostics &Diags) {
  Site Where = siteAt(Rule.getLocation());
  Diags.report({Severity::Warning, Tag::Rewrite, &Where,
                "a template is a rule only for the types that it is "
                "instantiated with; instantiate it explicitly, and give a "
                "function variable a type such as 'float (*)(float)'"});
}

namespace {

class Consumer final : public ASTConsumer {
public:
  Consumer(CompilerInstance &Compiler, Options Opts, Product Making)
      : Compiler(Compiler), Engine(Compiler.getDiagnostics()),
        Opts(std::move(Opts)), Making(Making) {}

  void HandleInlineFunctionDefinition(FunctionDecl *F) override { notice(*F); }
  void HandleInterestingDecl(DeclGroupRef) override {}
  bool HandleTopLevelDecl(DeclGroupRef Group) override;
  void HandleTranslationUnit(ASTContext &Context) override;

private:
  void notice(Decl &D);
  ASTNameGenerator &names();
  void refuse(const FunctionDecl &F, llvm::Error Reason);
  void connectKernels(const MarkedFunctions &Marked, Extraction &Result);
  llvm::Error writeOutput(Extraction &Result);

  CompilerInstance &Compiler;
  DiagnosticsEngine &Engine;
  Options Opts;
  Product Making;
  std::optional<ASTNameGenerator> Names;
  /// Definitions that Clang's code generator is about to see.
  SmallVector<FunctionDecl *> Arriving;
  /// Those that it saw before they could be redirected, and why.
  std::vector<std::pair<const FunctionDecl *, std::string>> Missed;
};

} // namespace

ASTNameGenerator &Consumer::names() {
  return Names ? *Names : Names.emplace(Compiler.getASTContext());
}

void Consumer::notice(Decl &D) {
  if (isa<NamespaceDecl, LinkageSpecDecl, ExportDecl>(D))
    for (Decl *Member : cast<DeclContext>(D).noload_decls())
      notice(*Member);
  auto *F = dyn_cast<FunctionDecl>(&D);
  if (!F || !F->doesThisDeclarationHaveABody() || F->isDependentContext())
    return;
  listIfMarked(*F);
  if (F->getTemplateSpecializationKind() != TSK_ImplicitInstantiation &&
      Making != Product::Files && Opts.Emit.contains(Output::LLVM))
    Arriving.push_back(F);
}

bool Consumer::HandleTopLevelDecl(DeclGroupRef Group) {
  for (Decl *D : Group)
    notice(*D);
  SmallVector<std::pair<FunctionDecl *, FunctionDecl *>> Needed;
  while (!Arriving.empty()) {
    FunctionDecl *F = Arriving.pop_back_val();
    if (Engine.hasErrorOccurred() ||
        !(Compiler.getLangOpts().EmitAllDecls ||
          Compiler.getASTContext().DeclMustBeEmitted(F)) ||
        !isEntry(*F))
      continue;
    llvm::Expected<FunctionDecl *> Callee =
        redirectToKernel(Compiler.getSema(), *F, symbolFor(*F, names()));
    if (!Callee)
      Missed.emplace_back(F, toString(Callee.takeError()));
    else if (*Callee)
      Needed.emplace_back(*Callee, F);
  }
  // This brings us here again, and has the code generator emit the members of
  // the last class. So all of them are redirected first.
  for (auto [Callee, F] : Needed)
    instantiate(Compiler.getSema(), *Callee, *F);
  return true;
}

void Consumer::refuse(const FunctionDecl &F, llvm::Error Reason) {
  if (Reason)
    reportError(Engine, F.getLocation(), Tag::Unsupported,
                toString(std::move(Reason)));
}

void Consumer::connectKernels(const MarkedFunctions &Marked,
                              Extraction &Result) {
  Sema &S = Compiler.getSema();
  Kernels K{std::move(*Result.Bitcode), {}, {}};
  for (FunctionDecl *F : Marked.Entries) {
    std::string Symbol = symbolFor(*F, names());
    llvm::Expected<FunctionDecl *> Callee = redirectToKernel(S, *F, Symbol);
    if (!Callee)
      refuse(*F, Callee.takeError());
    else if (*Callee)
      instantiate(S, **Callee, *F);
    GVALinkage Linkage = F->getASTContext().GetGVALinkageForFunction(F);
    bool IsLocal = Linkage == GVA_Internal;
    // Clang numbers local types its own way when it mangles them.
    K.Entries.push_back({Symbol, IsLocal ? "" : names().getName(F),
                         !IsLocal && Linkage != GVA_StrongExternal});
  }
  for (const FunctionDecl *F : Result.Externals) {
    K.Thunks.push_back(symbolFor(*F, names()));
    refuse(*F, defineExternalThunk(S, *F, K.Thunks.back()));
  }
  Compiler.getCodeGenOpts().PassBuilderCallbacks.push_back(
      linkKernels(std::move(K)));
}

llvm::Error Consumer::writeOutput(Extraction &Result) {
  std::string Stem = stemOf(Compiler);
  if (Result.Bitcode && Making == Product::Files) {
    llvm::Expected<std::string> Text = disassemble(*Result.Bitcode, Stem);
    if (!Text)
      return Text.takeError();
    Result.Files.push_back({"ll", std::move(*Text)});
  }
  return writeFiles(Opts.Directory.value_or(defaultDirectory(Compiler)), Stem,
                    Result.Files);
}

void Consumer::HandleTranslationUnit(ASTContext &Context) {
  if (Engine.hasUncompilableErrorOccurred() || !Context.getLangOpts().CPlusPlus)
    return;
  if (marksWereLost(Context))
    return reportError(Engine, {}, Tag::Unsupported,
                       "the precompiled header was built without arrextract, "
                       "which it needs too; rebuild it with the same -fplugin");
  if (Making == Product::PrecompiledHeader)
    return startMarkedList(Context);

  MarkedFunctions Marked = markedFunctions(Context);
  Reporter Diags(Engine, Opts.Report);
  for (const FunctionDecl *Rule : Marked.IdleRules)
    warnOfIdleRule(*Rule, Diags);
  if (Marked.Entries.empty() && Marked.Rules.empty())
    return;
  warnOfBypassedEntries(Compiler.getSema(), Marked.Entries, Diags);
  Extraction Result = runPipeline(
      {Context, Compiler.getCodeGenOpts(), names(), Marked, stemOf(Compiler)},
      Opts, Diags);

  // The pipeline's reason to refuse a function is the more exact.
  if (!Engine.hasErrorOccurred())
    for (const auto &[F, Reason] : Missed)
      refuse(*F, llvm::createStringError(Reason));
  if (!Engine.hasErrorOccurred() && Result.Bitcode &&
      Making == Product::ObjectCode)
    connectKernels(Marked, Result);
  if (!Engine.hasErrorOccurred())
    if (llvm::Error E = writeOutput(Result))
      reportError(Engine, {}, Tag::None, toString(std::move(E)));
}

std::unique_ptr<ASTConsumer> makeConsumer(CompilerInstance &Compiler,
                                          ArrayRef<std::string> Arguments,
                                          Product Making) {
  Options Opts;
  if (Making == Product::Files)
    Opts.Emit.clear();
  llvm::Error Failure = parseOptions(Arguments, Opts);
  if (Making == Product::Nothing)
    Opts.Emit.erase(Output::LLVM);
  if (!Failure)
    Failure = settleLastStage(Opts);
  if (!Failure)
    return std::make_unique<Consumer>(Compiler, std::move(Opts), Making);
  reportError(Compiler.getDiagnostics(), {}, Tag::None,
              "arrextract: " + toString(std::move(Failure)));
  return std::make_unique<ASTConsumer>();
}

} // namespace arx
