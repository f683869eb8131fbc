// Lowers each entry, and then each function that it turns out to need.

#include "Lower/Lower.h"
#include "Lower/Emit.h"
#include "Optimize/Optimize.h"

using namespace llvm;

namespace arx::loops {

Function &Unit::newFunction(Function::Role Kind, const Twine &Name,
                            const arx::Function &Source) {
  Function &Fn = Output.Functions.emplace_back();
  Fn.Kind = Kind;
  Fn.Name = Name.str();
  if (Kind == Function::Role::Internal || Kind == Function::Role::Task)
    Fn.Name += "." + std::to_string(Names[Fn.Name]++);
  Fn.Source = &Source;
  Fn.Floats = Source.Floats;
  return Fn;
}

static arx::Function &nativeCopy(Unit &U, const Variant &Wanted) {
  Silence Unheard;
  return optimizeForNative(
      U.M, *Wanted.Source,
      SmallVector<bool>(Wanted.Strided.begin(), Wanted.Strided.end()),
      Wanted.IsTwin ? Unheard : U.Diags, U.Inspect);
}

Subject::Subject(Unit &U, const Variant &Wanted)
    : Source(prepare(nativeCopy(U, Wanted))),
      Plans(U.M, Source, U.Target, Wanted.IsTwin), Places(place(Source, Plans)),
      Lives(*Source.Copy), Reports(U.Diags.wantsRemarks() && !Wanted.IsTwin) {}

Frame::Frame(Unit &U, Subject &S, Function &Fn)
    : U(U), S(S), Fn(Fn), B(U.Output, Fn),
      // Other functions may recurse.
      StackLeft(Fn.Kind == Function::Role::Entry ? 96 << 10 : 1 << 10) {
  B.Where = Fn.Source->Where;
}

void Frame::remark(const Op &O, const Twine &Message) const {
  if (S.Reports)
    U.Diags.remark(O.Where ? O.Where : Fn.Source->Where, Message.str());
}

static Machine shrink(Machine Target, unsigned By) {
  Target.Shrink = std::max(By, 1U);
  for (uint64_t *Bytes : {&Target.L1Bytes, &Target.L2Bytes, &Target.L3Bytes})
    *Bytes = Target.shrunk(static_cast<int64_t>(*Bytes), BufferAlignment);
  return Target;
}

} // namespace arx::loops

arx::loops::Program arx::lower(ProvedModule M, const Machine &Target,
                               Diagnostics &Diags, const Inspector &Inspect,
                               function_ref<bool(const Function &)> Wanted) {
  const Machine Planned = loops::shrink(Target, M->Shrink);
  loops::Unit U = {*M, Planned, Diags, Inspect};
  for (const Function *F : M->Functions)
    if (F->Kind == Function::Role::Entry && (!Wanted || Wanted(*F)))
      defineEntry(U, *F);
  for (; !U.Pending.empty(); U.Pending.pop_front())
    defineInternal(U, U.Pending.front().first, *U.Pending.front().second);
  return std::move(U.Output);
}
