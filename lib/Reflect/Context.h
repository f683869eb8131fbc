// The partial evaluator is an interpreter of Clang's AST whose numbers and
// arrays are Core values. This is what its functions share while one function
// of Core is defined.
//
// After an error each of them returns at once, with a value of the right type
// that means nothing.

#ifndef ARX_REFLECT_CONTEXT_H
#define ARX_REFLECT_CONTEXT_H

#include "Reflect/Objects/Owners.h"
#include "Reflect/Objects/Places.h"
#include "Reflect/Program.h"

namespace arx::reflection {

class Rewriter;

/// What a lambda shares with the function that it is written in.
struct Lexical {
  SizeNames Names;
  StringRef Function;
  const Site *Caller = nullptr;
};

/// The written type of a variable, which each assignment must keep.
struct Constraint {
  const WrittenLeaf *Written;
  SizeNames Names;
  std::string Subject;
  /// It was initialised, so the type holds at all times.
  bool HeldAtFirst;
};

using Arguments = SmallVector<const Place *, 4>;

/// One call being evaluated.
struct Frame {
  const clang::FunctionDecl *Of = nullptr;
  Frame *Parent = nullptr;
  /// Its code is not the user's, so messages keep the caller's place and names.
  bool IsLibrary = false;
  Lexical Around = {};
  /// As passed, the object first.
  Arguments Given = {};
  const Place *This = nullptr;
  SmallDenseMap<const void *, const Place *, 8> Locals{};
  Object *Result = nullptr;
  /// If it is a function of Core, or stands for a call of one.
  const Signature *Outlined = nullptr;
  /// The serial of its first object.
  unsigned First = 0;
  /// Bool leaves: whether statements still run, within the nearest loop or
  /// switch; and what stopped them, if it was not `break`.
  Object *Live = nullptr;
  Object *Returned = nullptr;
  Object *Continued = nullptr;
  unsigned Loops = 0;
};

/// A call whose arguments have been evaluated.
struct Call {
  const clang::FunctionDecl &Callee;
  ArrayRef<const Place *> Given;
  /// Null if it returns nothing.
  Object *Result;
};

struct FloatState {
  /// The flags and pragmas at the user's last call that is still running.
  clang::FPOptions AtCall;
  bool AreUsed = false;
  bool AreComputed = false;
  /// The operation that each `*` last made, unless it was folded away.
  DenseMap<const clang::Expr *, const Op *> Products;
};

struct ConstantState {
  /// What is being evaluated is a constant expression to C++.
  bool AreManifest = false;
  /// The large constant arrays, which are made once for the whole function.
  DenseMap<const clang::APValue *, Value *> Tables;
};

struct Context {
  Context(Program &P, Signature &Defining);
  Context(const Context &) = delete;
  Context &operator=(const Context &) = delete;
  ~Context();

  Program &P;
  clang::ASTContext &AST;
  Emitter B;
  State S;

  Signature *Defining;
  /// The leaves of its arguments, one for each port.
  SmallVector<Object *, 8> ParameterLeaves;
  /// Its frame, and the innermost one, which is `Depth` calls deep.
  Frame *Outermost = nullptr;
  Frame *Top = nullptr;
  unsigned Depth = 0;

  ConstantState Constants;
  FloatState Floats;
  WriteState Writes;
  LoanState Loans;
  /// Null if there are no rules.
  std::unique_ptr<Rewriter> Rules;

  /// How the user's code spells the array being indexed.
  StringRef Indexed;
  /// The last block that ended in `absurd()`, and so left objects with no
  /// value.
  const Block *Absurd = nullptr;

  DenseMap<std::pair<uint64_t, const Site *>, const Site *> Sites;
  /// Storage for what objects point to.
  std::deque<Lexical> Scopes;
  std::deque<Constraint> Constraints;
};

/// Gives new operations and messages this place, unless it is in the library.
void locate(Context &Cx, clang::SourceLocation Where);
void locate(Context &Cx, const clang::Stmt &At);
/// The source of a short expression; nothing for a long one.
StringRef spell(Context &Cx, const clang::Expr &E);

/// Reports that `What` cannot be extracted.
void refuse(Context &Cx, const Twine &What, const Twine &WayOut = "");
void refuse(Context &Cx, const clang::Stmt &Construct);
/// Likewise, where a place is wanted.
const Place *refusePlace(Context &Cx, const Twine &What, const Twine &WayOut);
const Place *refuseAt(Context &Cx, const clang::Stmt &At, const Twine &What,
                      const Twine &WayOut);
void refusePointer(Context &Cx);
/// Refuses a type that is not a number's.
Scalar scalarType(Context &Cx, clang::QualType T);

} // namespace arx::reflection

#endif
