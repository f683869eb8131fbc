// Checks each instruction against its row of the table, then its types, then
// its place in the function.

#include "LoopIR/Verify.h"
#include "LoopIR/Print.h"

namespace arx::loops {

constexpr Type Bool = Type::number(Scalar::Bool);

static Multiplicity multiplicityOf(OperandName Name) {
  static constexpr Multiplicity Counts[] = {
#define ARX_INSTR_OPERAND(Name, Accessor, Count) Multiplicity::Count,
#include "LoopIR/Instrs.def"
  };
  return Counts[to_underlying(Name)];
}

/// What keeps `I` from matching its row, if anything does.
static StringRef checkForm(const Instr &I) {
  const InstrInfo &Row = infoOf(I.Code);
  size_t Least = 0;
  size_t Most = Row.Operands.size();
  for (const OperandName Name : Row.Operands) {
    Least += multiplicityOf(Name) == Multiplicity::One;
    if (multiplicityOf(Name) == Multiplicity::Many)
      Most = SIZE_MAX;
  }
  if (I.Operands.size() < Least || I.Operands.size() > Most ||
      is_contained(I.Operands, nullptr))
    return "has the wrong number of operands";
  if (I.Blocks.size() != Row.Blocks)
    return "has the wrong number of blocks";
  if ((I.Counter != nullptr) != (I.Code == Opcode::For))
    return "has the wrong number of counters";
  static const InstrAttributes Unset;
#define ARX_INSTR_ATTRIBUTE(Type, Name, Spelling)                              \
  if (I.Name != Unset.Name &&                                                  \
      !is_contained(Row.Attributes, AttributeName::Name))                      \
    return "does not take the attribute '" Spelling "'";
#include "LoopIR/Instrs.def"
  return {};
}

static bool isNumber(Type Ty) {
  return Ty.Kind == Type::Form::Number && Ty.Lanes > 0;
}
static bool isValue(Type Ty) { return isNumber(Ty) || Ty == Type::pointer(); }
static bool isScalar(Type Ty) { return isValue(Ty) && !Ty.isVector(); }
static bool isIndex(const Instr *I) { return I->Ty == Type::index(); }
static bool isPointer(const Instr *I) { return I->Ty == Type::pointer(); }
static Type maskFor(Type Ty) { return Type::number(Scalar::Bool, Ty.Lanes); }

static bool isWellTypedCompute(const Instr &I) {
  const Type From = I.lhs()->Ty;
  const Scalar S = From.Element;
  if (From.isPointer())
    return I.Operation == OpKind::Cast && !I.rhs() &&
           I.Ty == Type::number(Scalar::U64);
  if (!isNumber(From) || !isNumber(I.Ty) || I.Ty.Lanes != From.Lanes ||
      any_of(I.Operands, [&](const Instr *X) { return X->Ty != From; }))
    return false;
  const OpKind Kind = I.Operation;
  if (!hasTrait(Kind, Trait::Lanewise) || Kind == OpKind::Pick ||
      I.Operands.size() !=
          (Kind == OpKind::Math ? mathArity(I.Fn) : infoOf(Kind).Singles))
    return false;
  const Scalar To = I.Ty.Element;
  if (Kind == OpKind::Cast || Kind == OpKind::Bitcast)
    return Kind == OpKind::Cast || bitWidth(S) == bitWidth(To);
  if (Kind == OpKind::Fits || compares(Kind))
    return To == Scalar::Bool && (compares(Kind) || isSigned(S));
  const bool NeedsFloats =
      Kind == OpKind::Abs || Kind == OpKind::MulAdd ||
      (Kind == OpKind::Math && mathClass(I.Fn) != MathClass::CountsBits);
  const bool NeedsBits = hasTrait(Kind, Trait::Bitwise) ||
                         hasTrait(Kind, Trait::Shifts) || Kind == OpKind::Not ||
                         Kind == OpKind::Rem ||
                         (Kind == OpKind::Math && !NeedsFloats);
  return To == S && (isFloat(S) ? !NeedsBits : !NeedsFloats);
}

static bool isWellTypedAccess(const Instr &I) {
  const Type Ty = I.accessedType();
  auto AreIndices = [&](const Instr *X) {
    return Ty.isVector() && (X->Ty == Type::number(Scalar::I32, Ty.Lanes) ||
                             X->Ty == Type::number(Scalar::I64, Ty.Lanes));
  };
  return isPointer(I.pointer()) && isValue(Ty) &&
         (!I.is(InstrTrait::Writes) || I.Ty == Type::none()) &&
         (!I.takes(OperandName::Indices) || AreIndices(I.indices())) &&
         (!I.mask() ||
          (Ty.isVector() && I.mask()->Ty == maskFor(Ty) && !I.IsStreaming));
}

/// A Parallel's count and grain stand where its task has its range.
static bool isWellTypedCall(const Instr &I) {
  using enum Function::Role;
  if (!I.Callee || I.Callee->Kind == Entry ||
      (I.Code == Opcode::Parallel &&
       (I.Callee->Kind != Task || !isIndex(I.count()) || !isIndex(I.grain()))))
    return false;
  if (I.Callee->Kind == External)
    return I.Operands.size() == 2 && all_of(I.Operands, isPointer);
  return equal(I.Operands, I.Callee->Params,
               [](const Instr *X, const Instr *Y) { return X->Ty == Y->Ty; });
}

static bool isWellTyped(const Instr &I) {
  const bool IsVoid = I.Ty == Type::none();
  switch (I.Code) {
  case Opcode::Constant:
    return isPointer(&I) ? I.Bits == Numbers{0}
                         : isNumber(I.Ty) && (I.Bits.size() == 1 ||
                                              I.Bits.size() == I.Ty.Lanes);
  case Opcode::Table:
    return isPointer(&I) && I.Bytes > 0 && !I.Bits.empty();
  case Opcode::Parameter:
    return isScalar(I.Ty);
  case Opcode::Variable:
    return isValue(I.Ty);
  case Opcode::Stack:
    return isPointer(&I) && I.Bytes > 0;
  case Opcode::Compute:
    return isWellTypedCompute(I);
  case Opcode::Pick:
    return is_contained({Bool, maskFor(I.Ty)}, I.condition()->Ty) &&
           isValue(I.Ty) && I.ifTrue()->Ty == I.Ty && I.ifFalse()->Ty == I.Ty &&
           (!I.IsFirm || isFloat(I.Ty.Element));
  case Opcode::Splat:
    return I.Ty.isVector() && I.value()->Ty == Type::number(I.Ty.Element);
  case Opcode::Shuffle: {
    const Type From = I.first()->Ty;
    return From.isVector() && I.second()->Ty == From && I.Ty.isVector() &&
           I.Ty == Type::number(From.Element, I.Sources.size()) &&
           all_of(I.Sources, [&](int64_t Lane) {
             return Lane >= -1 && Lane < 2 * int64_t{From.Lanes};
           });
  }
  case Opcode::Extract:
    return I.value()->Ty.isVector() && isIndex(I.lane()) &&
           I.Ty == Type::number(I.value()->Ty.Element);
  case Opcode::AnyLane:
    return I.value()->Ty.isVector() &&
           I.value()->Ty == maskFor(I.value()->Ty) && I.Ty == Bool;
  case Opcode::Get:
    return I.Ty == I.variable()->Ty;
  case Opcode::Set:
    return IsVoid && I.value()->Ty == I.variable()->Ty;
  case Opcode::Allocate:
    return isPointer(&I) && isIndex(I.size());
  case Opcode::Free:
  case Opcode::Release:
  case Opcode::Adopt:
  case Opcode::Prefetch:
    return IsVoid && isPointer(I.pointer());
  case Opcode::Offset:
    return isPointer(&I) && isPointer(I.pointer()) && isIndex(I.count()) &&
           I.Bytes > 0;
  case Opcode::Confine:
    return isPointer(&I) && isPointer(I.pointer()) && isIndex(I.size());
  case Opcode::Load:
  case Opcode::Store:
  case Opcode::Gather:
  case Opcode::Scatter:
    return isWellTypedAccess(I);
  case Opcode::Copy:
    return IsVoid && isPointer(I.to()) && isPointer(I.from()) &&
           isIndex(I.size());
  case Opcode::Fence:
  case Opcode::OnFailure:
    return IsVoid;
  case Opcode::If:
    return IsVoid && I.condition()->Ty == Bool;
  case Opcode::For:
    return IsVoid && isIndex(I.low()) && isIndex(I.high()) &&
           isIndex(I.Counter) && I.Step > 0;
  case Opcode::Repeat:
    return IsVoid && I.variable()->Ty == Bool;
  case Opcode::Call:
  case Opcode::Parallel:
    return IsVoid && isWellTypedCall(I);
  case Opcode::Workers:
    return isIndex(&I);
  case Opcode::Fail:
    return IsVoid && I.What && I.arguments().size() == I.What->Shown.size() &&
           all_of(I.arguments(),
                  [](const Instr *X) { return isScalar(X->Ty); });
  }
  llvm_unreachable("every instruction is typed");
}

namespace {

class FunctionVerifier {
public:
  explicit FunctionVerifier(const Function &F) : F(F) {}

  Error run() {
    for (const Instr *I : F.Params)
      define(*I, I->Code == Opcode::Parameter);
    for (const Instr *I : F.Locals)
      define(*I, I->is(InstrTrait::Local));
    visit(F.Body, nullptr);
    if (F.Kind == Function::Role::Entry &&
        (F.Params.size() != 2 || !all_of(F.Params, isPointer)))
      Problem = "an entry takes two pointers";
    if (F.Kind == Function::Role::External && !F.Body.empty())
      Problem = "an external function has no body";
    if (Problem.empty())
      return Error::success();
    return createStringError("invalid LoopIR in '" + F.Name + "': " + Problem);
  }

private:
  void fail(const Instr &I, StringRef Fault) {
    if (Problem.empty())
      Problem = "'" + lineOf(F, I) + "' " + Fault.str();
  }

  void check(const Instr &I) {
    if (const StringRef Fault = checkForm(I); !Fault.empty())
      return fail(I, Fault);
    const bool TakesVariable = I.takes(OperandName::Variable);
    if (count_if(I.Operands,
                 [](const Instr *X) { return X->Code == Opcode::Variable; }) !=
            TakesVariable ||
        (TakesVariable && I.variable()->Code != Opcode::Variable))
      return fail(I, "mistakes a variable for a value, or the reverse");
    for (const Instr *X : I.Operands)
      if (X->is(InstrTrait::Shared) ? !isWellTyped(*X) : !InScope.contains(X))
        return fail(I, X->is(InstrTrait::Shared)
                           ? "has a malformed constant"
                           : "uses a value outside its scope");
    if (!isWellTyped(I))
      fail(I, "is ill typed");
  }

  void define(const Instr &I, bool Belongs) {
    if (!Belongs)
      fail(I, "does not belong there");
    if (!Defined.insert(&I).second)
      fail(I, "is defined twice");
    check(I);
    InScope.insert(&I);
  }

  void visit(const Block &Body, const Instr *Counter) {
    const size_t Outer = InScope.size();
    if (Counter)
      define(*Counter, Counter->Code == Opcode::Parameter);
    for (const Instr *I : Body) {
      define(*I, !I->is(InstrTrait::Shared) && !I->is(InstrTrait::Local) &&
                     I->Code != Opcode::Parameter);
      if (I->Code == Opcode::OnFailure && &Body != &F.Body)
        fail(*I, "is not in the outermost block");
      for (const Block &Inner : I->Blocks)
        visit(Inner, I->Counter);
    }
    while (InScope.size() > Outer)
      InScope.pop_back();
  }

  const Function &F;
  DenseSet<const Instr *> Defined;
  SetVector<const Instr *> InScope;
  std::string Problem;
};

} // namespace

Error verify(const Program &P) {
  for (const Function &F : P.Functions)
    if (Error E = FunctionVerifier(F).run())
      return E;
  return Error::success();
}

} // namespace arx::loops
