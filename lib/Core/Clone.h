// Copies operations through a Builder. Passes rebuild a function this way, so
// Core needs no use lists.

#ifndef ARX_CORE_CLONE_H
#define ARX_CORE_CLONE_H

#include "Core/Builder.h"

namespace arx {

/// Gives `New` the name of `Old`, unless it is a constant or has a name.
void inheritName(Value *New, const Value *Old);

/// Opens a block whose parameters have the types and names of `Params`.
Block *openLike(Builder &B, ValueRange Params);

/// Makes the results of a block that was just inlined fresh, as its yield would
/// have: copies each array that `Source` did not create, or yields twice.
Values passByValue(Builder &B, const Block &Source, ValueRange Results);

/// Gives `F` a new body with the same parameters. `Fill` is given the old one,
/// emits the new operations, and returns the new results.
void rebuild(Builder &B, Function &F,
             function_ref<Values(const Block &Old)> Fill);

/// Copies of all the functions of `M`, in order, that call one another.
std::vector<Function *> copyFunctions(Module &M);

class Cloner {
public:
  explicit Cloner(Builder &B) : B(B) {}
  virtual ~Cloner() = default;

  /// The copy of `V`; `V` itself if it was not copied.
  virtual Value *operator[](Value *V) const;
  Values operator[](ValueRange Vs) const;
  void map(Value *From, Value *To);
  void map(ValueRange From, ValueRange To);

  /// Copies the operations of `Source` into the open block, with `Arguments`
  /// for its parameters, and returns its results.
  virtual Values inlineBlock(const Block &Source, ValueRange Arguments);
  /// Returns a closed copy of `Source`.
  Block *cloneBlock(const Block &Source);
  /// Copies `O` with its blocks and names, and returns its results.
  Values cloneOp(const Op &O);

protected:
  /// Returns what stands for the results of `O`. A pass overrides this.
  virtual Values visit(const Op &O) { return cloneOp(O); }

  Builder &B;

private:
  DenseMap<Value *, Value *> Copies;
};

} // namespace arx

#endif
