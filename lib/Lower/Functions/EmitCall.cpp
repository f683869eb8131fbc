// Emits calls, and the functions that only Core calls.
//
// Such a function takes the parts of each argument, and then for each result
// the address of an object in the form of a `Slot`.

#include "Lower/Emit.h"

namespace arx::loops {

/// A binding with the parts of a type, each of them a stand-in.
static Binding outline(Builder &B, arx::Type Ty, bool IsStrided) {
  Instr *Part = B.zero(Type::number(Ty.Element));
  if (Ty.isScalar())
    return Part;
  if (Ty.isVec())
    return Vec{Part, Part};
  if (Ty.isAnyRank())
    return Array{Part, Ty.Element,   {},
                 {},   {Part, Part}, IsStrided ? Part : nullptr};
  return Array{Part, Ty.Element, Instrs(Ty.Rank, Part),
               Instrs(IsStrided ? Ty.Rank : 0, Part)};
}

static Function *calleeFor(Unit &U, const Variant &Wanted) {
  Function *&Fn = U.Callees[Wanted];
  if (Fn)
    return Fn;
  const arx::Function &Source = *Wanted.Source;
  if (Source.Kind == arx::Function::Role::External)
    return Fn = &U.newFunction(Function::Role::External, Source.Symbol, Source);
  Fn = &U.newFunction(Function::Role::Internal, Source.Name, Source);
  U.Pending.emplace_back(Wanted, Fn);
  return Fn;
}

Bindings callInternal(Frame &F, const arx::Function &Callee,
                      ArrayRef<Binding> Arguments, bool IsTwin) {
  Variant Wanted = {&Callee, {}, IsTwin};
  Instrs Parts;
  for (Binding X : Arguments) {
    auto *A = std::get_if<Array>(&X);
    Wanted.Strided.push_back(A && !A->isDense());
    if (A)
      confine(F, *A, /*IsLent=*/true);
    forEachPart(X, [&](Instr *Part, Type) { Parts.push_back(Part); });
  }
  Instrs Objects;
  for (const arx::Type Ty : Callee.ResultTypes)
    Objects.push_back(F.B.stack(objectSize(F.U.M, Ty, {})));
  append_range(Parts, Objects);
  F.B.call(*calleeFor(F.U, Wanted), Parts);
  Bindings Results;
  for (auto [Object, Ty] : zip(Objects, Callee.ResultTypes))
    Results.push_back(readObject(F, Object, Ty, {}));
  return Results;
}

static Bindings callExternal(Frame &F, const arx::Function &Callee,
                             ArrayRef<Binding> Arguments) {
  Builder &B = F.B;
  // Padding after the last member is the callee's to write.
  std::map<unsigned, int64_t> Sizes = {{Slot::ResultObject, 0}};
  auto Measure = [&](const Slot &Place, arx::Type Ty) {
    const uint64_t End = Place.Offset + objectSize(F.U.M, Ty, Place);
    Sizes[Place.Argument] = std::max<int64_t>(
        Sizes[Place.Argument], llvm::alignTo(End, BufferAlignment));
  };
  unsigned Count = 0;
  for (auto [Param, V] : zip(Callee.Params, Callee.Body->Params)) {
    Measure(Param.Source, V->Ty);
    Count = std::max(Count, Param.Source.Argument + 1);
  }
  for (auto [Place, Ty] : zip(Callee.ResultSlots, Callee.ResultTypes))
    Measure(Place, Ty);

  Instr *Table = B.stack(Count * IntBytes);
  std::map<unsigned, Instr *> Objects;
  for (unsigned K = 0; K < Count; ++K)
    B.store(word(B, Table, K), Objects[K] = B.stack(Sizes[K]));
  Instr *Result = Objects[Slot::ResultObject] =
      B.stack(Sizes[Slot::ResultObject]);
  auto AddressOf = [&](const Slot &Place) {
    return B.offset(Objects[Place.Argument], Place.Offset, 1);
  };
  // Where the callee has no place for strides, it works on a dense copy.
  SmallVector<std::pair<Array, Array>, 0> CopiedBack;
  for (auto [Param, Given] : zip(Callee.Params, Arguments)) {
    Binding X = Given;
    if (auto *A = std::get_if<Array>(&X)) {
      confine(F, *A, /*IsLent=*/true);
      if (!A->isDense() && Param.Source.Layout == Slot::Form::Descriptor) {
        *A = copyOf(F, *A);
        if (Param.Writable)
          CopiedBack.emplace_back(get<Array>(Given), *A);
      }
    }
    writeObject(F, AddressOf(Param.Source), X, Param.Source);
  }
  B.call(*calleeFor(F.U, {&Callee, {}}), {Table, Result});
  for (const auto &[To, From] : CopiedBack)
    copyElements(F, To, From);

  Bindings Results;
  for (auto [Place, Ty] : zip(Callee.ResultSlots, Callee.ResultTypes))
    Results.push_back(readObject(F, AddressOf(Place), Ty, Place));
  return Results;
}

void emitCall(Frame &F, Instance &I, const Op &O) {
  Builder &B = F.B;
  const arx::Function &Callee = *O.Callee;
  const bool IsExternal = Callee.Kind == arx::Function::Role::External;
  const Bindings Arguments = lookup(F, I, O.arguments());
  if (Callee.Publishes)
    return I.bind(O.result(), emitPublish(F, Arguments));
  Bindings Results = IsExternal ? callExternal(F, Callee, Arguments)
                                : callInternal(F, Callee, Arguments, false);
  for (auto [V, X] : zip(O.Results, Results)) {
    auto *A = std::get_if<Array>(&X);
    if (!A || (IsExternal &&
               Callee.ResultSlots[V->Index].Layout == Slot::Form::InPlace))
      continue;
    if (IsExternal)
      B.adopt(A->Data);
    A->Region = regionFor(F, V);
    A->Owner = &newBuffer(F);
    A->Owner->IsRenewed = true;
    if (B.isInLoop())
      B.free(B.get(A->Owner->Pointer));
    B.set(A->Owner->Pointer, A->Data);
    B.set(A->Owner->Capacity, bytesOf(F, *A));
  }
  I.bindAll(O.Results, Results);
}

void bindParameters(Frame &F, Instance &I, Bindings Arguments) {
  const arx::Function &Source = F.Plan.function();
  for (auto [Param, X] : zip(Source.Body->Params, Arguments))
    if (auto *A = std::get_if<Array>(&X)) {
      const bool MayOverlap =
          Source.ParamsMayOverlap ||
          any_of(F.Plan.Places.MayCoincide, [&](auto Pair) {
            return Pair.first == Param || Pair.second == Param;
          });
      A->Region = MayOverlap ? OverlappingRegion : F.S.NextRegion++;
    }
  I.bindAll(Source.Body->Params, Arguments);
  I.Loops = &F.Plan.Loops;
}

void defineInternal(Unit &U, const Variant &Wanted, Function &Fn) {
  Subject S = {planFor(U, Wanted), /*TestsRequires=*/Wanted.IsTwin};
  Frame F(U, S, Fn);
  Bindings Arguments;
  for (auto [K, Param] : enumerate(Wanted.Source->Body->Params))
    forEachPart(
        Arguments.emplace_back(outline(F.B, Param->Ty, Wanted.Strided[K])),
        [&](Instr *&Part, Type Ty) { Part = F.B.parameter(Ty); });
  Instance I;
  bindParameters(F, I, Arguments);
  emitBlock(F, &I, F.Plan.function().Body->Ops);
  for (const Binding &Result : takeResults(F, I))
    writeObject(F, F.B.parameter(Type::pointer()), Result, {});
  finish(F);
}

} // namespace arx::loops
