// Reads and writes objects and memory through places.

#ifndef ARX_REFLECT_OBJECTS_PLACES_H
#define ARX_REFLECT_OBJECTS_PLACES_H

#include "Reflect/Objects/State.h"

namespace arx::reflection {

/// Within an `imap` and the like: what was there before it.
struct Barrier {
  StringRef Within;
  unsigned Serial = 0;
  unsigned Time = 0;
};

struct WriteState {
  Barrier Pure;
  /// Of assignments and stores.
  unsigned Count = 0;
  /// Something has been stored through a parameter.
  bool ToParameter = false;
};

// Each takes a Choice apart, down to places that are none.
const Place *mapChoice(Context &Cx, const Place *P,
                       function_ref<const Place *(const Place &)> Map);
Value *onChoice(Context &Cx, const Place *P,
                function_ref<Value *(const Place &)> Get);
void onEachChoice(Context &Cx, const Place *P,
                  function_ref<void(const Place &)> Do);

const Place *part(Context &Cx, const Place *P, unsigned Position);
const Place *field(Context &Cx, const Place *P, const clang::FieldDecl &Field);
/// The one leaf of an array, an `Ix` or a `std::array`.
const Place *firstLeaf(Context &Cx, const Place *P);
const Place *componentAt(Context &Cx, const Place *Vec, Value *K,
                         Value *Length);
/// Element `K` of a C array of type `T`.
const Place *elementAt(Context &Cx, const Place *Table, clang::QualType T,
                       Value *K, StringRef Name);
/// What a reference, pointer or view refers to.
const Place *follow(Context &Cx, const Place *Pointer);

Value *load(Context &Cx, const Place *P);
inline Value *vecAt(Context &Cx, const Place *P) {
  return load(Cx, firstLeaf(Cx, P));
}
void store(Context &Cx, const Place *P, Value *V);
/// Changes a leaf that has already been initialised.
void assign(Context &Cx, Object &Leaf, Datum D);
/// Notes a store to an array, or refuses it.
bool mayWrite(Context &Cx, Value *Root);
/// Runs `Body`, which may change nothing that it did not make.
void withoutEffects(Context &Cx, StringRef Within, Action Body);

/// The Region, or Choice of them, that some kind of array covers.
const Place *regionOf(Context &Cx, const Place *Memory);
/// The part of a region at an index that is known to be within it.
const Place *inner(Context &Cx, const Place *Region, Value *Index, int Rank);
Value *arrayAt(Context &Cx, const Place &Region);
/// The array of any kind of memory.
inline Value *arrayIn(Context &Cx, const Place *Memory) {
  return onChoice(Cx, regionOf(Cx, Memory),
                  [&](const Place &One) { return arrayAt(Cx, One); });
}
Value *shapeOf(Context &Cx, const Place *Region);
/// Copies one region over another of its shape.
void overwrite(Context &Cx, const Place *To, const Place *From);

void zeroObject(Context &Cx, Object &O);
/// Initialises `To` as a copy, leaf by leaf.
void copyObject(Context &Cx, Object &To, const Place *From);
/// A trivial assignment of an object of type `T`.
void copyOver(Context &Cx, const Place *To, const Place *From,
              clang::QualType T);

// A Cell is an array that holds a number or a Vec that is passed in memory.
/// A new array that holds `V`, a value of `Leaf`.
Value *cellOf(Context &Cx, const Object &Leaf, Value *V);
/// The value of `Leaf` that such an array holds now.
Value *valueIn(Context &Cx, const Object &Leaf, Value *Cell);
void storeHome(Context &Cx, const Object &Leaf, Value *V);

} // namespace arx::reflection

#endif
