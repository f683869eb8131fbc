// Has the finished program test each access against its buffer, and each
// integer divisor. It trusts neither the proofs nor the plans.
//
// Each pointer comes with the range of bytes that may be reached from it. The
// range starts at an allocation, narrows at each array that is laid over the
// memory, and follows the pointer through variables and calls.

#include "LoopIR/Builder.h"
#include "LoopIR/Passes.h"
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

/// The bytes from `First` up to `Last`, counted from a pointer.
struct ByteRange {
  Instr *First;
  Instr *Last;
};

class Auditor {
public:
  Auditor(Program &P, Function &Fn) : M(*P.Source), Fn(Fn), B(P, Fn) {}

  void run() {
    for (Instr *Param : std::vector(Fn.Params))
      if (Param->Ty.isPointer() && Fn.Kind != Function::Role::Entry)
        Ranges[Param] = {B.parameter(Type::index()),
                         B.parameter(Type::index())};
    for (Instr *Local : std::vector(Fn.Locals))
      if (Local->Code == Opcode::Stack)
        Ranges[Local] = {B.index(0), B.index(Local->Bytes)};
      else if (Local->Ty.isPointer())
        Ranges[Local] = {B.variable(Type::index()), B.variable(Type::index())};
    visit(Fn.Body);
  }

private:
  /// A pointer that comes from the caller has no end until an array is laid
  /// over it.
  ByteRange rangeOf(const Instr *Pointer) {
    if (Pointer->is(InstrTrait::Shared))
      return {B.index(0), B.index(Pointer->Bytes * Pointer->Bits.size())};
    return Ranges.lookup_or(Pointer, ByteRange{B.index(0), B.index(INT64_MAX)});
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
          if (const std::optional<ByteRange> Range = follow(*I))
            Ranges[I] = *Range;
      }
    });
  }

  void passRanges(Instr &I) {
    if (I.Code == Opcode::Set && I.variable()->Ty.isPointer()) {
      const ByteRange Cell = rangeOf(I.variable());
      const ByteRange Range = rangeOf(I.value());
      B.set(Cell.First, Range.First);
      B.set(Cell.Last, Range.Last);
    } else if (I.Callee && I.Callee->Kind != Function::Role::External) {
      for (const Instr *Argument : to_vector(I.Operands))
        if (Argument->Ty.isPointer()) {
          const ByteRange Range = rangeOf(Argument);
          I.Operands.append({Range.First, Range.Last});
        }
    }
  }

  std::optional<ByteRange> follow(const Instr &I) {
    switch (I.Code) {
    case Opcode::Allocate:
      return ByteRange{B.index(0), I.size()};
    case Opcode::Get: {
      const ByteRange Cell = rangeOf(I.variable());
      return ByteRange{B.get(Cell.First), B.get(Cell.Last)};
    }
    case Opcode::Pick: {
      const ByteRange X = rangeOf(I.ifTrue());
      const ByteRange Y = rangeOf(I.ifFalse());
      return ByteRange{B.pick(I.condition(), X.First, Y.First),
                       B.pick(I.condition(), X.Last, Y.Last)};
    }
    case Opcode::Offset: {
      const ByteRange Old = rangeOf(I.pointer());
      Instr *Step = B.mul(I.count(), I.Bytes);
      return ByteRange{B.sub(Old.First, Step), B.sub(Old.Last, Step)};
    }
    case Opcode::Confine: {
      const ByteRange Old = rangeOf(I.pointer());
      return ByteRange{B.max(Old.First, 0), B.min(Old.Last, I.size())};
    }
    default:
      return std::nullopt;
    }
  }

  void failIf(Instr *Fails, StringRef Failure) {
    B.ifElse(B.anyLane(Fails), [&] {
      B.fail(auditClaim(M, {.Failure = Failure, .Statement = {}}, B.Where));
    });
  }

  void testBytes(const Instr *Pointer, Instr *Bytes, StringRef Failure) {
    const ByteRange Range = rangeOf(Pointer);
    Instr *Before = B.lt(0, Range.First);
    Instr *Outside = B.either(Before, B.lt(Range.Last, Bytes));
    Outside = B.both(Outside, B.lt(0, Bytes));
    failIf(B.either(Outside, B.lt(Bytes, 0)), Failure);
  }

  void testLanes(const Instr &Access, StringRef Failure) {
    const Instr *Pointer = Access.pointer();
    const Type Ty = Access.accessedType();
    Instr *Indices =
        Access.takes(OperandName::Indices) ? Access.indices() : nullptr;
    Instr *Mask = Access.mask();
    const int64_t Bytes = byteWidth(Ty.Element);
    if (!Indices && !Mask)
      return testBytes(Pointer, B.index(Bytes * Ty.Lanes), Failure);
    const ByteRange Range = rangeOf(Pointer);
    Instr *Inside = nullptr;
    if (Indices) {
      // Addresses wrap, and the pointer may be that of a lane which is far off.
      Instr *From =
          B.sub(B.mul(B.cast(Scalar::I64, Indices), Bytes), Range.First);
      Instr *Room = B.sub(B.sub(Range.Last, Range.First), Bytes);
      Inside = B.both(B.le(0, From), B.le(From, Room));
    } else {
      const ByteRange Elements = {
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
    Instr *Divisor = I.rhs();
    auto Equals = [&](Instr *X, int64_t N) {
      return B.eq(X, B.constant(I.Ty, N));
    };
    if (Divisor->isConstant() &&
        all_of(Divisor->Bits, [](int64_t N) { return N > 0; }))
      return;
    failIf(Equals(Divisor, 0), "an integer is divided by zero");
    if (!isSigned(I.Ty.Element))
      return;
    Instr *IsLeast = Equals(I.lhs(), minIntN(bitWidth(I.Ty.Element)));
    failIf(B.both(IsLeast, Equals(Divisor, -1)), "a division overflows");
  }

  void test(const Instr &I) {
    constexpr StringLiteral Read = "a read is outside its array";
    constexpr StringLiteral Write = "a write is outside its array";
    if (I.is(InstrTrait::Accesses)) {
      testLanes(I, I.is(InstrTrait::Writes) ? Write : Read);
    } else if (I.Code == Opcode::Copy) {
      testBytes(I.from(), I.size(), Read);
      testBytes(I.to(), I.size(), Write);
    } else if (I.IsAccessed) {
      testBytes(I.pointer(), I.size(), "an argument reaches outside its array");
    } else if (I.Code == Opcode::Compute &&
               hasTrait(I.Operation, Trait::Divides) &&
               isInteger(I.Ty.Element)) {
      testDivisor(I);
    }
  }

  Module &M;
  Function &Fn;
  Builder B;
  /// For a Variable, these are variables too.
  DenseMap<const Instr *, ByteRange> Ranges;
};

} // namespace

void auditAccesses(Program &P, const Machine &) {
  if (P.Source->Audit)
    for (Function &Fn : P.Functions)
      Auditor(P, Fn).run();
}

} // namespace arx::loops
