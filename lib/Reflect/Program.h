// The C++ functions that become functions of Core, and what is known of each.

#ifndef ARX_REFLECT_PROGRAM_H
#define ARX_REFLECT_PROGRAM_H

#include "Reflect/Functions/Signature.h"
#include "Reflect/Reflect.h"

namespace arx::reflection {

class Program {
public:
  Program(clang::ASTContext &AST, const ReflectInput &Input, Module &M,
          Diagnostics &Diags);

  clang::ASTContext &AST;
  const ReflectInput &Input;
  Module &M;
  Diagnostics &Diags;
  WrittenTypes Types;

  /// Evaluation has learnt something that changes how a function is passed or
  /// called, so it unwinds in silence and starts again.
  bool MustRestart = false;
  void learnRecursive(const clang::FunctionDecl &F) {
    MustRestart |= Recursive.insert(&F).second;
  }
  /// Returns whether this is news.
  bool learn(const clang::FunctionDecl &F, size_t Port, Habit H);
  bool knows(const clang::FunctionDecl &F, size_t Port, Habit H) const {
    return Habits.contains({&F, Port, H});
  }

  /// Whether calls of `F` stay calls.
  bool isOutlined(const clang::FunctionDecl &F) const {
    return Recursive.contains(&F) ||
           (!isLibrary(F) &&
            (hasMark(F, OpaqueMark) || hasMark(F, ExternalMark)));
  }
  bool isEntry(const clang::FunctionDecl &F) const {
    return Entries.contains(&F);
  }
  const clang::Stmt *bodyOf(const clang::FunctionDecl &F) const;

  /// Extracts `F` unless that is done or under way. A lambda sees `Around`.
  const Signature &signatureOf(const clang::FunctionDecl &F,
                               const SizeNames &Around = {});
  /// The function that `Publishes` arrays of this type.
  Function *publisherOf(Type Array, const Site *Where);
  /// Likewise, from the top, restarting as often as it takes.
  void extract(const clang::FunctionDecl &F);
  /// Adds to the module each function that neither failed nor calls one that
  /// did.
  std::vector<Reflected> finish();

private:
  using Key = const clang::FunctionDecl *;

  DenseSet<Key> Entries;
  DenseSet<Key> Recursive;
  DenseSet<std::tuple<Key, size_t, Habit>> Habits;
  SmallVector<Function *, 0> Publishers;
  MapVector<Key, std::unique_ptr<Signature>> Functions;
};

/// The definition of `F` if there is one, so that parameters match its body.
const clang::FunctionDecl &definitionOf(const clang::FunctionDecl &F);

/// Whether `O` rules out a shift, division or conversion that is undefined.
inline bool guardsUndefined(const Op &O) {
  return O.Kind == OpKind::Assert && O.What->Why == Purpose::Undefined;
}
/// Whether `O` is a `check` or an `assert`.
inline bool isUsersCheck(const Op &O) {
  return isAssert(O, Mode::Check) && O.What->Why == Purpose::Other &&
         O.What->Kind == Tag::Contract;
}
/// Whether a run of `F` may come to an operation that is `Wanted`.
bool mayRun(Function &F, function_ref<bool(const Op &)> Wanted);

} // namespace arx::reflection

#endif
