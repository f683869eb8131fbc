// Builds the tables of operations and of mathematical functions.

#include "Core/Ops.h"
#include "llvm/Support/ErrorHandling.h"

using namespace llvm;

namespace arx {

namespace {

struct PartInfo {
  StringLiteral Name;
  /// The member that counts parts of this sort.
  uint8_t OpInfo::*Count;
};

} // namespace

constexpr PartInfo Parts[] = {
#define ARX_OPERAND(PART, ACCESSOR) {#ACCESSOR, &OpInfo::Singles},
#define ARX_OPERAND_LIST(PART, ACCESSOR) {#ACCESSOR, &OpInfo::Lists},
#define ARX_BLOCK(PART, ACCESSOR) {#ACCESSOR, &OpInfo::Blocks},
#include "Core/Parts.def"
};

static constexpr Trait operator|(Trait A, Trait B) {
  return static_cast<Trait>(static_cast<uint32_t>(A) |
                            static_cast<uint32_t>(B));
}

static constexpr OpInfo row(StringLiteral Name, Family Of, Trait Traits,
                            std::initializer_list<Part> Named) {
  OpInfo Info{Name, Of, Traits};
  Info.Places.fill(OpInfo::Absent);
  for (const Part P : Named)
    Info.Places[static_cast<size_t>(P)] =
        static_cast<int8_t>((Info.*Parts[static_cast<size_t>(P)].Count)++);
  return Info;
}

constexpr auto OpRows = [] {
  using enum Trait;
  using enum Part;
  return std::array{
#define ARX_ROW(FAMILY, KIND, NAME, TRAITS, ...)                               \
  row(NAME, Family::FAMILY, TRAITS, {__VA_ARGS__}),
#define ARX_SCALAR_OP(...) ARX_ROW(Scalar, __VA_ARGS__)
#define ARX_VEC_OP(...) ARX_ROW(Vec, __VA_ARGS__)
#define ARX_ARRAY_OP(...) ARX_ROW(Array, __VA_ARGS__)
#define ARX_STATEMENT_OP(...) ARX_ROW(Statement, __VA_ARGS__)
#include "Core/Ops.def"
  };
}();
constinit const ArrayRef<OpInfo> OpTable(OpRows.data(), OpRows.size());

constexpr MathInfo MathRows[] = {
#define ARX_MATH_FN(FN, NAME, ARITY, CLASS) {NAME, ARITY, MathClass::CLASS},
#include "Core/MathFns.def"
};
constinit const ArrayRef<MathInfo> MathTable(MathRows);

void reportAbsentPart(OpKind Kind, Part P) {
  report_fatal_error("internal error in arrextract: '" + opName(Kind) +
                     "' has no part '" + Parts[static_cast<size_t>(P)].Name +
                     "'");
}

} // namespace arx
