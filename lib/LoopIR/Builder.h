// Makes instructions, folding index arithmetic and reusing equal values.

#ifndef ARX_LOOPIR_BUILDER_H
#define ARX_LOOPIR_BUILDER_H

#include "LoopIR/IR.h"
#include <concepts>

namespace arx::loops {

using Instrs = SmallVector<Instr *, 4>;
using Action = function_ref<void()>;

/// The value of a scalar constant of an integer type or Bool.
std::optional<int64_t> asInt(const Instr *I);

/// An I64 as a value plus a constant. The value is null if there is none.
std::pair<Instr *, int64_t> splitConstant(Instr *I);

/// A pointer as another, and a constant number of steps of `Bytes` from that.
std::pair<Instr *, int64_t> splitOffset(Instr *Pointer, int64_t Bytes);

/// An instruction, or a number that stands for an I64 constant.
struct InstrOrInt {
  InstrOrInt(Instr *I) : I(I) {}
  InstrOrInt(std::integral auto N) : N(static_cast<int64_t>(N)) {}

  Instr *I = nullptr;
  int64_t N = 0;
};

/// Appends to one function. Constants move to the outside of I64 sums, so that
/// neighbouring addresses visibly differ by a constant.
class Builder {
public:
  Builder(Program &P, Function &F) : P(P), F(F), Current(&F.Body) {}

  Module &module() const { return *P.Source; }

  /// The place given to new instructions.
  const Site *Where = nullptr;

  Instr *constant(Type Ty, ArrayRef<int64_t> Bits);
  Instr *index(InstrOrInt N) {
    return N.I ? N.I : constant(Type::index(), N.N);
  }
  Instr *boolean(bool V) { return constant(Type::number(Scalar::Bool), V); }
  Instr *zero(Type Ty) { return constant(Ty, 0); }
  Instr *real(Type Ty, double V);
  /// Read-only memory that holds at least one element.
  Instr *table(Scalar Element, ArrayRef<int64_t> Bits);
  Instr *parameter(Type Ty) {
    return F.Params.emplace_back(make(Opcode::Parameter, Ty));
  }

  /// Any operation of Core that works lane by lane.
  Instr *compute(const Attributes &A, Scalar Result, InstrRange Operands);
  /// Arithmetic or a comparison. A scalar beside a vector is splat.
  Instr *binary(OpKind Kind, InstrOrInt A, InstrOrInt B);
  Instr *add(InstrOrInt A, InstrOrInt B) { return binary(OpKind::Add, A, B); }
  Instr *sub(InstrOrInt A, InstrOrInt B) { return binary(OpKind::Sub, A, B); }
  Instr *mul(InstrOrInt A, InstrOrInt B) { return binary(OpKind::Mul, A, B); }
  Instr *div(InstrOrInt A, InstrOrInt B) { return binary(OpKind::Div, A, B); }
  Instr *rem(InstrOrInt A, InstrOrInt B) { return binary(OpKind::Rem, A, B); }
  Instr *min(InstrOrInt A, InstrOrInt B) { return binary(OpKind::Min, A, B); }
  Instr *max(InstrOrInt A, InstrOrInt B) { return binary(OpKind::Max, A, B); }
  Instr *eq(InstrOrInt A, InstrOrInt B) { return binary(OpKind::Eq, A, B); }
  Instr *lt(InstrOrInt A, InstrOrInt B) { return binary(OpKind::Lt, A, B); }
  Instr *le(InstrOrInt A, InstrOrInt B) { return binary(OpKind::Le, A, B); }
  /// A null operand is true, as a missing mask is.
  Instr *both(Instr *A, Instr *B);
  Instr *either(Instr *A, Instr *B) { return binary(OpKind::Or, A, B); }
  Instr *complement(Instr *A) {
    return compute({.Kind = OpKind::Not}, A->Ty.Element, A);
  }
  Instr *pick(Instr *Condition, InstrOrInt A, InstrOrInt B) {
    return compute({.Kind = OpKind::Pick}, index(A)->Ty.Element,
                   {Condition, index(A), index(B)});
  }
  /// The floats `A`, with `Filler` in the lanes outside `Mask`.
  Instr *fill(Instr *Mask, Instr *A, double Filler) {
    return reuse(Opcode::Pick, A->Ty, {Mask, A, real(A->Ty, Filler)},
                 {.IsFirm = true});
  }
  Instr *cast(Scalar To, Instr *A) {
    return A->Ty.Element == To ? A : compute({.Kind = OpKind::Cast}, To, A);
  }
  /// For `A` at least 0 and `B` above 0.
  Instr *ceilDiv(InstrOrInt A, InstrOrInt B) {
    return div(add(A, sub(B, 1)), B);
  }
  Instr *product(InstrRange Factors);

  /// A vector, or a scalar when `Lanes` is 1, is returned as it is.
  Instr *splat(Instr *A, unsigned Lanes);
  Instr *shuffle(Instr *A, Instr *B, ArrayRef<int64_t> Lanes);
  Instr *extract(Instr *A, InstrOrInt Lane);
  Instr *anyLane(Instr *Mask);
  /// The mask of the lanes below `Count`, which is from 0 to `Lanes`.
  Instr *firstLanes(InstrOrInt Count, unsigned Lanes);

  Instr *variable(Type Ty) {
    return F.Locals.emplace_back(make(Opcode::Variable, Ty));
  }
  Instr *variable(InstrOrInt Initial);
  Instr *get(Instr *Variable) {
    return emit(Opcode::Get, Variable->Ty, Variable);
  }
  void set(Instr *Variable, InstrOrInt Value) {
    emit(Opcode::Set, {}, {Variable, splat(index(Value), Variable->Ty.Lanes)});
  }
  Instr *stack(int64_t Bytes) {
    return F.Locals.emplace_back(make(Opcode::Stack, Type::pointer(), {},
                                      {.Bytes = std::max<int64_t>(Bytes, 1)}));
  }

  Instr *offset(Instr *Pointer, InstrOrInt Count, int64_t Bytes);
  /// The same pointer, of which the audit allows only the first `Bytes`.
  Instr *confine(Instr *Pointer, Instr *Bytes, bool IsAccessed) {
    return reuse(Opcode::Confine, Type::pointer(), {Pointer, Bytes},
                 {.IsAccessed = IsAccessed});
  }
  /// Reuses an equal load if nothing can have been written since.
  Instr *load(Type Ty, Instr *Pointer, Instr *Mask = nullptr,
              unsigned Region = 0) {
    return reuse(Opcode::Load, Ty, {Pointer, Mask}, {.Region = Region});
  }
  Instr *store(Instr *Pointer, Instr *Value, Instr *Mask = nullptr,
               unsigned Region = 0) {
    return emit(Opcode::Store, {}, {Pointer, Value, Mask}, {.Region = Region});
  }
  Instr *gather(Scalar Element, Instr *Pointer, Instr *Indices, Instr *Mask,
                unsigned Region) {
    return reuse(Opcode::Gather, Type::number(Element, Indices->Ty.Lanes),
                 {Pointer, Indices, Mask}, {.Region = Region});
  }
  void scatter(Instr *Pointer, Instr *Indices, Instr *Value, Instr *Mask,
               unsigned Region) {
    emit(Opcode::Scatter, {}, {Pointer, Indices, Value, Mask},
         {.Region = Region});
  }
  void copy(Instr *To, Instr *From, Instr *Bytes) {
    emit(Opcode::Copy, {}, {To, From, Bytes});
  }
  void prefetch(Instr *Pointer) { emit(Opcode::Prefetch, {}, Pointer); }
  void fence() { emit(Opcode::Fence); }

  Instr *allocate(Instr *Bytes) {
    return emit(Opcode::Allocate, Type::pointer(), Bytes);
  }
  void free(Instr *Pointer) { emit(Opcode::Free, {}, Pointer); }
  void release(Instr *Pointer) { emit(Opcode::Release, {}, Pointer); }
  void adopt(Instr *Pointer) { emit(Opcode::Adopt, {}, Pointer); }

  void call(Function &Callee, InstrRange Arguments) {
    emit(Opcode::Call, {}, Arguments, {.Callee = &Callee});
  }
  void parallel(Function &Task, Instr *Count, Instr *Grain,
                InstrRange Captured);
  Instr *workers(bool OnlyAwake = false) {
    return emit(Opcode::Workers, Type::index(), {}, {.OnlyAwake = OnlyAwake});
  }
  void fail(const Claim *What, InstrRange Shown = {}) {
    emit(Opcode::Fail, {}, Shown, {.What = What});
  }

  /// Appends to `Into`, which is to be placed here.
  void extend(Block &Into, Action Body);
  void ifElse(Instr *Condition, Block Then, Block Else);
  /// These emit no branch or loop where constants make it needless.
  void ifElse(Instr *Condition, Action Then, Action Else = {});
  /// For a first side that is rare or slow.
  void ifRarely(Instr *Condition, Action Then, Action Else = {});
  void forLoop(InstrOrInt Low, InstrOrInt High, int64_t Step,
               function_ref<void(Instr *)> Body, bool IsUnscheduled = false);
  /// A scalar loop that the target may peel, unroll or vectorise.
  void unscheduledLoop(InstrOrInt Low, InstrOrInt High,
                       function_ref<void(Instr *)> Body) {
    forLoop(Low, High, 1, Body, /*IsUnscheduled=*/true);
  }
  /// `Body` returns whether to go round again.
  void repeat(function_ref<Instr *()> Body);
  void onFailure(Action Handler);
  bool isInLoop() const { return LoopDepth > 0; }

private:
  /// A null operand is a missing mask.
  Instr *make(Opcode Code, Type Ty, InstrRange Operands = {},
              const InstrAttributes &A = {});
  /// Makes it and appends it.
  Instr *emit(Opcode Code, Type Ty = {}, InstrRange Operands = {},
              const InstrAttributes &A = {});
  /// Does so unless an equal one is in scope.
  Instr *reuse(Opcode Code, Type Ty, InstrRange Operands,
               const InstrAttributes &A = {});
  Instr *intern(Opcode Code, Type Ty, const InstrAttributes &A);
  Block loopBody(Action Body);

  Program &P;
  Function &F;
  Block *Current;
  InstrTable Known;
  /// The keys of `Known`, oldest first.
  std::vector<InstrTable::key_type> InScope;
  /// Changes whenever memory may have.
  int64_t Epoch = 0;
  unsigned LoopDepth = 0;
};

/// The value of a Compute, or null if the Builder must make it as it is.
Instr *foldCompute(Builder &B, OpKind Kind, Type Result, InstrRange Operands);

} // namespace arx::loops

#endif
