// How the parameters and result of a C++ function are passed in Core.

#ifndef ARX_REFLECT_FUNCTIONS_SIGNATURE_H
#define ARX_REFLECT_FUNCTIONS_SIGNATURE_H

#include "Reflect/Types/SizeNames.h"

namespace arx::reflection {

class Program;
struct Context;

/// A leaf of a C++ argument or result, and how Core passes it.
struct Port {
  enum class Kind : uint8_t {
    Number,
    /// A number passed by reference, as an array of rank 0; or a Vec, as an
    /// array of its length, unless its type gives that, and its components.
    Cell,
    /// A Vec, or its components if `Length` is known.
    Vec,
    Array,
  };
  /// The step in `Path` from a reference to what it refers to.
  static constexpr unsigned Through = ~0U;

  Kind Is = Kind::Number;
  Type Ty = {};
  int Length = AnyRank;
  /// The parts that lead to the leaf from the argument `Where.Argument`.
  SmallVector<unsigned, 4> Path = {};
  Parameter Passed = {};
  std::string Name = {};
  /// The position of its first value among the parameters in Core.
  unsigned First = 0;
  /// The leaf is the caller's own object; and it is not const.
  bool ByReference = false;
  bool Assignable = false;
  /// It is the memory of an `Array`; it is that of a view.
  bool Owns = false;
  bool Borrows = false;
  /// It is a copy that a closure holds, which nothing else refers to.
  bool InClosure = false;
  /// It is an `Array` that the function assigns to, and so also a result.
  bool Replaced = false;
  /// An external function may write to it unseen, so it must be a temporary.
  bool LosesWrites = false;
  /// It is a Cell until it is known whether it need be.
  bool OnTrial = false;
  /// The `Habit`s of these names.
  bool ReadEarly = false;
  bool Pinned = false;
  bool Located = false;
  /// What the caller proves of it, and the function keeps true.
  const WrittenLeaf *Written = nullptr;

  unsigned argument() const { return Passed.Source.Argument; }
  /// Whether it is a Vec that is passed as its components.
  bool isSpread() const { return Is == Kind::Vec && Length != AnyRank; }
  size_t width() const { return isSpread() ? Length : 1; }
};

/// What evaluation may find out about a port, which changes how it is passed.
enum class Habit : uint8_t {
  Assigned,
  /// A number or Vec that is not read once another port may have changed it.
  ReadEarly,
  /// The function is wrong, or cannot be proved, if it shares memory with
  /// another port.
  KeptApart,
  /// An `Array` whose elements must stay where they are until it is assigned.
  Pinned,
  /// An `Array` that a branch or loop copies, and whose copy may be written.
  CopyWritten,
  /// An `Array` whose address is needed.
  Located,
};

/// A part of an argument with a written type.
struct Clause {
  clang::QualType Written;
  unsigned Argument;
  SmallVector<unsigned, 4> Path;
  StringRef Name;
};

/// Core is given the ports, then the address of each that is `Located`, and
/// then the `Names`.
struct Signature {
  Function *Target = nullptr;
  std::vector<Port> Params;
  /// For a lambda: the size names that it takes from the function around it,
  /// and the captured variables whose types are written in them.
  SizeNames Names;
  std::vector<Clause> Captured;
  /// The leaves of the returned object. Replaced parameters follow them.
  std::vector<Port> Results;
  /// For a rule: the calls that it brings into code, which must have no check.
  std::vector<const Op *> AddedCalls;
  /// The Guards that it brings, and whether one of them may fail.
  std::vector<Op *> AddedGuards;
  bool MayBeUndefined = false;
  /// A Guard that its right side overflows only where its left does, and
  /// whether that may fail.
  Op *OverflowGuard = nullptr;
  bool MayOverflow = false;
  bool Failed = false;
  /// Its body has been evaluated to the end.
  bool IsComplete = false;
};

/// The types of the arguments of `F`, after a reference to its object if it
/// has one.
SmallVector<clang::QualType, 4> argumentTypes(const clang::FunctionDecl &F);

/// Whether the written types of the members of `*this` are part of the
/// signature of `F`.
bool constrainsObject(const clang::FunctionDecl &F);

/// Makes the Core function for `F`, with an empty body, or reports what cannot
/// be passed.
void declare(Context &Cx, const clang::FunctionDecl &F);

/// The canonical function in which `F` is written; null if `F` is no lambda.
const clang::FunctionDecl *functionAround(const clang::FunctionDecl &F);

/// Those of `Around` that the parameters of `F` use and do not determine.
SizeNames namesNeeded(WrittenTypes &Types, const clang::FunctionDecl &F,
                      const SizeNames &Around);

/// Fills `Out.Names` and `Out.Captured`, if the signature of `F` uses a name of
/// `Around` that its parameters do not determine, or a constant size.
void takeNames(WrittenTypes &Types, const clang::FunctionDecl &F,
               const SizeNames &Around, Signature &Out);

/// Whether a caller may pass the same memory for two different ports.
bool mayAlias(const Signature &Of, const Port &A, const Port &B);

/// Decides how each parameter is passed, by what is known of it so far.
void planSharing(const Program &P, const clang::FunctionDecl &F,
                 Signature &Out);

/// Learns from the finished body where that plan was wrong or wasteful.
/// `Copied` are the arrays that have gone on as a copy on some path.
void reviewSharing(Program &P, const clang::FunctionDecl &F,
                   const Signature &Made, ValueRange Copied);

/// Whether a function that is not evaluated may write through a reference.
/// False only if `Body` is visible and plainly just reads `Param`, or `*this`
/// if that is null.
bool mayWriteThrough(const clang::Stmt *Body, const clang::ParmVarDecl *Param);

} // namespace arx::reflection

#endif
