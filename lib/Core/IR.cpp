// The memory of a module, and the basic queries on Core.

#include "Core/IR.h"

using namespace llvm;

namespace arx {

size_t axisCount(const Block &Body) { return Body.Params.size(); }

std::optional<double> Value::asFloat() const {
  if (!isConstant() || !isFloat(Ty.Element))
    return std::nullopt;
  return floatFromBits(Ty.Element, Bits);
}

Op *Value::definedBy(OpKind Kind) const {
  return Def && Def->Kind == Kind ? Def : nullptr;
}

Value *Module::newValue(Type Ty) {
  return new (Plain) Value{.Ty = Ty, .Id = NextId++, .Name = {}};
}

Block *Module::newBlock(ArrayRef<Type> ParamTypes) {
  auto *B = new (BlockPool.Allocate()) Block;
  for (Type Ty : ParamTypes)
    addParam(*B, Ty);
  return B;
}

Value *Module::addParam(Block &B, Type Ty) {
  Value *V = newValue(Ty);
  V->Owner = &B;
  V->Index = B.Params.size();
  B.Params.push_back(V);
  return V;
}

Op *Module::newOp(const Attributes &A, ValueRange Operands,
                  ArrayRef<Type> ResultTypes, ArrayRef<Block *> Blocks) {
  auto *O = new (OpPool.Allocate()) Op;
  static_cast<Attributes &>(*O) = A;
  O->Operands.assign(Operands);
  for (Type Ty : ResultTypes) {
    Value *V = newValue(Ty);
    V->Def = O;
    V->Index = O->Results.size();
    O->Results.push_back(V);
  }
  O->Blocks.assign(Blocks);
  for (Block *B : Blocks)
    B->Parent = O;
  return O;
}

Value *Module::constant(Scalar S, uint64_t Bits) {
  Bits = isSigned(S) ? static_cast<uint64_t>(SignExtend64(Bits, bitWidth(S)))
                     : Bits & maskTrailingOnes<uint64_t>(bitWidth(S));
  Value *&V = Constants[{static_cast<unsigned>(S), Bits}];
  if (!V) {
    V = newValue(Type::scalar(S));
    V->Bits = Bits;
  }
  return V;
}

const Site *Module::save(const Site &S) {
  auto *Copy = new (Plain) Site(S);
  Copy->File = save(S.File);
  Copy->Function = save(S.Function);
  return Copy;
}

const Claim *Module::save(const Claim &C) {
  auto *Copy = new (Plain) Claim(C);
  Copy->Failure = save(C.Failure);
  Copy->Statement = save(C.Statement);
  Copy->Relation = save(C.Relation);
  Copy->Shown = save(C.Shown);
  return Copy;
}

StringRef Module::save(StringRef Text) {
  return Text.empty() ? StringRef("") : Strings.save(Text);
}

ArrayRef<StringRef> Module::save(ArrayRef<StringRef> Texts) {
  if (Texts.empty())
    return {};
  auto *Copy = Plain.Allocate<StringRef>(Texts.size());
  for (auto [I, Text] : enumerate(Texts))
    new (Copy + I) StringRef(save(Text));
  return {Copy, Texts.size()};
}

void walk(const Block &B, function_ref<void(Op &)> Visit) {
  for (Op *O : B.Ops) {
    Visit(*O);
    for (const Block *Inner : O->Blocks)
      walk(*Inner, Visit);
  }
}

bool isDefinedIn(const Value *V, const Block &B) {
  for (const Block *At = definingBlock(V); At;
       At = At->Parent ? At->Parent->Parent : nullptr)
    if (At == &B)
      return true;
  return false;
}

Value *rootOf(Value *A) {
  while (const Op *View = A->definedBy(OpKind::SubArray))
    A = View->array();
  return A;
}

} // namespace arx
