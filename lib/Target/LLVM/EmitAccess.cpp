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

llvm::Value *laneAddresses(Emitter &E, const Instr &I, llvm::Type *Vector) {
  return E.B.CreateGEP(Vector->getScalarType(), E[I.pointer()], E[I.indices()]);
}

void markRegion(Emitter &E, const Instr &I, Instruction &Access) {
  if (auto Found = E.Regions.find(I.Region); Found != E.Regions.end()) {
    Access.setMetadata(LLVMContext::MD_alias_scope, Found->second.first);
    Access.setMetadata(LLVMContext::MD_noalias, Found->second.second);
  }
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

llvm::Value *emitRead(Emitter &E, const Instr &I) {
  IRBuilder<> &B = E.B;
  llvm::Type *Ty = memoryType(E, I.Ty);
  Align Alignment = elementAlignment(I.Ty);
  Constant *Zero = Constant::getNullValue(Ty);
  Instruction *Read = nullptr;
  if (I.Code == Opcode::Gather)
    Read = B.CreateMaskedGather(Ty, laneAddresses(E, I, Ty), Alignment,
                                E[I.mask()], Zero);
  else if (llvm::Value *Mask = E[I.mask()])
    Read = B.CreateMaskedLoad(Ty, E[I.pointer()], Alignment, Mask, Zero);
  else
    Read = B.CreateAlignedLoad(Ty, E[I.pointer()], Alignment);
  markRegion(E, I, *Read);
  return isBool(I.Ty) ? B.CreateIsNotNull(Read) : Read;
}

llvm::Value *emitWrite(Emitter &E, const Instr &I) {
  IRBuilder<> &B = E.B;
  loops::Type Written = I.value()->Ty;
  llvm::Type *Ty = memoryType(E, Written);
  llvm::Value *V = B.CreateZExt(E[I.value()], Ty);
  llvm::Value *Mask = E[I.mask()];
  Align Alignment = elementAlignment(Written);
  if (I.IsStreaming)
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
    Write = B.CreateMaskedStore(V, E[I.pointer()], Alignment, Mask);
  else
    Write = B.CreateAlignedStore(V, E[I.pointer()], Alignment);
  markRegion(E, I, *Write);
  if (I.IsStreaming)
    Write->setMetadata(
        LLVMContext::MD_nontemporal,
        MDNode::get(B.getContext(), ConstantAsMetadata::get(B.getInt32(1))));
  return Write;
}

llvm::Value *emitCopy(Emitter &E, const Instr &I) {
  if (!E.IsRare)
    return E.B.CreateMemMove(E[I.to()], Align(1), E[I.from()], Align(1),
                             E[I.size()]);
  llvm::Type *Pointer = E.B.getPtrTy();
  return E.call(E.Program.Output.getOrInsertFunction(
                    "memmove", Pointer, Pointer, Pointer, E.B.getInt64Ty()),
                {E[I.to()], E[I.from()], E[I.size()]});
}

llvm::Value *emitPrefetch(Emitter &E, const Instr &I) {
  IRBuilder<> &B = E.B;
  llvm::Value *ForReading = B.getInt32(0);
  llvm::Value *NearestCache = B.getInt32(3);
  llvm::Value *Data = B.getInt32(1);
  return B.CreateIntrinsic(Intrinsic::prefetch, {B.getPtrTy()},
                           {E[I.pointer()], ForReading, NearestCache, Data});
}

llvm::Value *emitFence(Emitter &E) {
  // On x86, LLVM's fences take every store to be an ordinary one.
  if (E.Program.Output.getTargetTriple().isX86())
    return E.B.CreateIntrinsic(
        Intrinsic::lookupIntrinsicID("llvm.x86.sse.sfence"), {});
  return E.B.CreateFence(AtomicOrdering::SequentiallyConsistent);
}

llvm::Value *emitOffset(Emitter &E, const Instr &I) {
  IRBuilder<> &B = E.B;
  if (I.Bytes > 0)
    return B.CreateGEP(ArrayType::get(B.getInt8Ty(), I.Bytes), E[I.pointer()],
                       E[I.count()]);
  return B.CreatePtrAdd(E[I.pointer()],
                        B.CreateMul(E[I.count()], B.getInt64(I.Bytes)));
}

} // namespace arx::codegen
