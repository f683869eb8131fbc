// Writes calls. A function returns the arrays that it writes after its results,
// and its caller puts them back.

#include "Analysis/Memory/Effects.h"
#include "Target/SaC/Write/Context.h"

namespace arx::sac {

SmallVector<unsigned, 2> writtenParameters(const Function &F) {
  Effects E = effectsOf(*F.Body);
  SmallVector<unsigned, 2> Written;
  for (auto [K, V] : enumerate(F.Body->Params))
    if (F.Params[K].Writable && E.Writes.contains(V))
      Written.push_back(K);
  return Written;
}

bool isCFunction(const Function &F) {
  // SaC's bool is C's int, which is not C's bool.
  auto IsNumber = [](Type Ty) {
    return Ty.isScalar() && Ty != Type::boolean();
  };
  return F.ResultTypes.size() == 1 && IsNumber(F.ResultTypes[0]) &&
         F.TemplateArguments.empty() &&
         all_of(F.Body->Params, [&](Value *V) { return IsNumber(V->Ty); });
}

Expr callOf(Context &C, const Op &Call) {
  Exprs Arguments;
  for (const Value *V : Call.arguments())
    Arguments.push_back(as(C, V, V->Ty.Element));
  const Function &Callee = *Call.Callee;
  std::string Name = C.U.Functions.lookup(&Callee);
  if (Callee.Kind == Function::Role::External && !isCFunction(Callee))
    Name = C.U.Name + "_externals::" + Name;
  return source::call(Name, Arguments);
}

/// Whether the callee could tell that it is given copies of its arguments.
static bool needsAliasing(const Op &Call, unsigned Written) {
  bool CopiesInputs =
      Call.Callee->OnOverlap == Function::OverlapPlan::CopyInputs;
  for (auto [K, Other] : enumerate(Call.arguments()))
    if (K != Written && Other->Ty.isArray() &&
        rootOf(Other) == rootOf(Call.arguments()[Written]) &&
        (!CopiesInputs || Call.Callee->Params[K].Writable))
      return true;
  return false;
}

void writeCall(Context &C, const Op &Call) {
  Expr E = callOf(C, Call);
  Exprs Targets;
  for (const Value *V : Call.Results)
    Targets.push_back({declare(C, V)});
  Scalar First = Targets.empty() ? Scalar::Bool : Call.result()->Ty.Element;

  std::string WriteBack;
  for (unsigned K : writtenParameters(*Call.Callee)) {
    const Value *Array = Call.arguments()[K];
    if (needsAliasing(Call, K))
      C.U.Diags.report(
          {Severity::Error,
           Tag::Unsupported,
           Call.Where,
           "SaC cannot pass one array twice to '" +
               source::qualifiedName(*Call.Callee) + "', which writes it",
           {{nullptr, "pass a copy, or let the function be evaluated "
                      "into its caller"}}});
    if (Targets.empty())
      First = Array->Ty.Element;
    Place P = placeOf(C, Array);
    Targets.push_back(P.Prefix.empty() ? get(C, P.Root)
                                       : Expr{C.Names.declare("part")});
    if (!P.Prefix.empty())
      WriteBack += capture(
          C, [&] { update(C, P, Targets.back(), Array->Ty.Rank == 0); });
  }
  if (Targets.empty())
    Targets.push_back({C.Names.declare("done")});

  C.Out.assign(source::commaList(Targets), E);
  C.Out.Statements += WriteBack;
  if (Call.Callee->Kind == Function::Role::External)
    assertSmall(C, Call.Results);
  if (mustBeForced(Call))
    force(C, Targets[0].Text, First);
}

} // namespace arx::sac
