// What is shared by the files that emit loop nests, one construct each.
//
// A block is emitted for a tile of instances at once, one operation at a time.
// An instance is one iteration of the loops around it, or one in each lane.

#ifndef ARX_LOWER_EMIT_H
#define ARX_LOWER_EMIT_H

#include "Lower/Values/Spread.h"
#include "Schedule/Plan.h"
#include "Support/Inspector.h"
#include <map>
#include <variant>

namespace arx::loops {

using schedule::FunctionPlan;
using schedule::NestPlan;
using schedule::Storage;

constexpr int64_t IntBytes = 8;

/// The address of the I64 or pointer that is `K` such words after `First`.
inline Instr *word(Builder &B, Instr *First, InstrOrInt K) {
  return B.offset(First, K, IntBytes);
}

inline Instr *bitsOf(Builder &B, Instr *Pointer) {
  return B.cast(Scalar::I64, B.cast(Scalar::U64, Pointer));
}

/// A Vec. Its components are in memory, and never change while it is in use.
struct Vec {
  Instr *Length = nullptr;
  Instr *Data = nullptr;
};

/// The variables that hold a heap buffer, or null, and its size in bytes.
/// Arrays are passed by value by swapping buffers, so a loop reuses what it
/// has.
struct Buffer {
  Instr *Pointer;
  Instr *Capacity;
  /// The root that it holds after the operation that made it, if any.
  const Value *Holds = nullptr;
  /// The region of what it holds, if a later array may take it over; or 0.
  unsigned Region = 0;
  /// Whether a call gives it new memory each time, so that keeping the old
  /// saves nothing.
  bool IsRenewed = false;
};

struct Array {
  Instr *Data = nullptr;
  Scalar Element = Scalar::I64;
  /// For a fixed rank. There are no strides if it is dense.
  Instrs Extents = {};
  Instrs Strides = {};
  /// For any rank.
  Vec Shape = {};
  /// For any rank: the memory of the strides, or null if it is dense.
  Instr *StrideData = nullptr;
  unsigned Region = 0;
  /// The buffer that it has to itself, if any.
  Buffer *Owner = nullptr;

  /// Whether it is being overwritten unread, so that stores may bypass the
  /// cache.
  bool MayStream = false;

  bool isAnyRank() const { return Shape.Length; }
  bool isDense() const { return Strides.empty() && !StrideData; }
  /// The address that is so many elements after the first.
  Instr *at(Builder &B, InstrOrInt Distance) const {
    return B.offset(Data, Distance, byteWidth(Element));
  }
  /// A dense array of the same type and shape, with no memory yet.
  Array alike() const { return {nullptr, Element, Extents, {}, Shape}; }
};

/// The regions of all the arrays that travel, and of parameters that overlap.
enum : unsigned { TravellingRegion = 1, OverlappingRegion, FirstOwnRegion };

using Binding = std::variant<Spread, Vec, Array>;
using Bindings = SmallVector<Binding, 2>;

/// What each break gives throughout a run: the value of a comparison or a
/// quotient, what a remainder takes off, or the operand that a clamp passes on.
using Outcomes = DenseMap<const Op *, std::variant<Instr *, Value *>>;

/// What an instance passes on to those inside it.
struct Situation {
  unsigned Lanes = 1;
  /// Null if every lane is wanted.
  Instr *Mask = nullptr;
  /// A mask of the first lanes, and their number, which is at least 1.
  std::pair<Instr *, Instr *> Prefix = {};
  /// Whether the mask may have no lane at all.
  bool MayBeEmpty = false;
  /// The plans of the loops that it runs.
  const schedule::Scope *Loops = nullptr;
  /// Along the lanes.
  const Variation *Along = nullptr;
  /// Null outside a run without a break.
  const Outcomes *Settled = nullptr;
  /// Bools, or null for false: whether the array being built and its sources
  /// exceed the second cache, and the last.
  Instr *IsFar = nullptr;
  Instr *IsHuge = nullptr;
};

struct Instance : Situation {
  /// An instance inside `Outer`, which sees its values.
  static Instance inside(const Instance &Outer);

  const Binding &operator[](const Value *V) const;
  void bind(const Value *V, Binding To) { Own[V] = std::move(To); }
  void bindAll(ValueRange Vs, const auto &To) {
    for (const auto &[V, X] : zip_equal(Vs, To))
      bind(V, X);
  }
  const Array &array(const Value *V) const { return get<Array>((*this)[V]); }
  Vec vec(const Value *V) const { return get<Vec>((*this)[V]); }

  const Instance *Parent = nullptr;
  /// Where it is in the innermost nest, counted from the axes' lower bounds:
  /// its row, its tile's first column, and which of the tile's vectors it is.
  Instr *Row = nullptr;
  Instr *TileColumn = nullptr;
  unsigned Slot = 0;
  /// A Bool, or null for false: whether the plan's output bypasses the cache.
  Instr *Streams = nullptr;
  /// The memory in which its plan's `Element` is to be built.
  std::optional<Array> Destination;

private:
  DenseMap<const Value *, Binding> Own;
};

using Tile = ArrayRef<Instance *>;
using TileAction = function_ref<void(Tile)>;
using Instances = SmallVector<Instance, 0>;

inline SmallVector<Instance *, 8> tileOf(Instances &Members) {
  return to_vector<8>(llvm::make_pointer_range(Members));
}
inline Instances insideEach(Tile T) {
  return map_to_vector<0>(llvm::make_pointee_range(T), Instance::inside);
}

/// A function as some calls need it.
struct Variant {
  const arx::Function *Source;
  /// For each parameter, whether it comes with strides.
  std::vector<bool> Strided;
  /// Whether it stands in for an entry, and so tests its preconditions.
  bool IsTwin = false;

  auto operator<=>(const Variant &) const = default;
};

/// The program being made.
struct Unit {
  Module &M;
  const Machine &Target;
  Diagnostics &Diags;
  const Inspector &Inspect;
  Program Output = Program(M);
  StringMap<unsigned> Names = {};
  std::map<Variant, Function *> Callees = {};
  std::deque<std::pair<Variant, Function *>> Pending = {};

  /// The name of an Internal function or a Task is made unique.
  Function &newFunction(Function::Role Kind, const Twine &Name,
                        const arx::Function &Source);
};

/// A Core function, and its plan.
struct Subject {
  std::unique_ptr<const FunctionPlan> Plan;
  bool TestsRequires;
  unsigned NextRegion = FirstOwnRegion;
};

std::unique_ptr<FunctionPlan> planFor(Unit &U, const Variant &Wanted);

/// A function or task being emitted.
struct Frame {
  Frame(Unit &U, Subject &S, Function &Fn);

  Unit &U;
  Subject &S;
  const FunctionPlan &Plan;
  Function &Fn;
  Builder B;

  int64_t StackLeft;
  /// What must run first.
  Block Prologue;
  /// A buffer that was freed for good has no pointer.
  std::deque<Buffer> Buffers;
  /// Those that hold something of the blocks being emitted, outermost first.
  SmallVector<Buffer *, 8> Live;
  /// Inside a loop: those that are idle for the rest of the round.
  SmallVector<Buffer *, 4> Idle;
};

/// The positions from `First` up to `Last`.
struct Span {
  Instr *First;
  Instr *Last;
};

// EmitBlock.cpp

/// Follows constants too.
Binding lookup(Frame &F, const Instance &I, const Value *V);
inline Bindings lookup(Frame &F, const Instance &I, ValueRange Vs) {
  return map_to_vector<2>(Vs, [&](const Value *V) { return lookup(F, I, V); });
}
inline Spread spreadOf(Frame &F, const Instance &I, const Value *V) {
  return get<Spread>(lookup(F, I, V));
}
/// A scalar, or a vector if the lanes differ.
inline Instr *valueOf(Frame &F, const Instance &I, const Value *V) {
  return materialise(F.B, spreadOf(F, I, V), V->Ty.Element);
}
inline Instrs valuesOf(Frame &F, const Instance &I, ValueRange Vs) {
  return map_to_vector<4>(Vs, [&](const Value *V) { return valueOf(F, I, V); });
}
void emitOps(Frame &F, Tile T, OpRange Ops);
/// Emits a function's body, a branch or an iteration, giving up the memory
/// of each array as it dies.
void emitBlock(Frame &F, Tile T, OpRange Ops);

// EmitScalar.cpp

Binding emitScalar(Frame &F, const Instance &I, const Op &O);
void emitAssert(Frame &F, Instance &I, const Op &O);

// SpareLanes.cpp

/// One of `+ - * /`.
inline bool isBasicArithmetic(OpKind Kind) {
  return hasTrait(Kind, Trait::Binary) &&
         (hasTrait(Kind, Trait::Ring) || Kind == OpKind::Div);
}

/// `Builder::compute`, but what is outside `Mask` raises no floating-point
/// exception and divides by no zero. The mask may be null.
Instr *computeIn(Builder &B, Instr *Mask, bool MayBeEmpty, const Attributes &A,
                 Scalar Result, Instrs Operands);

// EmitVec.cpp

Binding emitVec(Frame &F, Instance &I, const Op &O);
Instr *newVecStorage(Frame &F);
Vec makeVec(Frame &F, InstrRange Components);
inline Instr *component(Frame &F, Vec V, InstrOrInt K) {
  return F.B.load(Type::index(), word(F.B, V.Data, K));
}
void copyComponents(Frame &F, Instr *To, Vec From);
Vec concatenate(Frame &F, Vec Front, Vec Back);
Instr *product(Frame &F, Vec Shape);
Instr *ravel(Frame &F, Vec Index, Vec Shape);

// EmitAccess.cpp

void emitSelect(Frame &F, Tile T, const Op &O);
void emitStore(Frame &F, Instance &I, const Op &O);
/// The element that the first lane of a Select or Store is at.
Instr *pointerTo(Frame &F, const Instance &I, const Op &Access);
/// The element of `A` at a row-major position.
Instr *loadAt(Frame &F, const Instance &I, const Array &A,
              const Spread &Position);

// EmitArray.cpp

inline Vec shapeOf(Frame &F, const Array &A) {
  return A.isAnyRank() ? A.Shape : makeVec(F, A.Extents);
}
Array emitSubArray(Frame &F, const Instance &I, const Op &O);
Array emitLiteral(Frame &F, const Instance &I, const Op &O);
Array emitImap(Frame &F, const Instance &I, const Op &O);
void emitAssign(Frame &F, Instance &I, const Op &O);

// Layout.cpp

inline Instr *countOf(Frame &F, const Array &A) {
  return A.isAnyRank() ? product(F, A.Shape) : F.B.product(A.Extents);
}
inline Instr *bytesOf(Frame &F, const Array &A) {
  return F.B.mul(countOf(F, A), byteWidth(A.Element));
}
Instrs stridesOf(Frame &F, const Array &A);
Array subArray(Frame &F, const Array &A, InstrRange Prefix);
/// The part of an array of any rank at a prefix of an index. `Rank` is that of
/// the result, or `AnyRank`.
Array subArray(Frame &F, const Array &A, Vec Prefix, int Rank);
/// How many elements after the first the one at a row-major position lies. The
/// position may be a vector.
Instr *distanceTo(Frame &F, const Array &A, Instr *Position);
/// The bytes from the first element to the end of the last; 0 if there is none.
Instr *reachOf(Frame &F, const Array &A);
/// Under the audit, limits the accesses through `A.Data` to its own elements.
/// If it `IsLent` to other code, they must all lie in its buffer.
void confine(Frame &F, Array &A, bool IsLent = false);
/// Likewise for plain memory.
inline Instr *confine(Frame &F, Instr *Memory, InstrOrInt Bytes) {
  return F.U.M.Audit ? F.B.confine(Memory, F.B.index(Bytes), false) : Memory;
}
/// The two must not overlap, unless both are dense.
void copyElements(Frame &F, const Array &To, const Array &From);
/// A dense copy in a buffer of its own.
Array copyOf(Frame &F, const Array &A);

// Buffers.cpp

Buffer &newBuffer(Frame &F);
/// Makes room in a buffer and returns it. Growing loses the contents.
Instr *reserve(Frame &F, Buffer &Room, Instr *Bytes);
/// Memory that lasts until this code runs again, or its outermost loop ends.
Instr *scratch(Frame &F, Instr *Count, Scalar Element = Scalar::U8);
/// Gives memory to `A`, which is to hold the root `V`.
void allocate(Frame &F, Array &A, const Value *V);
inline unsigned regionFor(Frame &F, const Value *V) {
  return F.Plan.Lives->travels(V) ? TravellingRegion : F.S.NextRegion++;
}
void swapBuffers(Frame &F, Buffer &X, Buffer &Y);
/// Frees its memory on this path alone.
void makeEmpty(Frame &F, Buffer &Room);
/// Gives up a buffer that the rest of the block does not need.
void retire(Frame &F, Buffer &Room);
/// Frees what is left, and completes the function.
void finish(Frame &F);

// Cells.cpp

/// Holds a value across branches or rounds of a loop. It is a binding with
/// variables for whatever may change.
using Cell = Binding;

/// Variables that start as `Xs`, in so many lanes.
Instrs variablesFor(Builder &B, InstrRange Xs, unsigned Lanes = 1);
inline Instrs getAll(Builder &B, InstrRange Variables) {
  return map_to_vector<4>(Variables, [&](Instr *V) { return B.get(V); });
}
void setAll(Builder &B, InstrRange Variables, InstrRange Xs);
/// Visits the scalars and pointers that make up a binding.
void forEachPart(Binding &X, function_ref<void(Instr *&, Type)> Visit);
/// A cell for the result `V` of a branch or loop.
Cell makeCell(Frame &F, const Instance &I, Value *V, unsigned Lanes);
/// A cell for an index whose lanes are evenly spaced, and likely to adjoin.
Cell makePatternCell(Frame &F, unsigned Lanes);
/// Sets all the cells at once. `IsDead` tells whose memory they may take.
void fill(Frame &F, const Instance &I, ArrayRef<Cell> Cells, ValueRange Sources,
          function_ref<bool(const Value *)> IsDead);
Bindings read(Frame &F, ArrayRef<Cell> Cells);
/// `V` in a buffer that is not yet `Taken`: its own if it is dead, or a copy.
Array takeOrCopy(Frame &F, const Instance &I, Value *V, bool IsDead,
                 SmallPtrSetImpl<Buffer *> &Taken);

// EmitControl.cpp

/// The instances agree on the condition, or on the bounds.
void emitIf(Frame &F, Tile T, const Op &O);
void emitFor(Frame &F, Tile T, const Op &O);

void emitLoop(Frame &F, Tile T, const Op &O);
/// Runs the first block of an If and then `Then`, in instances that are inside
/// those of `T` and have just the lanes for which the condition holds.
void emitWhere(Frame &F, Tile T, const Op &If, TileAction Then);
/// Calls `Emit` for each set of instances that agree on all of `Vs`.
void forEachGroup(Frame &F, Tile T, ValueRange Vs, TileAction Emit);

// Objects.cpp

/// Reads and writes values in the forms of `Slot`.
Binding readObject(Frame &F, Instr *Address, arx::Type Ty, const Slot &Place);
void writeObject(Frame &F, Instr *Address, const Binding &X, const Slot &Place);
int64_t objectSize(const Module &M, arx::Type Ty, const Slot &Place);
/// Makes each array among the function's results dense, in a live buffer that
/// no Buffer holds any more. Those whose place is InPlace stay as they are.
Bindings takeResults(Frame &F, const Instance &I, ArrayRef<Slot> Places = {});

// EmitCall.cpp

void emitCall(Frame &F, Instance &I, const Op &O);
/// Array results are in live buffers that no Buffer holds.
Bindings callInternal(Frame &F, const arx::Function &Callee,
                      ArrayRef<Binding> Arguments, bool IsTwin);
void defineInternal(Unit &U, const Variant &Wanted, Function &Fn);
/// Binds the parameters, and gives each array its region.
void bindParameters(Frame &F, Instance &I, Bindings Arguments);

// EmitOwners.cpp

/// Of two arrays that have one type.
Instr *haveOneShape(Frame &F, const Array &X, const Array &Y);
/// Gives `New`, which is in a live buffer, to the `Array` at `Address`.
void replaceArray(Frame &F, Instr *Address, const Array &New,
                  const Slot &Place);
/// A call of a function that `Publishes`.
Instr *emitPublish(Frame &F, ArrayRef<Binding> Arguments);

// EmitEntry.cpp

void defineEntry(Unit &U, const arx::Function &Source);

} // namespace arx::loops

#endif
