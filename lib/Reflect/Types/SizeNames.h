// Gives size names their values, and turns written types into assertions.

#ifndef ARX_REFLECT_TYPES_SIZENAMES_H
#define ARX_REFLECT_TYPES_SIZENAMES_H

#include "Reflect/Types/WrittenType.h"

namespace arx::reflection {

/// The names in force, innermost last. A `Sizes` name has a Vec.
using SizeNames = SmallVector<std::pair<StringRef, Value *>, 4>;

/// Something with a written type.
struct Typed {
  const WrittenLeaf *Written;
  /// A number, an index, or the shape of an array.
  Value *Actual;
  /// For messages: "'a'", "the result".
  std::string Subject;
};

/// Matches values against their written types.
class SizeMatcher {
public:
  SizeMatcher(Emitter &B, SizeNames &Names, Mode How,
              Purpose Why = Purpose::Other)
      : B(B), Names(Names), How(How), Why(Why) {}

  /// Whether values are shown in messages under the names that they get here.
  bool NamesValues = false;

  /// Binds each name that is still free and claims the rest, but for the
  /// elements of arrays. A name that nothing determines is an error.
  void match(ArrayRef<Typed> All);
  /// Claims that the runs which `T` combines have one rank.
  void claimRanks(const SizeTerm &T);
  /// What a number, or each element, must be. Its names are bound.
  Refinement refinement(const WrittenLeaf &Written);

private:
  /// One term of a type, and the extent or run that it must equal or bound.
  struct Equation {
    const SizeTerm *Term;
    Value *Actual;
    std::string Subject;
    bool IsBound = false;
  };
  /// `Factor * name + Rest`.
  struct Linear {
    int64_t Factor;
    Value *Rest;
  };

  Value *lookUp(const SizeTerm &Name) const;
  SmallVector<const SizeTerm *, 2> freeNames(const SizeTerm &T) const;
  Value *lengthOf(const SizeTerm &T);
  std::optional<Linear> linear(const SizeTerm &T, Value *Axis);
  Value *evaluate(const SizeTerm &T, Value *Axis);
  bool split(const Typed &Shape);
  bool solve(const Equation &E, bool OnlyBareNames);
  void claimEach(const Equation &E, const Twine &Wanted,
                 function_ref<Value *(Value *, Value *)> Holds);
  void claim(const Equation &E);
  void reportFree(const SizeTerm &T);

  Emitter &B;
  SizeNames &Names;
  Mode How;
  Purpose Why;
  std::vector<Equation> Pending;
};

} // namespace arx::reflection

#endif
