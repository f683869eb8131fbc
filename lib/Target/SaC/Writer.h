// Writes one Core function in SaC. The methods are defined by construct:
// Scalars.cpp, Arrays.cpp, WithLoops.cpp, Statements.cpp and Signature.cpp.

#ifndef ARX_TARGET_SAC_WRITER_H
#define ARX_TARGET_SAC_WRITER_H

#include "Target/SaC/Plan.h"
#include "Target/SaC/Prelude.h"
#include "Target/Source/Text.h"

namespace arx::sac {

using source::Binding;
using source::Expr;
using source::Exprs;

/// What the functions of one module share.
struct Unit {
  Unit(const Module &M, std::string Name, Diagnostics &Diags);

  std::string Name;
  unsigned MaxRank;
  source::FunctionNames Functions;
  Prelude Support;
  Diagnostics &Diags;
};

/// The positions of the parameters that `F` returns after its results.
llvm::SmallVector<unsigned, 2> writtenParameters(const Function &F);

/// Whether an External has a signature that C can define. Any other is taken
/// from a SaC module.
bool isCFunction(const Function &F);

class Writer {
public:
  /// `Own` is the name of `F` in the module.
  Writer(Unit &U, const Function &F, std::string Own);

  /// The definition, or for an External its declaration.
  std::string write();

private:
  /// The statements of a function or of a with-loop's body.
  struct Region {
    std::string Statements;
    /// Whether they assign `ok`, on which the region's values must then depend.
    bool Asserts = false;
  };

  // Signature.cpp
  std::string typeOf(const Value *V, Scalar ForInt) const;
  std::string header(llvm::ArrayRef<const Value *> Returned, Scalar ForInt);
  void loosenParameters();
  void tighten(const Value *V);
  void assertSmall(ValueRange Vs);
  std::string declaration();
  std::string returning(Exprs Results, llvm::ArrayRef<Scalar> Types);
  std::string overloadOnInt(llvm::ArrayRef<const Value *> Returned);

  // Statements.cpp
  void line(const llvm::Twine &Text);
  std::string capture(llvm::function_ref<void()> Write);
  Region region(llvm::function_ref<void()> Write);
  Expr after(Expr E, Scalar T);
  std::string declare(const Value *V);
  void writeBlock(const Block &B);
  void writeOp(const Op &O);
  void stopIf(const Expr &Violated, const llvm::Twine &Name,
              llvm::StringRef Comment);
  void writeAssert(const Op &O);
  void force(llvm::StringRef Variable, Scalar T);
  void writeIf(const Op &O);
  void assignAll(llvm::ArrayRef<std::string> Targets, Exprs New);
  std::vector<std::string> carry(ValueRange Results, ValueRange Params,
                                 ValueRange Initial);
  Exprs yielded(ValueRange Yields, ValueRange Params);
  void writeCounted(llvm::StringRef Counter, Scalar T, const Expr &Low,
                    const Expr &High, llvm::function_ref<void()> Body);
  void writeFor(const Op &O);
  void writeLoop(const Op &O);
  Expr callOf(const Op &O);
  void writeCall(const Op &O);

  // Scalars.cpp
  Expr get(const Value *V);
  Expr as(const Value *V, Scalar T);
  Expr asIndex(const Value *V);
  Expr negated(const Value *V);
  const Op *inlined(const Value *V) const;
  Expr compute(const Op &O);
  Expr constant(const Value *V, Scalar T);
  Expr integer(WideInt Number, Scalar T);
  Expr real(double Number, Scalar T);
  Expr convert(const Expr &E, Type Ty, Scalar From, Scalar To);
  Expr apply(llvm::StringRef Key, Scalar T, llvm::ArrayRef<Expr> Arguments);
  Scalar commonType(ValueRange Vs) const;
  Expr comparison(const Op &O, bool Negate);
  Expr arithmetic(const Op &O, Scalar T);
  Expr cast(const Op &O);
  Expr bitcast(const Op &O);
  Expr math(const Op &O);

  // Arrays.cpp
  /// An array as a variable, and the prefix of an index into it if it is a
  /// part.
  struct Place {
    const Value *Root;
    Values Prefix;
  };
  Place placeOf(const Value *Array, ValueRange Index = {});
  Expr vector(ValueRange Axes, Scalar T);
  Expr shapeOf(const Value *Array);
  Expr element(const Expr &Vector, Scalar T, const Expr &Position);
  Expr read(const Place &P, bool IsScalar);
  void update(const Place &P, const Expr &New, bool IsScalar);
  Expr vectorOp(const Op &O, Scalar &T);
  Expr pointwise(const Op &Build);

  // WithLoops.cpp
  bool isWithLoop(const Op &O) const;
  void assertSmallAxes(const Op &O);
  Expr withLoop(ValueRange Axes, const Block &Body, Scalar T,
                const std::string &Operation, const Expr &IfEmpty);
  Expr genarray(const Op &O);
  Expr fold(const Op &O);
  std::string combiner(const Op &Reduce, Scalar T);
  void writeInOrder(const Op &O);

  Unit &U;
  const Function &F;
  std::string Own;
  Ranges Bounds;
  Plan Layout;
  source::Scope Names;
  llvm::DenseMap<const Value *, std::string> Variables;
  /// The parameters that are declared as `[*]` although more is known.
  llvm::DenseSet<const Value *> Loose;
  Region Current;
};

Expr choice(const Expr &Condition, const Expr &A, const Expr &B);

} // namespace arx::sac

#endif
