// The types of Core: scalars, index vectors and arrays.

#ifndef ARX_CORE_TYPE_H
#define ARX_CORE_TYPE_H

#include <bit>
#include <cstdint>
#include <limits>

namespace arx {

enum class Scalar : uint8_t {
#define ARX_SCALAR(SCALAR, ...) SCALAR,
#include "Core/Scalars.def"
};

/// A row of Scalars.def.
struct ScalarInfo {
  enum Class : uint8_t { Boolean, Signed, Unsigned, Float };

  const char *Name;
  const char *SourceName;
  Class Of;
  unsigned Bytes;
};

/// In the order of `Scalar`.
inline constexpr ScalarInfo ScalarTable[] = {
#define ARX_SCALAR(SCALAR, NAME, SOURCE_NAME, CLASS, BYTES)                    \
  {NAME, SOURCE_NAME, ScalarInfo::CLASS, BYTES},
#include "Core/Scalars.def"
};

constexpr const ScalarInfo &infoOf(Scalar S) {
  return ScalarTable[static_cast<unsigned>(S)];
}
constexpr bool isFloat(Scalar S) { return infoOf(S).Of == ScalarInfo::Float; }
constexpr bool isSigned(Scalar S) { return infoOf(S).Of == ScalarInfo::Signed; }
constexpr bool isUnsigned(Scalar S) {
  return infoOf(S).Of == ScalarInfo::Unsigned;
}
/// Bool is not an integer.
constexpr bool isInteger(Scalar S) { return isSigned(S) || isUnsigned(S); }

/// The size in memory.
constexpr unsigned byteWidth(Scalar S) { return infoOf(S).Bytes; }
constexpr unsigned bitWidth(Scalar S) {
  return S == Scalar::Bool ? 1 : 8 * byteWidth(S);
}

/// Whether a float is F32 rather than F64. Whatever treats the two apart asks
/// this, so that a third type is not taken for one of them.
constexpr bool isSingle(Scalar Float) {
#define ARX_SCALAR(SCALAR, ...)                                                \
  static_assert(!isFloat(Scalar::SCALAR) || Scalar::SCALAR == Scalar::F32 ||   \
                    Scalar::SCALAR == Scalar::F64,                             \
                "remove isSingle, and teach its callers the new type");
#include "Core/Scalars.def"
  return Float == Scalar::F32;
}
/// The bits of the float that is nearest to `X`, and the other way.
constexpr uint64_t floatBits(Scalar Float, double X) {
  return isSingle(Float) ? std::bit_cast<uint32_t>(static_cast<float>(X))
                         : std::bit_cast<uint64_t>(X);
}
constexpr double floatFromBits(Scalar Float, uint64_t Bits) {
  return isSingle(Float) ? std::bit_cast<float>(static_cast<uint32_t>(Bits))
                         : std::bit_cast<double>(Bits);
}
/// The bits of a float's significand, with the hidden one.
constexpr int precisionOf(Scalar Float) {
  return isSingle(Float) ? std::numeric_limits<float>::digits
                         : std::numeric_limits<double>::digits;
}

/// The rank of an array whose number of axes is known only at run time.
constexpr int AnyRank = -1;

/// The bound on the product of the non-zero extents of any array. It equals
/// `arx::max_elements` in the public headers.
constexpr int64_t MaxElements = int64_t{1} << 56;

struct Type {
  enum class Form : uint8_t {
    Scalar,
    /// An immutable vector of at most `Module::MaxRank` I64s: the shape or
    /// index of an array of any rank.
    Vec,
    /// A region of memory with a shape. Its extents are at least 0, and the
    /// non-zero ones multiply to at most `MaxElements`.
    Array
  };

  Form Kind = Form::Scalar;
  Scalar Element = Scalar::I64;
  /// The number of axes of an array, or `AnyRank`.
  int Rank = 0;

  static constexpr Type scalar(Scalar S) { return {Form::Scalar, S, 0}; }
  static constexpr Type boolean() { return scalar(Scalar::Bool); }
  static constexpr Type index() { return scalar(Scalar::I64); }
  static constexpr Type vec() { return {Form::Vec, Scalar::I64, 0}; }
  static constexpr Type array(Scalar S, int Rank) {
    return {Form::Array, S, Rank};
  }

  constexpr bool isScalar() const { return Kind == Form::Scalar; }
  constexpr bool isVec() const { return Kind == Form::Vec; }
  constexpr bool isArray() const { return Kind == Form::Array; }
  constexpr bool isAnyRank() const { return isArray() && Rank == AnyRank; }

  bool operator==(const Type &) const = default;
};

} // namespace arx

#endif
