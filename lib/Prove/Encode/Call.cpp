// Encodes Call. The Asserts around it state the contract of its callee.

#include "Analysis/Rounding.h"
#include "Prove/Encode/Constructs.h"

namespace arx::proof {

/// Whether two calls with equal arguments are sure to give equal results.
static bool isRepeatable(const Op &Call, const Function &Caller) {
  const Function &Callee = *Call.Callee;
  return none_of(Callee.Params,
                 [](const Parameter &X) { return X.Writable; }) &&
         all_of(Callee.ResultTypes, [](Type Ty) { return Ty.isScalar(); }) &&
         (Caller.Kind == Function::Role::Rule || isReproducible(Call, Caller));
}

void declarePureResults(Context &C) {
  walk(*C.F.Body, [&](Op &O) {
    if (O.Kind == OpKind::Call && C.PureResults.try_emplace(O.Callee).second &&
        isRepeatable(O, C.F))
      for (const Type Ty : O.Callee->ResultTypes)
        C.PureResults[O.Callee].push_back(
            C.P.declare(symbolFor(Ty.Element, true)));
  });
}

void encodeCall(Context &C, Op &O) {
  CallModel Site{&O, C.here(), {}, C.openRewrite()};
  Terms Flat;
  for (Value *V : O.arguments()) {
    const Argument &A = Site.Arguments.emplace_back(argument(C, V));
    if (V->Ty.isArray())
      Flat.push_back(A.Shape);
    Flat.push_back(A.Value);
  }
  C.M.Calls.push_back(std::move(Site));
  for (auto [V, Param] : zip(O.arguments(), O.Callee->Params))
    if (Param.Writable && V->Ty.isArray()) {
      noteAccess(C, C.Arrays.Views.at(V), tuple(C.P, {}), true);
      overwrite(C, rootOf(V), C.unknownMemory(V->Ty.Element));
    }
  const ArrayRef<const Symbol *> Pure = C.PureResults.at(O.Callee);
  for (Value *V : O.Results)
    defineWhole(C, V,
                Pure.empty() ? C.unknown(V->Ty)
                             : Argument{C.P.apply(Pure[V->Index], Flat)});
}

} // namespace arx::proof
