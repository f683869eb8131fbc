// Links kernels into Clang's module, and gives them its conventions.

#include "LinkKernels.h"
#include "llvm/ADT/SetVector.h"
#include "llvm/Bitcode/BitcodeReader.h"
#include "llvm/IR/InstIterator.h"
#include "llvm/IR/Module.h"
#include "llvm/IR/PassInstrumentation.h"
#include "llvm/Linker/Linker.h"
#include "llvm/Passes/PassBuilder.h"
#include "llvm/Transforms/IPO/GlobalDCE.h"
#include "llvm/Transforms/Utils/ModuleUtils.h"

using namespace llvm;

namespace arx {

/// What the user's flags and attributes ask of a function's code, apart from
/// its processor and arithmetic: sanitizers, hardening, stack walking, patching
/// and the treatment of denormals.
static constexpr StringLiteral Inherited[] = {"sanitize_address",
                                              "sanitize_hwaddress",
                                              "sanitize_memory",
                                              "sanitize_memtag",
                                              "sanitize_thread",
                                              "ssp",
                                              "sspstrong",
                                              "sspreq",
                                              "stack-protector-buffer-size",
                                              "safestack",
                                              "shadowcallstack",
                                              "probe-stack",
                                              "stack-probe-size",
                                              "speculative_load_hardening",
                                              "fn_ret_thunk_extern",
                                              "zero-call-used-regs",
                                              "no-jump-tables",
                                              "branch-target-enforcement",
                                              "sign-return-address",
                                              "sign-return-address-key",
                                              "noredzone",
                                              "stackrealign",
                                              "null_pointer_is_valid",
                                              "indirect-tls-seg-refs",
                                              "uwtable",
                                              "frame-pointer",
                                              "disable-tail-calls",
                                              "patchable-function-entry",
                                              "patchable-function-prefix",
                                              "denormal-fp-math",
                                              "denormal-fp-math-f32"};

/// Gives them to `Kernel` and to the functions that it refers to. One that two
/// kernels share has those of both.
static void inheritAttributes(llvm::Function &Kernel,
                              const llvm::Function &Caller) {
  AttrBuilder Wanted(Kernel.getContext());
  for (const Attribute A : Caller.getAttributes().getFnAttrs())
    if (is_contained(Inherited,
                     A.isStringAttribute()
                         ? A.getKindAsString()
                         : Attribute::getNameFromAttrKind(A.getKindAsEnum())))
      Wanted.addAttribute(A);

  SetVector<llvm::Function *> Reached;
  Reached.insert(&Kernel);
  for (size_t Next = 0; Next < Reached.size(); ++Next) {
    llvm::Function *F = Reached[Next];
    F->addFnAttrs(Wanted);
    for (Instruction &I : instructions(F))
      for (llvm::Value *Operand : I.operands())
        if (auto *Used = dyn_cast<llvm::Function>(Operand);
            Used && !Used->isDeclaration())
          Reached.insert(Used);
  }
}

/// The marked function, or null if Clang has not emitted it.
static const llvm::Function *callerOf(const llvm::Module &Host,
                                      const Kernels::Entry &E) {
  if (const llvm::Function *Kernel = Host.getFunction(E.Symbol))
    for (const User *Use : Kernel->users())
      if (const auto *Call = dyn_cast<Instruction>(Use))
        return Call->getFunction();
  return nullptr;
}

static Error linkBitcode(llvm::Module &Host, const Kernels &K) {
  if (none_of(K.Entries,
              [&](const Kernels::Entry &E) { return callerOf(Host, E); }))
    return Error::success();
  Expected<std::unique_ptr<llvm::Module>> Guest =
      parseBitcodeFile({K.Bitcode, "arrextract"}, Host.getContext());
  if (!Guest)
    return Guest.takeError();
  for (const Kernels::Entry &E : K.Entries)
    if (const llvm::Function *Caller = callerOf(Host, E))
      if (llvm::Function *Kernel = (*Guest)->getFunction(E.Symbol))
        inheritAttributes(*Kernel, *Caller);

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
