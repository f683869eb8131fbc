// The objects of the program being evaluated, and what each holds on the
// current path.
//
// A C++ object is a tree whose leaves hold Core values, so structs, tuples and
// closures leave no trace in Core. Writes are journalled: a branch or a loop
// runs its body, undoes it, and turns what changed into results of an If or
// values carried by a Loop.

#ifndef ARX_REFLECT_OBJECTS_STATE_H
#define ARX_REFLECT_OBJECTS_STATE_H

#include "Reflect/Emitter.h"
#include "Reflect/Types/Types.h"

namespace arx::reflection {

struct CallersArray;
struct Constraint;
struct Context;
struct Lexical;
struct Object;

using Action = function_ref<void()>;

/// What a reference, pointer or view refers to.
struct Place {
  enum class Kind : uint8_t {
    /// The object `Of`.
    Whole,
    /// The array `Root` from the Vec `Index` inwards: `Rank` axes, or one
    /// element.
    Region,
    /// Component `Index` of the Vec object `Of`, which then had `Length`.
    Component,
    /// `Then` if the Bool `Index` is true, and `Else` otherwise.
    Choice,
    Function,
    /// The string literal `Text`.
    Text,
    /// What a closure knows of the function that made it.
    Scope,
    /// A null pointer, or the memory of an array that was moved from.
    Nothing,
  };

  Kind Is = Kind::Nothing;
  Object *Of = nullptr;
  Value *Root = nullptr;
  Value *Index = nullptr;
  Value *Length = nullptr;
  int Rank = 0;
  const Place *Then = nullptr;
  const Place *Else = nullptr;
  const clang::FunctionDecl *Callee = nullptr;
  StringRef Text = {};
  const Lexical *Around = nullptr;

  bool operator==(const Place &) const = default;
  /// One of the places that it chooses between, all of which have one type.
  const Place &anyArm() const { return Then ? Then->anyArm() : *this; }
};

/// The contents of a leaf, or the result of an expression.
struct Datum {
  Value *V = nullptr;
  const Place *P = nullptr;

  Datum() = default;
  Datum(Value *V) : V(V) {}
  Datum(const Place *P) : P(P) {}

  bool isSet() const { return V || P; }
  bool operator==(const Datum &Other) const {
    return V == Other.V && (P == Other.P || (P && Other.P && *P == *Other.P));
  }
};

struct Object {
  Form Kind = Form::Number;
  clang::QualType Ty;
  /// In order of creation.
  unsigned Serial = 0;
  /// The branch or loop body that made it is over.
  bool Dead = false;
  /// It is a temporary that ends with its full expression.
  bool IsTemporary = false;
  Datum Held;
  /// A record's bases, then its fields, then for a closure its Scope; or the
  /// elements of a C array.
  ArrayRef<Object *> Parts;
  Object *Parent = nullptr;
  Place Self;
  /// The user's name for a leaf.
  StringRef Name;
  /// For a number or Vec that lives in the caller's memory: where.
  const Place *Home = nullptr;
  /// For the memory of an `Array` that was passed by reference.
  CallersArray *Lent = nullptr;
  /// What the variable's written type says of this leaf.
  const Constraint *Declared = nullptr;
  /// The constant of which this is a copy: each use of one makes its own.
  const clang::Decl *Copies = nullptr;

  /// The complete object of which this is a part.
  Object &outermost() { return Parent ? Parent->outermost() : *this; }
};

/// Whether `P` is an object that holds no value of its own yet.
inline bool isUnset(const Place &P) {
  return P.Is == Place::Kind::Whole && !P.Of->Held.isSet() && !P.Of->Home;
}

/// Whether a leaf is a C array. One always has the extents of its type, even as
/// a placeholder, since its indices are proved against those.
inline bool isTable(const Object &Leaf) {
  return Leaf.Kind == Form::Owned && Leaf.Ty->isArrayType();
}

void forEachLeaf(Object &O, function_ref<void(Object &)> Visit);

class State {
public:
  State(const clang::ASTContext &AST, Emitter &B) : B(B), AST(AST) {}

  Emitter &B;

  /// An object that holds nothing yet. An unsupported type is an error.
  Object &create(clang::QualType T) { return create(T, T); }
  /// A leaf of no C++ type.
  Object &hold(Datum D);
  const Place *save(const Place &P) {
    return new (Arena.Allocate<Place>()) Place(P);
  }
  const Place *nothing() { return save({}); }
  const Place *region(Value *Root, Value *Prefix, int Rank) {
    return save({.Is = Place::Kind::Region,
                 .Root = Root,
                 .Index = Prefix,
                 .Rank = Rank});
  }
  /// The region that is all of `Array`.
  const Place *whole(Value *Array) {
    return region(Array, B.vecMake({}), Array->Ty.Rank);
  }
  const Place *choice(Value *Condition, const Place *Then, const Place *Else);

  void set(Object &Leaf, Datum D);
  /// Gives `V` a name for messages, unless it has one.
  static void name(Value *V, StringRef Name) {
    if (V && !V->isConstant() && V->Name.empty())
      V->Name = Name;
  }
  /// The Core type of a leaf that holds a value.
  Type typeOf(const Object &Leaf) const;
  /// What a leaf holds, as a value: a placeholder if it holds none.
  Value *valueOf(const Object &Leaf, Datum D);

  /// What a piece of code did, after it has been undone.
  struct Trace {
    Block *Code = nullptr;
    /// When it began, as `Emitter::now` and as a serial.
    unsigned Time = 0;
    unsigned Serial = 0;
    /// The last contents of each older leaf that it changed.
    MapVector<Object *, Datum> Changes;
    SmallVector<Value *, 0> Retired;
    SmallVector<Value *, 0> Freed;
  };
  /// Runs `Body` in a new block, which it closes with no results.
  Trace record(ArrayRef<Type> Params, Action Body);

  /// Runs `Body`, and then restores the leaves from serial `First` on that it
  /// changed and that were there before.
  void restoring(unsigned First, Action Body);
  unsigned serial() const { return NextSerial; }

  /// Arrays whose elements may since have moved, so that a view of one would
  /// not see what the reference build sees.
  SmallSetVector<Value *, 4> Retired;
  /// Arrays whose memory the reference build has freed.
  SmallSetVector<Value *, 4> Freed;
  /// Ends the `Array`s from serial `First` on.
  void release(unsigned First);

private:
  Object &allocate(Form Kind, clang::QualType T);
  Object &create(clang::QualType T, clang::QualType Whole);

  const clang::ASTContext &AST;
  llvm::BumpPtrAllocator Arena;
  unsigned NextSerial = 0;
  unsigned Depth = 0;
  /// Writes to leaves older than this are journalled.
  unsigned JournalBelow = 0;
  std::vector<std::pair<Object *, Datum>> Journal;
  /// The leaves that are not dead, oldest first.
  std::vector<Object *> Living;

  friend class Merge;
};

/// Runs one of the two, or both in the arms of an If.
void branch(State &S, Value *Condition, Action Then, Action Else);
Value *choose(State &S, Value *Condition, function_ref<Value *()> Then,
              function_ref<Value *()> Else);
/// Makes a Loop of `Pass`, which returns whether to go again and may be run
/// several times. `Likely` are leaves that it is expected to change.
void repeat(State &S, ArrayRef<Object *> Likely,
            function_ref<void(Object &)> OnCarry, function_ref<Value *()> Pass);

} // namespace arx::reflection

#endif
