// Has the finished program test each access against its buffer, and each
// integer divisor. It trusts neither the proofs nor the plans.
//
// Each pointer comes with the range of bytes that may be reached from it. The
// range starts at an allocation, narrows at each array that is laid over the
// memory, and follows the pointer through variables and calls.

#include "Lower/Emit.h"
#include "llvm/Support/FormatVariadic.h"
#include "llvm/Support/Path.h"

using namespace llvm;

namespace arx::loops {

const Claim *auditClaim(Module &M, Claim What, const Site *Where) {
  // The place in the user's own function, through any helpers.
  while (Where && Where->Caller)
    Where = Where->Caller;
  const std::string Place =
      Where ? formatv(" at {0}:{1}", sys::path::filename(Where->File),
                      Where->Line)
                  .str()
            : "";
  What.Failure = M.save("audit failed" + Place + ": " + What.Failure.str());
  return M.save(What);
}

namespace {

class Auditor {
public:
  Auditor(Unit &U, Function &Fn)
      : M(U.M), Fn(Fn), B(U.Output, U.Constants, Fn) {}

  void run() {
    for (Instr *Param : std::vector(Fn.Params))
      if (Param->Ty.isPointer() && Fn.Kind != Function::Role::Entry)
        Ranges[Param] = {B.parameter(Type::index()),
                         B.parameter(Type::index())};
    for (Instr *Local : std::vector(Fn.Locals))
      if (Local->Code == Opcode::Stack)
        Ranges[Local] = {B.index(0), B.index(Local->Immediates[0])};
      else if (Local->Ty.isPointer())
        Ranges[Local] = {B.variable(Type::index()), B.variable(Type::index())};
    visit(Fn.Body);
  }

private:
  /// In bytes from the pointer. One that comes from the caller has no end until
  /// an array is laid over it.
  Span rangeOf(const Instr *Pointer) {
    if (Pointer->Code == Opcode::Constant) {
      const ArrayRef<int64_t> Entries = Pointer->Immediates;
      return {B.index(0), B.index(Entries[0] * (Entries.size() - 1))};
    }
    return Ranges.lookup_or(Pointer, Span{B.index(0), B.index(INT64_MAX)});
  }

  void visit(Block &Body) {
    const Block Old = std::exchange(Body, {});
    B.extend(Body, [&] {
      for (Instr *I : Old) {
        B.Where = I->Where;
        test(*I);
        for (Block &Inner : I->Blocks)
          visit(Inner);
        passRanges(*I);
        Body.push_back(I);
        if (I->Ty.isPointer())
          if (const std::optional<Span> Range = follow(*I))
            Ranges[I] = *Range;
      }
    });
  }

  void passRanges(Instr &I) {
    if (I.Code == Opcode::Set && I.Operands[0]->Ty.isPointer()) {
      const Span Cell = rangeOf(I.Operands[0]);
      const Span Range = rangeOf(I.Operands[1]);
      B.set(Cell.First, Range.First);
      B.set(Cell.Last, Range.Last);
    } else if (I.Callee && I.Callee->Kind != Function::Role::External) {
      for (const Instr *Argument : to_vector(I.Operands))
        if (Argument->Ty.isPointer()) {
          const Span Range = rangeOf(Argument);
          I.Operands.append({Range.First, Range.Last});
        }
    }
  }

  std::optional<Span> follow(const Instr &I) {
    switch (I.Code) {
    case Opcode::Allocate:
      return Span{B.index(0), I.Operands[0]};
    case Opcode::Get: {
      const Span Cell = rangeOf(I.Operands[0]);
      return Span{B.get(Cell.First), B.get(Cell.Last)};
    }
    case Opcode::Compute: {
      const Span X = rangeOf(I.Operands[1]);
      const Span Y = rangeOf(I.Operands[2]);
      return Span{B.pick(I.Operands[0], X.First, Y.First),
                  B.pick(I.Operands[0], X.Last, Y.Last)};
    }
    case Opcode::Offset: {
      const Span Old = rangeOf(I.Operands[0]);
      Instr *Step = B.mul(I.Operands[1], I.Immediates[0]);
      const Span Moved = {B.sub(Old.First, Step), B.sub(Old.Last, Step)};
      if (I.Operands.size() == 2)
        return Moved;
      return Span{B.max(Moved.First, 0), B.min(Moved.Last, I.Operands[2])};
    }
    default:
      return std::nullopt;
    }
  }

  void failIf(Instr *Fails, StringRef Failure) {
    Instr *Any = B.anyLane(Fails);
    if (asInt(Any) == 0)
      return;
    // A test that is sure to fail still gets a block for the Fail to end.
    Block Then;
    B.extend(Then, [&] {
      B.emit(Opcode::Fail)->What =
          auditClaim(M, {.Failure = Failure, .Statement = {}}, B.Where);
    });
    B.ifElse(Any, std::move(Then), {});
  }

  void testBytes(const Instr *Pointer, Instr *Bytes, StringRef Failure) {
    const Span Range = rangeOf(Pointer);
    Instr *Before = B.lt(0, Range.First);
    Instr *Outside = B.either(Before, B.lt(Range.Last, Bytes));
    Outside = B.both(Outside, B.lt(0, Bytes));
    failIf(B.either(Outside, B.lt(Bytes, 0)), Failure);
  }

  /// `Indices` is null for consecutive lanes, and `Mask` for all of them.
  void testLanes(const Instr *Pointer, Type Ty, Instr *Indices, Instr *Mask,
                 StringRef Failure) {
    const int64_t Bytes = byteWidth(Ty.Element);
    if (!Indices && !Mask)
      return testBytes(Pointer, B.index(Bytes * Ty.Lanes), Failure);
    const Span Range = rangeOf(Pointer);
    Instr *Inside = nullptr;
    if (Indices) {
      // Addresses wrap, and the pointer may be that of a lane which is far off.
      Instr *From =
          B.sub(B.mul(B.cast(Scalar::I64, Indices), Bytes), Range.First);
      Instr *Room = B.sub(B.sub(Range.Last, Range.First), Bytes);
      Inside = B.both(B.le(0, From), B.le(From, Room));
    } else {
      const Span Elements = {
          B.binary(OpKind::Shr, B.add(Range.First, Bytes - 1), Log2_64(Bytes)),
          B.binary(OpKind::Shr, Range.Last, Log2_64(Bytes))};
      auto Below = [&](Instr *End) {
        return B.firstLanes(B.max(B.min(End, Ty.Lanes), 0), Ty.Lanes);
      };
      Inside = B.complement(Below(Elements.First));
      Inside = B.both(Inside, Below(Elements.Last));
    }
    failIf(B.both(Mask, B.complement(Inside)), Failure);
  }

  void testDivisor(const Instr &I) {
    Instr *Divisor = I.Operands[1];
    auto Equals = [&](Instr *X, int64_t N) {
      return B.eq(X, B.constant(I.Ty, N));
    };
    if (Divisor->Code == Opcode::Constant &&
        all_of(Divisor->Immediates, [](int64_t N) { return N > 0; }))
      return;
    failIf(Equals(Divisor, 0), "an integer is divided by zero");
    if (!isSigned(I.Ty.Element))
      return;
    Instr *IsLeast = Equals(I.Operands[0], minIntN(bitWidth(I.Ty.Element)));
    failIf(B.both(IsLeast, Equals(Divisor, -1)), "a division overflows");
  }

  void test(const Instr &I) {
    constexpr StringLiteral Read = "a read is outside its array";
    constexpr StringLiteral Write = "a write is outside its array";
    const InstrRange X = I.Operands;
    auto MaskAt = [&](size_t K) { return K < X.size() ? X[K] : nullptr; };
    switch (I.Code) {
    case Opcode::Load:
      return testLanes(X[0], I.Ty, nullptr, MaskAt(1), Read);
    case Opcode::Store:
      return testLanes(X[0], X[1]->Ty, nullptr, MaskAt(2), Write);
    case Opcode::Gather:
      return testLanes(X[0], I.Ty, X[1], MaskAt(2), Read);
    case Opcode::Scatter:
      return testLanes(X[0], X[2]->Ty, X[1], MaskAt(3), Write);
    case Opcode::Copy:
      testBytes(X[1], X[2], Read);
      return testBytes(X[0], X[2], Write);
    case Opcode::Offset:
      if (I.Immediates.size() > 1)
        testBytes(X[0], X[2], "an argument reaches outside its array");
      return;
    case Opcode::Compute:
      if ((I.Operation == OpKind::Div || I.Operation == OpKind::Rem) &&
          isInteger(I.Ty.Element))
        testDivisor(I);
      return;
    default:
      return;
    }
  }

  Module &M;
  Function &Fn;
  Builder B;
  /// For a Variable, these are variables too.
  DenseMap<const Instr *, Span> Ranges;
};

} // namespace

void audit(Unit &U) {
  for (Function &Fn : U.Output.Functions)
    Auditor(U, Fn).run();
}

} // namespace arx::loops
