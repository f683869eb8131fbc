// Core, the typed array IR: operations in single-assignment form, in nested
// blocks. Ops.def lists the operations.
//
// A block runs its operations in order and sees the values of the blocks around
// it. Every value is named once, so sharing is explicit.
//
// Arrays are memory. `Select` reads what the array holds at that point, and
// `Store` and `Assign` change it. Only `SubArray` makes a second name for the
// same memory, and only parameters may overlap one another. Every other array
// value is fresh: an array that a block yields, a loop carries or a function
// returns is passed by value, and a target omits the copy where the source is
// dead.
//
// No operation tests its operands. Each partial one (an access, a division, a
// shift, a conversion from floating point, an allocation, a call) follows an
// `Assert` that makes it safe at that point, so it must not be moved to where
// it would not have run. A test makes safe what follows it in its block, and
// whatever else its `Protection` says.

#ifndef ARX_CORE_IR_H
#define ARX_CORE_IR_H

#include "Core/Diagnostics.h"
#include "Core/Ops.h"
#include "Core/Type.h"
#include "llvm/Support/Allocator.h"
#include "llvm/Support/StringSaver.h"
#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace arx {

struct Block;
struct Function;
struct Op;

/// How an `Assert` comes to hold.
enum class Mode : uint8_t {
  /// The prover must show it. It becomes Proved, or an error; or a warning and
  /// Check under `unproved=check`.
  Prove,
  /// It becomes Proved if it can be, and Check with no message otherwise.
  Guard,
  /// A precondition. Extracted callers have proved it, and the entry from
  /// ordinary code tests it. The operations of a function up to the last that
  /// is or contains a Require are its prologue, which writes no parameter.
  Require,
  /// Tested at run time.
  Check,
  /// True by construction or by a signature.
  Assume,
  Proved,
};

/// What an `Assert` is for.
enum class Purpose : uint8_t {
  Other,
  /// `prove(c)`.
  UserProof,
  /// `absurd()`. The condition is the constant false.
  Absurd,
  /// `invariant(c)`: also a candidate invariant of the nearest loop.
  Invariant,
  /// The result of the function has its written type. It outlives its proof,
  /// for the targets that print it.
  Result,
  /// An assumption that an element just read has its array's refined type.
  /// Only a store through an overlapping parameter can break it.
  Element,
  /// The operation would have undefined behaviour in C++, so the check may go
  /// when the operation does.
  Undefined,
};

/// How far the code reaches whose proof rests on a run-time test.
enum class Protection : uint8_t {
  /// To the end of the nearest loop's block.
  OwnPass,
  /// Past the loops around the test. They must all have finished before what
  /// follows them starts, and must run even if they give nothing that is used.
  LaterCode,
  /// Into later passes of a For around it as well, which must run in order.
  LaterPasses,
};

/// The static part of an `Assert`. Claims are shared and never changed.
struct Claim {
  Tag Kind = Tag::Contract;
  Purpose Why = Purpose::Other;
  /// The headline when it is false for some values: "index may be out of bounds
  /// on axis 0 of 'b'".
  StringRef Failure;
  /// What it says, to follow "could not decide whether": "the index is in
  /// bounds on axis 0 of 'b'".
  StringRef Statement;
  /// For a run-time test: the condition in the user's names, and the name of
  /// each shown operand.
  StringRef Relation = {};
  ArrayRef<StringRef> Shown = {};
};

/// A constant, a block's parameter or an operation's result.
struct Value {
  Type Ty;
  Op *Def = nullptr;
  /// The block of which this is a parameter.
  Block *Owner = nullptr;
  /// The position among the results or parameters.
  unsigned Index = 0;
  /// Unique in the module and in order of creation: sort by this, never by
  /// address, so that output is the same on every run.
  unsigned Id = 0;
  /// A constant: integers are extended to 64 bits as their type requires, and
  /// floats keep their IEEE bits.
  uint64_t Bits = 0;
  /// The user's name for it, if any. Names may repeat.
  StringRef Name;
  /// Whether `Name` is a size name or another expression of a signature, like
  /// "2 * m". Messages show it in place of the value's definition.
  bool IsSizeName = false;

  bool isConstant() const { return !Def && !Owner; }
  /// The value of an integer or Bool constant.
  std::optional<int64_t> asInt() const {
    if (!isConstant() || isFloat(Ty.Element))
      return std::nullopt;
    return static_cast<int64_t>(Bits);
  }
  std::optional<double> asFloat() const;
  /// The defining operation if it has this kind.
  Op *definedBy(OpKind Kind) const;
};

using Values = SmallVector<Value *, 4>;
using ValueRange = ArrayRef<Value *>;

struct Block {
  Values Params;
  std::vector<Op *> Ops;
  Values Results;
  /// Null for a function's body.
  Op *Parent = nullptr;

  /// For a block that yields one value.
  Value *result() const { return Results.front(); }
};

/// Everything about an operation but its operands, blocks and results.
struct Attributes {
  OpKind Kind = OpKind::Add;
  const Site *Where = nullptr;

  /// Signed Add, Sub, Mul and Neg: the result is proved or checked not to wrap
  /// at this point. Integer Cast: the value is unchanged.
  bool Exact = false;
  /// Signed Add, Sub, Mul and Neg, or a Reduce: the program relies on it
  /// wrapping, so no proof may take it as exact.
  bool Wraps = false;
  /// Float arithmetic, comparisons and conversions under the `FloatRules` of
  /// these names. One that keeps its exceptions may trap, like a test.
  bool DynamicRounding = false;
  bool KeepsExceptions = false;
  /// For: provided that parameters do not overlap, no iteration touches an
  /// element that another writes. Only a Reduce with this mark may write
  /// memory that it did not create.
  bool Independent = false;
  /// Select or Store: the index is one I64, the row-major position. Imap of any
  /// rank: its axes are I64s, whose row-major position is that of the element,
  /// and its shape follows them. Only native code is made from these.
  bool Flat = false;
  bool Fires = false;
  /// An Assert or Call that may fail.
  Protection Protects = Protection::OwnPass;
  Mode How = Mode::Prove;
  MathFn Fn = MathFn::Exp;
  OpKind Tested = OpKind::Add;
  unsigned Axis = 0;
  const Claim *What = nullptr;
  Function *Callee = nullptr;
  const Function *Rule = nullptr;
};

struct Op : Attributes, NamedParts<Op, Value *> {
  Values Operands;
  Values Results;
  SmallVector<Block *, 2> Blocks;
  Block *Parent = nullptr;

  Value *result() const { return Results.front(); }
  /// Replaces a single operand.
  void set(Part P, Value *V) { Operands[placeOf(Kind, P)] = V; }
};

/// Where a parameter or result lies in the C++ objects that the entry is given
/// by address. See docs/architecture.md for the calling convention.
struct Slot {
  enum class Form : uint8_t {
    /// A scalar, or a Vec as `{Int length; Int components[MaxRank];}`.
    Value,
    /// An array as `{T *data; Int extents[rank];}`, or for any rank as
    /// `{T *data; Int rank; Int extents[MaxRank];}`.
    Descriptor,
    /// A descriptor of fixed rank followed by `Int strides[rank]`, counted in
    /// elements and at least 0. No two elements of a writable one coincide.
    Strided,
    /// The object is itself the dense elements of an array whose extents are
    /// `Slot::Extents`: a scalar passed by reference has rank 0.
    InPlace,
    /// An I64 that is the address of the object. Core passes a negative number
    /// for an object of its own.
    Address,
  };

  /// The index of the C++ argument, where `this` comes first. `ResultObject` is
  /// the uninitialised storage of the returned object.
  static constexpr unsigned ResultObject = ~0U;
  unsigned Argument = ResultObject;
  uint64_t Offset = 0;
  Form Layout = Form::Value;
  SmallVector<int64_t, 2> Extents = {};
  /// For a result that replaces an array: on some paths it is that array still.
  /// So where their shapes agree, its elements go to the old memory.
  bool MayBeKept = false;
};

struct Parameter {
  Slot Source;
  /// An array that the function may write, and whose caller sees the writes.
  bool Writable = false;
  /// An array that no other parameter can overlap.
  bool Unshared = false;
  /// The caller's number, Vec or array, which the body takes to be apart from
  /// the other parameters. The entry fails if it overlaps one, and either of
  /// the two is writable.
  bool KeptApart = false;
};

/// What the user's flags allow for floating point.
struct FloatRules {
  /// False under `-ffp-contract=off`. It lets a sum fuse with its products.
  bool ContractSums = true;
  /// `-ffp-contract=fast`: any product may fuse with any addition.
  bool ContractAll = false;
  bool Reassociate = false;
  bool NoNaNs = false;
  bool NoInfinities = false;
  bool NoSignedZeros = false;
  bool Reciprocal = false;
  bool ApproximateFunctions = false;
  /// `-frounding-math`: the rounding mode is known only at run time.
  bool DynamicRounding = false;
  /// `-ffp-exception-behavior=maytrap` or `strict`: an operation raises its
  /// exceptions exactly where the source runs it.
  bool KeepsExceptions = false;
};

struct Function {
  enum class Role : uint8_t {
    /// Marked: ordinary code calls it through `Symbol`.
    Entry,
    /// Opaque or recursive, and called only from Core.
    Internal,
    /// `[[arx::external]]`. The body is parameters alone, and `Symbol` is a
    /// C++ function with an entry's calling convention. Its array results are
    /// owned by the caller.
    External,
    /// `[[arx::rewrite]]`. The body asserts that the two sides are equal; it is
    /// proved and never run.
    Rule,
  };

  /// What the entry does when a writable parameter overlaps another.
  enum class OverlapPlan : uint8_t {
    /// `Body` is right as it is.
    Ignore,
    /// It copies each read-only array that overlaps, then runs `Body`.
    CopyInputs,
    /// It runs `Twin` instead.
    RunTwin,
  };

  Role Kind = Role::Entry;
  /// An External with no symbol, which Publish.h describes.
  bool Publishes = false;
  /// As in C++, without qualifiers: "matmul", "operator()".
  StringRef Name;
  /// The enclosing namespaces and classes, outermost first.
  SmallVector<StringRef, 1> Scopes;
  /// As printed in C++: "float", "3".
  SmallVector<StringRef, 1> TemplateArguments;
  StringRef Symbol;
  const Site *Where = nullptr;

  Block *Body = nullptr;
  /// One for each parameter of `Body`.
  std::vector<Parameter> Params;
  SmallVector<Type, 2> ResultTypes;
  /// One for each result of an Entry or External. An array result is a
  /// Descriptor that owns its memory, or is copied to an InPlace slot. A result
  /// whose slot is in an argument replaces, and frees, the array that was
  /// there.
  SmallVector<Slot, 2> ResultSlots;
  FloatRules Floats;

  /// Whether `Body` must allow for a writable parameter overlapping another.
  bool ParamsMayOverlap = true;
  /// `-fno-strict-aliasing`: parameters of any two element types may overlap.
  bool AnyTypesAlias = false;
  OverlapPlan OnOverlap = OverlapPlan::Ignore;
  /// An Internal copy of this function that allows for overlap.
  Function *Twin = nullptr;
};

/// The functions of one translation unit, and the memory that they live in.
class Module {
public:
  Module() = default;
  Module(const Module &) = delete;
  Module &operator=(const Module &) = delete;

  /// In source order, each followed by those first needed by it.
  std::vector<Function *> Functions;
  /// The capacity of a Vec: `arx::max_rank` in the public headers.
  unsigned MaxRank = 16;
  /// What signed overflow means: `-fwrapv` and `-ftrapv` define it.
  enum class Overflow : uint8_t { Undefined, Wraps, Traps };
  Overflow SignedOverflow = Overflow::Undefined;
  /// `audit`: what is proved is tested at run time as well.
  bool Audit = false;
  /// The optimiser keeps the assumptions and hints that a second proof needs.
  bool KeepsHints = false;
  /// `shrink`: divides each size from which a transformation starts to pay.
  unsigned Shrink = 1;

  /// These only allocate; the caller links the new object in.
  Function *newFunction() { return new (FunctionPool.Allocate()) Function; }
  Block *newBlock(ArrayRef<Type> ParamTypes = {});
  Value *addParam(Block &B, Type Ty);
  /// Makes the results too, and becomes the parent of the blocks.
  Op *newOp(const Attributes &A, ValueRange Operands,
            ArrayRef<Type> ResultTypes, ArrayRef<Block *> Blocks = {});

  /// Constants are unique, so equal ones have one address. They have no name.
  Value *constant(Scalar S, uint64_t Bits);
  const Site *save(const Site &S);
  const Claim *save(const Claim &C);
  StringRef save(StringRef Text);
  ArrayRef<StringRef> save(ArrayRef<StringRef> Texts);

private:
  Value *newValue(Type Ty);

  llvm::BumpPtrAllocator Plain;
  llvm::UniqueStringSaver Strings{Plain};
  llvm::SpecificBumpPtrAllocator<Op> OpPool;
  llvm::SpecificBumpPtrAllocator<Block> BlockPool;
  llvm::SpecificBumpPtrAllocator<Function> FunctionPool;
  DenseMap<std::pair<unsigned, uint64_t>, Value *> Constants;
  unsigned NextId = 0;
};

/// Visits each operation under `B`, before those inside it.
void walk(const Block &B, function_ref<void(Op &)> Visit);

/// The block in which `V` is defined; null for a constant.
inline Block *definingBlock(const Value *V) {
  return V->Def ? V->Def->Parent : V->Owner;
}

/// Whether `V` is defined in `B` or in a block inside it.
bool isDefinedIn(const Value *V, const Block &B);

/// The array whose memory `A` names, looking through SubArray.
Value *rootOf(Value *A);

} // namespace arx

#endif
