// Makes instructions, folding index arithmetic and reusing equal values.

#ifndef ARX_LOOPIR_BUILDER_H
#define ARX_LOOPIR_BUILDER_H

#include "LoopIR/IR.h"
#include <concepts>

namespace arx::loops {

using Instrs = llvm::SmallVector<Instr *, 4>;
using InstrRange = llvm::ArrayRef<Instr *>;
using Action = llvm::function_ref<void()>;

/// Instructions, by all that determines their value.
using InstrTable = llvm::DenseMap<llvm::SmallVector<int64_t, 8>, Instr *>;

/// The value of a scalar constant of an integer type or Bool.
std::optional<int64_t> asInt(const Instr *I);
std::optional<double> asReal(const Instr *I);

/// An I64 as a value plus a constant. The value is null if there is none.
std::pair<Instr *, int64_t> splitConstant(Instr *I);

/// Whether `I` moves a pointer in steps of `Bytes`, and does no more.
inline bool isPlainOffset(const Instr &I, int64_t Bytes) {
  return I.Code == Opcode::Offset && I.Operands.size() == 2 &&
         I.Immediates[0] == Bytes;
}

inline bool compares(OpKind Kind) {
  return Kind >= OpKind::Eq && Kind <= OpKind::Le;
}

/// An operand: an instruction, or a number that stands for an I64 constant.
struct Term {
  Term(Instr *I) : I(I) {}
  Term(std::integral auto N) : N(static_cast<int64_t>(N)) {}

  Instr *I = nullptr;
  int64_t N = 0;
};

/// Appends to one function. Constants move to the outside of I64 sums, so that
/// neighbouring addresses visibly differ by a constant.
class Builder {
public:
  /// The builders of a program share `Constants`, so equal ones are one object.
  Builder(Program &P, InstrTable &Constants, Function &F);

  /// The place given to new instructions.
  const Site *Where = nullptr;

  Instr *constant(Type Ty, llvm::ArrayRef<int64_t> Bits);
  Instr *index(Term N);
  Instr *boolean(bool V) { return constant(Type::number(Scalar::Bool), V); }
  Instr *zero(Type Ty) { return constant(Ty, 0); }
  Instr *real(Type Ty, double V);
  /// Read-only memory that holds at least one element.
  Instr *table(Scalar Element, llvm::ArrayRef<int64_t> Bits);
  Instr *parameter(Type Ty);

  /// Any instruction without blocks, as it is.
  Instr *emit(Opcode Code, Type Ty = {}, InstrRange Operands = {},
              llvm::ArrayRef<int64_t> Immediates = {});

  Instr *compute(const Attributes &A, Scalar Result, InstrRange Operands);
  /// Arithmetic or a comparison. A scalar beside a vector is splat.
  Instr *binary(OpKind Kind, Term A, Term B);
  Instr *add(Term A, Term B) { return binary(OpKind::Add, A, B); }
  Instr *sub(Term A, Term B) { return binary(OpKind::Sub, A, B); }
  Instr *mul(Term A, Term B) { return binary(OpKind::Mul, A, B); }
  Instr *div(Term A, Term B) { return binary(OpKind::Div, A, B); }
  Instr *rem(Term A, Term B) { return binary(OpKind::Rem, A, B); }
  Instr *min(Term A, Term B) { return binary(OpKind::Min, A, B); }
  Instr *max(Term A, Term B) { return binary(OpKind::Max, A, B); }
  Instr *eq(Term A, Term B) { return binary(OpKind::Eq, A, B); }
  Instr *lt(Term A, Term B) { return binary(OpKind::Lt, A, B); }
  Instr *le(Term A, Term B) { return binary(OpKind::Le, A, B); }
  /// A null operand is true, as a missing mask is.
  Instr *both(Instr *A, Instr *B);
  Instr *either(Instr *A, Instr *B) { return binary(OpKind::Or, A, B); }
  Instr *complement(Instr *A);
  Instr *pick(Instr *Condition, Term A, Term B);
  /// The floats `A`, with `Filler` in the lanes outside `Mask`.
  Instr *fill(Instr *Mask, Instr *A, double Filler);
  Instr *cast(Scalar To, Instr *A);
  /// For `A` at least 0 and `B` above 0.
  Instr *ceilDiv(Term A, Term B);
  Instr *product(InstrRange Factors);

  /// A vector, or a scalar when `Lanes` is 1, is returned as it is.
  Instr *splat(Instr *A, unsigned Lanes);
  Instr *shuffle(Instr *A, Instr *B, llvm::ArrayRef<int64_t> Lanes);
  Instr *extract(Instr *A, Term Lane);
  Instr *anyLane(Instr *Mask);
  /// The mask of the lanes below `Count`, which is from 0 to `Lanes`.
  Instr *firstLanes(Term Count, unsigned Lanes);

  Instr *variable(Type Ty);
  Instr *variable(Term Initial);
  Instr *get(Instr *Variable);
  void set(Instr *Variable, Term Value);
  Instr *stack(int64_t Bytes);

  Instr *offset(Instr *Pointer, Term Count, int64_t Bytes);
  /// The same pointer, of which the audit allows only the first `Bytes`.
  Instr *bound(Instr *Pointer, Instr *Bytes, bool IsAccessed);
  /// Reuses an equal load if nothing can have been written since.
  Instr *load(Type Ty, Instr *Pointer, Instr *Mask = nullptr,
              unsigned Region = 0);
  Instr *store(Instr *Pointer, Instr *Value, Instr *Mask = nullptr,
               unsigned Region = 0);
  Instr *gather(Scalar Element, Instr *Pointer, Instr *Indices, Instr *Mask,
                unsigned Region);

  /// Appends to `Into`, which is to be placed here.
  void extend(Block &Into, Action Body);
  void ifElse(Instr *Condition, Block Then, Block Else);
  /// These emit no branch or loop where constants make it needless.
  void ifElse(Instr *Condition, Action Then, Action Else = {});
  /// For a first side that is rare or slow.
  void ifRarely(Instr *Condition, Action Then, Action Else = {});
  void forLoop(Term Low, Term High, int64_t Step,
               llvm::function_ref<void(Instr *)> Body);
  /// A scalar loop that the target may peel, unroll or vectorise.
  void unscheduledLoop(Term Low, Term High,
                       llvm::function_ref<void(Instr *)> Body);
  /// `Body` returns whether to go round again.
  void repeat(llvm::function_ref<Instr *()> Body);
  bool isInLoop() const { return LoopDepth > 0; }

private:
  using Key = InstrTable::key_type;

  Instr *make(Opcode Code, Type Ty, InstrRange Operands = {},
              llvm::ArrayRef<int64_t> Immediates = {});
  Instr *reuse(Instr Wanted);
  Instr *intern(Type Ty, llvm::ArrayRef<int64_t> Entries);
  Instr *fold(OpKind Kind, Instr *A, Instr *B);
  Instr *foldIndex(OpKind Kind, Instr *A, Instr *B);
  Block loopBody(Action Body);
  void countedLoop(Term Low, Term High, llvm::ArrayRef<int64_t> Immediates,
                   llvm::function_ref<void(Instr *)> Body);

  Program &P;
  InstrTable &Constants;
  Function &F;
  Block *Current;
  InstrTable Known;
  /// The keys of `Known`, oldest first.
  std::vector<Key> InScope;
  /// Changes whenever memory may have.
  int64_t Epoch = 0;
  unsigned LoopDepth = 0;
};

} // namespace arx::loops

#endif
