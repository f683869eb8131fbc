// Copies operations through a Builder.

#include "Core/Clone.h"
#include "Core/Query.h"

namespace arx {

void inheritName(Value *New, const Value *Old) {
  if (New->isConstant() || !New->Name.empty())
    return;
  New->Name = Old->Name;
  New->IsSizeName = Old->IsSizeName;
}

Block *openLike(Builder &B, ValueRange Params) {
  Block *Body = B.open(typesOf(Params));
  for (auto [New, Old] : zip(Body->Params, Params))
    inheritName(New, Old);
  return Body;
}

Values passByValue(Builder &B, const Block &Source, ValueRange Results) {
  SmallPtrSet<Value *, 4> Yielded;
  Values Fresh(Results);
  for (auto [New, Old] : zip(Fresh, Source.Results))
    if (Value *Root = rootOf(Old);
        Old->Ty.isArray() && (!Root->Def || !isDefinedIn(Root, Source) ||
                              !Yielded.insert(Root).second))
      New = B.copy(New);
  return Fresh;
}

void rebuild(Builder &B, Function &F,
             function_ref<Values(const Block &Old)> Fill) {
  // The new body stays out of `F` until it is whole, for the sake of queries
  // about recursive calls.
  const Block &Old = *F.Body;
  B.Floats = F.Floats;
  Block *New = B.open();
  const Values Results = Fill(Old);
  B.close(Results);
  New->Params = Old.Params;
  for (Value *Param : New->Params)
    Param->Owner = New;
  F.Body = New;
}

std::vector<Function *> copyFunctions(Module &M) {
  std::vector<Function *> Copies;
  DenseMap<const Function *, Function *> CopyOf;
  for (const Function *F : M.Functions) {
    Function *Copy = CopyOf[F] = Copies.emplace_back(M.newFunction());
    *Copy = *F;
    Builder B(M);
    Copy->Body = Cloner(B).cloneBlock(*F->Body);
  }
  for (Function *Copy : Copies) {
    Copy->Twin = CopyOf.lookup(Copy->Twin);
    walk(*Copy->Body, [&](Op &O) {
      if (Function *Callee = CopyOf.lookup(O.Callee))
        O.Callee = Callee;
    });
  }
  return Copies;
}

Value *Cloner::operator[](Value *V) const {
  Value *Copy = Copies.lookup(V);
  return Copy ? Copy : V;
}

Values Cloner::operator[](ValueRange Vs) const {
  return map_to_vector<4>(Vs, [&](Value *V) { return (*this)[V]; });
}

void Cloner::map(Value *From, Value *To) { Copies[From] = To; }

void Cloner::map(ValueRange From, ValueRange To) {
  for (auto [Old, New] : zip(From, To))
    map(Old, New);
}

Values Cloner::inlineBlock(const Block &Source, ValueRange Arguments) {
  map(Source.Params, Arguments);
  for (const Op *O : Source.Ops)
    map(O->Results, visit(*O));
  return (*this)[Source.Results];
}

Block *Cloner::cloneBlock(const Block &Source) {
  const Block *Copy = openLike(B, Source.Params);
  return B.close(inlineBlock(Source, Copy->Params));
}

Values Cloner::cloneOp(const Op &O) {
  const Values Operands = (*this)[O.Operands];
  const auto Blocks =
      map_to_vector(O.Blocks, [&](Block *Inner) { return cloneBlock(*Inner); });
  Values Results = B.create(O, Operands, typesOf(O.Results), Blocks);
  for (auto [New, Old] : zip(Results, O.Results))
    inheritName(New, Old);
  return Results;
}

} // namespace arx
