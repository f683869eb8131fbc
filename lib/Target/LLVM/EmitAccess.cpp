// Translates addresses, loads and stores.

#include "Target/LLVM/Emitter.h"
#include "llvm/IR/MDBuilder.h"

using namespace llvm;

namespace arx::codegen {
namespace {

using loops::Instr;
using loops::Opcode;

bool isBool(loops::Type Ty) {
  return !Ty.isPointer() && Ty.Element == Scalar::Bool;
}

llvm::Type *memoryType(Emitter &E, loops::Type Ty) {
  return E.type(isBool(Ty) ? loops::Type::number(Scalar::U8, Ty.Lanes) : Ty);
}

Align elementAlignment(loops::Type Ty) { return Align(byteWidth(Ty.Element)); }

/// Operand `Index`, or null if the access has no mask.
llvm::Value *maskOf(Emitter &E, const Instr &I, unsigned Index) {
  return Index < I.Operands.size() ? E.operand(I, Index) : nullptr;
}

llvm::Value *laneAddresses(Emitter &E, const Instr &I, llvm::Type *Vector) {
  return E.B.CreateGEP(Vector->getScalarType(), E.operand(I, 0),
                       E.operand(I, 1));
}

void markRegion(Emitter &E, const Instr &I, Instruction &Access) {
  if (auto Found = E.Regions.find(I.Region); Found != E.Regions.end()) {
    Access.setMetadata(LLVMContext::MD_alias_scope, Found->second.first);
    Access.setMetadata(LLVMContext::MD_noalias, Found->second.second);
  }
}

llvm::Value *emitRead(Emitter &E, const Instr &I) {
  IRBuilder<> &B = E.B;
  llvm::Type *Ty = memoryType(E, I.Ty);
  Align Alignment = elementAlignment(I.Ty);
  Constant *Zero = Constant::getNullValue(Ty);
  Instruction *Read = nullptr;
  if (I.Code == Opcode::Gather)
    Read = B.CreateMaskedGather(Ty, laneAddresses(E, I, Ty), Alignment,
                                maskOf(E, I, 2), Zero);
  else if (llvm::Value *Mask = maskOf(E, I, 1))
    Read = B.CreateMaskedLoad(Ty, E.operand(I, 0), Alignment, Mask, Zero);
  else
    Read = B.CreateAlignedLoad(Ty, E.operand(I, 0), Alignment);
  markRegion(E, I, *Read);
  return isBool(I.Ty) ? B.CreateIsNotNull(Read) : Read;
}

void emitWrite(Emitter &E, const Instr &I) {
  IRBuilder<> &B = E.B;
  unsigned Index = I.Code == Opcode::Scatter ? 2 : 1;
  loops::Type Written = I.Operands[Index]->Ty;
  llvm::Type *Ty = memoryType(E, Written);
  llvm::Value *V = B.CreateZExt(E.operand(I, Index), Ty);
  llvm::Value *Mask = maskOf(E, I, Index + 1);
  Align Alignment = elementAlignment(Written);
  if (I.Streaming)
    Alignment = Align(Alignment.value() * Written.Lanes);

  // LLVM 22 stores the whole wide element where it has merged a truncation into
  // a store whose mask turns out to be a single constant lane.
  if (Mask && I.Code == Opcode::Store && E.Program.CPU.HasMaskRegisters &&
      Ty->isIntOrIntVectorTy() && Ty->getScalarSizeInBits() < 64 &&
      Written.Lanes <= 64)
    Mask = hideMask(B, Mask);

  Instruction *Write = nullptr;
  if (I.Code == Opcode::Scatter)
    Write = B.CreateMaskedScatter(V, laneAddresses(E, I, Ty), Alignment, Mask);
  else if (Mask)
    Write = B.CreateMaskedStore(V, E.operand(I, 0), Alignment, Mask);
  else
    Write = B.CreateAlignedStore(V, E.operand(I, 0), Alignment);
  markRegion(E, I, *Write);
  if (I.Streaming)
    Write->setMetadata(
        LLVMContext::MD_nontemporal,
        MDNode::get(B.getContext(), ConstantAsMetadata::get(B.getInt32(1))));
}

void emitCopy(Emitter &E, llvm::Value *To, llvm::Value *From,
              llvm::Value *Bytes) {
  llvm::Type *Pointer = To->getType();
  if (E.IsRare)
    E.call(E.Program.Output.getOrInsertFunction("memmove", Pointer, Pointer,
                                                Pointer, Bytes->getType()),
           {To, From, Bytes});
  else
    E.B.CreateMemMove(To, Align(1), From, Align(1), Bytes);
}

void emitPrefetch(IRBuilder<> &B, llvm::Value *Address) {
  llvm::Value *ForReading = B.getInt32(0);
  llvm::Value *NearestCache = B.getInt32(3);
  llvm::Value *Data = B.getInt32(1);
  B.CreateIntrinsic(Intrinsic::prefetch, {B.getPtrTy()},
                    {Address, ForReading, NearestCache, Data});
}

void emitFence(Emitter &E) {
  // On x86, LLVM's fences take every store to be an ordinary one.
  if (E.Program.Output.getTargetTriple().isX86())
    E.B.CreateIntrinsic(Intrinsic::lookupIntrinsicID("llvm.x86.sse.sfence"),
                        {});
  else
    E.B.CreateFence(AtomicOrdering::SequentiallyConsistent);
}

} // namespace

void declareRegions(Emitter &E) {
  // Each region lists all the others, so a huge function marks only its first.
  constexpr size_t MaxRegions = 64;
  MDBuilder Builder(E.B.getContext());
  MDNode *Domain = Builder.createAnonymousAliasScopeDomain();
  std::map<unsigned, MDNode *> Scopes;
  forEachInstr(E.Source.Body, [&](const Instr &I) {
    if (I.Region && !Scopes.contains(I.Region) && Scopes.size() < MaxRegions)
      Scopes[I.Region] = Builder.createAnonymousAliasScope(Domain);
  });
  for (auto [Region, Scope] : Scopes) {
    SmallVector<Metadata *> Others;
    for (MDNode *Other : make_second_range(Scopes))
      if (Other != Scope)
        Others.push_back(Other);
    MDNode *Own = MDNode::get(E.B.getContext(), Scope);
    E.Regions[Region] = {Own, MDNode::get(E.B.getContext(), Others)};
    // Limits the promise to one run, if the function is inlined into a loop.
    E.B.CreateNoAliasScopeDeclaration(Own);
  }
}

llvm::Value *emitAccess(Emitter &E, const Instr &I) {
  IRBuilder<> &B = E.B;
  switch (I.Code) {
  case Opcode::Offset: {
    int64_t Step = I.Immediates[0];
    if (Step > 0)
      return B.CreateGEP(ArrayType::get(B.getInt8Ty(), Step), E.operand(I, 0),
                         E.operand(I, 1));
    return B.CreatePtrAdd(E.operand(I, 0),
                          B.CreateMul(E.operand(I, 1), B.getInt64(Step)));
  }
  case Opcode::Load:
  case Opcode::Gather:
    return emitRead(E, I);
  case Opcode::Store:
  case Opcode::Scatter:
    emitWrite(E, I);
    break;
  case Opcode::Copy:
    emitCopy(E, E.operand(I, 0), E.operand(I, 1), E.operand(I, 2));
    break;
  case Opcode::Prefetch:
    emitPrefetch(B, E.operand(I, 0));
    break;
  case Opcode::Fence:
    emitFence(E);
    break;
  default:
    llvm_unreachable("not an access");
  }
  return nullptr;
}

} // namespace arx::codegen
