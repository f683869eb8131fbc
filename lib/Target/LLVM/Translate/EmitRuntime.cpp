// Translates what libarxrt does for a kernel: buffers, tasks, stacks and
// failures.

#include "../runtime/lib/arxrt.hpp"
#include "Target/LLVM/Translate/Context.h"

using namespace llvm;

namespace arx::codegen {
namespace {

using loops::Instr;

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
FunctionCallee declareRuntime(IRBuilder<> &B, StringRef Name,
                              Result (*)(Params...)) {
  return B.GetInsertBlock()->getModule()->getOrInsertFunction(
      Name, FunctionType::get(typeFor<Result>(B), {typeFor<Params>(B)...},
                              /*isVarArg=*/false));
}

/// A function of arxrt.hpp, with the type that it has there.
#define RUNTIME(B, Name) declareRuntime(B, #Name, decltype(&Name){})
#define CALL_RUNTIME(C, Name, ...) (C).call(RUNTIME((C).B, Name), {__VA_ARGS__})

// The kernel names these itself, so that it gets the very ones that the headers
// use in its library.
llvm::Value *operatorNew(IRBuilder<> &B) {
  return declareRuntime(B, "_Znwm", arxrt::New()).getCallee();
}
llvm::Value *operatorDelete(IRBuilder<> &B) {
  return declareRuntime(B, "_ZdlPv", arxrt::Delete()).getCallee();
}

llvm::Value *loadThreadLocal(IRBuilder<> &B, StringRef Name) {
  GlobalVariable *Variable =
      B.GetInsertBlock()->getModule()->getOrInsertGlobal(Name, B.getPtrTy());
  Variable->setThreadLocal(true);
  return B.CreateLoad(B.getPtrTy(), B.CreateThreadLocalAddress(Variable));
}

/// Whether fewer than `Bytes` may be left below the stack pointer.
llvm::Value *isStackLow(IRBuilder<> &B, llvm::Value *Pointer, uint64_t Bytes) {
  llvm::Value *Lowest = B.CreatePtrAdd(Pointer, B.getInt64(-Bytes));
  return B.CreateICmpULT(Lowest, loadThreadLocal(B, "arxrt_stack_floor"));
}

/// Starts a function that leads to `Source`.
void begin(ProgramContext &Program, const loops::Function &Source,
           llvm::Function &F, IRBuilder<> &B) {
  B.SetInsertPoint(BasicBlock::Create(B.getContext(), "entry", &F));
  if (Program.Lines)
    B.SetCurrentDebugLocation(Program.Lines->attach(F, *Source.Source));
}

/// A function that calls `Callee` with the members of a `Packed`, to which its
/// first parameter points. Its `Others` are passed on before those.
llvm::Function *unpacker(ProgramContext &Program, const loops::Function &Source,
                         llvm::Function &Callee, StructType *Packed,
                         ArrayRef<llvm::Type *> Others, StringRef Suffix) {
  IRBuilder<> B(Callee.getContext());
  SmallVector<llvm::Type *> Params = {B.getPtrTy()};
  append_range(Params, Others);
  llvm::Function *F = newFunction(Program.Output, Program.CPU,
                                  Callee.getName() + Suffix, Params);
  begin(Program, Source, *F, B);
  SmallVector<llvm::Value *> Arguments(
      make_pointer_range(drop_begin(F->args())));
  for (auto [Index, Ty] : enumerate(Packed->elements()))
    Arguments.push_back(
        B.CreateLoad(Ty, B.CreateStructGEP(Packed, F->getArg(0), Index)));
  B.CreateRet(B.CreateCall(&Callee, Arguments));
  // A body that is also called directly is still compiled only once.
  Callee.addFnAttr(Attribute::NoInline);
  return F;
}

void pack(IRBuilder<> &B, AllocaInst *Memory, ArrayRef<llvm::Value *> Members) {
  for (auto [Index, V] : enumerate(Members))
    B.CreateStore(V,
                  B.CreateStructGEP(Memory->getAllocatedType(), Memory, Index));
}

/// The `arxrt::Task` that calls `Body` with the members of a `Captures`.
llvm::Function *taskFor(ProgramContext &Program, const loops::Function &Body,
                        StructType *Captures) {
  llvm::Type *Index = llvm::Type::getInt64Ty(Captures->getContext());
  llvm::Function *Task = unpacker(Program, Body, *Program.Functions.at(&Body),
                                  Captures, {Index, Index}, ".task");
  // One that recurses is given as much as its caller has, and no more.
  return Program.Facts.Deep.contains(&Body) ? Task
                                            : withRoom(Program, Body, Task);
}

arxrt::Shown shownAs(loops::Type Ty) {
  using enum arxrt::Shown;
  if (Ty.isPointer())
    return vector;
  if (Ty.Element == Scalar::Bool)
    return boolean;
  if (isFloat(Ty.Element))
    return isSingle(Ty.Element) ? binary32 : binary64;
  return isSigned(Ty.Element) ? signed_integer : unsigned_integer;
}

llvm::Value *shownBits(IRBuilder<> &B, llvm::Value *V, loops::Type Ty) {
  return B.CreateIntCast(
      B.CreateBitOrPointerCast(V, B.getIntNTy(bitWidth(Ty.Element))),
      B.getInt64Ty(), isSigned(Ty.Element));
}

/// "matmul: shapes differ: needs k == b.extent(0), which fails"
std::string failureMessage(const FunctionContext &C, const Claim &What) {
  std::string Text = (C.Source.Source->Name + ": " + What.Failure).str();
  if (!What.Relation.empty())
    Text += (": needs " + What.Relation + ", which fails").str();
  return Text;
}

} // namespace

void openBuffers(FunctionContext &C) {
  C.Buffers = C.newLocal(
      ArrayType::get(C.B.getInt64Ty(), arxrt::buffers_size / 8), "buffers");
  C.B.CreateMemSet(C.Buffers, C.B.getInt8(0), arxrt::buffers_header, Align(8));
}

void closeBuffers(FunctionContext &C) {
  IRBuilder<> &B = C.B;
  const SaveAndRestore Inside(C.IsRare, true);
  ifThen(B, B.CreateIsNotNull(B.CreateLoad(B.getInt8Ty(), C.Buffers)),
         unlikely(B), "close",
         [&] { return CALL_RUNTIME(C, arxrt_close, C.Buffers); });
}

void guardStack(FunctionContext &C) {
  IRBuilder<> &B = C.B;
  const uint64_t Bytes = C.Program.Facts.Calls.lookup(&C.Source);
  llvm::Value *Low = isStackLow(B, B.CreateStackSave(), Bytes);
  ifThen(B, Low, unlikely(B), "deep", [&] {
    return C.propagate(CALL_RUNTIME(C, arxrt_stack_lacks,
                                    B.CreateGlobalString(C.Source.Source->Name),
                                    B.getInt64(Bytes)));
  });
}

llvm::Function *withRoom(ProgramContext &Program, const loops::Function &Source,
                         llvm::Function *Code) {
  // Any function of a library may take as much.
  constexpr uint64_t Ordinary = 8 << 10;
  const uint64_t Bytes = Program.Facts.stackFor(Source);
  if (Bytes <= Ordinary && !Program.Facts.Deep.contains(&Source))
    return Code;

  IRBuilder<> B(Code->getContext());
  const ArrayRef<llvm::Type *> Params = Code->getFunctionType()->params();
  llvm::Function *F = newFunction(Program.Output, Program.CPU,
                                  Code->getName() + ".guard", Params);
  begin(Program, Source, *F, B);
  auto *Packed = StructType::get(B.getContext(), Params);
  AllocaInst *Context = B.CreateAlloca(Packed);
  const SmallVector<llvm::Value *> Arguments(make_pointer_range(F->args()));
  llvm::Value *Pointer = B.CreateStackSave();
  llvm::Value *IsLow = isStackLow(B, Pointer, Bytes);
  llvm::Value *IsElsewhere =
      B.CreateICmpUGT(Pointer, loadThreadLocal(B, "arxrt_stack_ceiling"));
  auto *Ask = BasicBlock::Create(B.getContext(), "ask", F);
  auto *Here = BasicBlock::Create(B.getContext(), "here", F);
  B.CreateCondBr(B.CreateOr(IsLow, IsElsewhere), Ask, Here, unlikely(B));
  B.SetInsertPoint(Here);
  B.CreateRet(B.CreateCall(Code, Arguments));
  B.SetInsertPoint(Ask);
  pack(B, Context, Arguments);
  B.CreateRet(
      B.CreateCall(RUNTIME(B, arxrt_call_with_room),
                   {unpacker(Program, Source, *Code, Packed, {}, ".moved"),
                    Context, B.getInt64(Bytes)}));
  return F;
}

llvm::Value *emitAllocate(FunctionContext &C, const Instr &I) {
  IRBuilder<> &B = C.B;
  llvm::Value *Bytes = C[I.size()];
  auto Allocate = [&] {
    CallInst *Memory =
        C.Program.Facts.Escaping.contains(&I)
            ? CALL_RUNTIME(C, arxrt_allocate_with, C.Buffers, Bytes,
                           operatorNew(B), operatorDelete(B))
            : CALL_RUNTIME(C, arxrt_allocate_scratch, C.Buffers, Bytes);
    Memory->addRetAttr(Attribute::NoAlias);
    Memory->addRetAttr(Attribute::getWithAlignment(
        B.getContext(), Align(loops::BufferAlignment)));
    C.leaveIf(B.CreateIsNull(Memory), B.getInt32(arxrt::out_of_memory));
    return Memory;
  };
  llvm::Value *Buffer = ifThen(B, B.CreateIsNotNull(Bytes), nullptr, "allocate",
                               Allocate, Constant::getNullValue(B.getPtrTy()));
  Buffer->setName("buffer");
  return Buffer;
}

llvm::Value *emitFree(FunctionContext &C, const Instr &I) {
  return CALL_RUNTIME(C, arxrt_free, C.Buffers, C[I.pointer()]);
}

llvm::Value *emitRelease(FunctionContext &C, const Instr &I) {
  return CALL_RUNTIME(C, arxrt_release, C.Buffers, C[I.pointer()]);
}

llvm::Value *emitAdopt(FunctionContext &C, const Instr &I) {
  return C.propagate(CALL_RUNTIME(C, arxrt_adopt_with, C.Buffers,
                                  C[I.pointer()], operatorDelete(C.B)));
}

llvm::Value *emitWorkers(FunctionContext &C, const Instr &I) {
  return I.OnlyAwake ? CALL_RUNTIME(C, arxrt_workers_awake)
                     : CALL_RUNTIME(C, arxrt_workers);
}

llvm::Value *emitParallel(FunctionContext &C, const Instr &I) {
  IRBuilder<> &B = C.B;
  SmallVector<llvm::Value *> Captured = C.all(I.arguments());
  auto *Captures = StructType::get(
      B.getContext(),
      map_to_vector(Captured, [](llvm::Value *V) { return V->getType(); }));
  AllocaInst *Context = C.newLocal(Captures, "captures");
  pack(B, Context, Captured);
  return C.propagate(C.call(C.Program.Facts.Deep.contains(I.Callee)
                                ? RUNTIME(B, arxrt_parallel_recursive)
                                : RUNTIME(B, arxrt_parallel),
                            {taskFor(C.Program, *I.Callee, Captures), Context,
                             C[I.count()], C[I.grain()]}));
}

void emitFail(FunctionContext &C, const Instr &I) {
  IRBuilder<> &B = C.B;
  auto *Ty = ArrayType::get(B.getInt64Ty(), I.arguments().size());
  // A function fails at most once, so its checks share the memory.
  if (!C.Shown)
    C.Shown = C.newLocal(Ty, "shown");
  else if (C.Shown->getAllocatedType()->getArrayNumElements() <
           I.arguments().size())
    C.Shown->setAllocatedType(Ty);

  std::string Names;
  for (auto [Index, Operand] : enumerate(I.arguments())) {
    Names += static_cast<char>(shownAs(Operand->Ty));
    Names += I.What->Shown[Index];
    Names += '\0';
    B.CreateStore(shownBits(B, C[Operand], Operand->Ty),
                  B.CreateConstGEP1_64(B.getInt64Ty(), C.Shown, Index));
  }
  llvm::Value *Message = B.CreateGlobalString(failureMessage(C, *I.What));
  CALL_RUNTIME(C, arxrt_fail, Message, B.CreateGlobalString(Names), C.Shown)
      ->addFnAttr(Attribute::Cold);
  C.leave(B.getInt32(arxrt::check_failed));
  B.SetInsertPoint(C.newBlock("unreached"));
}

} // namespace arx::codegen
