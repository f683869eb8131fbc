// Gives a function the rules for floats that all of its operations allow. Each
// has the flags and pragmas of the place where it is written.

#include "Reflect/Syntax/Syntax.h"

using namespace clang;

namespace arx::reflection {

/// A rule starts as allowed, at the first operation that it is about.
static void meet(bool &Rule, bool Allowed, bool WasMet) {
  Rule = (!WasMet || Rule) && Allowed;
}

/// Takes from `Rules` what `Options` forbid.
static void restrictTo(FloatRules &Rules, FPOptions Options, FloatState &Seen,
                       bool Computes) {
  const bool Used = std::exchange(Seen.AreUsed, true);
  meet(Rules.NoNaNs, Options.getNoHonorNaNs(), Used);
  meet(Rules.NoInfinities, Options.getNoHonorInfs(), Used);
  meet(Rules.NoSignedZeros, Options.getNoSignedZero(), Used);
  meet(Rules.ApproximateFunctions, Options.getAllowApproxFunc(), Used);
  Rules.DynamicRounding |=
      Options.getRoundingMode() != llvm::RoundingMode::NearestTiesToEven;
  Rules.KeepsExceptions |=
      Options.getExceptionMode() != LangOptions::FPE_Ignore;
  if (!Computes)
    return;
  const bool Computed = std::exchange(Seen.AreComputed, true);
  const bool Across = Options.allowFPContractAcrossStatement();
  meet(Rules.ContractSums, Options.allowFPContractWithinStatement() || Across,
       Computed);
  meet(Rules.ContractAll, Across, Computed);
  meet(Rules.Reassociate, Options.getAllowFPReassociate(), Computed);
  meet(Rules.Reciprocal, Options.getAllowReciprocal(), Computed);
}

void noteFloatOptions(Context &Cx, const Expr &E, bool Computes) {
  FloatRules &Allowed = Cx.Defining->Target->Floats;
  restrictTo(Allowed, E.getFPFeaturesInEffect(Cx.AST.getLangOpts()), Cx.Floats,
             Computes);
  // A pragma around `a + b` is meant for the elements too.
  if (Cx.Top->IsLibrary)
    restrictTo(Allowed, Cx.Floats.AtCall, Cx.Floats, Computes);
  Cx.B.Floats = Allowed;
}

} // namespace arx::reflection
