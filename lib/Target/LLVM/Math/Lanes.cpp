// The instructions behind the operators of Lanes.

#include "Target/LLVM/Math/Lanes.h"
#include "Target/LLVM/Translate/Context.h"
#include "llvm/Analysis/VectorUtils.h"

using namespace llvm;

namespace arx::codegen {
namespace {

llvm::Type *typeOf(Lanes A) { return A.V->getType(); }

unsigned laneCount(Lanes A) {
  auto *Vector = dyn_cast<FixedVectorType>(typeOf(A));
  return Vector ? Vector->getNumElements() : 1;
}

Lanes apply(Instruction::BinaryOps Op, Lanes A, Operand B) {
  return A.with(A.Builder->CreateBinOp(Op, A.V, B.like(A).V));
}

Lanes compare(CmpInst::Predicate Test, Lanes A, Operand B) {
  return A.with(A.Builder->CreateFCmp(Test, A.V, B.like(A).V));
}

Lanes convert(Instruction::CastOps Op, Lanes A, llvm::Type *Element) {
  return A.with(
      A.Builder->CreateCast(Op, A.V, typeOf(A)->getWithNewType(Element)));
}

/// One call of the C library, on scalars.
llvm::Value *callScalar(IRBuilderBase &B, StringRef Name,
                        SmallVector<llvm::Value *> Arguments) {
  llvm::Type *Result = Arguments.front()->getType();
  std::string Symbol = (Name + (Result->isFloatTy() ? "f" : "")).str();
  // Plain lgamma writes a global, which tasks would race for.
  bool GivesSign = Name == "lgamma";
  if (GivesSign) {
    Symbol += "_r";
    BasicBlock &Entry = B.GetInsertBlock()->getParent()->getEntryBlock();
    Arguments.push_back(
        new AllocaInst(B.getInt32Ty(), 0, "sign", Entry.begin()));
  }
  auto Types = map_to_vector(Arguments, [](auto *V) { return V->getType(); });
  CallInst *Call = B.CreateCall(
      B.GetInsertBlock()->getModule()->getOrInsertFunction(
          Symbol, FunctionType::get(Result, Types, /*isVarArg=*/false)),
      Arguments);
  Call->setDoesNotThrow();
  Call->addFnAttr(Attribute::WillReturn);
  // Keeps constant folding and vector libraries from giving one lane a value
  // that another would not get.
  Call->addFnAttr(Attribute::NoBuiltin);
  if (!GivesSign)
    Call->setDoesNotAccessMemory();
  return Call;
}

} // namespace

Lanes Lanes::real(double Constant) const {
  return with(ConstantFP::get(V->getType(), Constant));
}
Lanes Lanes::integer(uint64_t Constant) const {
  return with(ConstantInt::get(V->getType(), Constant));
}
bool Lanes::isDouble() const {
  return V->getType()->getScalarSizeInBits() == 64;
}

Lanes operator+(Lanes A, Operand B) {
  bool Real = typeOf(A)->isFPOrFPVectorTy();
  return apply(Real ? Instruction::FAdd : Instruction::Add, A, B);
}
Lanes operator-(Lanes A, Operand B) {
  bool Real = typeOf(A)->isFPOrFPVectorTy();
  return apply(Real ? Instruction::FSub : Instruction::Sub, A, B);
}
Lanes operator*(Lanes A, Operand B) { return apply(Instruction::FMul, A, B); }
Lanes operator/(Lanes A, Operand B) { return apply(Instruction::FDiv, A, B); }
Lanes operator-(Lanes A) { return A.with(A.Builder->CreateFNeg(A.V)); }
Lanes operator<(Lanes A, Operand B) { return compare(CmpInst::FCMP_OLT, A, B); }
Lanes operator>(Lanes A, Operand B) { return compare(CmpInst::FCMP_OGT, A, B); }
Lanes equal(Lanes A, Operand B) { return compare(CmpInst::FCMP_OEQ, A, B); }
Lanes operator&(Lanes A, Lanes B) { return apply(Instruction::And, A, B); }
Lanes operator|(Lanes A, Lanes B) { return apply(Instruction::Or, A, B); }
Lanes operator^(Lanes A, Lanes B) { return apply(Instruction::Xor, A, B); }
Lanes operator~(Lanes A) { return A.with(A.Builder->CreateNot(A.V)); }
Lanes operator<<(Lanes A, unsigned Count) {
  return apply(Instruction::Shl, A, A.integer(Count));
}
Lanes operator>>(Lanes A, unsigned Count) {
  return apply(Instruction::LShr, A, A.integer(Count));
}

Lanes toBits(Lanes Floats) {
  return convert(Instruction::BitCast, Floats,
                 Floats.Builder->getIntNTy(Floats.byType(32, 64)));
}
Lanes fromBits(Lanes Bits) {
  IRBuilderBase &B = *Bits.Builder;
  return convert(Instruction::BitCast, Bits,
                 Bits.byType(B.getFloatTy(), B.getDoubleTy()));
}
Lanes topBit(Lanes Bits) {
  return Bits.with(Bits.Builder->CreateIsNeg(Bits.V));
}
Lanes toDouble(Lanes A) {
  return convert(Instruction::FPExt, A, A.Builder->getDoubleTy());
}
Lanes toFloat(Lanes A) {
  return convert(Instruction::FPTrunc, A, A.Builder->getFloatTy());
}

Lanes pick(Lanes Condition, Lanes Then, Operand Else) {
  return Then.with(
      Then.Builder->CreateSelect(Condition.V, Then.V, Else.like(Then).V));
}
Lanes abs(Lanes A) {
  return A.with(A.Builder->CreateUnaryIntrinsic(Intrinsic::fabs, A.V));
}
Lanes sqrt(Lanes A) {
  return A.with(A.Builder->CreateUnaryIntrinsic(Intrinsic::sqrt, A.V));
}
Lanes copySign(Lanes Magnitude, Lanes Sign) {
  return Sign.with(Sign.Builder->CreateCopySign(Magnitude.V, Sign.V));
}
Lanes atLeast(Lanes A, Operand Low) { return pick(A < Low, Low.like(A), A); }
Lanes atMost(Lanes A, Operand High) { return pick(A > High, High.like(A), A); }

Lanes mulAdd(Lanes A, Operand B, Operand C) {
  if (!A.CPU->HasFMA)
    return A * B + C;
  return A.with(A.Builder->CreateFMA(A.V, B.like(A).V, C.like(A).V));
}

Lanes rounded(Lanes A) {
  return A.with(A.Builder->CreateArithmeticFence(A.V, typeOf(A)));
}

Lanes polynomial(Lanes X, const Table &Coefficients) {
  ArrayRef<double> Terms = X.read(Coefficients);
  Lanes Total = X.real(Terms.back());
  for (double Term : reverse(Terms.drop_back()))
    Total = mulAdd(Total, X, Term);
  return Total;
}

bool canScaleInHardware(Lanes X) {
  unsigned Count = laneCount(X);
  return X.CPU->HasScale && Count * X.byType(32, 64) >= 128 &&
         isPowerOf2_32(Count);
}

Lanes scaleInHardware(Lanes X, Lanes N) {
  unsigned Count = laneCount(X);
  unsigned LaneBits = X.byType(32, 64);
  unsigned Bits = std::min(Count * LaneBits, X.CPU->VectorBits);

  IRBuilderBase &B = *X.Builder;
  Intrinsic::ID Scale =
      Intrinsic::lookupIntrinsicID(("llvm.x86.avx512.mask.scalef." +
                                    Twine(X.byType("ps.", "pd.")) + Twine(Bits))
                                       .str());
  unsigned Step = Bits / LaneBits;
  SmallVector<llvm::Value *> Parts;
  for (unsigned First = 0; First < Count; First += Step) {
    auto Part = [&](Lanes Whole) {
      return Step == Count ? Whole.V
                           : B.CreateShuffleVector(
                                 Whole.V, createSequentialMask(First, Step, 0));
    };
    llvm::Value *Factor = Part(X);
    SmallVector<llvm::Value *> Arguments = {
        Factor, Part(N), Factor,
        Constant::getAllOnesValue(B.getIntNTy(std::max(Step, 8U)))};
    constexpr unsigned CurrentRounding = 4;
    if (Bits == 512)
      Arguments.push_back(B.getInt32(CurrentRounding));
    Parts.push_back(B.CreateIntrinsic(Scale, {}, Arguments));
  }
  return X.with(Parts.size() == 1 ? Parts.front()
                                  : concatenateVectors(B, Parts));
}

Lanes callLibrary(StringRef Name, ArrayRef<Lanes> Arguments) {
  Lanes X = Arguments.front();
  IRBuilderBase &B = *X.Builder;
  if (!typeOf(X)->isVectorTy())
    return X.with(callScalar(
        B, Name, map_to_vector<6>(Arguments, [](Lanes A) { return A.V; })));

  BasicBlock *Before = B.GetInsertBlock();
  auto *Loop = BasicBlock::Create(B.getContext(), Name, Before->getParent());
  auto *After = BasicBlock::Create(B.getContext(), "", Before->getParent());
  B.CreateBr(Loop);
  B.SetInsertPoint(Loop);
  PHINode *Lane = B.CreatePHI(B.getInt32Ty(), 2);
  PHINode *Partial = B.CreatePHI(typeOf(X), 2);
  llvm::Value *Result = B.CreateInsertElement(
      Partial,
      callScalar(B, Name,
                 map_to_vector<6>(Arguments,
                                  [&](Lanes A) {
                                    return B.CreateExtractElement(A.V, Lane);
                                  })),
      Lane);
  llvm::Value *Next = B.CreateAdd(Lane, B.getInt32(1));
  keepAsItIs(*B.CreateCondBr(B.CreateICmpULT(Next, B.getInt32(laneCount(X))),
                             Loop, After));
  Lane->addIncoming(B.getInt32(0), Before);
  Lane->addIncoming(Next, Loop);
  Partial->addIncoming(X.V, Before);
  Partial->addIncoming(Result, Loop);
  B.SetInsertPoint(After);
  return X.with(Result);
}

Lanes pickRarely(Lanes Condition, function_ref<Lanes()> Rare, Lanes Usual) {
  IRBuilderBase &B = *Usual.Builder;
  llvm::Value *Any = typeOf(Condition)->isVectorTy()
                         ? B.CreateOrReduce(Condition.V)
                         : Condition.V;
  auto Detour = [&] { return pick(Condition, Rare(), Usual).V; };
  return Usual.with(ifThen(B, Any, unlikely(B), "rare", Detour, Usual.V));
}

} // namespace arx::codegen
