// Registers arrextract with the Clang that loads it.

#include "Consumer.h"
#include "Reporter.h"
#include "clang/AST/ASTConsumer.h"
#include "clang/Frontend/CompilerInstance.h"
#include "clang/Frontend/FrontendPluginRegistry.h"

using namespace clang;

namespace arx {

static Product productOf(frontend::ActionKind Action) {
  switch (Action) {
  case frontend::EmitAssembly:
  case frontend::EmitBC:
  case frontend::EmitCodeGenOnly:
  case frontend::EmitLLVM:
  case frontend::EmitLLVMOnly:
  case frontend::EmitObj:
    return Product::ObjectCode;
  case frontend::GenerateHeaderUnit:
  case frontend::GenerateModule:
  case frontend::GenerateModuleInterface:
  case frontend::GeneratePCH:
  case frontend::GenerateReducedModuleInterface:
    return Product::PrecompiledHeader;
  default:
    return Product::Nothing;
  }
}

namespace {

class Action final : public PluginASTAction {
  ActionType getActionType() override { return AddBeforeMainAction; }

  bool ParseArgs(const CompilerInstance &Compiler,
                 const std::vector<std::string> &Arguments) override {
    Making = productOf(Compiler.getFrontendOpts().ProgramAction);
    llvm::Error Failure = parseOptions(Arguments).moveInto(Opts);
    // Without an object file, the kernels have nowhere to go.
    if (Making == Product::Nothing)
      Opts.Emit.erase(Output::LLVM);
    if (!Failure)
      Failure = settleLastStage(Opts);
    if (!Failure)
      return true;
    reportError(Compiler.getDiagnostics(), {}, Tag::None,
                "arrextract: " + toString(std::move(Failure)));
    return false;
  }

  std::unique_ptr<ASTConsumer> CreateASTConsumer(CompilerInstance &Compiler,
                                                 StringRef) override {
    return makeConsumer(Compiler, Opts, Making);
  }

  Options Opts;
  Product Making = Product::Nothing;
};

} // namespace

static FrontendPluginRegistry::Add<Action>
    Registration("arrextract", "prove and extract [[arx::extract]] functions");

} // namespace arx
