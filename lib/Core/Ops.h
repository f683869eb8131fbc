// What the tables say of each operation: its name, family, traits and parts.

#ifndef ARX_CORE_OPS_H
#define ARX_CORE_OPS_H

#include "Support/LLVM.h"
#include <array>

namespace arx {

struct Block;

enum class OpKind : uint8_t {
#define ARX_OP(KIND, ...) KIND,
#include "Core/Ops.def"
};

/// The sections of Ops.def. Most stages have one file for each.
enum class Family : uint8_t { Scalar, Vec, Array, Statement };

/// A trait includes those that it implies.
enum class Trait : uint32_t {
  None = 0,
  /// The result depends on the operands alone: no block, no access to memory,
  /// no new array and no effect. It may still be partial.
  Pure = 1 << 0,
  /// Needs no Assert, whatever its operands.
  Total = 1 << 1 | Pure,
  /// Works on each lane of a vector as it does on a scalar.
  Lanewise = 1 << 2 | Pure,
  /// Its two operands have the type of its result.
  Binary = 1 << 3 | Lanewise,
  /// Its two operands have one type, and its result is a Bool.
  Compares = 1 << 4 | Lanewise,
  Commutes = 1 << 5,
  /// Takes polynomials to a polynomial.
  Ring = 1 << 6,
  Divides = 1 << 7,
  /// Gives the lesser or the greater operand.
  Chooses = 1 << 8,
  Bitwise = 1 << 9,
  Shifts = 1 << 10,
  /// Never rounds a float, or raises an exception.
  CopiesBits = 1 << 11,
  /// Reads or writes one element.
  Accesses = 1 << 12,
  /// Changes its `array()`.
  Writes = 1 << 13,
  /// Runs its body any number of times.
  Repeats = 1 << 14,
  /// Runs its body once for each index within its `axes()`, in any order.
  Spans = 1 << 15,
  /// Runs its body in order, and hands values from each pass to the next.
  Carries = 1 << 16,
};

enum class Part : uint8_t {
#define ARX_OPERAND(PART, ACCESSOR) PART,
#define ARX_OPERAND_LIST ARX_OPERAND
#define ARX_BLOCK ARX_OPERAND
#include "Core/Parts.def"
  Count
};

/// A row of Ops.def.
struct OpInfo {
  static constexpr int8_t Absent = -1;

  llvm::StringLiteral Name;
  Family Of;
  Trait Traits;
  /// Single operands come first, then at most two lists. The first of two has
  /// an operand for each parameter of the body.
  uint8_t Singles = 0;
  uint8_t Lists = 0;
  uint8_t Blocks = 0;
  /// The number of each part among the singles, the lists or the blocks.
  std::array<int8_t, static_cast<size_t>(Part::Count)> Places = {};
};

/// In the order of `OpKind`.
extern const ArrayRef<OpInfo> OpTable;

inline const OpInfo &infoOf(OpKind Kind) {
  return OpTable[static_cast<size_t>(Kind)];
}
inline StringRef opName(OpKind Kind) { return infoOf(Kind).Name; }
inline Family familyOf(OpKind Kind) { return infoOf(Kind).Of; }
inline bool hasTrait(OpKind Kind, Trait T) {
  const auto Bits = static_cast<uint32_t>(T);
  return (static_cast<uint32_t>(infoOf(Kind).Traits) & Bits) == Bits;
}
inline bool hasPart(OpKind Kind, Part P) {
  return infoOf(Kind).Places[static_cast<size_t>(P)] != OpInfo::Absent;
}

[[noreturn]] void reportAbsentPart(OpKind Kind, Part P);

/// Asking for a part that the operation lacks stops the compiler, in release
/// builds too: to read some other operand could give a false proof.
inline unsigned placeOf(OpKind Kind, Part P) {
  if (!hasPart(Kind, P))
    reportAbsentPart(Kind, P);
  return infoOf(Kind).Places[static_cast<size_t>(P)];
}

/// The number of parameters of `Body`.
size_t axisCount(const Block &Body);

/// The accessors of Parts.def, for a `Derived` that has the members `Kind`,
/// `Operands` (of `T`) and `Blocks`.
template <class Derived, class T> class NamedParts {
public:
#define ARX_OPERAND(PART, ACCESSOR)                                            \
  const T &ACCESSOR() const {                                                  \
    return self().Operands[placeOf(self().Kind, Part::PART)];                  \
  }
#define ARX_OPERAND_LIST(PART, ACCESSOR)                                       \
  ArrayRef<T> ACCESSOR() const { return list(Part::PART); }
#define ARX_BLOCK(PART, ACCESSOR)                                              \
  Block &ACCESSOR() const {                                                    \
    return *self().Blocks[placeOf(self().Kind, Part::PART)];                   \
  }
#include "Core/Parts.def"

  bool is(Trait Wanted) const { return hasTrait(self().Kind, Wanted); }
  Family family() const { return familyOf(self().Kind); }

  /// Both orders of `lhs()` and `rhs()`, to match an operation that commutes.
  std::array<std::pair<T, T>, 2> eitherOrder() const {
    return {{{lhs(), rhs()}, {rhs(), lhs()}}};
  }

private:
  const Derived &self() const { return static_cast<const Derived &>(*this); }

  ArrayRef<T> list(Part P) const {
    const OpInfo &Info = infoOf(self().Kind);
    const bool IsFirst = placeOf(self().Kind, P) == 0;
    const auto Rest = ArrayRef<T>(self().Operands).drop_front(Info.Singles);
    if (Info.Lists == 1)
      return Rest;
    const size_t Count = axisCount(body());
    return IsFirst ? Rest.take_front(Count) : Rest.drop_front(Count);
  }
};

/// Names the members of a list that stands for an operation's operands, such as
/// their translations. It does not own the list.
template <class T> struct PartsOf : NamedParts<PartsOf<T>, T> {
  PartsOf(OpKind Kind, ArrayRef<T> Operands, ArrayRef<Block *> Blocks = {})
      : Kind(Kind), Operands(Operands), Blocks(Blocks) {}

  OpKind Kind;
  ArrayRef<T> Operands;
  ArrayRef<Block *> Blocks;
};

enum class MathFn : uint8_t {
#define ARX_MATH_FN(FN, ...) FN,
#include "Core/MathFns.def"
};

enum class MathClass : uint8_t {
  /// Libraries differ in the last bits.
  Approximate,
  /// IEEE 754 gives the result.
  Specified,
  /// So it does here, and the result is a whole number.
  ToWhole,
  /// Takes an unsigned integer, and is defined at 0.
  CountsBits,
};

/// A row of MathFns.def.
struct MathInfo {
  llvm::StringLiteral Name;
  unsigned Arity;
  MathClass Class;
};

/// In the order of `MathFn`.
extern const ArrayRef<MathInfo> MathTable;

inline const MathInfo &infoOf(MathFn Fn) {
  return MathTable[static_cast<size_t>(Fn)];
}
inline StringRef mathName(MathFn Fn) { return infoOf(Fn).Name; }
inline unsigned mathArity(MathFn Fn) { return infoOf(Fn).Arity; }
inline MathClass mathClass(MathFn Fn) { return infoOf(Fn).Class; }

} // namespace arx

#endif
