// Registers arrextract with the Clang that loads it.

#include "Consumer.h"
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

  bool ParseArgs(const CompilerInstance &,
                 const std::vector<std::string> &Given) override {
    Arguments = Given;
    return true;
  }

  std::unique_ptr<ASTConsumer> CreateASTConsumer(CompilerInstance &Compiler,
                                                 StringRef) override {
    return makeConsumer(Compiler, Arguments,
                        productOf(Compiler.getFrontendOpts().ProgramAction));
  }

  std::vector<std::string> Arguments;
};

} // namespace

static FrontendPluginRegistry::Add<Action>
    Registration("arrextract", "prove and extract [[arx::extract]] functions");

} // namespace arx
