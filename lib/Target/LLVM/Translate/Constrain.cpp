// Keeps LLVM from folding, moving or dropping floating-point operations whose
// rounding mode is unknown or whose exceptions are observed.

#include "Target/LLVM/Translate/Context.h"
#include "llvm/IR/InstIterator.h"

using namespace llvm;

namespace arx::codegen {

static llvm::Value *constrained(IRBuilder<> &B, Instruction &I,
                                Intrinsic::ID Name) {
  // As in C++, only `==` and `!=` are quiet about NaN.
  if (auto *Test = dyn_cast<FCmpInst>(&I))
    return B.CreateConstrainedFPCmp(
        Test->isEquality() ? Intrinsic::experimental_constrained_fcmp
                           : Intrinsic::experimental_constrained_fcmps,
        Test->getPredicate(), I.getOperand(0), I.getOperand(1));
  if (isa<CastInst>(I))
    return B.CreateConstrainedFPCast(Name, I.getOperand(0), I.getType());
  auto *Call = dyn_cast<CallInst>(&I);
  return B.CreateConstrainedFPCall(
      Intrinsic::getOrInsertDeclaration(I.getModule(), Name, I.getType()),
      SmallVector<llvm::Value *>(Call ? Call->args() : I.operands()));
}

void constrain(llvm::Function &F, const FloatRules &Rules) {
  F.addFnAttr(Attribute::StrictFP);
  if (Rules.KeepsExceptions)
    F.removeFnAttr("no-trapping-math");
  IRBuilder<> B(F.getContext());
  B.setIsFPConstrained(true);
  B.setDefaultConstrainedRounding(Rules.DynamicRounding
                                      ? RoundingMode::Dynamic
                                      : RoundingMode::NearestTiesToEven);
  B.setDefaultConstrainedExcept(Rules.KeepsExceptions ? fp::ebStrict
                                                      : fp::ebIgnore);
  for (Instruction &I : make_early_inc_range(instructions(F))) {
    if (const Intrinsic::ID Name = getConstrainedIntrinsicID(I)) {
      B.SetInsertPoint(&I);
      I.replaceAllUsesWith(constrained(B, I, Name));
      I.eraseFromParent();
    } else if (auto *Call = dyn_cast<CallInst>(&I)) {
      Call->addFnAttr(Attribute::StrictFP);
      // The C library's maths uses the environment too.
      if (Call->doesNotAccessMemory() && !Call->isInlineAsm() &&
          !Call->getIntrinsicID())
        Call->removeFnAttr(Attribute::Memory);
    }
  }
}

} // namespace arx::codegen
