// Translates what libarxrt does for a kernel: buffers, tasks and failures.

#include "../runtime/lib/arxrt.hpp"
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

static_assert(arxrt::buffer_alignment == loops::BufferAlignment);

template <typename T> llvm::Type *typeFor(IRBuilder<> &B) {
  if constexpr (std::is_void_v<T>)
    return B.getVoidTy();
  else if constexpr (std::is_pointer_v<T>)
    return B.getPtrTy();
  else
    return B.getIntNTy(8 * sizeof(T));
}

template <typename Result, typename... Params>
CallInst *callRuntime(Emitter &E, StringRef Name,
                      Result (*)(Params...) noexcept,
                      std::array<llvm::Value *, sizeof...(Params)> Arguments) {
  auto *Ty = FunctionType::get(typeFor<Result>(E.B), {typeFor<Params>(E.B)...},
                               /*isVarArg=*/false);
  return E.call(E.Program.Output.getOrInsertFunction(Name, Ty), Arguments);
}

/// Calls a function of arxrt.hpp, with the type that it has there.
#define CALL_RUNTIME(E, Name, ...)                                             \
  callRuntime(E, #Name, decltype(&Name){}, {__VA_ARGS__})

llvm::Value *emitAllocate(Emitter &E, const Instr &I) {
  IRBuilder<> &B = E.B;
  llvm::Value *Bytes = E.operand(I, 0);
  BasicBlock *Before = B.GetInsertBlock();
  BasicBlock *Allocate = E.newBlock("allocate");
  BasicBlock *After = E.newBlock("");
  B.CreateCondBr(B.CreateIsNotNull(Bytes), Allocate, After);

  B.SetInsertPoint(Allocate);
  CallInst *Memory =
      E.Program.Facts.Escaping.contains(&I)
          ? CALL_RUNTIME(E, arxrt_allocate, E.Buffers, Bytes)
          : CALL_RUNTIME(E, arxrt_allocate_scratch, E.Buffers, Bytes);
  Memory->addRetAttr(Attribute::NoAlias);
  Memory->addRetAttr(Attribute::getWithAlignment(
      B.getContext(), Align(loops::BufferAlignment)));
  E.leaveIf(B.CreateIsNull(Memory), B.getInt32(arxrt::out_of_memory));
  BasicBlock *Allocated = B.GetInsertBlock();
  B.CreateBr(After);

  B.SetInsertPoint(After);
  PHINode *Result = B.CreatePHI(B.getPtrTy(), 2, "buffer");
  Result->addIncoming(Constant::getNullValue(B.getPtrTy()), Before);
  Result->addIncoming(Memory, Allocated);
  return Result;
}

/// The `arxrt::Task` that calls `Body` with the members of a `Captures`.
llvm::Function *taskFor(Unit &Program, const loops::Function &Body,
                        StructType *Captures) {
  llvm::Function *&Task = Program.Tasks[&Body];
  if (Task)
    return Task;
  llvm::Function *Callee = Program.Functions.at(&Body);
  IRBuilder<> B(Callee->getContext());
  Task = newFunction(Program.Output, Program.CPU, Callee->getName() + ".task",
                     {B.getPtrTy(), B.getInt64Ty(), B.getInt64Ty()});
  B.SetInsertPoint(BasicBlock::Create(B.getContext(), "entry", Task));
  if (Program.Lines)
    B.SetCurrentDebugLocation(Program.Lines->attach(*Task, *Body.Source));
  SmallVector<llvm::Value *> Arguments = {Task->getArg(1), Task->getArg(2)};
  for (auto [Index, Ty] : enumerate(Captures->elements()))
    Arguments.push_back(
        B.CreateLoad(Ty, B.CreateStructGEP(Captures, Task->getArg(0), Index)));
  CallInst *Call = B.CreateCall(Callee, Arguments);
  // A body that is also called directly is still compiled only once.
  Callee->addFnAttr(Attribute::NoInline);
  B.CreateRet(Call);
  return Task;
}

void emitParallel(Emitter &E, const Instr &I) {
  IRBuilder<> &B = E.B;
  SmallVector<llvm::Value *> Captured = calleeArguments(E, I, 2);
  auto *Captures = StructType::get(
      B.getContext(),
      map_to_vector(Captured, [](llvm::Value *V) { return V->getType(); }));
  llvm::Value *Context = E.newLocal(Captures, "captures");
  for (auto [Index, V] : enumerate(Captured))
    B.CreateStore(V, B.CreateStructGEP(Captures, Context, Index));
  E.propagate(CALL_RUNTIME(E, arxrt_parallel,
                           taskFor(E.Program, *I.Callee, Captures), Context,
                           E.operand(I, 0), E.operand(I, 1)));
}

arxrt::Shown shownAs(loops::Type Ty) {
  using enum arxrt::Shown;
  if (Ty.isPointer())
    return vector;
  if (Ty.Element == Scalar::Bool)
    return boolean;
  if (isFloat(Ty.Element))
    return Ty.Element == Scalar::F32 ? binary32 : binary64;
  return isSigned(Ty.Element) ? signed_integer : unsigned_integer;
}

llvm::Value *shownBits(IRBuilder<> &B, llvm::Value *V, loops::Type Ty) {
  return B.CreateIntCast(
      B.CreateBitOrPointerCast(V, B.getIntNTy(bitWidth(Ty.Element))),
      B.getInt64Ty(), isSigned(Ty.Element));
}

/// "matmul: shapes differ: needs k == b.extent(0), which fails"
std::string failureMessage(const Emitter &E, const Claim &What) {
  std::string Text = (E.Source.Source->Name + ": " + What.Failure).str();
  if (!What.Relation.empty())
    Text += (": needs " + What.Relation + ", which fails").str();
  return Text;
}

void emitFail(Emitter &E, const Instr &I) {
  IRBuilder<> &B = E.B;
  auto *Ty = ArrayType::get(B.getInt64Ty(), I.Operands.size());
  // A function fails at most once, so its checks share the memory.
  if (!E.Shown)
    E.Shown = E.newLocal(Ty, "shown");
  else if (E.Shown->getAllocatedType()->getArrayNumElements() <
           I.Operands.size())
    E.Shown->setAllocatedType(Ty);

  std::string Names;
  for (auto [Index, Operand] : enumerate(I.Operands)) {
    Names += static_cast<char>(shownAs(Operand->Ty));
    Names += I.What->Shown[Index];
    Names += '\0';
    B.CreateStore(shownBits(B, E.operand(I, Index), Operand->Ty),
                  B.CreateConstGEP1_64(B.getInt64Ty(), E.Shown, Index));
  }
  llvm::Value *Message = B.CreateGlobalString(failureMessage(E, *I.What));
  CALL_RUNTIME(E, arxrt_fail, Message, B.CreateGlobalString(Names), E.Shown)
      ->addFnAttr(Attribute::Cold);
  E.leave(B.getInt32(arxrt::check_failed));
  B.SetInsertPoint(E.newBlock("unreached"));
}

} // namespace

void openBuffers(Emitter &E) {
  E.Buffers = E.newLocal(
      ArrayType::get(E.B.getInt64Ty(), arxrt::buffers_size / 8), "buffers");
  E.B.CreateMemSet(E.Buffers, E.B.getInt8(0), arxrt::buffers_header, Align(8));
}

void closeBuffers(Emitter &E) {
  IRBuilder<> &B = E.B;
  BasicBlock *Close = E.newBlock("close");
  BasicBlock *After = E.newBlock("");
  B.CreateCondBr(B.CreateIsNotNull(B.CreateLoad(B.getInt8Ty(), E.Buffers)),
                 Close, After,
                 MDBuilder(B.getContext()).createUnlikelyBranchWeights());
  B.SetInsertPoint(Close);
  const SaveAndRestore Inside(E.IsRare, true);
  CALL_RUNTIME(E, arxrt_close, E.Buffers);
  B.CreateBr(After);
  B.SetInsertPoint(After);
}

void guardStack(Emitter &E) {
  IRBuilder<> &B = E.B;
  GlobalVariable *Floor =
      E.Program.Output.getOrInsertGlobal("arxrt_stack_floor", B.getPtrTy());
  Floor->setThreadLocal(true);
  llvm::Value *Limit =
      B.CreateLoad(B.getPtrTy(), B.CreateThreadLocalAddress(Floor));
  llvm::Value *Low = B.CreateICmpULT(B.CreateStackSave(), Limit);
  BasicBlock *Ask = E.newBlock("deep");
  BasicBlock *After = E.newBlock("");
  B.CreateCondBr(Low, Ask, After,
                 MDBuilder(B.getContext()).createUnlikelyBranchWeights());
  B.SetInsertPoint(Ask);
  E.propagate(CALL_RUNTIME(E, arxrt_stack_exhausted,
                           B.CreateGlobalString(E.Source.Source->Name)));
  B.CreateBr(After);
  B.SetInsertPoint(After);
}

llvm::Value *emitRuntimeCall(Emitter &E, const Instr &I) {
  switch (I.Code) {
  case Opcode::Allocate:
    return emitAllocate(E, I);
  case Opcode::Free:
    return CALL_RUNTIME(E, arxrt_free, E.Buffers, E.operand(I, 0));
  case Opcode::Release:
    return CALL_RUNTIME(E, arxrt_release, E.Buffers, E.operand(I, 0));
  case Opcode::Workers:
    return I.Immediates.empty() ? CALL_RUNTIME(E, arxrt_workers)
                                : CALL_RUNTIME(E, arxrt_workers_awake);
  case Opcode::Adopt:
    E.propagate(CALL_RUNTIME(E, arxrt_adopt, E.Buffers, E.operand(I, 0)));
    break;
  case Opcode::Parallel:
    emitParallel(E, I);
    break;
  case Opcode::Fail:
    emitFail(E, I);
    break;
  default:
    llvm_unreachable("not done by the runtime");
  }
  return nullptr;
}

} // namespace arx::codegen
