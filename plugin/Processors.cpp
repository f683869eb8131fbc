// Turns -march, `target` and `target_clones` into processors.

#include "Processors.h"
#include "clang/AST/ASTContext.h"
#include "clang/AST/Attr.h"
#include "clang/AST/GlobalDecl.h"
#include "clang/Basic/CodeGenOptions.h"
#include "clang/Basic/TargetInfo.h"
#include "llvm/ADT/StringExtras.h"

using namespace clang;

namespace arx {

/// `Base` as changed by the text of an attribute on the version `Version`.
static Processor processorFor(const ASTContext &Context, Processor Base,
                              GlobalDecl Version, StringRef Text) {
  ParsedTargetAttr Parsed = Context.getTargetInfo().parseTargetAttr(Text);
  if (!Parsed.CPU.empty()) {
    Base.CPU = Parsed.CPU;
    Base.TuneCPU.clear();
  }
  if (!Parsed.Tune.empty())
    Base.TuneCPU = Parsed.Tune;

  llvm::StringMap<bool> Enabled;
  Context.getFunctionFeatureMap(Enabled, Version);
  std::vector<std::string> Features;
  for (const auto &[Name, On] : Enabled)
    Features.push_back(((On ? "+" : "-") + Name).str());
  llvm::sort(Features);
  Base.Features = llvm::join(Features, ",");
  return Base;
}

/// A clone can name only one feature, but vector code wants those that come
/// with it on nearly every processor. The kernel tests for them all.
static void addCompanions(Processor &Clone) {
  auto Has = [&](StringRef Feature) {
    return llvm::is_contained(llvm::split(Clone.Features, ','), Feature);
  };
  if (Has("+avx512f"))
    Clone.Features += ",+avx512bw,+avx512cd,+avx512dq,+avx512vl";
  if (Has("+avx2"))
    Clone.Features += ",+fma";
}

/// In the order that Clang's own resolver tries them.
static std::vector<Processor> clonesOf(const ASTContext &Context,
                                       const Processor &Base,
                                       const FunctionDecl &F,
                                       const TargetClonesAttr &Clones) {
  SmallVector<unsigned> Versions;
  for (unsigned I = 0; I < Clones.featuresStrs_size(); ++I)
    if (Clones.isFirstOfVersion(I) && !Clones.isDefaultVersion(I))
      Versions.push_back(I);
  auto Priority = [&](unsigned I) {
    StringRef Name = Clones.getFeatureStr(I);
    Name.consume_front("arch=");
    return Context.getTargetInfo().getFMVPriority(Name);
  };
  sort(Versions, [&](unsigned A, unsigned B) {
    return Priority(A) == Priority(B) ? A < B : Priority(A).ugt(Priority(B));
  });

  std::vector<Processor> Result;
  for (unsigned I : Versions) {
    Result.push_back(processorFor(Context, Base, GlobalDecl(&F, I),
                                  Clones.getFeatureStr(I)));
    addCompanions(Result.back());
  }
  Result.push_back(Base);
  return Result;
}

LLVMOptions llvmOptions(const ASTContext &Context,
                        const CodeGenOptions &CodeGen,
                        ArrayRef<Reflected> Functions) {
  const TargetInfo &Machine = Context.getTargetInfo();
  const TargetOptions &Flags = Machine.getTargetOpts();
  LLVMOptions Result;
  Result.Triple = Machine.getTriple().str();
  Result.DataLayout = Machine.getDataLayoutString();
  Result.Default = {Flags.CPU, Flags.TuneCPU, llvm::join(Flags.Features, ",")};
  // The driver also lets "none" through.
  if (!llvm::to_integer(CodeGen.PreferVectorWidth,
                        Result.Default.PreferredVectorWidth))
    Result.Default.PreferredVectorWidth = 0;
  Result.DebugLines =
      CodeGen.getDebugInfo() > llvm::codegenoptions::LocTrackingOnly;

  for (auto [Source, Kernel] : Functions) {
    if (Kernel->Kind != Function::Role::Entry)
      continue;
    if (const auto *Clones = Source->getAttr<TargetClonesAttr>())
      Result.Clones[Kernel->Symbol] =
          clonesOf(Context, Result.Default, *Source, *Clones);
    else if (const auto *One = Source->getAttr<TargetAttr>())
      Result.Clones[Kernel->Symbol] = {
          processorFor(Context, Result.Default, Source, One->getFeaturesStr())};
  }
  return Result;
}

} // namespace arx
