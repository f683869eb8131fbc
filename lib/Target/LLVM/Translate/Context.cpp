// Types, constants and exits, which every step of the translation uses.

#include "Target/LLVM/Translate/Context.h"
#include "llvm/IR/InlineAsm.h"
#include "llvm/IR/MDBuilder.h"

using namespace llvm;

namespace arx::codegen {
namespace {

/// The `Bits` of a Constant or Table.
SmallVector<Constant *> elementsOf(const loops::Instr &I, llvm::Type *Element) {
  return map_to_vector(I.Bits, [&](int64_t Bits) {
    const APInt Own = APInt(64, Bits).trunc(Element->getScalarSizeInBits());
    return ConstantExpr::getBitCast(
        ConstantInt::get(Element->getContext(), Own), Element);
  });
}

Constant *constant(const loops::Instr &I, llvm::Type *Ty) {
  if (Ty->isPointerTy())
    return Constant::getNullValue(Ty);
  SmallVector<Constant *> Elements = elementsOf(I, Ty->getScalarType());
  Elements.resize(I.Ty.Lanes, Elements.front());
  return I.Ty.isVector() ? ConstantVector::get(Elements) : Elements.front();
}

GlobalVariable *table(ProgramContext &Program, const loops::Instr &I) {
  GlobalVariable *&Memory = Program.Tables[&I];
  if (Memory)
    return Memory;
  auto *Element = IntegerType::get(Program.Output.getContext(), 8 * I.Bytes);
  auto *Ty = ArrayType::get(Element, I.Bits.size());
  Memory = new GlobalVariable(
      Program.Output, Ty, /*isConstant=*/true, GlobalValue::PrivateLinkage,
      ConstantArray::get(Ty, elementsOf(I, Element)), "arx.table");
  Memory->setUnnamedAddr(GlobalValue::UnnamedAddr::Global);
  Memory->setAlignment(Align(loops::BufferAlignment));
  return Memory;
}

} // namespace

llvm::Value *FunctionContext::operator[](const loops::Instr *I) {
  if (!I)
    return nullptr;
  if (I->Code == loops::Opcode::Table)
    return table(Program, *I);
  return I->isConstant() ? constant(*I, type(I->Ty)) : Values.at(I);
}

SmallVector<llvm::Value *> FunctionContext::all(loops::InstrRange Operands) {
  return map_to_vector(Operands,
                       [&](const loops::Instr *I) { return (*this)[I]; });
}

llvm::Type *translate(loops::Type Ty, LLVMContext &Context) {
  if (Ty.isPointer())
    return PointerType::getUnqual(Context);
  llvm::Type *Element = IntegerType::get(Context, bitWidth(Ty.Element));
  if (Ty.Element == Scalar::F32)
    Element = llvm::Type::getFloatTy(Context);
  else if (Ty.Element == Scalar::F64)
    Element = llvm::Type::getDoubleTy(Context);
  return Ty.isVector() ? FixedVectorType::get(Element, Ty.Lanes) : Element;
}

BasicBlock *FunctionContext::newBlock(const Twine &Name) {
  return BasicBlock::Create(B.getContext(), Name, &Output);
}

AllocaInst *FunctionContext::newLocal(llvm::Type *Ty, const Twine &Name) {
  return new AllocaInst(Ty, 0, Name, Output.getEntryBlock().begin());
}

CallInst *FunctionContext::call(FunctionCallee Callee,
                                ArrayRef<llvm::Value *> Arguments) {
  if (!IsRare || !Program.Output.getTargetTriple().isX86()) {
    CallInst *Call = B.CreateCall(Callee, Arguments);
    Call->setDoesNotThrow();
    return Call;
  }
  llvm::Function *&Wrapper = Program.Sparing[Callee.getCallee()];
  if (!Wrapper) {
    FunctionType *Ty = Callee.getFunctionType();
    Wrapper = newFunction(Program.Output, Program.CPU,
                          "arx.rare." + Callee.getCallee()->getName(),
                          Ty->params(), Ty->getReturnType());
    Wrapper->setCallingConv(CallingConv::PreserveMost);
    Wrapper->addFnAttr(Attribute::NoInline);
    IRBuilder<> Inside(BasicBlock::Create(B.getContext(), "entry", Wrapper));
    llvm::Value *Result = Inside.CreateCall(
        Callee,
        SmallVector<llvm::Value *>(make_pointer_range(Wrapper->args())));
    Inside.CreateRet(Result->getType()->isVoidTy() ? nullptr : Result);
  }
  CallInst *Call = B.CreateCall(Wrapper, Arguments);
  Call->setCallingConv(CallingConv::PreserveMost);
  return Call;
}

void FunctionContext::leave(llvm::Value *Result) {
  Status->addIncoming(Result, B.GetInsertBlock());
  B.CreateBr(Status->getParent());
}

void FunctionContext::leaveIf(llvm::Value *Failed, llvm::Value *Result) {
  BasicBlock *Next = newBlock("");
  Status->addIncoming(Result, B.GetInsertBlock());
  B.CreateCondBr(Failed, Status->getParent(), Next, unlikely(B));
  B.SetInsertPoint(Next);
}

llvm::Value *FunctionContext::propagate(llvm::Value *Result) {
  leaveIf(B.CreateIsNotNull(Result), Result);
  return Result;
}

llvm::Function *newFunction(llvm::Module &Output, const Subtarget &CPU,
                            const Twine &Name, ArrayRef<llvm::Type *> Params,
                            llvm::Type *Result) {
  auto *Ty = FunctionType::get(
      Result ? Result : llvm::Type::getInt32Ty(Output.getContext()), Params,
      /*isVarArg=*/false);
  auto *F =
      llvm::Function::Create(Ty, GlobalValue::InternalLinkage, Name, Output);
  F->setDoesNotThrow();
  F->setMustProgress();
  F->setUWTableKind(UWTableKind::Default);
  auto Set = [&](StringRef Key, StringRef Text) {
    if (!Text.empty())
      F->addFnAttr(Key, Text);
  };
  Set("target-cpu", CPU.Spelling.CPU);
  Set("tune-cpu", CPU.Spelling.TuneCPU);
  Set("target-features", CPU.Spelling.Features);
  // Together these make the widest legal vector the one that was planned for.
  Set("prefer-vector-width", std::to_string(CPU.VectorBits));
  Set("min-legal-vector-width", std::to_string(CPU.VectorBits));
  Set("no-trapping-math", "true");
  return F;
}

MDNode *unlikely(IRBuilderBase &B) {
  return MDBuilder(B.getContext()).createUnlikelyBranchWeights();
}

llvm::Value *ifThen(IRBuilderBase &B, llvm::Value *Condition, MDNode *Weights,
                    const Twine &Name, function_ref<llvm::Value *()> Body,
                    llvm::Value *Otherwise) {
  BasicBlock *Before = B.GetInsertBlock();
  auto *Then = BasicBlock::Create(B.getContext(), Name, Before->getParent());
  auto *After = BasicBlock::Create(B.getContext(), "", Before->getParent());
  B.CreateCondBr(Condition, Then, After, Weights);
  B.SetInsertPoint(Then);
  llvm::Value *Made = Body();
  BasicBlock *Last = B.CreateBr(After)->getParent();
  B.SetInsertPoint(After);
  if (!Otherwise)
    return nullptr;
  PHINode *Result = B.CreatePHI(Otherwise->getType(), 2);
  Result->addIncoming(Otherwise, Before);
  Result->addIncoming(Made, Last);
  return Result;
}

llvm::Value *hideMask(IRBuilder<> &B, llvm::Value *Mask) {
  const unsigned Count =
      cast<FixedVectorType>(Mask->getType())->getNumElements();
  llvm::Type *Bits = B.getIntNTy(Count);
  llvm::Type *Word = B.getIntNTy(std::max<unsigned>(8, PowerOf2Ceil(Count)));
  CallInst *Hidden = B.CreateCall(
      InlineAsm::get(FunctionType::get(Word, Word, /*isVarArg=*/false), "",
                     "=r,0", /*hasSideEffects=*/false),
      B.CreateZExt(B.CreateBitCast(Mask, Bits), Word));
  Hidden->setDoesNotAccessMemory();
  Hidden->setDoesNotThrow();
  Hidden->addFnAttr(Attribute::WillReturn);
  return B.CreateBitCast(B.CreateTrunc(Hidden, Bits), Mask->getType());
}

void keepAsItIs(Instruction &Latch) {
  LLVMContext &Context = Latch.getContext();
  Metadata *One = ConstantAsMetadata::get(
      ConstantInt::get(llvm::Type::getInt32Ty(Context), 1));
  MDNode *Loop = MDNode::getDistinct(
      Context,
      {nullptr,
       MDNode::get(Context, MDString::get(Context, "llvm.loop.unroll.disable")),
       MDNode::get(Context,
                   {MDString::get(Context, "llvm.loop.isvectorized"), One})});
  Loop->replaceOperandWith(0, Loop);
  Latch.setMetadata(LLVMContext::MD_loop, Loop);
}

} // namespace arx::codegen
