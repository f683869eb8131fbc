// Links kernels into Clang's module, and gives them its conventions.

#include "LinkKernels.h"
#include "llvm/Bitcode/BitcodeReader.h"
#include "llvm/IR/Module.h"
#include "llvm/IR/PassInstrumentation.h"
#include "llvm/Linker/Linker.h"
#include "llvm/Passes/PassBuilder.h"
#include "llvm/Transforms/IPO/GlobalDCE.h"
#include "llvm/Transforms/Utils/ModuleUtils.h"

using namespace llvm;

namespace arx {

/// Makes `Kernel` follow the user's flags for sanitizers and stack walking.
static void inheritAttributes(llvm::Function &Kernel,
                              const llvm::Function &Caller) {
  for (Attribute::AttrKind Kind :
       {Attribute::SanitizeAddress, Attribute::SanitizeHWAddress,
        Attribute::SanitizeMemory, Attribute::SanitizeThread,
        Attribute::UWTable})
    if (Caller.hasFnAttribute(Kind))
      Kernel.addFnAttr(Caller.getFnAttribute(Kind));
  for (StringRef Kind : {"frame-pointer", "probe-stack"})
    if (Caller.hasFnAttribute(Kind))
      Kernel.addFnAttr(Caller.getFnAttribute(Kind));
}

static const llvm::Function *anyCaller(const llvm::Module &Host,
                                       const Kernels &K) {
  for (const Kernels::Entry &E : K.Entries)
    if (const llvm::Function *Kernel = Host.getFunction(E.Symbol))
      for (const User *Use : Kernel->users())
        if (const auto *Call = dyn_cast<Instruction>(Use))
          return Call->getFunction();
  return nullptr;
}

static Error linkBitcode(llvm::Module &Host, const Kernels &K) {
  const llvm::Function *Caller = anyCaller(Host, K);
  if (!Caller)
    return Error::success();
  Expected<std::unique_ptr<llvm::Module>> Guest =
      parseBitcodeFile({K.Bitcode, "arrextract"}, Host.getContext());
  if (!Guest)
    return Guest.takeError();
  for (llvm::Function &F : **Guest)
    if (!F.isDeclaration())
      inheritAttributes(F, *Caller);

  // Where both modules have a flag, such as the version of DWARF, the user's
  // stands.
  SmallVector<llvm::Module::ModuleFlagEntry> Flags;
  Host.getModuleFlagsMetadata(Flags);
  for (const llvm::Module::ModuleFlagEntry &Flag : Flags)
    if ((*Guest)->getModuleFlag(Flag.Key->getString()))
      (*Guest)->setModuleFlag(Flag.Behavior, Flag.Key->getString(), Flag.Val);

  if (Linker::linkModules(Host, std::move(*Guest), Linker::LinkOnlyNeeded))
    return createStringError("the kernels could not be linked");
  return Error::success();
}

static Error setLinkage(llvm::Module &Host, const Kernels::Entry &E) {
  llvm::Function *Kernel = Host.getFunction(E.Symbol);
  const llvm::Function *Caller = Host.getFunction(E.Caller);
  if (Kernel ? Kernel->isDeclaration() : Caller && !Caller->isDeclaration())
    return createStringError("'" + E.Symbol + "' did not replace its C++ body");
  if (!Kernel)
    return Error::success();
  if (!E.Shared) {
    Kernel->setLinkage(GlobalValue::InternalLinkage);
    return Error::success();
  }
  Kernel->setLinkage(GlobalValue::LinkOnceODRLinkage);
  Kernel->setVisibility(GlobalValue::HiddenVisibility);
  if (Host.getTargetTriple().supportsCOMDAT())
    Kernel->setComdat(Host.getOrInsertComdat(E.Symbol));
  return Error::success();
}

static Error link(llvm::Module &Host, const Kernels &K) {
  // The linker does not see local symbols, which a thunk may be.
  SmallVector<llvm::Function *> Thunks;
  for (const std::string &Symbol : K.Thunks)
    if (llvm::Function *Thunk = Host.getFunction(Symbol)) {
      Thunk->setLinkage(GlobalValue::ExternalLinkage);
      Thunks.push_back(Thunk);
    }
  if (Error E = linkBitcode(Host, K))
    return E;

  removeFromUsedLists(Host,
                      [&](Constant *C) { return is_contained(Thunks, C); });
  for (llvm::Function *Thunk : Thunks) {
    Thunk->removeDeadConstantUsers();
    Thunk->setComdat(nullptr);
    Thunk->setLinkage(GlobalValue::InternalLinkage);
  }
  // Even at -O0, a function that no kernel calls need not be defined.
  if (any_of(Thunks, [](const llvm::Function *F) { return F->use_empty(); })) {
    ModuleAnalysisManager Unused;
    GlobalDCEPass().run(Host, Unused);
  }
  for (const Kernels::Entry &Entry : K.Entries)
    if (Error E = setLinkage(Host, Entry))
      return E;
  return Error::success();
}

std::function<void(PassBuilder &)> linkKernels(Kernels K) {
  auto Pending = std::make_shared<std::optional<Kernels>>(std::move(K));
  // A pass at the pipeline's start would not do: under -save-temps Clang builds
  // no pipeline, and its one pass writes the module out.
  auto BeforePass = [Pending](StringRef, Any Unit) {
    const auto **Host = any_cast<const llvm::Module *>(&Unit);
    if (!*Pending || !Host)
      return;
    if (Error E = link(const_cast<llvm::Module &>(**Host), **Pending))
      (*Host)->getContext().emitError("internal error in arrextract: " +
                                      toString(std::move(E)));
    Pending->reset();
  };
  return [BeforePass](PassBuilder &Passes) {
    Passes.getPassInstrumentationCallbacks()
        ->registerBeforeNonSkippedPassCallback(BeforePass);
  };
}

} // namespace arx
