// Translates functions, their control flow, variables and lane movements, and
// hands every other instruction to its own step.

#include "Target/LLVM/Constrain.h"
#include "Target/LLVM/Emitter.h"
#include "Target/LLVM/LineTables.h"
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

bool takesBuffers(const Unit &Program, const loops::Function &F) {
  return F.Kind == Role::Internal && Program.Facts.UseBuffers.contains(&F);
}

void moveTo(Emitter &E, const Site *Where) {
  if (E.Program.Lines && Where)
    E.B.SetCurrentDebugLocation(E.Program.Lines->locate(E.Output, *Where));
}

void emitIf(Emitter &E, const Instr &I) {
  BasicBlock *Arms[] = {E.newBlock("then"), E.newBlock("else")};
  BasicBlock *After = E.newBlock("");
  E.B.CreateCondBr(
      E[I.condition()], Arms[0], Arms[1],
      I.IsRare ? MDBuilder(E.B.getContext()).createUnlikelyBranchWeights()
               : nullptr);
  for (auto [Arm, Body] : zip_equal(Arms, I.Blocks)) {
    const SaveAndRestore Inside(E.IsRare,
                                E.IsRare || (I.IsRare && Arm == Arms[0]));
    E.B.SetInsertPoint(Arm);
    emitBlock(E, Body);
    E.B.CreateBr(After);
  }
  E.B.SetInsertPoint(After);
}

void emitFor(Emitter &E, const Instr &I) {
  IRBuilder<> &B = E.B;
  llvm::Value *Low = E[I.low()];
  llvm::Value *High = E[I.high()];
  BasicBlock *Before = B.GetInsertBlock();
  BasicBlock *Loop = E.newBlock("for");
  BasicBlock *After = E.newBlock("");
  B.CreateCondBr(B.CreateICmpSLT(Low, High), Loop, After);

  B.SetInsertPoint(Loop);
  PHINode *Counter = B.CreatePHI(B.getInt64Ty(), 2, "i");
  Counter->addIncoming(Low, Before);
  E.Values[I.Counter] = Counter;
  emitBlock(E, I.body());
  moveTo(E, I.Where);
  llvm::Value *Next = B.CreateNSWAdd(Counter, B.getInt64(I.Step));
  Counter->addIncoming(Next, B.GetInsertBlock());
  Instruction *Latch = B.CreateCondBr(B.CreateICmpSLT(Next, High), Loop, After);
  if (!I.IsUnscheduled)
    keepAsItIs(*Latch);

  B.SetInsertPoint(After);
}

void emitRepeat(Emitter &E, const Instr &I) {
  IRBuilder<> &B = E.B;
  BasicBlock *Loop = E.newBlock("repeat");
  BasicBlock *After = E.newBlock("");
  B.CreateBr(Loop);
  B.SetInsertPoint(Loop);
  emitBlock(E, I.body());
  moveTo(E, I.Where);
  keepAsItIs(*B.CreateCondBr(B.CreateLoad(B.getInt1Ty(), E[I.variable()]), Loop,
                             After));
  B.SetInsertPoint(After);
}

void emitCall(Emitter &E, const Instr &I) {
  SmallVector<llvm::Value *> Arguments = E.all(I.arguments());
  if (takesBuffers(E.Program, *I.Callee))
    Arguments.push_back(E.Buffers);
  E.propagate(E.B.CreateCall(E.Program.Functions.at(I.Callee), Arguments));
}

/// Returns its value, if it has one.
llvm::Value *emitInstr(Emitter &E, const Instr &I) {
  IRBuilder<> &B = E.B;
  switch (I.Code) {
  case Opcode::Constant:
  case Opcode::Table:
  case Opcode::Parameter:
  case Opcode::Variable:
  case Opcode::Stack:
    llvm_unreachable("these are in no block");
  case Opcode::Compute:
    return emitCompute(E, I);
  case Opcode::Pick:
    return emitPick(E, I);
  case Opcode::Splat:
    return B.CreateVectorSplat(I.Ty.Lanes, E[I.value()]);
  case Opcode::Shuffle:
    return B.CreateShuffleVector(E[I.first()], E[I.second()],
                                 SmallVector<int>(ArrayRef(I.Sources)));
  case Opcode::Extract:
    return B.CreateExtractElement(E[I.value()], E[I.lane()]);
  case Opcode::AnyLane:
    return B.CreateOrReduce(E[I.value()]);
  case Opcode::Get:
    return B.CreateLoad(E.type(I.Ty), E[I.variable()]);
  case Opcode::Set:
    return B.CreateStore(E[I.value()], E[I.variable()]);
  case Opcode::Offset:
    return emitOffset(E, I);
  case Opcode::Confine:
    return E[I.pointer()];
  case Opcode::Load:
  case Opcode::Gather:
    return emitRead(E, I);
  case Opcode::Store:
  case Opcode::Scatter:
    return emitWrite(E, I);
  case Opcode::Copy:
    return emitCopy(E, I);
  case Opcode::Prefetch:
    return emitPrefetch(E, I);
  case Opcode::Fence:
    return emitFence(E);
  case Opcode::Allocate:
    return emitAllocate(E, I);
  case Opcode::Free:
    return emitFree(E, I);
  case Opcode::Release:
    return emitRelease(E, I);
  case Opcode::Workers:
    return emitWorkers(E, I);
  case Opcode::Adopt:
    emitAdopt(E, I);
    break;
  case Opcode::Parallel:
    emitParallel(E, I);
    break;
  case Opcode::Fail:
    emitFail(E, I);
    break;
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
    emitCall(E, I);
    break;
  }
  return nullptr;
}

void emitBlock(Emitter &E, const loops::Block &Body) {
  for (const Instr *I : Body) {
    moveTo(E, I->Where);
    llvm::Value *Result = emitInstr(E, *I);
    E.Values[I] = Result;
  }
}

llvm::Value *emitLocal(Emitter &E, const Instr &I) {
  if (I.Code == Opcode::Stack) {
    AllocaInst *Memory =
        E.newLocal(ArrayType::get(E.B.getInt8Ty(), I.Bytes), "stack");
    Memory->setAlignment(Align(
        std::min<uint64_t>(loops::BufferAlignment, PowerOf2Ceil(I.Bytes | 1))));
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
