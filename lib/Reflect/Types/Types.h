// What the evaluator makes of C++ types and declarations.

#ifndef ARX_REFLECT_TYPES_TYPES_H
#define ARX_REFLECT_TYPES_TYPES_H

#include "Core/Type.h"
#include "Support/LLVM.h"
#include "clang/AST/ASTContext.h"
#include "clang/AST/ASTLambda.h"
#include "clang/AST/DeclTemplate.h"
#include <optional>

namespace arx::reflection {

/// How an object of some type is represented.
enum class Form : uint8_t {
  /// An arithmetic type or an enumeration.
  Number,
  Vec,
  /// The memory of an `Array`, or a C array of numbers.
  Owned,
  /// A reference, a pointer, an initializer list, or the memory of a view.
  Pointer,
  /// Any other class or C array, which is made of parts.
  Record,
  Unsupported,
};

/// `arx::detail::Hold`.
enum class Hold : uint8_t { Borrowed, Owned, Strided };

/// The arguments of `arx::detail::Memory`.
struct MemoryType {
  Type Array;
  Hold Held;
};

/// A C array of numbers, of any depth.
struct TableType {
  Scalar Element;
  SmallVector<int64_t, 2> Extents;

  Type type() const {
    return Type::array(Element, static_cast<int>(Extents.size()));
  }
};

Form formOf(const clang::ASTContext &AST, clang::QualType T);
std::optional<Scalar> scalarOf(const clang::ASTContext &AST, clang::QualType T);
std::optional<MemoryType> memoryOf(const clang::ASTContext &AST,
                                   clang::QualType T);
std::optional<TableType> tableOf(const clang::ASTContext &AST,
                                 clang::QualType T);
/// Whether the bits of any number of one type are a number of the other.
inline bool canBitcast(const clang::ASTContext &AST, clang::QualType From,
                       clang::QualType To) {
  return scalarOf(AST, From).value_or(Scalar::Bool) != Scalar::Bool &&
         scalarOf(AST, To).value_or(Scalar::Bool) != Scalar::Bool;
}
/// The `R` of a `Vec<R>`, and `AnyRank` for any other type.
int vecLengthOf(clang::QualType T);

/// Names the type `Whole`, and says why it or its part `T` is unsupported.
std::string describeUnsupported(const clang::ASTContext &AST,
                                clang::QualType Whole, clang::QualType T);

/// The types of the parts of a class: its direct bases, then its fields.
SmallVector<clang::QualType, 4> partsOf(const clang::CXXRecordDecl &Class);
/// The position of a direct base among the parts of a class.
unsigned positionOfBase(const clang::CXXRecordDecl &Class,
                        clang::QualType Base);

/// The function that `S` calls, if it is a direct call.
const clang::FunctionDecl *calleeOf(const clang::Stmt *S);

using StmtTest = function_ref<bool(const clang::Stmt &)>;
/// The first node from `S` down that is `Wanted`; or null.
const clang::Stmt *findNode(const clang::Stmt *S, StmtTest Wanted);

/// The name of `D`, or nothing for an operator, constructor or lambda.
inline StringRef identifierOf(const clang::NamedDecl &D) {
  return D.getIdentifier() ? D.getName() : StringRef();
}
/// The name by which a message calls `F`.
std::string displayName(const clang::FunctionDecl &F);

/// Whether `D` lies within the namespace `arx`.
bool isOurs(const clang::Decl &D);
bool isInSystemHeader(const clang::Decl &D);
/// Whether `D` is ours or the standard library's, and so not shown to users.
/// A user's specialisation of a function of `std` is not.
bool isLibrary(const clang::Decl &D);
/// Whether `D` is directly in our namespace of this name.
bool isInOurNamespace(const clang::Decl &D, StringRef Name);

/// The template arguments of the class `T`.
ArrayRef<clang::TemplateArgument> argumentsOf(clang::QualType T);
/// Whether `T` is an instance of our class template `Name`.
bool isOurClass(clang::QualType T, StringRef Name);
bool isStdClass(clang::QualType T, StringRef Name);
/// Whether `T` is a `std::array` of no elements. In libc++ that still holds a C
/// array, of padding.
inline bool isEmptyStdArray(clang::QualType T) {
  return isStdClass(T, "array") && argumentsOf(T)[1].getAsIntegral().isZero();
}
/// Whether `T` is `Ref` or `StridedRef`.
inline bool isOurRef(clang::QualType T) {
  return isOurClass(T, "Ref") || isOurClass(T, "StridedRef");
}
/// Whether `T` is `Array`, `View`, `Ref` or a strided one.
inline bool isOurArray(clang::QualType T) {
  return isOurClass(T, "Array") || isOurClass(T, "View") ||
         isOurClass(T, "StridedView") || isOurRef(T);
}
/// Whether `T` is `Vec` or `Ix`.
inline bool isOurVector(clang::QualType T) {
  return isOurClass(T, "Vec") || isOurClass(T, "Ix");
}

/// Whether `T` points or refers to a function.
inline bool isFunctionVariable(clang::QualType T) {
  return T->isFunctionPointerType() || T->isFunctionReferenceType();
}

/// Why the linker or the loader may choose another definition.
struct Replaceable {
  /// To follow "which".
  StringRef Reason;
  StringRef WayOut;
};

/// `D` is the definition of a function or of a variable.
std::optional<Replaceable> whyReplaceable(const clang::ValueDecl &D);

} // namespace arx::reflection

#endif
