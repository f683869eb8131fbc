// The words of Core's text, which the printer and the parser share.

#ifndef ARX_CORE_TEXT_SPELLING_H
#define ARX_CORE_TEXT_SPELLING_H

#include "Core/IR.h"

namespace arx::spelling {

// Each of these is in the order of its enumeration.
inline constexpr llvm::StringLiteral Roles[] = {"entry", "internal", "external",
                                                "rule"};
inline constexpr llvm::StringLiteral OverlapPlans[] = {"ignore", "copy_inputs",
                                                       "run_twin"};
inline constexpr llvm::StringLiteral SlotForms[] = {
    "value", "descriptor", "strided", "in_place", "address"};
inline constexpr llvm::StringLiteral Modes[] = {"prove", "guard",  "require",
                                                "check", "assume", "proved"};
inline constexpr llvm::StringLiteral Protections[] = {
    "protects_own_pass", "protects_later_code", "protects_later_passes"};
inline constexpr llvm::StringLiteral Purposes[] = {
    "other",  "user_proof", "absurd",   "invariant",
    "result", "element",    "undefined"};

inline constexpr llvm::StringLiteral TagWords[] = {
#define ARX_TAG(TAG, WORD) WORD,
#include "Core/Tags.def"
};

/// A member that is written only where it is not at its default.
template <class T> struct Flag {
  llvm::StringLiteral Name;
  bool T::*Member;
};

inline constexpr Flag<Attributes> OpFlags[] = {
    {"exact", &Attributes::Exact},
    {"wraps", &Attributes::Wraps},
    {"dynamic_rounding", &Attributes::DynamicRounding},
    {"keeps_exceptions", &Attributes::KeepsExceptions},
    {"independent", &Attributes::Independent},
    {"flat", &Attributes::Flat},
    {"fires", &Attributes::Fires}};
inline constexpr Flag<Parameter> ParameterFlags[] = {
    {"writable", &Parameter::Writable},
    {"unshared", &Parameter::Unshared},
    {"kept_apart", &Parameter::KeptApart}};
inline constexpr Flag<Function> FunctionFlags[] = {
    {"apart", &Function::ParamsMayOverlap},
    {"any_types_alias", &Function::AnyTypesAlias},
    {"publishes", &Function::Publishes}};
inline constexpr Flag<FloatRules> FloatFlags[] = {
    {"no_contraction", &FloatRules::ContractSums},
    {"contract_all", &FloatRules::ContractAll},
    {"reassociate", &FloatRules::Reassociate},
    {"no_nans", &FloatRules::NoNaNs},
    {"no_infinities", &FloatRules::NoInfinities},
    {"no_signed_zeros", &FloatRules::NoSignedZeros},
    {"reciprocal", &FloatRules::Reciprocal},
    {"approximate_functions", &FloatRules::ApproximateFunctions},
    {"dynamic_rounding", &FloatRules::DynamicRounding},
    {"keeps_exceptions", &FloatRules::KeepsExceptions}};

std::string quote(StringRef Text);

/// The scopes, name and template arguments of `F`, quoted where they need it.
std::string labelOf(const Function &F);

/// The user's name in the label of a value: "i" in "i.2", and none in "7".
StringRef nameOfLabel(StringRef Label);

/// The type of a number that is written with none, as an operand of `O` at
/// `Position` from 0. Operands that are constants may still be null.
Scalar impliedOperandType(const Op &O, size_t Position);

/// The same for what a block of `F` yields, at `FromEnd` from its last result.
Scalar impliedResultType(const Function &F, const Block &B, size_t FromEnd);

} // namespace arx::spelling

#endif
