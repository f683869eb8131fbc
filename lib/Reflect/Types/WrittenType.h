// What the source spells in a type: size names, and Nat, Fin and Is.

#ifndef ARX_REFLECT_TYPES_WRITTENTYPE_H
#define ARX_REFLECT_TYPES_WRITTENTYPE_H

#include "Reflect/Emitter.h"
#include "Reflect/Types/Types.h"
#include <deque>

namespace arx::reflection {

/// A template argument that stands for an extent, or for a run of them.
struct SizeTerm {
  enum class Kind : uint8_t { Unnamed, Constant, Name, Operation };

  Kind Is = Kind::Unnamed;
  /// It stands for any number of axes, and its arithmetic is pointwise.
  bool IsRun = false;
  int64_t Constant = 0;
  std::string Name = {};
  OpKind Operation = OpKind::Add;
  const SizeTerm *Left = nullptr;
  const SizeTerm *Right = nullptr;

  std::string spelling() const;
  void forEachName(function_ref<void(const SizeTerm &)> Visit) const;
};

/// The claims that one leaf's type makes.
struct WrittenLeaf {
  enum class Kind : uint8_t { Number, Index, Array };

  Kind Is = Kind::Number;
  /// Of an array, or of the shape that an `Ix` is within.
  SmallVector<const SizeTerm *, 4> Extents = {};
  /// Of a number, or of an array's elements.
  Refinement::Kind Says = Refinement::Kind::None;
  const SizeTerm *Bound = nullptr;
  /// The parts that lead from the whole object to the one with this type.
  SmallVector<unsigned, 4> Path = {};
  /// The same, for messages: ".weights".
  std::string Member = {};
};

/// Reads types, keeping what it has read.
class WrittenTypes {
public:
  explicit WrittenTypes(const clang::ASTContext &AST) : AST(AST) {}

  /// Names that `auto`, `decltype` or a template's arguments carry are left
  /// out.
  ArrayRef<WrittenLeaf> of(clang::QualType T);

private:
  const clang::ASTContext &AST;
  std::deque<SizeTerm> Terms;
  DenseMap<const clang::Type *, std::vector<WrittenLeaf>> Known;

  friend class TypeReader;
};

} // namespace arx::reflection

#endif
