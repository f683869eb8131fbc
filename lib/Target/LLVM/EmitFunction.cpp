// Translates functions, their control flow, variables and lane movements, and
// hands every other instruction to its own step.

#include "Target/LLVM/Constrain.h"
#include "Target/LLVM/Emitter.h"
#include "Target/LLVM/LineTables.h"
#include "Target/LLVM/Order.h"
#include "llvm/ADT/SmallVectorExtras.h"
#include "llvm/IR/MDBuilder.h"
#include "llvm/Support/SaveAndRestore.h"

using namespace llvm;

namespace arx::codegen {
namespace {

using loops::Instr;
using loops::Opcode;
using Role = loops::Function::Role;

void emitBlock(Emitter &E, const loops::Block &Body);

void moveTo(Emitter &E, const Site *Where) {
  if (E.Program.Lines && Where)
    E.B.SetCurrentDebugLocation(E.Program.Lines->locate(E.Output, *Where));
}

void emitIf(Emitter &E, const Instr &I) {
  BasicBlock *Arms[] = {E.newBlock("then"), E.newBlock("else")};
  BasicBlock *After = E.newBlock("");
  const bool IsRare = !I.Immediates.empty();
  E.B.CreateCondBr(
      E.operand(I, 0), Arms[0], Arms[1],
      IsRare ? MDBuilder(E.B.getContext()).createUnlikelyBranchWeights()
             : nullptr);
  for (auto [Arm, Body] : zip_equal(Arms, I.Blocks)) {
    const SaveAndRestore Inside(E.IsRare,
                                E.IsRare || (IsRare && Arm == Arms[0]));
    E.B.SetInsertPoint(Arm);
    emitBlock(E, Body);
    E.B.CreateBr(After);
  }
  E.B.SetInsertPoint(After);
}

void emitFor(Emitter &E, const Instr &I) {
  IRBuilder<> &B = E.B;
  llvm::Value *Low = E.operand(I, 0);
  llvm::Value *High = E.operand(I, 1);
  BasicBlock *Before = B.GetInsertBlock();
  BasicBlock *Loop = E.newBlock("for");
  BasicBlock *After = E.newBlock("");
  B.CreateCondBr(B.CreateICmpSLT(Low, High), Loop, After);

  B.SetInsertPoint(Loop);
  PHINode *Counter = B.CreatePHI(B.getInt64Ty(), 2, "i");
  Counter->addIncoming(Low, Before);
  E.Values[I.Counter] = Counter;
  emitBlock(E, I.Blocks[0]);
  moveTo(E, I.Where);
  llvm::Value *Next = B.CreateNSWAdd(Counter, B.getInt64(I.Immediates[0]));
  Counter->addIncoming(Next, B.GetInsertBlock());
  Instruction *Latch = B.CreateCondBr(B.CreateICmpSLT(Next, High), Loop, After);
  if (I.Immediates.size() == 1)
    keepAsItIs(*Latch);

  B.SetInsertPoint(After);
}

void emitRepeat(Emitter &E, const Instr &I) {
  IRBuilder<> &B = E.B;
  BasicBlock *Loop = E.newBlock("repeat");
  BasicBlock *After = E.newBlock("");
  B.CreateBr(Loop);
  B.SetInsertPoint(Loop);
  emitBlock(E, I.Blocks[0]);
  moveTo(E, I.Where);
  keepAsItIs(*B.CreateCondBr(B.CreateLoad(B.getInt1Ty(), E.operand(I, 0)), Loop,
                             After));
  B.SetInsertPoint(After);
}

/// Returns its value, if it has one.
llvm::Value *emitInstr(Emitter &E, const Instr &I) {
  IRBuilder<> &B = E.B;
  auto Operand = [&](unsigned Index) { return E.operand(I, Index); };
  switch (I.Code) {
  case Opcode::Constant:
  case Opcode::Parameter:
  case Opcode::Variable:
  case Opcode::Stack:
    llvm_unreachable("these are in no block");
  case Opcode::Compute:
    return emitCompute(E, I);
  case Opcode::Splat:
    return B.CreateVectorSplat(I.Ty.Lanes, Operand(0));
  case Opcode::Shuffle:
    return B.CreateShuffleVector(Operand(0), Operand(1),
                                 SmallVector<int>(ArrayRef(I.Immediates)));
  case Opcode::Extract:
    return B.CreateExtractElement(Operand(0), Operand(1));
  case Opcode::AnyLane:
    return B.CreateOrReduce(Operand(0));
  case Opcode::Get:
    return B.CreateLoad(E.type(I.Ty), Operand(0));
  case Opcode::Set:
    return B.CreateStore(Operand(1), Operand(0));
  case Opcode::Offset:
  case Opcode::Load:
  case Opcode::Store:
  case Opcode::Gather:
  case Opcode::Scatter:
  case Opcode::Copy:
  case Opcode::Prefetch:
  case Opcode::Fence:
    return emitAccess(E, I);
  case Opcode::Allocate:
  case Opcode::Free:
  case Opcode::Release:
  case Opcode::Adopt:
  case Opcode::Parallel:
  case Opcode::Workers:
  case Opcode::Fail:
    return emitRuntimeCall(E, I);
  case Opcode::If:
    emitIf(E, I);
    break;
  case Opcode::For:
    emitFor(E, I);
    break;
  case Opcode::Repeat:
    emitRepeat(E, I);
    break;
  case Opcode::Call:
    E.propagate(B.CreateCall(E.Program.Functions.at(I.Callee),
                             calleeArguments(E, I, 0)));
    break;
  }
  return nullptr;
}

void emitBlock(Emitter &E, const loops::Block &Body) {
  for (const Instr *I : orderForRegisters(Body)) {
    moveTo(E, I->Where);
    llvm::Value *Result = emitInstr(E, *I);
    E.Values[I] = Result;
  }
}

llvm::Value *emitLocal(Emitter &E, const Instr &I) {
  if (I.Code == Opcode::Stack) {
    AllocaInst *Memory =
        E.newLocal(ArrayType::get(E.B.getInt8Ty(), I.Immediates[0]), "stack");
    Memory->setAlignment(Align(std::min<uint64_t>(
        loops::BufferAlignment, PowerOf2Ceil(I.Immediates[0] | 1))));
    return Memory;
  }
  // LLVM's undefined value is worse than arbitrary: it may differ at each use.
  AllocaInst *Cell = E.newLocal(E.type(I.Ty), "variable");
  E.B.CreateStore(Constant::getNullValue(E.type(I.Ty)), Cell);
  return Cell;
}

void define(Unit &Program, const loops::Function &F) {
  llvm::Function &Output = *Program.Functions.at(&F);
  Emitter E = {Program, F, Output, IRBuilder<>(Output.getContext())};
  IRBuilder<> &B = E.B;
  BasicBlock *Entry = E.newBlock("entry");
  BasicBlock *Exit = E.newBlock("exit");
  E.Status = PHINode::Create(B.getInt32Ty(), 2, "status", Exit);
  B.SetInsertPoint(Entry);
  if (Program.Lines)
    B.SetCurrentDebugLocation(Program.Lines->attach(Output, *F.Source));

  for (auto [Param, Argument] : zip(F.Params, Output.args()))
    E.Values[Param] = &Argument;
  for (const Instr *Local : F.Locals)
    E.Values[Local] = emitLocal(E, *Local);
  declareRegions(E);
  bool UsesBuffers = Program.Facts.UseBuffers.contains(&F);
  bool OwnsBuffers = UsesBuffers && F.Kind != Role::Internal;
  if (OwnsBuffers)
    openBuffers(E);
  else if (UsesBuffers)
    E.Buffers = Output.getArg(F.Params.size());
  if (Program.Facts.Recursive.contains(&F))
    guardStack(E);

  emitBlock(E, F.Body);
  E.leave(B.getInt32(0));

  Exit->moveAfter(&Output.back());
  B.SetInsertPoint(Exit);
  if (OwnsBuffers)
    closeBuffers(E);
  B.CreateRet(E.Status);
  if (usesEnvironment(F.Floats))
    constrain(Output, F.Floats);
}

bool takesBuffers(const Unit &Program, const loops::Function &F) {
  return F.Kind == Role::Internal && Program.Facts.UseBuffers.contains(&F);
}

llvm::Function *declare(Unit &Program, const loops::Function &F) {
  LLVMContext &Context = Program.Output.getContext();
  llvm::Type *Pointer = PointerType::getUnqual(Context);
  if (F.Kind == Role::External)
    return cast<llvm::Function>(
        Program.Output
            .getOrInsertFunction(F.Name, llvm::Type::getInt32Ty(Context),
                                 Pointer, Pointer)
            .getCallee());

  auto Params = map_to_vector(
      F.Params, [&](const Instr *P) { return translate(P->Ty, Context); });
  if (takesBuffers(Program, F))
    Params.push_back(Pointer);
  // No name from C or C++ has a dot, so these cannot clash with the user's.
  StringRef Name = F.Kind == Role::Entry ? F.Source->Name : F.Name;
  return newFunction(Program.Output, Program.CPU, "arx." + Name, Params);
}

} // namespace

SmallVector<llvm::Value *> calleeArguments(Emitter &E, const Instr &I,
                                           unsigned First) {
  SmallVector<llvm::Value *> Arguments;
  for (unsigned Index = First; Index < I.Operands.size(); ++Index)
    Arguments.push_back(E.operand(I, Index));
  if (takesBuffers(E.Program, *I.Callee))
    Arguments.push_back(E.Buffers);
  return Arguments;
}

SmallVector<std::pair<const loops::Function *, llvm::Function *>>
emitProgram(const loops::Program &P, llvm::Module &Output, const Subtarget &CPU,
            LineTables *Lines) {
  Unit Program = {Output, CPU, Lines, analyse(P)};
  SmallVector<std::pair<const loops::Function *, llvm::Function *>> Entries;
  for (const loops::Function &F : P.Functions)
    Program.Functions[&F] = declare(Program, F);
  for (const loops::Function &F : P.Functions) {
    if (F.Kind != Role::External)
      define(Program, F);
    if (F.Kind == Role::Entry)
      Entries.emplace_back(&F, withRoom(Program, F, Program.Functions.at(&F)));
  }
  return Entries;
}

} // namespace arx::codegen
