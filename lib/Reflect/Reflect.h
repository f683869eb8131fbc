// Turns marked C++ functions into Core by partial evaluation of their ASTs.

#ifndef ARX_REFLECT_REFLECT_H
#define ARX_REFLECT_REFLECT_H

#include "Core/IR.h"
#include "Core/Limits.h"

namespace clang {
class ASTContext;
class FunctionDecl;
class Stmt;
} // namespace clang

namespace arx {

/// Our attributes reach the AST as `AnnotateAttr`s with these texts.
constexpr llvm::StringLiteral ExtractMark = "arx::extract";
constexpr llvm::StringLiteral OpaqueMark = "arx::opaque";
constexpr llvm::StringLiteral ExternalMark = "arx::external";
constexpr llvm::StringLiteral RewriteMark = "arx::rewrite";
/// On a rule that is used without proof.
constexpr llvm::StringLiteral AssumedMark = "arx::assumed";

/// Whether any declaration of `F`, or of its template, has the mark.
bool hasMark(const clang::FunctionDecl &F, StringRef Mark);

struct ReflectInput {
  /// The definitions marked `extract`, in source order. None is dependent.
  ArrayRef<const clang::FunctionDecl *> Entries;
  /// The definitions marked `rewrite`, in source order.
  ArrayRef<const clang::FunctionDecl *> Rules;
  /// The body that the user wrote, or null. The plugin replaces the bodies of
  /// entries before they are evaluated.
  function_ref<const clang::Stmt *(const clang::FunctionDecl &)> BodyOf;
  /// Whether a function that has just been evaluated can be proved as it is.
  function_ref<bool(Function &)> IsProvable;
  Limits Bounds;
  /// Whether the callers are C++, whose objects may be reached by several
  /// arguments at once and outlast a failed check.
  bool ForCxx = true;
  /// `-fno-strict-aliasing`.
  bool AnyTypesAlias = false;
};

/// An Entry or External, whose `Symbol` the caller is to set.
struct Reflected {
  const clang::FunctionDecl *Source;
  Function *Target;
};

/// Adds to `M` each function that evaluates without error, so that the prover
/// can report on it even when another failed.
std::vector<Reflected> reflect(clang::ASTContext &Context,
                               const ReflectInput &Input, Module &M,
                               Diagnostics &Diags);

} // namespace arx

#endif
