// Lets formulas that emit LLVM IR be written with C++'s operators.

#ifndef ARX_TARGET_LLVM_MATH_LANES_H
#define ARX_TARGET_LLVM_MATH_LANES_H

#include "Support/LLVM.h"
#include <cstdint>
#include <limits>

namespace llvm {
class IRBuilderBase;
class Value;
} // namespace llvm

namespace arx::codegen {

struct Subtarget;

constexpr double Infinity = std::numeric_limits<double>::infinity();

/// Numbers that differ between the two floating-point types.
struct Table {
  std::initializer_list<double> Float;
  std::initializer_list<double> Double;
};

/// A scalar or vector of floats, of their bits, or of truth values. Each
/// operation on it emits instructions that treat every lane alike, so a formula
/// gives the same bits at any lane count.
struct Lanes {
  llvm::IRBuilderBase *Builder;
  const Subtarget *CPU;
  llvm::Value *V;

  Lanes with(llvm::Value *Other) const { return {Builder, CPU, Other}; }
  /// A constant of this floating-point type.
  Lanes real(double Constant) const;
  /// A constant of this integer type.
  Lanes integer(uint64_t Constant) const;

  bool isDouble() const;
  /// The one of the two that is meant for this type.
  template <typename T> T byType(T Float, T Double) const {
    return isDouble() ? Double : Float;
  }
  ArrayRef<double> read(const Table &T) const {
    return byType<ArrayRef<double>>(T.Float, T.Double);
  }
  unsigned fractionBits() const { return byType(23, 52); }
  unsigned exponentBias() const { return byType(127, 1023); }
  /// From this power of two up, every float is whole.
  double firstWhole() const { return byType(0x1p23, 0x1p52); }
};

/// Lanes, or a number that stands for a constant of the other operands' type.
class Operand {
public:
  Operand(Lanes L) : V(L.V) {}
  Operand(double Constant) : Constant(Constant) {}
  Lanes like(Lanes Other) const {
    return V ? Other.with(V) : Other.real(Constant);
  }

private:
  llvm::Value *V = nullptr;
  double Constant = 0;
};

// On floats, and the first two on bits as well.
Lanes operator+(Lanes A, Operand B);
Lanes operator-(Lanes A, Operand B);
Lanes operator*(Lanes A, Operand B);
Lanes operator/(Lanes A, Operand B);
Lanes operator-(Lanes A);
// False for NaN.
Lanes operator<(Lanes A, Operand B);
Lanes operator>(Lanes A, Operand B);
Lanes equal(Lanes A, Operand B);
// On bits and truth values.
Lanes operator&(Lanes A, Lanes B);
Lanes operator|(Lanes A, Lanes B);
Lanes operator^(Lanes A, Lanes B);
Lanes operator~(Lanes A);
Lanes operator<<(Lanes A, unsigned Count);
/// Shifts zeros in.
Lanes operator>>(Lanes A, unsigned Count);

Lanes toBits(Lanes Floats);
Lanes fromBits(Lanes Bits);
/// Whether the highest bit is set.
Lanes topBit(Lanes Bits);
Lanes toDouble(Lanes A);
Lanes toFloat(Lanes A);

Lanes pick(Lanes Condition, Lanes Then, Operand Else);
Lanes abs(Lanes A);
Lanes sqrt(Lanes A);
Lanes copySign(Lanes Magnitude, Lanes Sign);
/// These keep a NaN in `A`.
Lanes atLeast(Lanes A, Operand Low);
Lanes atMost(Lanes A, Operand High);
/// `A * B + C`, with one rounding exactly if the processor has FMA.
Lanes mulAdd(Lanes A, Operand B, Operand C);
/// Keeps `A` from being fused into its users, whatever the user's flags.
Lanes rounded(Lanes A);
/// The polynomial at `X` whose coefficients are given lowest first.
Lanes polynomial(Lanes X, const Table &Coefficients);

bool canScaleInHardware(Lanes X);
/// `X * 2^N` for a whole `N`. With an infinite `N` it ignores a NaN in `X`.
Lanes scaleInHardware(Lanes X, Lanes N);

/// Calls the C library's `double` function `Name`, or its `float` twin, for
/// each lane.
Lanes callLibrary(StringRef Name, ArrayRef<Lanes> Arguments);

/// `pick(Condition, Rare(), Usual)`, which branches round `Rare` when no lane
/// needs it.
Lanes pickRarely(Lanes Condition, function_ref<Lanes()> Rare, Lanes Usual);

} // namespace arx::codegen

#endif
