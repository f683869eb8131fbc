// The remarks that say how each loop runs, and why not faster.

#include "Optimize/Naming.h"
#include "Schedule/Schedule.h"
#include "Schedule/Tuning.h"
#include "llvm/Support/FormatVariadic.h"

using namespace llvm;

namespace arx::schedule {

using opt::arrayName;

SmallSetVector<std::pair<const Value *, StringRef>, 4>
indirectAccesses(const NestPlan &P) {
  SmallSetVector<std::pair<const Value *, StringRef>, 4> Found;
  const Variation &Along = P.inTiles();
  walk(P.Ops, [&](const Op &O) {
    if (P.Lanes == 1 || !isAccess(O) || !Along.varies(O) ||
        (P.Blocked && is_contained(P.Blocked->Packing, &O)))
      return;
    const Slope S = Along.ofAccess(O);
    if (S.isZero() || S.isContiguous())
      return;
    StringRef How = O.Kind == OpKind::Store ? "scattered" : "gathered";
    if (S.Kind == Slope::Form::Repeating ||
        (S.isLinear() && std::abs(S.Step) <= tuning::MaxSpread))
      How = "shuffled";
    else if (P.Transposes && O.Kind == OpKind::Select &&
             S.Kind != Slope::Form::Irregular)
      How = "transposed";
    Found.insert({O.array(), How});
  });
  return Found;
}

static std::string axisName(const Tiling &T, unsigned K) {
  const StringRef Name = T.Loops->Axes[K].Index->Name;
  if (!Name.empty())
    return "'" + Name.str() + "'";
  return K + 1 == T.Loops->Axes.size() ? "the last axis"
                                       : "axis " + std::to_string(K);
}

static std::string describe(const NestPlan &P) {
  SmallVector<std::string, 8> Parts;
  if (P.Lanes > 1)
    Parts.push_back(formatv("vectorised along {0} in {1} lanes",
                            axisName(P, P.Column), P.Lanes));
  else
    Parts.push_back("not vectorised: " + P.Obstacle.str());
  if (P.Merged)
    Parts.push_back(
        formatv("{0} axes run as one where their rows adjoin", P.Merged + 1));
  if (P.Row)
    Parts.push_back(formatv("tiles of {0} along {1} by {2} along {3}", P.Rows,
                            axisName(P, *P.Row), P.width(),
                            axisName(P, P.Column)));
  else if (P.Vectors > 1)
    Parts.push_back(formatv(
        P.reduces() ? "{0} accumulators" : "unrolled by {0}", P.Vectors));
  if (P.AlignsFrom)
    Parts.push_back("stores aligned");
  if (P.WithinRuns || P.WithinRowRuns)
    Parts.push_back("borders split from the interior");
  if (P.Panels)
    Parts.push_back("in panels");
  if (P.Blocked)
    Parts.push_back(formatv("its reduction in {0}blocks of {1}",
                            P.Panels->Packing ? "packed " : "",
                            P.Blocked->Depth));
  for (auto [Array, How] : indirectAccesses(P))
    if (std::string Part = arrayName(Array) + " is " + How.str() +
                           (How == "transposed" ? " in registers" : "");
        !is_contained(Parts, Part))
      Parts.push_back(std::move(Part));
  Parts.push_back(P.Threads ? "parallel when large"
                            : "not parallel: " + P.NoThreads.str());
  const std::string When =
      P.Brief ? formatv("where {0} has at most {1} positions, ",
                        axisName(P, P.Brief->Axis), P.Brief->Most)
                    .str()
              : "";
  return When + (P.reduces() ? "reduction " : "loop ") + join(Parts, "; ");
}

namespace {

struct Reporter {
  const FunctionPlan &Plan;
  Diagnostics &Diags;

  void say(const Op &O, const Twine &Message) const {
    Diags.remark(opt::siteOf(O, Plan.function()), Message.str());
  }

  void storage(const Op &O) const {
    const Storage &Place = Plan.Places[O];
    if (O.Kind == OpKind::Assign && O.source()->definedBy(OpKind::Imap) &&
        !Plan.Places.isDone(O))
      say(O, "assigned to " + arrayName(O.array()) +
                 " through a temporary: the new value is used elsewhere, may "
                 "fail a check, or reads what it would overwrite");
    if (O.Kind == OpKind::Imap && Place.Target)
      say(O, "written straight into " + arrayName(Place.Target));
    if (Place.IsUnfilled)
      say(O, "not filled: a loop sets every element");
    if (Plan.Places.isInWindow(O))
      say(O, arrayName(O.result()) +
                 " is computed in a window that slides over "
                 "its rows, and is never stored whole");
  }

  void nest(const NestPlan &P) const {
    if (P.Strips && P.Strips->Threads)
      say(P.root(), "the strips run on threads when there are enough of them");
    for (const NestPlan &Other : P.Alternatives)
      nest(Other);
    if (!P.column().runsOverVec())
      say(P.root(), describe(P));
    scope(P.Inner, P.Hoisted);
    // What runs in its lanes has no choices of its own.
    if (P.Lanes == 1)
      scope(P.Inner, P.Ops);
  }

  void scope(const Scope &Loops, OpRange Ops) const {
    walkScope(Loops, Ops, [&](const Op &O) {
      storage(O);
      if (const NestPlan *P = Loops.find(O))
        nest(*P);
      else if (Plan.Steps.contains(&O))
        say(O, "steps run in skewed tiles: several pass over each strip of "
               "rows while it is in cache, on threads when large");
      else if (O.Kind == OpKind::For && !axisOf(O).runsOverVec())
        say(O, "loop kept in order: " + Loops.InOrder.at(&O).Reason);
    });
  }
};

} // namespace

void report(const FunctionPlan &Plan, Diagnostics &Diags) {
  Reporter{Plan, Diags}.scope(Plan.Loops, Plan.function().Body->Ops);
}

} // namespace arx::schedule
