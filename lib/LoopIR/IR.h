// Loop nests: explicit vectors, memory, loops and tasks. Every decision is
// already taken, so a target translates one instruction at a time.
//
// A block runs its instructions in order and sees the values of the blocks
// around it. An instruction is its own value. What changes from one iteration
// or branch to another lives in a `Variable`, so blocks yield nothing.
//
// The runtime must provide:
//  - For each call of an entry or a task, a list of the live heap buffers,
//    shared with the functions that it calls. When it ends, it frees those
//    still listed.
//  - Failure. `Fail`, an `Allocate` that finds no memory, and a `Call` or
//    `Parallel` whose callee failed all end the function at once with that
//    status. Of several failures among tasks, one reaches the caller.
//  - `Parallel` and `Workers`, on the caller's thread pool.

#ifndef ARX_LOOPIR_IR_H
#define ARX_LOOPIR_IR_H

#include "Core/IR.h"
#include <deque>

namespace arx::loops {

struct Function;
struct Instr;

/// The alignment of every stack and heap buffer.
constexpr unsigned BufferAlignment = 64;

struct Type {
  enum class Form : uint8_t { Void, Number, Pointer };

  Form Kind = Form::Void;
  Scalar Element = Scalar::I64;
  /// 1 for a scalar. A vector may have any number of lanes, and may be wider
  /// than a register. A mask is a vector of Bool. Pointers are scalars.
  unsigned Lanes = 1;

  static constexpr Type none() { return {}; }
  static constexpr Type pointer() { return {Form::Pointer, Scalar::I64, 1}; }
  static constexpr Type number(Scalar S, unsigned Lanes = 1) {
    return {Form::Number, S, Lanes};
  }
  static constexpr Type index() { return number(Scalar::I64); }

  constexpr bool isPointer() const { return Kind == Form::Pointer; }
  constexpr bool isVector() const { return Lanes > 1; }

  bool operator==(const Type &) const = default;
};

enum class Opcode : uint8_t {
  /// In no block. `Immediates` has the bits of each lane as in `Value::Bits`,
  /// or one entry for all lanes. A pointer with one entry is null. With more it
  /// is the address of a read-only table: the first entry is the size of an
  /// element, and the rest are the elements.
  Constant,
  /// In no block: a function's parameter, or the counter of a `For`.
  Parameter,

  /// The Core operation `Instr::Operation`, from Add to Fits, on each lane. All
  /// operands have the result's lane count, except that Pick may have a scalar
  /// condition. Pick also takes pointers, and Cast takes a pointer to U64.
  ///
  /// No lane divides an integer by zero or overflows a division. An oversized
  /// shift, or a float that does not fit its Cast, gives that lane of a vector
  /// an arbitrary value and does no other harm.
  ///
  /// A Pick of floats with an immediate must be carried out as it is in every
  /// lane, even in those that nothing seems to need.
  Compute,
  /// (scalar) -> the vector with it in every lane.
  Splat,
  /// (a, b), vectors of one type -> the lanes `Immediates` of the two joined,
  /// at least two. -1 is a lane that is never used.
  Shuffle,
  /// (vector, I64 lane) -> scalar.
  Extract,
  /// (mask) -> Bool: whether any lane is true.
  AnyLane,

  /// A mutable cell for a value of this instruction's type, used only as the
  /// first operand of Get and Set. It is in `Function::Locals`, not in a block,
  /// and starts with an arbitrary value.
  Variable,
  /// (variable) -> its value.
  Get,
  /// (variable, value).
  Set,

  /// A pointer to `Immediates[0]` uninitialised bytes that last as long as the
  /// function. It is in `Function::Locals`, not in a block.
  Stack,
  /// (I64 bytes) -> pointer to a new live buffer; null for 0 bytes. Any buffer
  /// may later be released to the caller of the entry.
  Allocate,
  /// (pointer): frees a live buffer. Null is ignored, as it is
  /// by the next two.
  Free,
  /// (pointer): takes a buffer off the list, for the caller to own. It cannot
  /// fail.
  Release,
  /// (pointer): lists the memory of an `arx::Array` as a live buffer. If that
  /// fails, the memory is freed.
  Adopt,

  /// (pointer, I64 n) -> the pointer `n * Immediates[0]` bytes on. It may lie
  /// outside the buffer.
  ///
  /// A third operand is for the audit alone: accesses through the result stay
  /// within that many bytes after it. With a second immediate, all those bytes
  /// are taken to be accessed.
  Offset,
  /// (pointer[, mask]) -> consecutive elements, aligned only as one element is.
  /// A masked-off lane touches no memory and is zero. In memory a Bool is a
  /// byte. Only vectors have masks, here and below.
  Load,
  /// (pointer, value[, mask]).
  Store,
  /// (pointer, indices[, mask]) -> the elements that are the signed I32 or I64
  /// `indices` on, counted in elements. Masks are as for Load.
  Gather,
  /// (pointer, indices, value[, mask]): stores from the first lane to the last.
  Scatter,
  /// (to, from, I64 bytes): `memmove`. With 0 bytes the pointers may be null.
  Copy,
  /// (pointer): a hint to bring its line into the nearest cache. It may point
  /// anywhere.
  Prefetch,
  /// Orders the `Streaming` stores before it with all stores after it.
  Fence,

  /// (Bool) { then } { else }. With an immediate, the first block is rare or
  /// slow, and should cost the second nothing.
  If,
  /// (low, high) { body }: runs with the I64 `Instr::Counter` at low,
  /// low + `Immediates[0]`, ... while it is below high. The step is positive
  /// and the counter does not wrap. It is already unrolled and vectorised as
  /// far as it should be, unless a second immediate leaves that to the target.

  For,
  /// (Bool variable) { body }: runs the body, and repeats while the variable is
  /// true after it.
  Repeat,
  /// (arguments...): calls `Instr::Callee`. Results come back through pointers.
  Call,
  /// (I64 count, I64 grain, captured...), with count > grain > 0: calls
  /// `Callee(first, last, captured...)` on ranges that partition [0, count), on
  /// any threads, and waits for them. `grain` iterations are the least worth a
  /// task. The captured values are scalars and pointers. Tasks may nest.
  Parallel,
  /// -> I64: the number of threads that a Parallel here could use, at least 1.
  /// With an immediate, it leaves out those that would have to be woken.
  Workers,
  /// (shown...): fails the check `Instr::What` of `Function::Source`. There is
  /// one operand for each of `Claim::Shown`: a scalar, or a pointer to a Vec as
  /// `{Int length; Int components[];}`. It is the last in its block.
  Fail,
};

using Block = std::vector<Instr *>;

struct Instr {
  Opcode Code = Opcode::Constant;
  Type Ty;
  llvm::SmallVector<Instr *, 3> Operands;
  llvm::SmallVector<int64_t, 1> Immediates;
  llvm::SmallVector<Block, 0> Blocks;
  /// May be null.
  const Site *Where = nullptr;
  /// Unique in the program and in order of creation.
  unsigned Id = 0;

  /// Compute: as in `arx::Attributes`. A MulAdd should be fused where the
  /// machine can, and then always. `Function::Floats` applies to the rest.
  OpKind Operation = OpKind::Add;
  OpKind Tested = OpKind::Add;
  MathFn Fn = MathFn::Exp;

  /// Load, Store, Gather and Scatter: within one run of a function, accesses
  /// with different non-zero regions never touch the same memory.
  unsigned Region = 0;
  /// An unmasked Store, aligned to its whole size, that should bypass the
  /// cache.
  bool Streaming = false;

  Instr *Counter = nullptr;
  Function *Callee = nullptr;
  const Claim *What = nullptr;
};

struct Function {
  enum class Role : uint8_t {
    /// `int Name(void *const *arguments, void *result)`, as LLVMTarget.h says.
    /// It owns the list of live buffers.
    Entry,
    /// Reached only by Call. Its parameters are scalars and pointers.
    Internal,
    /// Likewise, but Parallel reaches it too. It owns a list of live buffers,
    /// none of which outlives it.
    Task,
    /// The C++ function `Name`, with an entry's parameters and status. It has
    /// no body.
    External,
  };

  Role Kind = Role::Internal;
  /// The symbol of an Entry or External. Otherwise a readable name that is
  /// unique in the program.
  std::string Name;
  /// For its name in messages and debuggers, and its place.
  const arx::Function *Source = nullptr;
  FloatRules Floats;
  /// Whether it can end in failure, itself or through what it calls. One that
  /// cannot has no use for the list of live buffers either.
  bool MayFail = false;

  std::vector<Instr *> Params;
  /// Each Variable and Stack.
  std::vector<Instr *> Locals;
  Block Body;
};

/// The code of one module for one machine. It points into that module.
struct Program {
  /// Deques keep addresses stable, when they grow and when they move.
  std::deque<Function> Functions;
  std::deque<Instr> Instrs;

  Program() = default;
  Program(Program &&) = default;
  Program &operator=(Program &&) = default;
};

} // namespace arx::loops

#endif
