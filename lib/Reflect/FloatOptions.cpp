// Gives a function the rules for floats that all of its operations allow. Each
// has the flags and pragmas of the place where it is written.

#include "Reflect/Evaluator.h"

using namespace clang;

namespace arx::reflection {

/// Takes from `Rules` what `Options` forbid. Each rule starts as allowed at the
/// first operation that it is about.
static void restrictUse(FloatRules &Rules, FPOptions Options, bool IsFirst) {
  const auto Meet = [&](bool &Rule, bool Allowed) {
    Rule = (IsFirst || Rule) && Allowed;
  };
  Meet(Rules.NoNaNs, Options.getNoHonorNaNs());
  Meet(Rules.NoInfinities, Options.getNoHonorInfs());
  Meet(Rules.NoSignedZeros, Options.getNoSignedZero());
  Meet(Rules.ApproximateFunctions, Options.getAllowApproxFunc());
  Rules.DynamicRounding |=
      Options.getRoundingMode() != llvm::RoundingMode::NearestTiesToEven;
  Rules.KeepsExceptions |=
      Options.getExceptionMode() != LangOptions::FPE_Ignore;
}

/// Likewise, for the rules that are about `+ - * /` alone.
static void restrictArithmetic(FloatRules &Rules, FPOptions Options,
                               bool IsFirst) {
  const auto Meet = [&](bool &Rule, bool Allowed) {
    Rule = (IsFirst || Rule) && Allowed;
  };
  Meet(Rules.ContractSums, Options.allowFPContractWithinStatement() ||
                               Options.allowFPContractAcrossStatement());
  Meet(Rules.ContractAll, Options.allowFPContractAcrossStatement());
  Meet(Rules.Reassociate, Options.getAllowFPReassociate());
  Meet(Rules.Reciprocal, Options.getAllowReciprocal());
}

/// `E` is an operation on floats; one of `+ - * /` if it `Computes`.
void Evaluator::noteFloatOptions(const Expr &E, bool Computes) {
  FloatRules &Rules = Defining->Target->Floats;
  const auto Restrict = [&](FPOptions Options) {
    restrictUse(Rules, Options, !std::exchange(UsesFloats, true));
    if (Computes)
      restrictArithmetic(Rules, Options, !std::exchange(ComputesFloats, true));
  };
  Restrict(E.getFPFeaturesInEffect(AST.getLangOpts()));
  // A pragma around `a + b` is meant for the elements too.
  if (Top->IsLibrary)
    Restrict(CallersFloats);
  B.Floats = Rules;
}

} // namespace arx::reflection
