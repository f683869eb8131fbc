// Makes objects, and records and undoes changes to them.

#include "Reflect/Objects/State.h"

using namespace clang;

namespace arx::reflection {

void forEachLeaf(Object &O, function_ref<void(Object &)> Visit) {
  if (O.Kind != Form::Record)
    return Visit(O);
  for (Object *Part : O.Parts)
    forEachLeaf(*Part, Visit);
}

Object &State::allocate(Form Kind, QualType T) {
  auto *O = new (Arena.Allocate<Object>()) Object;
  O->Kind = Kind;
  O->Ty = T;
  O->Serial = NextSerial++;
  O->Self = {.Is = Place::Kind::Whole, .Of = O};
  if (Kind != Form::Record)
    Living.push_back(O);
  return *O;
}

Object &State::create(QualType T, QualType Whole) {
  const Form Kind = formOf(AST, T);
  if (Kind == Form::Unsupported) {
    B.error(Tag::Unsupported, "cannot extract a value of type " +
                                  describeUnsupported(AST, Whole, T));
    return allocate(Form::Number, AST.LongTy);
  }
  Object &O = allocate(Kind, T);
  if (Kind != Form::Record)
    return O;

  SmallVector<Object *, 8> Parts;
  if (const ConstantArrayType *Array = AST.getAsConstantArrayType(T)) {
    for (uint64_t K = 0; K < Array->getZExtSize(); ++K)
      Parts.push_back(&create(Array->getElementType(), Whole));
  } else {
    const CXXRecordDecl *Class = T->getAsCXXRecordDecl();
    for (const QualType Part : partsOf(*Class))
      Parts.push_back(&create(Part, Whole));
    if (Class->isLambda())
      Parts.push_back(&hold(nothing()));
  }
  for (Object *Part : Parts)
    Part->Parent = &O;
  O.Parts = ArrayRef(Parts).copy(Arena);
  return O;
}

Object &State::hold(Datum D) {
  Object &O = allocate(D.P ? Form::Pointer : Form::Number, {});
  O.Held = D;
  return O;
}

const Place *State::choice(Value *Condition, const Place *Then,
                           const Place *Else) {
  if (Condition->isConstant())
    return Condition->Bits ? Then : Else;
  if (*Then == *Else)
    return Then;
  return save({.Is = Place::Kind::Choice,
               .Index = Condition,
               .Then = Then,
               .Else = Else});
}

void State::set(Object &Leaf, Datum D) {
  if (Leaf.Serial < JournalBelow)
    Journal.emplace_back(&Leaf, Leaf.Held);
  Leaf.Held = D;
  name(D.V, Leaf.Name);
}

Type State::typeOf(const Object &Leaf) const {
  if (Leaf.Kind == Form::Vec)
    return Type::vec();
  if (const std::optional<MemoryType> Memory = memoryOf(AST, Leaf.Ty))
    return Memory->Array;
  if (const std::optional<TableType> Table = tableOf(AST, Leaf.Ty))
    return Table->type();
  return Type::scalar(scalarOf(AST, Leaf.Ty).value_or(Scalar::I64));
}

Value *State::valueOf(const Object &Leaf, Datum D) {
  if (D.V)
    return D.V;
  if (Leaf.Kind == Form::Vec)
    return B.zeroVec(std::max(vecLengthOf(Leaf.Ty), 0));
  if (const std::optional<TableType> Table = tableOf(AST, Leaf.Ty))
    return B.tabulate(Table->Element, Table->Extents, {});
  return B.narrow(B.placeholder(typeOf(Leaf)));
}

State::Trace State::record(ArrayRef<Type> Params, Action Body) {
  Trace Done;
  Done.Time = B.now();
  Done.Serial = NextSerial;
  const size_t Written = Journal.size();
  const size_t Alive = Living.size();
  const size_t WereRetired = Retired.size();
  const size_t WereFreed = Freed.size();
  const unsigned Outer = std::exchange(JournalBelow, NextSerial);
  const Site *Where = B.Where;

  Done.Code = B.open(Params);
  if (++Depth > B.Bounds.Depth)
    B.error(Tag::Limit, "branches and loops nest over " +
                            Twine(B.Bounds.Depth) +
                            " deep; raise -fplugin-arg-arrextract-max-depth");
  else
    Body();
  --Depth;
  B.close({});

  B.Where = Where;
  JournalBelow = Outer;
  for (const auto &[Leaf, Old] : ArrayRef(Journal).drop_front(Written))
    Done.Changes.try_emplace(Leaf, Leaf->Held);
  for (; Journal.size() > Written; Journal.pop_back())
    Journal.back().first->Held = Journal.back().second;
  Done.Changes.remove_if(
      [&](const auto &Change) { return Change.first->Serial >= Done.Serial; });
  for (; Living.size() > Alive; Living.pop_back())
    Living.back()->Dead = true;
  while (Retired.size() > WereRetired)
    Done.Retired.push_back(Retired.pop_back_val());
  while (Freed.size() > WereFreed)
    Done.Freed.push_back(Freed.pop_back_val());
  return Done;
}

void State::release(unsigned First) {
  const auto ArrayOf = [](const Object *Leaf) {
    return Leaf->Kind == Form::Owned && !isTable(*Leaf) && Leaf->Held.V
               ? rootOf(Leaf->Held.V)
               : nullptr;
  };
  ArrayRef<Object *> Older = Living;
  SmallSetVector<Value *, 4> Ending;
  while (!Older.empty() && Older.back()->Serial >= First)
    if (Value *Array = ArrayOf(Older.consume_back()))
      Ending.insert(Array);
  // A local that was returned still holds the array that the result has.
  while (!Older.empty() && !Ending.empty())
    Ending.remove(ArrayOf(Older.consume_back()));
  Freed.insert_range(Ending);
}

void State::restoring(unsigned First, Action Body) {
  const size_t Written = Journal.size();
  const unsigned Serial = NextSerial;
  const unsigned Outer = std::exchange(JournalBelow, Serial);
  Body();
  JournalBelow = Outer;

  const auto Entries = to_vector(ArrayRef(Journal).drop_front(Written));
  Journal.resize(Written);
  for (const auto &[Leaf, Old] : llvm::reverse(Entries))
    if (Leaf->Serial >= First && Leaf->Serial < Serial)
      Leaf->Held = Old;
  for (const auto &Entry : Entries)
    if (Entry.first->Serial < std::min(First, Outer))
      Journal.push_back(Entry);
}

} // namespace arx::reflection
