// The remarks that say how each loop runs, and why not faster.

#include "Analysis/Memory/Aliasing.h"
#include "Analysis/Memory/Effects.h"
#include "LoopIR/Shuffles.h"
#include "Lower/Nests/Nests.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/FormatVariadic.h"

using namespace llvm;

namespace arx::loops {

std::string nameOf(const Value *Array) {
  return Array->Name.empty() ? "the array" : "'" + Array->Name.str() + "'";
}

static std::string nameOf(const Plan &P, unsigned K) {
  const StringRef Name = P.Loops->Axes[K].Index->Name;
  if (!Name.empty())
    return "'" + Name.str() + "'";
  return K + 1 == P.Loops->Axes.size() ? "the last axis"
                                       : "axis " + std::to_string(K);
}

/// How the vectors of a plan reach memory, where that is not directly.
static void describeAccesses(const Plan &P,
                             SmallVectorImpl<std::string> &Parts) {
  const Variation &Along = P.WithinRuns ? *P.WithinRuns : *P.Along;
  walk(P.Ops, [&](const Op &O) {
    if (!isAccess(O) || !Along.varies(O) ||
        (P.Blocked && is_contained(P.Blocked->Packing, &O)))
      return;
    const Slope S = Along.ofAccess(O);
    if (S.isZero() || S.Step == 1 || S.Kind == Slope::Form::Switched)
      return;
    StringRef How = O.Kind == OpKind::Store ? "scattered" : "gathered";
    if (S.Kind == Slope::Form::Repeating ||
        (S.isLinear() && std::abs(S.Step) <= MaxSpread))
      How = "shuffled";
    else if (P.Transposes && O.Kind == OpKind::Select &&
             S.Kind != Slope::Form::Irregular)
      How = "transposed in registers";
    std::string Part = nameOf(O.Operands[0]) + " is " + How.str();
    if (!is_contained(Parts, Part))
      Parts.push_back(std::move(Part));
  });
}

void report(Frame &F, const Plan &P, StringRef NoThreads) {
  if (!F.S.Reports || P.column().runsOverVec())
    return;
  const Op &Root = *P.Loops->Root;
  const bool Reduces = Root.Kind == OpKind::Reduce;
  SmallVector<std::string, 8> Parts;
  if (P.Lanes > 1)
    Parts.push_back(formatv("vectorised along {0} in {1} lanes",
                            nameOf(P, P.Column), P.Lanes));
  else
    Parts.push_back("not vectorised: " + P.Obstacle.str());
  if (P.Merged)
    Parts.push_back(
        formatv("{0} axes run as one where their rows adjoin", P.Merged + 1));
  if (P.Row)
    Parts.push_back(formatv("tiles of {0} along {1} by {2} along {3}", P.Rows,
                            nameOf(P, *P.Row), P.width(), nameOf(P, P.Column)));
  else if (P.Vectors > 1)
    Parts.push_back(
        formatv(Reduces ? "{0} accumulators" : "unrolled by {0}", P.Vectors));
  if (P.Aligns)
    Parts.push_back("stores aligned");
  if (P.WithinRuns || P.WithinRowRuns)
    Parts.push_back("borders split from the interior");
  if (P.HasPanels)
    Parts.push_back("in panels");
  if (P.Blocked)
    Parts.push_back(formatv("its reduction in {0}blocks of {1}",
                            P.Blocked->Packed.empty() ? "" : "packed ",
                            P.Blocked->Depth));
  if (P.Lanes > 1)
    describeAccesses(P, Parts);
  Parts.push_back(NoThreads.empty() ? "parallel when large"
                                    : "not parallel: " + NoThreads.str());
  const std::string When =
      P.Brief ? formatv("where {0} has at most {1} positions, ",
                        nameOf(P, P.Brief->Axis), P.Brief->Most)
                    .str()
              : "";
  F.remark(Root, When + (Reduces ? "reduction " : "loop ") + join(Parts, "; "));
}

void reportSequential(Frame &F, const Op &For) {
  if (!F.S.Reports || axisOf(For).runsOverVec())
    return;
  StringRef Reason = "its iterations are not proved independent";
  if (isIndependent(*F.S.Source.Copy, For))
    Reason = "each iteration needs a value from the one before";
  else if (For.Independent)
    Reason = "its arrays may overlap";
  F.remark(For, "loop kept in order: " + Reason);
}

} // namespace arx::loops
