// Translates arithmetic, comparisons, conversions and maths, on scalars and
// vectors alike.

#include "Target/LLVM/Constrain.h"
#include "Target/LLVM/Emitter.h"
#include "Target/LLVM/VectorMath.h"
#include "llvm/ADT/Sequence.h"
#include "llvm/ADT/SmallVectorExtras.h"

using namespace llvm;

namespace arx::codegen {
namespace {

using loops::Instr;
using Operands = ArrayRef<llvm::Value *>;

/// The flags for `+ - * /`. Nothing else gets any: maths depends on exact
/// rounding, and even finite data meets an infinite neutral element in `max`.
FastMathFlags arithmeticFlags(const FloatRules &Rules) {
  FastMathFlags Flags;
  Flags.setAllowContract(Rules.ContractAll);
  Flags.setAllowReassoc(Rules.Reassociate);
  Flags.setNoNaNs(Rules.NoNaNs);
  Flags.setNoInfs(Rules.NoInfinities);
  Flags.setNoSignedZeros(Rules.NoSignedZeros);
  Flags.setAllowReciprocal(Rules.Reciprocal);
  Flags.setApproxFunc(Rules.ApproximateFunctions);
  return Flags;
}

Lanes lanes(Emitter &E, llvm::Value *V) { return {&E.B, &E.Program.CPU, V}; }

/// The commonest constant powers, by far cheaper means than `pow`; or null.
llvm::Value *constantPower(Lanes X, llvm::Value *Exponent) {
  auto *Known = dyn_cast<Constant>(Exponent);
  if (Known && Known->getType()->isVectorTy())
    Known = Known->getSplatValue();
  auto *Y = dyn_cast_or_null<ConstantFP>(Known);
  if (!Y)
    return nullptr;
  if (Y->isExactlyValue(1))
    return X.V;
  if (Y->isExactlyValue(2))
    return (X * X).V;
  if (Y->isExactlyValue(3))
    return (X * X * X).V;
  if (Y->isExactlyValue(-1))
    return (X.real(1) / X).V;
  if (Y->isExactlyValue(0.5))
    return abs(pick(equal(X, -Infinity), X, sqrt(X))).V;
  return nullptr;
}

/// Whether LLVM has it as an instruction, whose result is exactly specified.
bool isInstruction(MathFn Fn) {
  using enum MathFn;
  return is_contained({Floor, Ceil, Trunc, Round, Rint, Sqrt, Fmin, Fmax,
                       Copysign, Fma, Popcount, CountLeadingZeros,
                       CountTrailingZeros},
                      Fn);
}

llvm::Value *emitMath(Emitter &E, MathFn Fn, Operands Args) {
  Lanes X = lanes(E, Args.front());
  Lanes Y = lanes(E, Args.back());
  // Our formulas need rounding to nearest, and raise exceptions on the way.
  const bool MayInline = !usesEnvironment(E.Source.Floats);
  auto Library = [&] {
    return callLibrary(mathName(Fn),
                       map_to_vector(Args, [&](auto *V) { return X.with(V); }))
        .V;
  };
  auto Instruction = [&](Intrinsic::ID Name) {
    return E.B.CreateIntrinsic(Name, {X.V->getType()}, Args);
  };
  auto Rounding = [&](Intrinsic::ID Name, Lanes (*Emulated)(Lanes)) {
    return X.CPU->HasRounding || !MayInline ? Instruction(Name) : Emulated(X).V;
  };
  auto CountZeros = [&](Intrinsic::ID Name) {
    return E.B.CreateBinaryIntrinsic(Name, X.V, E.B.getFalse());
  };
  if (!MayInline && !isInstruction(Fn))
    return Library();
  switch (Fn) {
  case MathFn::Exp:
    return exp(X).V;
  case MathFn::Exp2:
    return exp2(X).V;
  case MathFn::Expm1:
    return expm1(X).V;
  case MathFn::Log:
    return log(X).V;
  case MathFn::Log2:
    return log2(X).V;
  case MathFn::Log10:
    return log10(X).V;
  case MathFn::Log1p:
    return log1p(X).V;
  case MathFn::Sin:
    return sin(X).V;
  case MathFn::Tan:
    return tan(X).V;
  case MathFn::Cos:
    return cos(X).V;
  case MathFn::Atan:
    return atan2(X, X.real(1)).V;
  case MathFn::Atan2:
    return atan2(X, Y).V;
  case MathFn::Asin:
    return asin(X).V;
  case MathFn::Acos:
    return acos(X).V;
  case MathFn::Hypot:
    return hypot(X, Y).V;
  case MathFn::Asinh:
    return asinh(X).V;
  case MathFn::Acosh:
    return acosh(X).V;
  case MathFn::Cbrt:
    return cbrt(X).V;
  case MathFn::Atanh:
    return atanh(X).V;
  case MathFn::Sinh:
    return sinh(X).V;
  case MathFn::Cosh:
    return cosh(X).V;
  case MathFn::Tanh:
    return tanh(X).V;
  case MathFn::Erfc:
    return erfc(X).V;
  case MathFn::Erf:
    return erf(X).V;
  case MathFn::Pow:
    if (llvm::Value *Product = constantPower(X, Y.V))
      return Product;
    return pow(X, Y).V;
  case MathFn::Floor:
    return Rounding(Intrinsic::floor, floor);
  case MathFn::Ceil:
    return Rounding(Intrinsic::ceil, ceil);
  case MathFn::Trunc:
    return Rounding(Intrinsic::trunc, trunc);
  case MathFn::Round:
    return Rounding(Intrinsic::round, round);
  case MathFn::Rint:
    return Rounding(Intrinsic::rint, rint);
  case MathFn::Sqrt:
    return sqrt(X).V;
  case MathFn::Fmin:
    return Instruction(Intrinsic::minnum);
  case MathFn::Fmax:
    return Instruction(Intrinsic::maxnum);
  case MathFn::Copysign:
    return Instruction(Intrinsic::copysign);
  case MathFn::Fma:
    return Instruction(Intrinsic::fma);
  case MathFn::Popcount:
    return Instruction(Intrinsic::ctpop);
  case MathFn::CountLeadingZeros:
    return CountZeros(Intrinsic::ctlz);
  case MathFn::CountTrailingZeros:
    return CountZeros(Intrinsic::cttz);
  default:
    return Library();
  }
}

llvm::Value *emitExtreme(Emitter &E, bool Greatest, Lanes A, Lanes B) {
  const FloatRules &Rules = E.Source.Floats;
  if (Rules.NoNaNs && Rules.NoSignedZeros)
    return (Greatest ? atLeast(A, B) : atMost(A, B)).V;
  if (A.CPU->HasMinimum)
    return Greatest ? E.B.CreateMaximum(A.V, B.V) : E.B.CreateMinimum(A.V, B.V);
  return (Greatest ? maximum(A, B) : minimum(A, B)).V;
}

llvm::Value *emitFloat(Emitter &E, OpKind Kind, Operands Args) {
  IRBuilder<> &B = E.B;
  FastMathFlags Flags = arithmeticFlags(E.Source.Floats);
  Lanes X = lanes(E, Args.front());
  Lanes Y = lanes(E, Args.back());
  switch (Kind) {
  case OpKind::Add:
    return B.CreateFAddFMF(X.V, Y.V, Flags);
  case OpKind::Sub:
    return B.CreateFSubFMF(X.V, Y.V, Flags);
  case OpKind::Mul:
    return B.CreateFMulFMF(X.V, Y.V, Flags);
  case OpKind::Div:
    return B.CreateFDivFMF(X.V, Y.V, Flags);
  case OpKind::MulAdd:
    return mulAdd(X, X.with(Args[1]), Y).V;
  case OpKind::Neg:
    return (-X).V;
  case OpKind::Abs:
    return abs(X).V;
  case OpKind::Min:
    return atMost(X, Y).V;
  case OpKind::Max:
    return atLeast(X, Y).V;
  case OpKind::Minimum:
  case OpKind::Maximum:
    return emitExtreme(E, Kind == OpKind::Maximum, X, Y);
  case OpKind::Eq:
    return B.CreateFCmpOEQ(X.V, Y.V);
  case OpKind::Ne:
    return B.CreateFCmpUNE(X.V, Y.V);
  case OpKind::Lt:
    return B.CreateFCmpOLT(X.V, Y.V);
  case OpKind::Le:
    return B.CreateFCmpOLE(X.V, Y.V);
  default:
    llvm_unreachable("not an operation on floats");
  }
}

llvm::Value *emitFits(IRBuilder<> &B, OpKind Tested, Operands Args) {
  Intrinsic::ID Name = Intrinsic::smul_with_overflow;
  if (Tested != OpKind::Mul)
    Name = Tested == OpKind::Add ? Intrinsic::sadd_with_overflow
                                 : Intrinsic::ssub_with_overflow;
  return B.CreateNot(
      B.CreateExtractValue(B.CreateBinaryIntrinsic(Name, Args[0], Args[1]), 1));
}

/// Vectors have no division of integers, but a double holds the quotient of two
/// of 32 bits closely enough to be truncated.
bool dividesAsDoubles(const Instr &I) {
  return I.Ty.isVector() && bitWidth(I.Ty.Element) <= 32 &&
         I.Operands[1]->Code != loops::Opcode::Constant;
}

llvm::Value *divideAsDoubles(IRBuilder<> &B, bool Signed, llvm::Value *X,
                             llvm::Value *Y) {
  llvm::Type *Real = X->getType()->getWithNewType(B.getDoubleTy());
  auto Convert = [&](llvm::Value *V) {
    return Signed ? B.CreateSIToFP(V, Real) : B.CreateUIToFP(V, Real);
  };
  llvm::Value *Dividend = Convert(X);
  llvm::Value *Quotient = B.CreateFDiv(Dividend, Convert(Y));
  return Signed ? B.CreateFPToSI(Quotient, X->getType())
                : B.CreateFPToUI(Quotient, X->getType());
}

llvm::Value *emitInteger(IRBuilder<> &B, const Instr &I, Operands Args) {
  bool Signed = isSigned(I.Operands[0]->Ty.Element);

  llvm::Value *X = Args.front();
  llvm::Value *Y = Args.back();
  // A lane that is not wanted may shift too far, and must not be poison.
  auto Shifted = [&](llvm::Value *V) {
    return I.Ty.isVector() ? B.CreateFreeze(V) : V;
  };
  switch (I.Operation) {
  case OpKind::Add:
    return B.CreateAdd(X, Y);
  case OpKind::Sub:
    return B.CreateSub(X, Y);
  case OpKind::Mul:
    return B.CreateMul(X, Y);
  case OpKind::Neg:
    return B.CreateNeg(X);
  case OpKind::Div:
    if (dividesAsDoubles(I))
      return divideAsDoubles(B, Signed, X, Y);
    return Signed ? B.CreateSDiv(X, Y) : B.CreateUDiv(X, Y);
  case OpKind::Rem:
    if (dividesAsDoubles(I))
      return B.CreateSub(X, B.CreateMul(divideAsDoubles(B, Signed, X, Y), Y));
    return Signed ? B.CreateSRem(X, Y) : B.CreateURem(X, Y);
  case OpKind::Min:
  case OpKind::Minimum:
    return B.CreateBinaryIntrinsic(Signed ? Intrinsic::smin : Intrinsic::umin,
                                   X, Y);
  case OpKind::Max:
  case OpKind::Maximum:
    return B.CreateBinaryIntrinsic(Signed ? Intrinsic::smax : Intrinsic::umax,
                                   X, Y);
  case OpKind::And:
    return B.CreateAnd(X, Y);
  case OpKind::Or:
    return B.CreateOr(X, Y);
  case OpKind::Xor:
    return B.CreateXor(X, Y);
  case OpKind::Not:
    return B.CreateNot(X);
  case OpKind::Shl:
    return Shifted(B.CreateShl(X, Y));
  case OpKind::Shr:
    return Shifted(Signed ? B.CreateAShr(X, Y) : B.CreateLShr(X, Y));
  case OpKind::Eq:
    return B.CreateICmpEQ(X, Y);
  case OpKind::Ne:
    return B.CreateICmpNE(X, Y);
  case OpKind::Lt:
    return Signed ? B.CreateICmpSLT(X, Y) : B.CreateICmpULT(X, Y);
  case OpKind::Le:
    return Signed ? B.CreateICmpSLE(X, Y) : B.CreateICmpULE(X, Y);
  case OpKind::Fits:
    return emitFits(B, I.Tested, Args);
  default:
    llvm_unreachable("not an operation on integers");
  }
}

llvm::Value *emitCast(Emitter &E, const Instr &I, llvm::Value *X) {
  IRBuilder<> &B = E.B;
  Scalar From = I.Operands[0]->Ty.Element;
  Scalar To = I.Ty.Element;
  if (To == Scalar::Bool)
    return isFloat(From)
               ? B.CreateFCmpUNE(X, Constant::getNullValue(X->getType()))
               : B.CreateIsNotNull(X);
  llvm::Type *Ty = E.type(I.Ty);
  llvm::Value *Result = B.CreateCast(
      CastInst::getCastOpcode(X, isSigned(From), Ty, isSigned(To)), X, Ty);
  return isFloat(From) && !isFloat(To) ? B.CreateFreeze(Result) : Result;
}

/// Hides a constant mask. LLVM would make a shuffle of its select, which then
/// no longer folds into the operation before it.
llvm::Value *keepAsMask(Emitter &E, llvm::Value *Mask) {
  auto *Ty = dyn_cast<FixedVectorType>(Mask->getType());
  auto *Known = dyn_cast<Constant>(Mask);
  if (!Ty || !Known || Known->getSplatValue() ||
      !E.Program.CPU.HasMaskRegisters ||
      !is_contained({8U, 16U}, Ty->getNumElements()))
    return Mask;
  return hideMask(E.B, Mask);
}

} // namespace

llvm::Value *emitCompute(Emitter &E, const Instr &I) {
  auto Args = map_to_vector<3>(seq<unsigned>(I.Operands.size()),
                               [&](unsigned K) { return E.operand(I, K); });
  // LLVM would fold constants, rounding to nearest and raising nothing.
  if (usesEnvironment(E.Source.Floats) && isa<Constant>(Args[0])) {
    if (Args[0]->getType()->isFPOrFPVectorTy())
      Args[0] = rounded(lanes(E, Args[0])).V;
    else if (I.Operation == OpKind::Cast)
      Args[0] = E.B.CreateFreeze(Args[0]);
  }
  switch (I.Operation) {
  case OpKind::Math:
    return emitMath(E, I.Fn, Args);
  case OpKind::Cast:
    return emitCast(E, I, Args[0]);
  case OpKind::Bitcast:
    return E.B.CreateBitCast(Args[0], E.type(I.Ty));
  case OpKind::Pick:
    // The select must not be folded past the operation that it protects.
    if (!I.Immediates.empty())
      return rounded(lanes(E, E.B.CreateSelect(Args[0], Args[1], Args[2]))).V;
    return E.B.CreateSelect(keepAsMask(E, Args[0]), Args[1], Args[2]);
  default:
    return Args[0]->getType()->isFPOrFPVectorTy()
               ? emitFloat(E, I.Operation, Args)
               : emitInteger(E.B, I, Args);
  }
}

} // namespace arx::codegen
