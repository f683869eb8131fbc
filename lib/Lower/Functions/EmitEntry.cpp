// Emits an entry: it unpacks the arguments, deals with those that overlap, runs
// the body and hands over the results.

#include "Analysis/Memory/Aliasing.h"
#include "Lower/Emit.h"
#include "Support/Transformation.h"

namespace arx::loops {

static Transformation Coinciding("allow-same-array");
static Transformation CopiedInputs("copy-overlapping-input");

/// An entry takes a table of its arguments' addresses, and its result object.
static Instr *addressOf(Frame &F, const Slot &Place) {
  Builder &B = F.B;
  Instr *Object = Place.Argument == Slot::ResultObject
                      ? F.Fn.Params.back()
                      : B.load(Type::pointer(),
                               word(B, F.Fn.Params.front(), Place.Argument));
  return B.offset(Object, Place.Offset, 1);
}

/// The addresses that an array lies between. They are equal if it is empty.
static Span memoryOf(Frame &F, const Array &A) {
  Builder &B = F.B;
  return {B.cast(Scalar::U64, A.Data),
          B.cast(Scalar::U64, B.offset(A.Data, reachOf(F, A), 1))};
}

static Instr *overlap(Frame &F, const Array &X, const Array &Y) {
  const Span First = memoryOf(F, X);
  const Span Second = memoryOf(F, Y);
  Instr *Start = F.B.max(First.First, Second.First);
  return F.B.lt(Start, F.B.min(First.Last, Second.Last));
}

static Instr *coincide(Frame &F, const Array &X, const Array &Y) {
  ++Coinciding;
  Builder &B = F.B;
  Instr *Start = B.cast(Scalar::U64, X.Data);
  Instr *Same = B.eq(Start, B.cast(Scalar::U64, Y.Data));
  const Instrs Strides = stridesOf(F, X);
  for (auto [Left, Right] : zip(Strides, stridesOf(F, Y)))
    Same = B.both(Same, B.eq(Left, Right));
  return B.both(Same, haveOneShape(F, X, Y));
}

/// Whether a write to another parameter would spoil the body's use of this one.
static Instr *isAtRisk(Frame &F, ArrayRef<Binding> Arguments,
                       const Value *Param) {
  Builder &B = F.B;
  const arx::Function &Source = F.Plan.function();
  Instr *AtRisk = B.boolean(false);
  if (!Param->Ty.isArray() || Source.Params[Param->Index].Unshared)
    return AtRisk;
  const auto &Own = get<Array>(Arguments[Param->Index]);
  for (auto [Other, About] : zip(Source.Body->Params, Source.Params)) {
    if (Other == Param || !Other->Ty.isArray() || !About.Writable ||
        About.Unshared)
      continue;
    const auto &Written = get<Array>(Arguments[Other->Index]);
    Instr *Clash = overlap(F, Own, Written);
    if (F.Plan.Places.MayCoincide.contains({Param, Other}))
      Clash = B.both(Clash, B.complement(coincide(F, Own, Written)));
    AtRisk = B.either(AtRisk, Clash);
  }
  return AtRisk;
}

static void copyInputs(Frame &F, Bindings &Arguments) {
  Builder &B = F.B;
  const arx::Function &Source = F.Plan.function();
  for (auto [Param, About] : zip(Source.Body->Params, Source.Params)) {
    Instr *AtRisk =
        About.Writable ? B.boolean(false) : isAtRisk(F, Arguments, Param);
    if (asInt(AtRisk) == 0)
      continue;
    ++CopiedInputs;
    auto &A = get<Array>(Arguments[Param->Index]);
    Instr *Data = B.variable(A.Data);
    const Instrs Strides = variablesFor(B, A.Strides);
    B.ifRarely(AtRisk, [&] {
      const Array Copy = copyOf(F, A);
      // The entry's end frees it, so nothing need be kept until then.
      Copy.Owner->Pointer = nullptr;
      B.set(Data, Copy.Data);
      setAll(B, Strides, stridesOf(F, Copy));
    });
    A.Data = B.get(Data);
    A.Strides = getAll(B, Strides);
  }
}

static void requireApart(Frame &F, const Array &X, const Array &Y,
                         const Twine &Failure) {
  F.B.ifElse(overlap(F, X, Y), [&] {
    F.B.fail(F.U.M.save(
        Claim{.Failure = F.U.M.save(Failure.str()), .Statement = {}}));
  });
}

/// The proofs take it that arrays of unrelated types are apart, as C++ does.
static void refusePunning(Frame &F, ArrayRef<Binding> Arguments) {
  const arx::Function &Source = F.Plan.function();
  const bool Copies =
      Source.OnOverlap == arx::Function::OverlapPlan::CopyInputs;
  for (auto [Written, About] : zip(Source.Body->Params, Source.Params))
    for (auto [Other, Own] : zip(Source.Body->Params, Source.Params)) {
      if (!About.Writable || !Written->Ty.isArray() || !Other->Ty.isArray() ||
          About.Unshared || Own.Unshared || (Copies && !Own.Writable) ||
          Source.AnyTypesAlias ||
          mayShareMemory(Written->Ty.Element, Other->Ty.Element))
        continue;
      requireApart(F, get<Array>(Arguments[Written->Index]),
                   get<Array>(Arguments[Other->Index]),
                   "'" + Written->Name + "' overlaps '" + Other->Name +
                       "', which has another element type");
    }
}

/// Tests that the parameters which the body takes to be apart are so.
static void keepApart(Frame &F, ArrayRef<Binding> Arguments) {
  const arx::Function &Source = F.Plan.function();
  const auto MemoryOf = [&](const Value *Param) {
    if (Param->Ty.isArray())
      return get<Array>(Arguments[Param->Index]);
    const Slot &Place = Source.Params[Param->Index].Source;
    return Array{addressOf(F, Place),
                 Scalar::U8,
                 {F.B.index(objectSize(F.U.M, Param->Ty, Place))}};
  };
  for (auto [Apart, About] : zip(Source.Body->Params, Source.Params))
    for (auto [Other, Own] : zip(Source.Body->Params, Source.Params)) {
      if (!About.KeptApart || Other == Apart || !Other->Ty.isArray() ||
          !(About.Writable || Own.Writable))
        continue;
      const Array First = MemoryOf(Apart);
      requireApart(F, First, MemoryOf(Other),
                   "'" + Apart->Name + "' overlaps '" + Other->Name +
                       "'; pass a copy of one");
    }
}

/// Array results are in live buffers, but those for an InPlace slot only if
/// `AreAllLive`.
static void handOver(Frame &F, ArrayRef<Binding> Results, bool AreAllLive) {
  Builder &B = F.B;
  const ArrayRef<Slot> Places = F.Fn.Source->ResultSlots;
  // Nothing may fail once the result object holds an array.
  for (const bool InResult : {false, true})
    for (auto [Place, X] : zip(Places, Results)) {
      if ((Place.Argument == Slot::ResultObject) != InResult)
        continue;
      Instr *Address = addressOf(F, Place);
      const auto *A = std::get_if<Array>(&X);
      const bool Owns = A && Place.Layout != Slot::Form::InPlace;
      if (Owns && !InResult) {
        replaceArray(F, Address, *A, Place);
        continue;
      }
      writeObject(F, Address, X, Place);
      if (Owns)
        B.release(A->Data);
      else if (A && AreAllLive)
        B.free(A->Data);
    }
}

static void runBody(Frame &F, const Bindings &Arguments) {
  const ArrayRef<Slot> Places = F.Fn.Source->ResultSlots;
  Instance I;
  bindParameters(F, I, Arguments);
  emitBlock(F, &I, F.Plan.function().Body->Ops);
  Bindings Results = takeResults(F, I, Places);
  // An argument may be overwritten or freed before a result is read from it.
  if (any_of(Places,
             [](const Slot &S) { return S.Argument != Slot::ResultObject; }))
    for (auto [V, Place, X] :
         zip(F.Plan.function().Body->Results, Places, Results))
      if (Place.Layout == Slot::Form::InPlace && V->Ty.isArray() &&
          !rootOf(V)->Def)
        X = copyOf(F, get<Array>(X));
  handOver(F, Results, /*AreAllLive=*/false);
}

/// Replaces the address of each `Array` with that of a word which holds it. One
/// `Array` has one word.
static void recordOwners(Frame &F, Bindings &Arguments) {
  Builder &B = F.B;
  SmallVector<std::pair<Instr *, Instr *>, 2> Earlier;
  for (auto [About, X] : zip(F.Plan.function().Params, Arguments)) {
    if (About.Source.Layout != Slot::Form::Address)
      continue;
    Instr *Object = addressOf(F, About.Source);
    Instr *Record = B.stack(IntBytes);
    B.store(Record, Object);
    Instr *Own = get<Spread>(X).Base;
    Instr *Shared = bitsOf(B, Record);
    for (const auto &[Address, Known] : Earlier)
      Shared = B.pick(B.eq(Own, Address), Known, Shared);
    Earlier.emplace_back(Own, Shared);
    X = Shared;
  }
}

void defineEntry(Unit &U, const arx::Function &Source) {
  Variant Wanted = {&Source, {}};
  for (const Parameter &Param : Source.Params)
    Wanted.Strided.push_back(Param.Source.Layout == Slot::Form::Strided);
  Subject S = {planFor(U, Wanted), /*TestsRequires=*/true};
  Frame F(U, S, U.newFunction(Function::Role::Entry, Source.Symbol, Source));
  Builder &B = F.B;
  B.parameter(Type::pointer());
  B.parameter(Type::pointer());
  Bindings Arguments;
  for (auto [Param, V] : zip(Source.Params, Source.Body->Params))
    Arguments.push_back(
        readObject(F, addressOf(F, Param.Source), V->Ty, Param.Source));

  refusePunning(F, Arguments);
  keepApart(F, Arguments);
  recordOwners(F, Arguments);
  Instr *NeedsTwin = B.boolean(false);
  if (Source.OnOverlap == arx::Function::OverlapPlan::CopyInputs)
    copyInputs(F, Arguments);
  else if (Source.OnOverlap == arx::Function::OverlapPlan::RunTwin)
    for (const Value *Param : F.Plan.function().Body->Params)
      NeedsTwin = B.either(NeedsTwin, isAtRisk(F, Arguments, Param));
  B.ifRarely(
      NeedsTwin,
      [&] {
        handOver(F, callInternal(F, *Source.Twin, Arguments, true),
                 /*AreAllLive=*/true);
      },
      [&] { runBody(F, Arguments); });
  finish(F);
}

} // namespace arx::loops
