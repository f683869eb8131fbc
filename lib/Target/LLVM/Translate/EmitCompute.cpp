// Translates arithmetic, comparisons, conversions and maths, on scalars and
// vectors alike.

#include "Target/LLVM/Math/VectorMath.h"
#include "Target/LLVM/Translate/Context.h"

using namespace llvm;

namespace arx::codegen {
namespace {

using loops::Instr;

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

Lanes lanes(FunctionContext &C, llvm::Value *V) {
  return {&C.B, &C.Program.CPU, V};
}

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

/// Our own formula for `Fn`, or null if there is none.
llvm::Value *formula(MathFn Fn, Lanes X, Lanes Y) {
  using enum MathFn;
  static const DenseMap<MathFn, Lanes (*)(Lanes)> Unary = {
      {Exp, exp},     {Exp2, exp2},   {Expm1, expm1}, {Log, log},
      {Log2, log2},   {Log10, log10}, {Log1p, log1p}, {Cbrt, cbrt},
      {Sin, sin},     {Cos, cos},     {Tan, tan},     {Asin, asin},
      {Acos, acos},   {Atan, atan},   {Sinh, sinh},   {Cosh, cosh},
      {Tanh, tanh},   {Asinh, asinh}, {Acosh, acosh}, {Atanh, atanh},
      {Erf, erf},     {Erfc, erfc},   {Floor, floor}, {Ceil, ceil},
      {Trunc, trunc}, {Round, round}, {Rint, rint}};
  static const DenseMap<MathFn, Lanes (*)(Lanes, Lanes)> Binary = {
      {Atan2, atan2}, {Pow, pow}, {Hypot, hypot}};
  if (llvm::Value *Product = Fn == Pow ? constantPower(X, Y.V) : nullptr)
    return Product;
  if (Unary.contains(Fn))
    return Unary.at(Fn)(X).V;
  return Binary.contains(Fn) ? Binary.at(Fn)(X, Y).V : nullptr;
}

/// A function with neither an instruction nor a formula is the C library's.
llvm::Value *emitMath(FunctionContext &C, MathFn Fn,
                      ArrayRef<llvm::Value *> Args) {
  using enum MathFn;
  static const DenseMap<MathFn, Intrinsic::ID> Instructions = {
      {Floor, Intrinsic::floor},       {Ceil, Intrinsic::ceil},
      {Trunc, Intrinsic::trunc},       {Round, Intrinsic::round},
      {Rint, Intrinsic::rint},         {Sqrt, Intrinsic::sqrt},
      {Fmin, Intrinsic::minnum},       {Fmax, Intrinsic::maxnum},
      {Copysign, Intrinsic::copysign}, {Fma, Intrinsic::fma},
      {Popcount, Intrinsic::ctpop}};
  const auto All = map_to_vector(Args, [&](auto *V) { return lanes(C, V); });
  const Lanes X = All.front();
  const bool IsNative =
      mathClass(Fn) == MathClass::ToWhole && X.CPU->HasRounding;
  // Our formulas need rounding to nearest, and raise exceptions on the way.
  if (!IsNative && !usesEnvironment(C.Source.Floats))
    if (llvm::Value *Result = formula(Fn, X, All.back()))
      return Result;
  if (Fn == CountLeadingZeros || Fn == CountTrailingZeros)
    return C.B.CreateBinaryIntrinsic(Fn == CountLeadingZeros ? Intrinsic::ctlz
                                                             : Intrinsic::cttz,
                                     X.V, C.B.getFalse());
  if (const Intrinsic::ID Name = Instructions.lookup(Fn))
    return C.B.CreateIntrinsic(Name, {X.V->getType()}, Args);
  return callLibrary(mathName(Fn), All).V;
}

/// Min, Max, Minimum and Maximum.
llvm::Value *emitExtreme(FunctionContext &C, const Instr &I, Lanes A, Lanes B) {
  const bool Greatest =
      I.Operation == OpKind::Max || I.Operation == OpKind::Maximum;
  if (isSigned(I.Ty.Element))
    return C.B.CreateBinaryIntrinsic(
        Greatest ? Intrinsic::smax : Intrinsic::smin, A.V, B.V);
  if (!isFloat(I.Ty.Element))
    return C.B.CreateBinaryIntrinsic(
        Greatest ? Intrinsic::umax : Intrinsic::umin, A.V, B.V);
  const FloatRules &Rules = C.Source.Floats;
  if (I.Operation == OpKind::Min || I.Operation == OpKind::Max ||
      (Rules.NoNaNs && Rules.NoSignedZeros))
    return (Greatest ? atLeast(A, B) : atMost(A, B)).V;
  if (A.CPU->HasMinimum)
    return Greatest ? C.B.CreateMaximum(A.V, B.V) : C.B.CreateMinimum(A.V, B.V);
  return (Greatest ? maximum(A, B) : minimum(A, B)).V;
}

llvm::Value *emitFits(IRBuilder<> &B, OpKind Tested, llvm::Value *X,
                      llvm::Value *Y) {
  Intrinsic::ID Name = Intrinsic::smul_with_overflow;
  if (Tested != OpKind::Mul)
    Name = Tested == OpKind::Add ? Intrinsic::sadd_with_overflow
                                 : Intrinsic::ssub_with_overflow;
  return B.CreateNot(
      B.CreateExtractValue(B.CreateBinaryIntrinsic(Name, X, Y), 1));
}

/// Between numbers, of which any integer is `Signed` or not.
llvm::Value *convert(IRBuilder<> &B, llvm::Value *X, llvm::Type *To,
                     bool Signed) {
  return B.CreateCast(CastInst::getCastOpcode(X, Signed, To, Signed), X, To);
}

llvm::Value *emitDivision(IRBuilder<> &B, const Instr &I, llvm::Value *X,
                          llvm::Value *Y) {
  const bool Signed = isSigned(I.Ty.Element);
  const bool IsRem = I.Operation == OpKind::Rem;
  // Vectors have no division of integers, but a double holds the quotient of
  // two of 32 bits closely enough to be truncated.
  if (I.Ty.isVector() && bitWidth(I.Ty.Element) <= 32 &&
      !I.rhs()->isConstant()) {
    llvm::Type *Real = X->getType()->getWithNewType(B.getDoubleTy());
    llvm::Value *Dividend = convert(B, X, Real, Signed);
    llvm::Value *Exact = B.CreateFDiv(Dividend, convert(B, Y, Real, Signed));
    llvm::Value *Quotient = convert(B, Exact, X->getType(), Signed);
    return IsRem ? B.CreateSub(X, B.CreateMul(Quotient, Y)) : Quotient;
  }
  if (IsRem)
    return Signed ? B.CreateSRem(X, Y) : B.CreateURem(X, Y);
  return Signed ? B.CreateSDiv(X, Y) : B.CreateUDiv(X, Y);
}

llvm::Value *emitComparison(IRBuilder<> &B, const Instr &I, llvm::Value *X,
                            llvm::Value *Y, CmpInst::Predicate OnFloats,
                            CmpInst::Predicate OnUnsigned) {
  const Scalar S = I.lhs()->Ty.Element;
  if (isFloat(S))
    return B.CreateFCmp(OnFloats, X, Y);
  return B.CreateICmp(isSigned(S) ? ICmpInst::getSignedPredicate(OnUnsigned)
                                  : OnUnsigned,
                      X, Y);
}

llvm::Value *emitCast(FunctionContext &C, const Instr &I, llvm::Value *X) {
  IRBuilder<> &B = C.B;
  Scalar From = I.lhs()->Ty.Element;
  Scalar To = I.Ty.Element;
  if (To == Scalar::Bool)
    return isFloat(From)
               ? B.CreateFCmpUNE(X, Constant::getNullValue(X->getType()))
               : B.CreateIsNotNull(X);
  llvm::Value *Result =
      convert(B, X, C.type(I.Ty), isSigned(isFloat(From) ? To : From));
  return isFloat(From) && !isFloat(To) ? B.CreateFreeze(Result) : Result;
}

/// Hides a constant mask. LLVM would make a shuffle of its select, which then
/// no longer folds into the operation before it.
llvm::Value *keepAsMask(FunctionContext &C, llvm::Value *Mask) {
  auto *Ty = dyn_cast<FixedVectorType>(Mask->getType());
  auto *Known = dyn_cast<Constant>(Mask);
  if (!Ty || !Known || Known->getSplatValue() ||
      !C.Program.CPU.HasMaskRegisters ||
      !is_contained({8U, 16U}, Ty->getNumElements()))
    return Mask;
  return hideMask(C.B, Mask);
}

} // namespace

llvm::Value *emitCompute(FunctionContext &C, const Instr &I) {
  IRBuilder<> &B = C.B;
  const Scalar S = I.lhs()->Ty.Element;
  const bool Real = isFloat(S);
  SmallVector<llvm::Value *> Args = C.all(I.Operands);
  llvm::Value *&X = Args.front();
  llvm::Value *Y = C[I.rhs()];
  // LLVM would fold constants, rounding to nearest and raising nothing.
  if (usesEnvironment(C.Source.Floats) && isa<Constant>(X)) {
    if (Real)
      X = rounded(lanes(C, X)).V;
    else if (I.Operation == OpKind::Cast)
      X = B.CreateFreeze(X);
  }
  const FastMathFlags Flags = arithmeticFlags(C.Source.Floats);
  // A lane that is not wanted may shift too far, and must not be poison.
  auto Shifted = [&](llvm::Value *V) {
    return I.Ty.isVector() ? B.CreateFreeze(V) : V;
  };
  switch (I.Operation) {
  case OpKind::Add:
    return Real ? B.CreateFAddFMF(X, Y, Flags) : B.CreateAdd(X, Y);
  case OpKind::Sub:
    return Real ? B.CreateFSubFMF(X, Y, Flags) : B.CreateSub(X, Y);
  case OpKind::Mul:
    return Real ? B.CreateFMulFMF(X, Y, Flags) : B.CreateMul(X, Y);
  case OpKind::Div:
  case OpKind::Rem:
    return Real ? B.CreateFDivFMF(X, Y, Flags) : emitDivision(B, I, X, Y);
  case OpKind::Min:
  case OpKind::Max:
  case OpKind::Minimum:
  case OpKind::Maximum:
    return emitExtreme(C, I, lanes(C, X), lanes(C, Y));
  case OpKind::And:
    return B.CreateAnd(X, Y);
  case OpKind::Or:
    return B.CreateOr(X, Y);
  case OpKind::Xor:
    return B.CreateXor(X, Y);
  case OpKind::Shl:
    return Shifted(B.CreateShl(X, Y));
  case OpKind::Shr:
    return Shifted(isSigned(S) ? B.CreateAShr(X, Y) : B.CreateLShr(X, Y));
  case OpKind::Neg:
    return Real ? (-lanes(C, X)).V : B.CreateNeg(X);
  case OpKind::Not:
    return B.CreateNot(X);
  case OpKind::Abs:
    return abs(lanes(C, X)).V;
  case OpKind::MulAdd:
    return mulAdd(lanes(C, X), lanes(C, Y), lanes(C, C[I.addend()])).V;
  case OpKind::Math:
    return emitMath(C, I.Fn, Args);
  case OpKind::Eq:
    return emitComparison(B, I, X, Y, CmpInst::FCMP_OEQ, CmpInst::ICMP_EQ);
  case OpKind::Ne:
    return emitComparison(B, I, X, Y, CmpInst::FCMP_UNE, CmpInst::ICMP_NE);
  case OpKind::Lt:
    return emitComparison(B, I, X, Y, CmpInst::FCMP_OLT, CmpInst::ICMP_ULT);
  case OpKind::Le:
    return emitComparison(B, I, X, Y, CmpInst::FCMP_OLE, CmpInst::ICMP_ULE);
  case OpKind::Cast:
    return emitCast(C, I, X);
  case OpKind::Bitcast:
    return B.CreateBitCast(X, C.type(I.Ty));
  case OpKind::Fits:
    return emitFits(B, I.Tested, X, Y);
  case OpKind::Pick:
  case OpKind::ShapeFits:
#define ARX_SCALAR_OP(...)
#include "Core/OtherOps.def"
    break;
  }
  llvm_unreachable("not an operation of Compute");
}

llvm::Value *emitPick(FunctionContext &C, const Instr &I) {
  llvm::Value *Condition = C[I.condition()];
  llvm::Value *Picked =
      C.B.CreateSelect(I.IsFirm ? Condition : keepAsMask(C, Condition),
                       C[I.ifTrue()], C[I.ifFalse()]);
  // A firm one must not be folded past the operation that it protects.
  return I.IsFirm ? rounded(lanes(C, Picked)).V : Picked;
}

} // namespace arx::codegen
