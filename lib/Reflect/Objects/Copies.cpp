// Zeroes, copies and assigns whole objects, leaf by leaf.

#include "Reflect/Context.h"

using namespace clang;

namespace arx::reflection {

void zeroObject(Context &Cx, Object &O) {
  forEachLeaf(O, [&](Object &Leaf) {
    Cx.S.set(Leaf, Leaf.Kind == Form::Pointer ? Datum(Cx.S.nothing())
                                              : Cx.S.valueOf(Leaf, {}));
  });
}

void copyObject(Context &Cx, Object &To, const Place *From) {
  if (Cx.B.Failed)
    return;
  if (To.Kind == Form::Record) {
    for (const auto [K, Part] : enumerate(To.Parts))
      copyObject(Cx, *Part, part(Cx, From, K));
  } else if (isUnset(*From)) {
    return;
  } else if (To.Kind == Form::Pointer) {
    Cx.S.set(To, follow(Cx, From));
  } else if (To.Kind == Form::Owned) {
    Cx.S.set(To, onChoice(Cx, regionOf(Cx, From), [&](const Place &Region) {
               return Cx.B.duplicate(arrayAt(Cx, Region));
             }));
  } else {
    Cx.S.set(To, load(Cx, From));
  }
}

void copyOver(Context &Cx, const Place *To, const Place *From, QualType T) {
  // The source is read first, as it may be part of the target.
  Object &Source = Cx.S.create(T.getUnqualifiedType());
  copyObject(Cx, Source, From);
  const auto Write = [&](const auto &Self, const Place *At, Object &O) -> void {
    for (const auto [K, Part] : enumerate(O.Parts))
      Self(Self, part(Cx, At, K), *Part);
    if (Cx.B.Failed || !O.Held.isSet())
      return;
    if (O.Kind == Form::Pointer)
      onEachChoice(Cx, At,
                   [&](const Place &Leaf) { assign(Cx, *Leaf.Of, O.Held); });
    else if (O.Kind == Form::Owned)
      overwrite(Cx, regionOf(Cx, At), regionOf(Cx, &O.Self));
    else
      store(Cx, At, O.Held.V);
  };
  Write(Write, To, Source);
}

} // namespace arx::reflection
