// Loop nests: explicit vectors, memory, loops and tasks. Every decision is
// already taken, so a target translates one instruction at a time.
//
// A block runs its instructions in order and sees the values of the blocks
// around it. An instruction is its own value. What changes from one iteration
// or branch to another lives in a `Variable`, so blocks yield nothing.
//
// Instrs.def lists the instructions.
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

using Block = std::vector<Instr *>;
using InstrRange = ArrayRef<Instr *>;
using Numbers = SmallVector<int64_t, 1>;

enum class Opcode : uint8_t {
#define ARX_INSTR(Name, ...) Name,
#include "LoopIR/Instrs.def"
};

enum class InstrTrait : uint8_t {
  None = 0,
  /// A constant: it is in no block, and equal ones in a program are one object.
  Shared = 1 << 0,
  /// It is in `Function::Locals`, not in a block.
  Local = 1 << 1,
  /// Each lane depends on that lane of the operands alone.
  Lanewise = 1 << 2,
  /// It reads or writes elements through its `pointer()`, in its `Region`.
  Accesses = 1 << 3,
  /// It may write memory, apart from what its blocks do.
  Writes = 1 << 4,
  /// No access may be moved past it.
  Barrier = 1 << 5,
  /// It changes the list of live buffers.
  UsesBuffers = 1 << 6,
};

enum class OperandName : uint8_t {
#define ARX_INSTR_OPERAND(Name, ...) Name,
#include "LoopIR/Instrs.def"
};

enum class Multiplicity : uint8_t { One, Optional, Many };

enum class AttributeName : uint8_t {
#define ARX_INSTR_ATTRIBUTE(Type, Name, Spelling) Name,
#include "LoopIR/Instrs.def"
};

/// A row of Instrs.def.
struct InstrInfo {
  StringRef Spelling;
  InstrTrait Traits;
  SmallVector<OperandName, 4> Operands;
  SmallVector<AttributeName, 4> Attributes;
  unsigned Blocks;
};

const InstrInfo &infoOf(Opcode Code);
inline bool hasTrait(Opcode Code, InstrTrait Wanted) {
  return to_underlying(infoOf(Code).Traits) & to_underlying(Wanted);
}

struct InstrAttributes {
#define ARX_INSTR_ATTRIBUTE(Type, Name, Spelling) Type Name = {};
#include "LoopIR/Instrs.def"
};

struct Instr : InstrAttributes {
  Opcode Code = Opcode::Constant;
  Type Ty;
  SmallVector<Instr *, 3> Operands;
  SmallVector<Block, 0> Blocks;
  /// Of a For.
  Instr *Counter = nullptr;
  /// May be null.
  const Site *Where = nullptr;
  /// Unique in the program and in order of creation.
  unsigned Id = 0;

  bool is(InstrTrait Wanted) const { return hasTrait(Code, Wanted); }
  bool isConstant() const { return Code == Opcode::Constant; }
  bool computes(OpKind Kind) const {
    return Code == Opcode::Compute && Operation == Kind;
  }
  bool takes(OperandName Name) const {
    return is_contained(infoOf(Code).Operands, Name);
  }

private:
  /// The operand of this name, and those after it.
  InstrRange operandsAt(OperandName Name) const;

  template <Multiplicity Count> auto named(OperandName Name) const {
    const InstrRange Rest = operandsAt(Name);
    if constexpr (Count == Multiplicity::Many)
      return Rest;
    else
      return Rest.empty() ? nullptr : Rest.front();
  }

public:
  // To ask for an operand that the instruction does not take is fatal.
#define ARX_INSTR_OPERAND(Name, Accessor, Count)                               \
  auto Accessor() const {                                                      \
    return named<Multiplicity::Count>(OperandName::Name);                      \
  }
#include "LoopIR/Instrs.def"

  const Block &body() const { return Blocks.front(); }
  /// The bits of one lane of a Constant.
  int64_t bitsAt(size_t Lane) const { return Bits[Lane % Bits.size()]; }
  /// What an access loads or stores.
  Type accessedType() const {
    return is(InstrTrait::Writes) ? value()->Ty : Ty;
  }
};

inline bool compares(OpKind Kind) { return hasTrait(Kind, Trait::Compares); }

/// Visits each instruction under `B`, before those inside it.
void forEachInstr(const Block &B, function_ref<void(Instr &)> Visit);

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

  std::vector<Instr *> Params;
  /// Each Variable and Stack.
  std::vector<Instr *> Locals;
  Block Body;
};

/// Instructions, by all that determines their value.
using InstrTable = DenseMap<SmallVector<int64_t, 8>, Instr *>;

/// The code of one module for one machine. It points into that module.
struct Program {
  explicit Program(Module &Source) : Source(&Source) {}
  Program(Program &&) = default;
  Program &operator=(Program &&) = default;

  Module *Source;
  /// Deques keep addresses stable, when they grow and when they move.
  std::deque<Function> Functions;
  std::deque<Instr> Instrs;
  InstrTable Constants;
};

} // namespace arx::loops

#endif
