// Chooses at run time among the versions of a kernel for several processors, by
// the feature bits that the compiler's support library keeps for
// `__builtin_cpu_supports`. That costs a load or two, so nothing is cached.

#include "Target/LLVM/Translate/Context.h"

using namespace llvm;

namespace arx::codegen {
namespace {

/// Word `Index` of the machine's features: zero until start-up has filled it.
llvm::Value *loadFeatures(IRBuilder<> &B, unsigned Index) {
  llvm::Type *Word = B.getInt32Ty();
  // The first follows the vendor, type and subtype.
  GlobalVariable *Words = B.GetInsertBlock()->getModule()->getOrInsertGlobal(
      Index == 0 ? "__cpu_model" : "__cpu_features2",
      ArrayType::get(Word, Index == 0 ? 4 : 3));
  Words->setDSOLocal(true);
  return B.CreateLoad(
      Word, B.CreateConstGEP1_32(Word, Words, Index == 0 ? 3 : Index - 1));
}

llvm::Value *supports(IRBuilder<> &B, const Subtarget &Wanted,
                      const Subtarget &Given) {
  llvm::Value *All = B.getTrue();
  for (unsigned Index = 0; Index < Wanted.Features.size(); ++Index)
    if (uint32_t Bits = Wanted.Features[Index] & ~Given.Features[Index])
      All = B.CreateAnd(
          All, B.CreateICmpEQ(B.CreateAnd(loadFeatures(B, Index), Bits),
                              B.getInt32(Bits)));
  return All;
}

} // namespace

llvm::Function *emitDispatcher(ArrayRef<Version> Versions) {
  auto [Baseline, Fallback] = Versions.back();
  if (Versions.size() == 1)
    return Fallback;
  llvm::Function *F = newFunction(*Fallback->getParent(), *Baseline, "",
                                  Fallback->getFunctionType()->params());
  LLVMContext &Context = F->getContext();
  IRBuilder<> B(BasicBlock::Create(Context, "entry", F));
  auto Run = [&](llvm::Function *Code) {
    Code->addFnAttr(Attribute::NoInline);
    B.CreateRet(B.CreateCall(Code, {F->getArg(0), F->getArg(1)}));
  };
  for (auto [CPU, Code] : Versions.drop_back()) {
    auto *Chosen = BasicBlock::Create(Context, "supported", F);
    auto *Next = BasicBlock::Create(Context, "", F);
    B.CreateCondBr(supports(B, *CPU, *Baseline), Chosen, Next);
    B.SetInsertPoint(Chosen);
    Run(Code);
    B.SetInsertPoint(Next);
  }
  Run(Fallback);
  return F;
}

} // namespace arx::codegen
