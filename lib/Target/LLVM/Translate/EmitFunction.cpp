// Translates functions, their control flow, variables and lane movements, and
// hands every other instruction to its own step.

#include "Target/LLVM/Translate/Context.h"

using namespace llvm;

namespace arx::codegen {
namespace {

using loops::Instr;
using loops::Opcode;
using Role = loops::Function::Role;

void emitBlock(FunctionContext &C, const loops::Block &Body);

bool takesBuffers(const ProgramContext &Program, const loops::Function &F) {
  return F.Kind == Role::Internal && Program.Facts.UseBuffers.contains(&F);
}

void moveTo(FunctionContext &C, const Site *Where) {
  if (C.Program.Lines && Where)
    C.B.SetCurrentDebugLocation(C.Program.Lines->locate(C.Output, *Where));
}

void emitIf(FunctionContext &C, const Instr &I) {
  BasicBlock *Arms[] = {C.newBlock("then"), C.newBlock("else")};
  BasicBlock *After = C.newBlock("");
  C.B.CreateCondBr(C[I.condition()], Arms[0], Arms[1],
                   I.IsRare ? unlikely(C.B) : nullptr);
  for (auto [Arm, Body] : zip_equal(Arms, I.Blocks)) {
    const SaveAndRestore Inside(C.IsRare,
                                C.IsRare || (I.IsRare && Arm == Arms[0]));
    C.B.SetInsertPoint(Arm);
    emitBlock(C, Body);
    C.B.CreateBr(After);
  }
  C.B.SetInsertPoint(After);
}

void emitFor(FunctionContext &C, const Instr &I) {
  IRBuilder<> &B = C.B;
  llvm::Value *Low = C[I.low()];
  llvm::Value *High = C[I.high()];
  BasicBlock *Before = B.GetInsertBlock();
  BasicBlock *Loop = C.newBlock("for");
  BasicBlock *After = C.newBlock("");
  B.CreateCondBr(B.CreateICmpSLT(Low, High), Loop, After);

  B.SetInsertPoint(Loop);
  PHINode *Counter = B.CreatePHI(B.getInt64Ty(), 2, "i");
  Counter->addIncoming(Low, Before);
  C.Values[I.Counter] = Counter;
  emitBlock(C, I.body());
  moveTo(C, I.Where);
  llvm::Value *Next = B.CreateNSWAdd(Counter, B.getInt64(I.Step));
  Counter->addIncoming(Next, B.GetInsertBlock());
  Instruction *Latch = B.CreateCondBr(B.CreateICmpSLT(Next, High), Loop, After);
  if (!I.IsUnscheduled)
    keepAsItIs(*Latch);

  B.SetInsertPoint(After);
}

void emitRepeat(FunctionContext &C, const Instr &I) {
  IRBuilder<> &B = C.B;
  BasicBlock *Loop = C.newBlock("repeat");
  BasicBlock *After = C.newBlock("");
  B.CreateBr(Loop);
  B.SetInsertPoint(Loop);
  emitBlock(C, I.body());
  moveTo(C, I.Where);
  keepAsItIs(*B.CreateCondBr(B.CreateLoad(B.getInt1Ty(), C[I.variable()]), Loop,
                             After));
  B.SetInsertPoint(After);
}

void emitOnFailure(FunctionContext &C, const Instr &I) {
  const IRBuilderBase::InsertPointGuard Rest(C.B);
  const SaveAndRestore Inside(C.IsRare, true);
  C.B.SetInsertPoint(C.newBlock("failed"));
  PHINode *Status = C.B.CreatePHI(C.B.getInt32Ty(), 2, "status");
  emitBlock(C, I.body());
  C.leave(Status);
  C.Status = Status;
}

llvm::Value *emitCall(FunctionContext &C, const Instr &I) {
  SmallVector<llvm::Value *> Arguments = C.all(I.arguments());
  if (takesBuffers(C.Program, *I.Callee))
    Arguments.push_back(C.Buffers);
  return C.propagate(
      C.B.CreateCall(C.Program.Functions.at(I.Callee), Arguments));
}

/// Returns its value, if it has one.
llvm::Value *emitInstr(FunctionContext &C, const Instr &I) {
  IRBuilder<> &B = C.B;
  switch (I.Code) {
  case Opcode::Constant:
  case Opcode::Table:
  case Opcode::Parameter:
  case Opcode::Variable:
  case Opcode::Stack:
    llvm_unreachable("these are in no block");
  case Opcode::Compute:
    return emitCompute(C, I);
  case Opcode::Pick:
    return emitPick(C, I);
  case Opcode::Splat:
    return B.CreateVectorSplat(I.Ty.Lanes, C[I.value()]);
  case Opcode::Shuffle:
    return B.CreateShuffleVector(C[I.first()], C[I.second()],
                                 SmallVector<int>(ArrayRef(I.Sources)));
  case Opcode::Extract:
    return B.CreateExtractElement(C[I.value()], C[I.lane()]);
  case Opcode::AnyLane:
    return B.CreateOrReduce(C[I.value()]);
  case Opcode::Get:
    return B.CreateLoad(C.type(I.Ty), C[I.variable()]);
  case Opcode::Set:
    return B.CreateStore(C[I.value()], C[I.variable()]);
  case Opcode::Offset:
    return B.CreateGEP(ArrayType::get(B.getInt8Ty(), I.Bytes), C[I.pointer()],
                       C[I.count()]);
  case Opcode::Confine:
    return C[I.pointer()];
  case Opcode::Load:
  case Opcode::Gather:
    return emitRead(C, I);
  case Opcode::Store:
  case Opcode::Scatter:
    return emitWrite(C, I);
  case Opcode::Copy:
    return emitCopy(C, I);
  case Opcode::Prefetch:
    return emitPrefetch(C, I);
  case Opcode::Fence:
    return emitFence(C);
  case Opcode::Allocate:
    return emitAllocate(C, I);
  case Opcode::Free:
    return emitFree(C, I);
  case Opcode::Release:
    return emitRelease(C, I);
  case Opcode::Workers:
    return emitWorkers(C, I);
  case Opcode::Adopt:
    return emitAdopt(C, I);
  case Opcode::Parallel:
    return emitParallel(C, I);
  case Opcode::Call:
    return emitCall(C, I);
  case Opcode::Fail:
    emitFail(C, I);
    break;
  case Opcode::If:
    emitIf(C, I);
    break;
  case Opcode::For:
    emitFor(C, I);
    break;
  case Opcode::Repeat:
    emitRepeat(C, I);
    break;
  case Opcode::OnFailure:
    emitOnFailure(C, I);
    break;
  }
  return nullptr;
}

void emitBlock(FunctionContext &C, const loops::Block &Body) {
  for (const Instr *I : Body) {
    moveTo(C, I->Where);
    llvm::Value *Result = emitInstr(C, *I);
    C.Values[I] = Result;
  }
}

llvm::Value *emitLocal(FunctionContext &C, const Instr &I) {
  if (I.Code == Opcode::Stack) {
    AllocaInst *Memory =
        C.newLocal(ArrayType::get(C.B.getInt8Ty(), I.Bytes), "stack");
    Memory->setAlignment(Align(
        std::min<uint64_t>(loops::BufferAlignment, PowerOf2Ceil(I.Bytes | 1))));
    return Memory;
  }
  // LLVM's undefined value is worse than arbitrary: it may differ at each use.
  AllocaInst *Cell = C.newLocal(C.type(I.Ty), "variable");
  C.B.CreateStore(Constant::getNullValue(C.type(I.Ty)), Cell);
  return Cell;
}

void define(ProgramContext &Program, const loops::Function &F) {
  llvm::Function &Output = *Program.Functions.at(&F);
  FunctionContext C = {Program, F, Output, IRBuilder<>(Output.getContext())};
  IRBuilder<> &B = C.B;
  BasicBlock *Entry = C.newBlock("entry");
  BasicBlock *Exit = C.newBlock("exit");
  C.Status = PHINode::Create(B.getInt32Ty(), 2, "status", Exit);
  B.SetInsertPoint(Entry);
  if (Program.Lines)
    B.SetCurrentDebugLocation(Program.Lines->attach(Output, *F.Source));

  for (auto [Param, Argument] : zip(F.Params, Output.args()))
    C.Values[Param] = &Argument;
  for (const Instr *Local : F.Locals)
    C.Values[Local] = emitLocal(C, *Local);
  declareRegions(C);
  bool UsesBuffers = Program.Facts.UseBuffers.contains(&F);
  bool OwnsBuffers = UsesBuffers && F.Kind != Role::Internal;
  if (OwnsBuffers)
    openBuffers(C);
  else if (UsesBuffers)
    C.Buffers = Output.getArg(F.Params.size());
  if (Program.Facts.Recursive.contains(&F))
    guardStack(C);

  PHINode *Returned = C.Status;
  emitBlock(C, F.Body);
  // Success passes no handler.
  C.Status = Returned;
  C.leave(B.getInt32(0));

  Exit->moveAfter(&Output.back());
  B.SetInsertPoint(Exit);
  if (OwnsBuffers)
    closeBuffers(C);
  B.CreateRet(C.Status);
  if (usesEnvironment(F.Floats))
    constrain(Output, F.Floats);
}

llvm::Function *declare(ProgramContext &Program, const loops::Function &F) {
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
  ProgramContext Program = {Output, CPU, Lines, analyse(P)};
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
