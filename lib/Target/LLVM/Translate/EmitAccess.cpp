// Translates addresses, loads and stores.

#include "Target/LLVM/Translate/Context.h"
#include "llvm/IR/MDBuilder.h"

using namespace llvm;

namespace arx::codegen {
namespace {

using loops::Instr;
using loops::Opcode;

bool isBool(loops::Type Ty) { return Ty.Element == Scalar::Bool; }

llvm::Type *memoryType(FunctionContext &C, loops::Type Ty) {
  return C.type(isBool(Ty) ? loops::Type::number(Scalar::U8, Ty.Lanes) : Ty);
}

llvm::Value *laneAddresses(FunctionContext &C, const Instr &I,
                           llvm::Type *Vector) {
  return C.B.CreateGEP(Vector->getScalarType(), C[I.pointer()], C[I.indices()]);
}

void markRegion(FunctionContext &C, const Instr &I, Instruction &Access) {
  if (auto Found = C.Regions.find(I.Region); Found != C.Regions.end()) {
    Access.setMetadata(LLVMContext::MD_alias_scope, Found->second.first);
    Access.setMetadata(LLVMContext::MD_noalias, Found->second.second);
  }
}

} // namespace

void declareRegions(FunctionContext &C) {
  // Each region lists all the others, so a huge function marks only its first.
  constexpr size_t MaxRegions = 64;
  MDBuilder Builder(C.B.getContext());
  MDNode *Domain = Builder.createAnonymousAliasScopeDomain();
  std::map<unsigned, MDNode *> Scopes;
  forEachInstr(C.Source.Body, [&](const Instr &I) {
    if (I.Region && !Scopes.contains(I.Region) && Scopes.size() < MaxRegions)
      Scopes[I.Region] = Builder.createAnonymousAliasScope(Domain);
  });
  for (auto [Region, Scope] : Scopes) {
    SmallVector<Metadata *> Others;
    for (MDNode *Other : make_second_range(Scopes))
      if (Other != Scope)
        Others.push_back(Other);
    MDNode *Own = MDNode::get(C.B.getContext(), Scope);
    C.Regions[Region] = {Own, MDNode::get(C.B.getContext(), Others)};
    // Limits the promise to one run, if the function is inlined into a loop.
    C.B.CreateNoAliasScopeDeclaration(Own);
  }
}

llvm::Value *emitRead(FunctionContext &C, const Instr &I) {
  IRBuilder<> &B = C.B;
  llvm::Type *Ty = memoryType(C, I.Ty);
  const Align Alignment(byteWidth(I.Ty.Element));
  Constant *Zero = Constant::getNullValue(Ty);
  Instruction *Read = nullptr;
  if (I.Code == Opcode::Gather)
    Read = B.CreateMaskedGather(Ty, laneAddresses(C, I, Ty), Alignment,
                                C[I.mask()], Zero);
  else if (llvm::Value *Mask = C[I.mask()])
    Read = B.CreateMaskedLoad(Ty, C[I.pointer()], Alignment, Mask, Zero);
  else
    Read = B.CreateAlignedLoad(Ty, C[I.pointer()], Alignment);
  markRegion(C, I, *Read);
  return isBool(I.Ty) ? B.CreateIsNotNull(Read) : Read;
}

llvm::Value *emitWrite(FunctionContext &C, const Instr &I) {
  IRBuilder<> &B = C.B;
  loops::Type Written = I.value()->Ty;
  llvm::Type *Ty = memoryType(C, Written);
  llvm::Value *V = B.CreateZExt(C[I.value()], Ty);
  llvm::Value *Mask = C[I.mask()];
  const Align Alignment(byteWidth(Written.Element) *
                        (I.IsStreaming ? Written.Lanes : 1));

  // LLVM 22 stores the whole wide element where it has merged a truncation into
  // a store whose mask turns out to be a single constant lane.
  if (Mask && I.Code == Opcode::Store && C.Program.CPU.HasMaskRegisters &&
      Ty->isIntOrIntVectorTy() && Ty->getScalarSizeInBits() < 64 &&
      Written.Lanes <= 64)
    Mask = hideMask(B, Mask);

  Instruction *Write = nullptr;
  if (I.Code == Opcode::Scatter)
    Write = B.CreateMaskedScatter(V, laneAddresses(C, I, Ty), Alignment, Mask);
  else if (Mask)
    Write = B.CreateMaskedStore(V, C[I.pointer()], Alignment, Mask);
  else
    Write = B.CreateAlignedStore(V, C[I.pointer()], Alignment);
  markRegion(C, I, *Write);
  if (I.IsStreaming)
    Write->setMetadata(
        LLVMContext::MD_nontemporal,
        MDNode::get(B.getContext(), ConstantAsMetadata::get(B.getInt32(1))));
  return Write;
}

llvm::Value *emitCopy(FunctionContext &C, const Instr &I) {
  if (!C.IsRare)
    return C.B.CreateMemMove(C[I.to()], Align(1), C[I.from()], Align(1),
                             C[I.size()]);
  llvm::Type *Pointer = C.B.getPtrTy();
  return C.call(C.Program.Output.getOrInsertFunction(
                    "memmove", Pointer, Pointer, Pointer, C.B.getInt64Ty()),
                {C[I.to()], C[I.from()], C[I.size()]});
}

llvm::Value *emitPrefetch(FunctionContext &C, const Instr &I) {
  IRBuilder<> &B = C.B;
  llvm::Value *ForReading = B.getInt32(0);
  llvm::Value *NearestCache = B.getInt32(3);
  llvm::Value *Data = B.getInt32(1);
  return B.CreateIntrinsic(Intrinsic::prefetch, {B.getPtrTy()},
                           {C[I.pointer()], ForReading, NearestCache, Data});
}

llvm::Value *emitFence(FunctionContext &C) {
  // On x86, LLVM's fences take every store to be an ordinary one.
  if (C.Program.Output.getTargetTriple().isX86())
    return C.B.CreateIntrinsic(
        Intrinsic::lookupIntrinsicID("llvm.x86.sse.sfence"), {});
  return C.B.CreateFence(AtomicOrdering::SequentiallyConsistent);
}

} // namespace arx::codegen
