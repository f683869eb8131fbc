// Reads and writes through places: variables, members, components and elements.

#include "Reflect/Functions/Ports.h"
#include "Reflect/Rules/Rewriter.h"
#include "Reflect/Types/Conform.h"

using namespace clang;

namespace arx::reflection {

using Kind = Place::Kind;

const Place *mapChoice(Context &Cx, const Place *P,
                       function_ref<const Place *(const Place &)> Map) {
  if (Cx.B.Failed)
    return Cx.S.nothing();
  if (P->Is != Kind::Choice)
    return Map(*P);
  const Place *Then = mapChoice(Cx, P->Then, Map);
  return Cx.S.choice(P->Index, Then, mapChoice(Cx, P->Else, Map));
}

Value *onChoice(Context &Cx, const Place *P,
                function_ref<Value *(const Place &)> Get) {
  if (Cx.B.Failed)
    return Cx.B.index(0);
  if (P->Is != Kind::Choice)
    return Get(*P);
  return choose(
      Cx.S, P->Index, [&] { return onChoice(Cx, P->Then, Get); },
      [&] { return onChoice(Cx, P->Else, Get); });
}

void onEachChoice(Context &Cx, const Place *P,
                  function_ref<void(const Place &)> Do) {
  if (Cx.B.Failed)
    return;
  if (P->Is != Kind::Choice)
    return Do(*P);
  branch(
      Cx.S, P->Index, [&] { onEachChoice(Cx, P->Then, Do); },
      [&] { onEachChoice(Cx, P->Else, Do); });
}

const Place *part(Context &Cx, const Place *P, unsigned Position) {
  return mapChoice(Cx, P, [&](const Place &Whole) -> const Place * {
    if (Whole.Is == Kind::Whole && Position < Whole.Of->Parts.size())
      return &Whole.Of->Parts[Position]->Self;
    refusePointer(Cx);
    return Cx.S.nothing();
  });
}

const Place *field(Context &Cx, const Place *P, const FieldDecl &Field) {
  const auto *Class = llvm::cast<CXXRecordDecl>(Field.getParent());
  return part(Cx, P, Class->getNumBases() + Field.getFieldIndex());
}

const Place *firstLeaf(Context &Cx, const Place *P) {
  return mapChoice(Cx, P, [&](const Place &Whole) {
    if (Whole.Is != Kind::Whole)
      return &Whole;
    const Object *O = Whole.Of;
    while (!O->Parts.empty() && !O->Ty->isArrayType())
      O = O->Parts.front();
    return &O->Self;
  });
}

const Place *componentAt(Context &Cx, const Place *Vec, Value *K,
                         Value *Length) {
  return mapChoice(Cx, Vec, [&](const Place &One) {
    return Cx.S.save(
        {.Is = Kind::Component, .Of = One.Of, .Index = K, .Length = Length});
  });
}

static bool isReadable(Context &Cx, const Object &Leaf) {
  const std::string What = quoted(Leaf.Name, "an object");
  if (Leaf.Dead)
    refuse(Cx, "a use of " + What + " after its lifetime has ended");
  else if (!Leaf.Held.isSet() && !Cx.Absurd)
    refuse(Cx, "a read of " + What + " before it has a value");
  else if (!Leaf.Held.isSet() && !Cx.B.isOpen(Cx.Absurd))
    Cx.B.claim(Mode::Prove, Cx.B.boolean(false), Tag::Unsupported,
               What + " may be read before it has a value",
               What + " has a value when it is read");
  return !Cx.B.Failed;
}

Value *load(Context &Cx, const Place *P) {
  Emitter &B = Cx.B;
  return onChoice(Cx, P, [&](const Place &At) -> Value * {
    if (At.Is == Kind::Region)
      return B.read(arrayAt(Cx, {.Root = At.Root}), B.spread(At.Index));
    if (!At.Of) {
      refuse(Cx, "a read through a pointer", "index a View or a Ref instead");
      return B.index(0);
    }
    if (!At.Of->Home && (!At.Of->Held.V || At.Of->Dead))
      isReadable(Cx, *At.Of);
    Value *V = At.Of->Home
                   ? valueIn(Cx, *At.Of, At.Of->Home->Root)
                   : Cx.S.valueOf(*At.Of, B.Failed ? Datum() : At.Of->Held);
    if (At.Is != Kind::Component)
      return V;
    // The Vec may have shrunk since the reference was taken.
    return B.vecLength(V) == At.Length ? B.vecGet(V, At.Index)
                                       : B.component(V, At.Index);
  });
}

const Place *follow(Context &Cx, const Place *Pointer) {
  return mapChoice(Cx, Pointer, [&](const Place &At) {
    if (At.Of && At.Of->Held.P && !At.Of->Dead)
      return At.Of->Held.P;
    if (At.Of && isReadable(Cx, *At.Of) && memoryOf(Cx.AST, At.Of->Ty))
      return Cx.S.whole(Cx.S.valueOf(*At.Of, {}));
    if (At.Of && !Cx.B.Failed && At.Of->Ty->isReferenceType())
      return static_cast<const Place *>(
          &Cx.S.create(At.Of->Ty.getNonReferenceType()).Self);
    return refusePlace(Cx, "a read through a pointer",
                       "index a View or a Ref instead");
  });
}

bool mayWrite(Context &Cx, Value *Root) {
  Root = rootOf(Root);
  for (Object *Leaf : Cx.ParameterLeaves)
    if (Leaf->Home && Leaf->Home->Root == Root)
      checkAssignedParameter(Cx, *Leaf);
  if (!Cx.Writes.Pure.Within.empty() &&
      !Emitter::isNewerThan(Root, Cx.Writes.Pure.Time))
    Cx.B.error(Tag::Unsupported, "cannot extract a store to " +
                                     quoted(Root->Name, "an array") +
                                     " from within " + Cx.Writes.Pure.Within +
                                     "; return the value, or use a 'for' loop");
  else if (Root->Owner == Cx.Defining->Target->Body &&
           !Cx.Defining->Target->Params[Root->Index].Writable)
    refuse(Cx, "a store to '" + Root->Name + "', which is read-only",
           "take a Ref");
  ++Cx.Writes.Count;
  if (Cx.Rules)
    Cx.Rules->noteWrite(Root);
  Cx.Writes.ToParameter |= Root->Owner == Cx.Defining->Target->Body;
  return !Cx.B.Failed;
}

void store(Context &Cx, const Place *P, Value *V) {
  onEachChoice(Cx, P, [&](const Place &At) {
    if (At.Is == Kind::Region) {
      if (mayWrite(Cx, At.Root))
        Cx.B.write(arrayAt(Cx, {.Root = At.Root}), V, Cx.B.spread(At.Index));
    } else if (At.Is == Kind::Component) {
      // This shows that the component is still there.
      load(Cx, &At);
      Value *Old = load(Cx, &At.Of->Self);
      assign(Cx, *At.Of, Cx.B.withComponent(Old, At.Index, V));
    } else if (At.Of) {
      assign(Cx, *At.Of, V);
    } else {
      refuse(Cx, "a store through a pointer", "index a Ref instead");
    }
  });
}

void assign(Context &Cx, Object &Leaf, Datum D) {
  if (Leaf.Dead)
    isReadable(Cx, Leaf);
  if (!Cx.Writes.Pure.Within.empty() && Leaf.Serial < Cx.Writes.Pure.Serial)
    Cx.B.error(Tag::Unsupported, "cannot extract a change to " +
                                     quoted(Leaf.Name, "a variable") +
                                     " from within " + Cx.Writes.Pure.Within +
                                     "; use 'sum', 'fold' or a 'for' loop");
  checkAssignedParameter(Cx, Leaf);
  ++Cx.Writes.Count;
  if (Cx.Rules)
    Cx.Rules->noteAssignment(Leaf);
  if (Cx.B.Failed)
    return;
  if (Leaf.Home)
    storeHome(Cx, Leaf, D.V);
  else
    Cx.S.set(Leaf, D);
  // The store to a refined Cell has made the claim.
  if ((D.V || Leaf.Kind == Form::Pointer) &&
      !(Leaf.Home && Cx.B.Refined.contains(Leaf.Home->Root)))
    checkDeclared(Cx, Leaf, Mode::Prove);
}

const Place *regionOf(Context &Cx, const Place *Memory) {
  return mapChoice(Cx, Memory, [&](const Place &At) {
    if (At.Is == Kind::Region)
      return &At;
    if (At.Of && At.Of->Kind == Form::Pointer)
      return regionOf(Cx, follow(Cx, &At));
    if (!At.Of || At.Of->Kind != Form::Owned)
      return refusePlace(Cx, "memory of this kind as an array",
                         "use an arx::Array");
    return mapChoice(
        Cx, ownerAt(Cx, &At, /*ToAssign=*/false),
        [&](const Place &Owner) { return elementsOf(Cx, *Owner.Of); });
  });
}

const Place *inner(Context &Cx, const Place *Region, Value *Index, int Rank) {
  return mapChoice(Cx, Region, [&](const Place &At) {
    return Cx.S.region(At.Root, Cx.B.vecConcat(At.Index, Index), Rank);
  });
}

/// The array of a region, where its elements will not be used.
static Value *outlineAt(Context &Cx, const Place &Region) {
  if (Cx.S.Retired.contains(rootOf(Region.Root)) &&
      !isPinned(Cx, rootOf(Region.Root)))
    refuse(Cx,
           "a view or reference of an array that may have been assigned to "
           "since it was taken",
           "take it again afterwards");
  if (!Region.Index)
    return Region.Root;
  return Cx.B.narrow(
      Cx.B.subArray(Region.Root, Cx.B.spread(Region.Index), Region.Rank));
}

Value *arrayAt(Context &Cx, const Place &Region) {
  Value *Array = outlineAt(Cx, Region);
  Value *Root = rootOf(Region.Root);
  if (Cx.S.Freed.contains(Root) && !Cx.B.Failed)
    Cx.P.Diags.report(
        {Severity::Warning, Tag::Bounds, Cx.B.Where,
         "a view or reference is used after " +
             quoted(Root->Name, "its array") +
             " was assigned to or destroyed; without the plugin, that memory "
             "has been freed"});
  return Array;
}

Value *shapeOf(Context &Cx, const Place *Region) {
  Value *Shape = onChoice(Cx, Region, [&](const Place &At) {
    return Cx.B.shape(outlineAt(Cx, At));
  });
  return Cx.B.Failed ? Cx.B.vecMake({}) : Shape;
}

const Place *elementAt(Context &Cx, const Place *Table, QualType T, Value *K,
                       StringRef Name) {
  Emitter &B = Cx.B;
  const ConstantArrayType *Array = Cx.AST.getAsConstantArrayType(T);
  if (!Array || Table->Is == Kind::Text)
    return refusePlace(Cx,
                       "an element of a string, or of an array of unknown size",
                       "use an arx::Array");
  const int64_t Size = Array->getSExtSize();
  B.claimWithin(B.vecMake(K), B.vecMake(B.index(Size)), true, Name);
  if (const std::optional<TableType> Numbers = tableOf(Cx.AST, T))
    return inner(Cx, regionOf(Cx, Table), B.vecMake(K),
                 Numbers->type().Rank - 1);
  const Place *Chosen = part(Cx, Table, Size - 1);
  for (int64_t J = Size - 2; J >= 0; --J)
    Chosen = Cx.S.choice(B.eq(K, B.index(J)), part(Cx, Table, J), Chosen);
  return Chosen;
}

void overwrite(Context &Cx, const Place *To, const Place *From) {
  onEachChoice(Cx, To, [&](const Place &Target) {
    onEachChoice(Cx, From, [&](const Place &Source) {
      Value *Elements = arrayAt(Cx, Source);
      if (mayWrite(Cx, Target.Root))
        Cx.B.writeAll(arrayAt(Cx, Target), Elements);
    });
  });
}

void withoutEffects(Context &Cx, StringRef Within, Action Body) {
  const SaveAndRestore Inside(Cx.Writes.Pure,
                              Barrier{Within, Cx.S.serial(), Cx.B.now()});
  Body();
}

} // namespace arx::reflection
