// Schedules and lowers each entry, and then each function that it turns out to
// need.

#include "Lower/Lower.h"
#include "Lower/Emit.h"
#include "Optimize/Optimize.h"
#include "Schedule/Schedule.h"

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

std::unique_ptr<FunctionPlan> planFor(Unit &U, const Variant &Wanted) {
  Silence Unheard;
  Diagnostics &Diags = Wanted.IsTwin ? Unheard : U.Diags;
  arx::Function &Native = optimizeForNative(
      U.M, *Wanted.Source,
      SmallVector<bool>(Wanted.Strided.begin(), Wanted.Strided.end()), Diags,
      U.Inspect);
  auto Plan =
      schedule::planFunction(U.M, Native, U.Target, /*IsRare=*/Wanted.IsTwin);
  U.Inspect.after(
      "schedule", "Plan", [&](raw_ostream &OS) { print(*Plan, OS); },
      verify(*Plan));
  if (Diags.wantsRemarks())
    report(*Plan, Diags);
  return Plan;
}

Frame::Frame(Unit &U, Subject &S, Function &Fn)
    : U(U), S(S), Plan(*S.Plan), Fn(Fn), B(U.Output, Fn),
      StackLeft(Plan.Limits.StackBytes) {
  B.Where = Fn.Source->Where;
}

} // namespace arx::loops

arx::loops::Program arx::lower(ProvedModule M, const Machine &Target,
                               Diagnostics &Diags, const Inspector &Inspect,
                               function_ref<bool(const Function &)> Wanted) {
  loops::Unit U = {*M, Target, Diags, Inspect};
  for (const Function *F : M->Functions)
    if (F->Kind == Function::Role::Entry && (!Wanted || Wanted(*F)))
      defineEntry(U, *F);
  for (; !U.Pending.empty(); U.Pending.pop_front())
    defineInternal(U, U.Pending.front().first, *U.Pending.front().second);
  return std::move(U.Output);
}
