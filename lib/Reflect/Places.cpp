// Reads and writes through places: variables, members, components and elements.

#include "Reflect/Evaluator.h"
#include "Reflect/Rewriter.h"

using namespace clang;

namespace arx::reflection {

using Kind = Place::Kind;

const Place *
Evaluator::mapChoice(const Place *P,
                     llvm::function_ref<const Place *(const Place &)> Map) {
  if (B.Failed)
    return S.nothing();
  if (P->Is != Kind::Choice)
    return Map(*P);
  const Place *Then = mapChoice(P->Then, Map);
  return S.choice(P->Index, Then, mapChoice(P->Else, Map));
}

Value *Evaluator::onChoice(const Place *P,
                           llvm::function_ref<Value *(const Place &)> Get) {
  if (B.Failed)
    return B.index(0);
  if (P->Is != Kind::Choice)
    return Get(*P);
  return S.choose(
      P->Index, [&] { return onChoice(P->Then, Get); },
      [&] { return onChoice(P->Else, Get); });
}

void Evaluator::onEachChoice(const Place *P,
                             llvm::function_ref<void(const Place &)> Do) {
  if (B.Failed)
    return;
  if (P->Is != Kind::Choice)
    return Do(*P);
  S.branch(
      P->Index, [&] { onEachChoice(P->Then, Do); },
      [&] { onEachChoice(P->Else, Do); });
}

const Place *Evaluator::part(const Place *P, unsigned Position) {
  return mapChoice(P, [&](const Place &Whole) -> const Place * {
    if (Whole.Is == Kind::Whole && Position < Whole.Of->Parts.size())
      return &Whole.Of->Parts[Position]->Self;
    refusePointer();
    return S.nothing();
  });
}

const Place *Evaluator::field(const Place *P, const FieldDecl &Field) {
  const auto *Class = llvm::cast<CXXRecordDecl>(Field.getParent());
  return part(P, Class->getNumBases() + Field.getFieldIndex());
}

/// The one leaf of an array, an `Ix` or a `std::array`.
const Place *Evaluator::firstLeaf(const Place *P) {
  return mapChoice(P, [&](const Place &Whole) {
    if (Whole.Is != Kind::Whole)
      return &Whole;
    const Object *O = Whole.Of;
    while (!O->Parts.empty() && !O->Ty->isArrayType())
      O = O->Parts.front();
    return &O->Self;
  });
}

const Place *Evaluator::componentAt(const Place *Vec, Value *K, Value *Length) {
  return mapChoice(Vec, [&](const Place &One) {
    return S.save(
        {.Is = Kind::Component, .Of = One.Of, .Index = K, .Length = Length});
  });
}

bool Evaluator::isReadable(const Object &Leaf) {
  const std::string What =
      Leaf.Name.empty() ? "an object" : "'" + Leaf.Name.str() + "'";
  if (Leaf.Dead)
    refuse("a use of " + What + " after its lifetime has ended");
  else if (!Leaf.Held.isSet() && !Absurd)
    refuse("a read of " + What + " before it has a value");
  else if (!Leaf.Held.isSet() && !B.isOpen(Absurd))
    B.claim(Mode::Prove, B.boolean(false), Tag::Unsupported,
            What + " may be read before it has a value",
            What + " has a value when it is read");
  return !B.Failed;
}

Value *Evaluator::load(const Place *P) {
  return onChoice(P, [&](const Place &At) -> Value * {
    if (At.Is == Kind::Region)
      return B.read(arrayAt({.Root = At.Root}), B.spread(At.Index));
    if (!At.Of) {
      refuse("a read through a pointer", "index a View or a Ref instead");
      return B.index(0);
    }
    if (!At.Of->Home && (!At.Of->Held.V || At.Of->Dead))
      isReadable(*At.Of);
    Value *V = At.Of->Home
                   ? valueIn(*At.Of, At.Of->Home->Root)
                   : S.valueOf(*At.Of, B.Failed ? Datum() : At.Of->Held);
    if (At.Is != Kind::Component)
      return V;
    // The Vec may have shrunk since the reference was taken.
    return B.vecLength(V) == At.Length ? B.vecGet(V, At.Index)
                                       : B.component(V, At.Index);
  });
}

/// What a reference, pointer or view refers to.
const Place *Evaluator::follow(const Place *Pointer) {
  return mapChoice(Pointer, [&](const Place &At) {
    if (At.Of && At.Of->Held.P && !At.Of->Dead)
      return At.Of->Held.P;
    if (At.Of && isReadable(*At.Of) && memoryOf(AST, At.Of->Ty))
      return S.whole(S.valueOf(*At.Of, {}));
    if (At.Of && !B.Failed && At.Of->Ty->isReferenceType())
      return static_cast<const Place *>(
          &S.create(At.Of->Ty.getNonReferenceType()).Self);
    refuse("a read through a pointer", "index a View or a Ref instead");
    return S.nothing();
  });
}

bool Evaluator::mayWrite(Value *Root) {
  Root = rootOf(Root);
  for (Object *Leaf : ParameterLeaves)
    if (Leaf->Home && Leaf->Home->Root == Root)
      checkAssignedParameter(*Leaf);
  if (!Pure.Within.empty() && !Emitter::isNewerThan(Root, Pure.Time))
    B.error(Tag::Unsupported,
            "cannot extract a store to " +
                (Root->Name.empty() ? "an array" : "'" + Root->Name + "'") +
                " from within " + Pure.Within +
                "; return the value, or use a 'for' loop");
  else if (Root->Owner == Defining->Target->Body &&
           !Defining->Target->Params[Root->Index].Writable)
    refuse("a store to '" + Root->Name + "', which is read-only", "take a Ref");
  ++Writes;
  if (Rules)
    Rules->noteWrite(Root);
  WroteParameter |= Root->Owner == Defining->Target->Body;
  return !B.Failed;
}

void Evaluator::store(const Place *P, Value *V) {
  onEachChoice(P, [&](const Place &At) {
    if (At.Is == Kind::Region) {
      if (mayWrite(At.Root))
        B.write(arrayAt({.Root = At.Root}), V, B.spread(At.Index));
    } else if (At.Is == Kind::Component) {
      // This shows that the component is still there.
      load(&At);
      Value *Old = load(&At.Of->Self);

      assign(*At.Of, B.withComponent(Old, At.Index, V));
    } else if (At.Of) {
      assign(*At.Of, V);
    } else {
      refuse("a store through a pointer", "index a Ref instead");
    }
  });
}

/// Changes a leaf that has already been initialised.
void Evaluator::assign(Object &Leaf, Datum D) {
  if (Leaf.Dead)
    isReadable(Leaf);
  if (!Pure.Within.empty() && Leaf.Serial < Pure.Serial)
    B.error(Tag::Unsupported,
            "cannot extract a change to " +
                (Leaf.Name.empty() ? "a variable" : "'" + Leaf.Name + "'") +
                " from within " + Pure.Within +
                "; use 'sum', 'fold' or a 'for' loop");
  checkAssignedParameter(Leaf);
  ++Writes;
  if (Rules)
    Rules->noteAssignment(Leaf);
  if (B.Failed)
    return;
  if (Leaf.Home)
    storeHome(Leaf, D.V);
  else
    S.set(Leaf, D);
  // The store to a refined Cell has made the claim.
  if ((D.V || Leaf.Kind == Form::Pointer) &&
      !(Leaf.Home && B.Refined.contains(Leaf.Home->Root)))
    checkDeclared(Leaf, Mode::Prove);
}

const Place *Evaluator::regionOf(const Place *Memory) {
  return mapChoice(Memory, [&](const Place &At) {
    if (At.Is == Kind::Region)
      return &At;
    if (At.Of && At.Of->Kind == Form::Pointer)
      return regionOf(follow(&At));
    if (!At.Of || At.Of->Kind != Form::Owned) {
      refuse("memory of this kind as an array", "use an arx::Array");
      return S.nothing();
    }
    return mapChoice(ownerAt(&At, /*ToAssign=*/false),
                     [&](const Place &Owner) { return elementsOf(*Owner.Of); });
  });
}

/// The part of a region at an index that is known to be within it.
const Place *Evaluator::inner(const Place *Region, Value *Index, int Rank) {
  return mapChoice(Region, [&](const Place &At) {
    return S.region(At.Root, B.vecConcat(At.Index, Index), Rank);
  });
}

Value *Evaluator::arrayAt(const Place &Region) {
  Value *Array = outlineAt(Region);
  Value *Root = rootOf(Region.Root);
  if (S.Freed.contains(Root) && !B.Failed)
    P.Diags.report(
        {Severity::Warning, Tag::Bounds, B.Where,
         "a view or reference is used after " +
             (Root->Name.empty() ? "its array" : "'" + Root->Name.str() + "'") +
             " was assigned to or destroyed; without the plugin, that memory "
             "has been freed"});
  return Array;
}

Value *Evaluator::outlineAt(const Place &Region) {
  if (S.Retired.contains(rootOf(Region.Root)) && !isPinned(rootOf(Region.Root)))
    refuse("a view or reference of an array that may have been assigned to "
           "since it was taken",
           "take it again afterwards");
  if (!Region.Index)
    return Region.Root;
  return B.narrow(B.subArray(Region.Root, B.spread(Region.Index), Region.Rank));
}

Value *Evaluator::shapeOf(const Place *Region) {
  Value *Shape =
      onChoice(Region, [&](const Place &At) { return B.shape(outlineAt(At)); });
  return B.Failed ? B.vecMake({}) : Shape;
}

/// Element `K` of a C array of type `T`.
const Place *Evaluator::elementAt(const Place *Table, QualType T, Value *K,
                                  StringRef Name) {
  const ConstantArrayType *Array = AST.getAsConstantArrayType(T);
  if (!Array || Table->Is == Kind::Text) {
    refuse("an element of a string, or of an array of unknown size",
           "use an arx::Array");
    return S.nothing();
  }
  const int64_t Size = Array->getSExtSize();
  B.claimWithin(B.vecMake(K), B.vecMake(B.index(Size)), true, Name);
  if (const std::optional<TableType> Numbers = tableOf(AST, T))
    return inner(regionOf(Table), B.vecMake(K), Numbers->type().Rank - 1);
  const Place *Chosen = part(Table, Size - 1);
  for (int64_t J = Size - 2; J >= 0; --J)
    Chosen = S.choice(B.eq(K, B.index(J)), part(Table, J), Chosen);
  return Chosen;
}

/// Copies one region over another of its shape.
void Evaluator::overwrite(const Place *To, const Place *From) {
  onEachChoice(To, [&](const Place &Target) {
    onEachChoice(From, [&](const Place &Source) {
      Value *Elements = arrayAt(Source);
      if (mayWrite(Target.Root))
        B.writeAll(arrayAt(Target), Elements);
    });
  });
}

void Evaluator::withoutEffects(StringRef Within, Action Body) {
  const Barrier Outer = std::exchange(Pure, {Within, S.serial(), B.now()});
  Body();
  Pure = Outer;
}

} // namespace arx::reflection
