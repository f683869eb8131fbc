// Writes one Core function in Kaleidoscope. Numbers.cpp defines the methods for
// arithmetic and conditions, and Control.cpp those for blocks and loops.

#ifndef ARX_TARGET_KALEIDOSCOPE_WRITER_H
#define ARX_TARGET_KALEIDOSCOPE_WRITER_H

#include "Target/Kaleidoscope/LiftVariables.h"
#include "Target/Kaleidoscope/Linear.h"
#include "Target/Source/Names.h"
#include "llvm/ADT/Twine.h"

namespace arx::kaleidoscope {

bool isKeyword(llvm::StringRef Name);
/// One more than the largest value of the type.
WideInt limitOf(Scalar S);

class Writer {
public:
  /// `F` has only integers and Bools, and at most one result.
  Writer(const Function &F, const source::FunctionNames &Functions,
         Diagnostics &Diags);

  /// The definition, and one more for each loop.
  std::string write();

private:
  struct Number {
    Linear Sum;
    /// The value that it was computed as, before branches passed it on.
    const Value *Origin = nullptr;
  };
  using Numbers = llvm::SmallVector<Number, 2>;
  /// Writes all that follows a block, given what the block yields.
  using Rest = llvm::function_ref<void(Numbers)>;
  using Lines = llvm::function_ref<void()>;

  // Control.cpp
  void line(const llvm::Twine &Text);
  std::string nested(Lines Write);
  std::string branches(const Value *Condition, Lines Then, Lines Else);
  Linear let(const Value *V, const std::string &Text);
  void bind(const Value *V, Number To);
  void bind(ValueRange Vs, const Numbers &To);
  void finish(const Numbers &Results);
  void writeOps(const Block &B, size_t First, Rest Next);
  void writeSimple(const Op &O);
  void writeIf(const Op &O, Rest Next);
  Expr call(llvm::StringRef Name, const Numbers &Given);
  void writeRecursion(ValueRange Params, const Numbers &Initial,
                      llvm::function_ref<void(Numbers, Rest)> Step);
  void writeCounted(Value *Index, const Linear &Low, const Linear &High,
                    ValueRange Params, const Numbers &Initial,
                    llvm::function_ref<void(Numbers, Rest)> Step, Rest Next);
  void writeReduce(const Op &O, unsigned Axis, const Numbers &SoFar, Rest Next);
  void writeLoop(const Op &O, Rest Next);

  // Numbers.cpp
  void refuse(Tag Kind, const Site *Where, std::string Message,
              llvm::StringRef Note);
  Number number(const Value *V);
  Numbers numbers(ValueRange Vs);
  Expr natural(const Number &N);
  Linear decide(const Value *Condition);
  void assume(const Value *Condition, bool Truth);
  Linear compare(OpKind Kind, const Linear &A, const Linear &B);
  Linear both(const Linear &A, const Linear &B);
  Linear product(const Number &A, const Number &B);
  Linear quotient(const Number &A, const Number &B);
  Linear remainder(const Number &A, const Number &B);
  Linear wrap(const Linear &L, const Value *Result);
  Linear extreme(const Op &O);
  Linear logic(const Op &O);
  Linear cast(const Op &O);
  Linear compute(const Op &O);

  const Function &F;
  const source::FunctionNames &Functions;
  Diagnostics &Diags;
  source::Scope Names;
  llvm::DenseMap<const Value *, unsigned> Uses;
  llvm::MapVector<const Value *, Number> Bound;
  Facts Known;
  std::string Current;
  /// The function, and then its loops.
  std::vector<Definition> Definitions;
  unsigned Copies = 0;
  bool Failed = false;
};

} // namespace arx::kaleidoscope

#endif
