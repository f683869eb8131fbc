// Checks what lowering relies on in a plan, and does not check for itself.

#include "Schedule/Planner.h"
#include "Schedule/Schedule.h"

namespace arx::schedule {
namespace {

class PlanVerifier {
public:
  explicit PlanVerifier(const FunctionPlan &Plan) : Plan(Plan) {}

  Error function() {
    require(isPowerOf2_64(Plan.Limits.SettledTerms),
            "sums settle after a number of terms that is no power of two");
    walkScope(Plan.Loops, Plan.function().Body->Ops, [&](const Op &O) {
      operation(Plan.Loops, O, /*HasLanes=*/false);
    });
    return Fault.empty() ? Error::success() : createStringError(Fault);
  }

private:
  /// Keeps the first fault.
  bool require(bool Holds, StringRef Otherwise) {
    if (Holds || !Fault.empty())
      return Holds;
    Fault = ("in '" + Plan.function().Name + "'").str();
    if (Current && Current->Where)
      Fault += ", line " + std::to_string(Current->Where->Line);
    Fault += ": " + Otherwise.str();
    return false;
  }

  void storage(const Op &O) {
    using Home = Storage::Home;
    const Storage &Place = Plan.Places[O];
    require((Place.Kind == Home::Target) == (Place.Target != nullptr),
            "a target does not match the array's home");
    require(!Place.Target || O.Kind == OpKind::Imap || Plan.Steps.contains(&O),
            "nothing builds the array in its target");
    require(!Place.Target || !effectsOf(O).MayFail,
            "a failure may leave a target half written");
    require(Place.Kind != Home::Table ||
                (Place.HasTable && !Plan.Source.Written.contains(O.result())),
            "read-only data is missing or written");
    for (const Op *Producer : Place.Producers)
      require(Plan.Places.isInWindow(*Producer) && Producer->Parent == O.Parent,
              "a producer has no window beside its consumer");
  }

  bool tile(const NestPlan &P) {
    const size_t Axes = P.Loops->Axes.size();
    if (!require(P.Column < Axes && P.Merged <= P.Column &&
                     (!P.Row || (*P.Row < Axes && !P.isColumn(*P.Row))),
                 "the rows or columns are not axes of their own"))
      return false;
    require(isPowerOf2_32(P.Lanes) && P.Vectors > 0 && P.Rows > 0 &&
                (P.Row || P.Rows == 1),
            "the tile has no valid size");
    require(!P.Merged ||
                (P.Column + 1 == Axes && P.Merged <= P.Loops->Mergeable),
            "axes are merged that the body tells apart");
    require(!P.RepeatsLastRow || P.root().Kind == OpKind::Imap,
            "a row is repeated that may update its elements");
    require(!P.WithinRowRuns || P.Row, "there are no rows to split");
    require(!P.AlignsFrom || (P.Output && P.Masks && !P.WithinRuns),
            "stores are aligned without a masked first vector");
    require(!P.Streaming || !P.Streaming->Bypasses || P.Output,
            "stores bypass the caches without a known alignment");
    return true;
  }

  void panels(const NestPlan &P) {
    if (!require(P.HasPanels == P.Panels.has_value() &&
                     (!P.Blocked || P.Panels),
                 "the panels are missing or stray") ||
        !P.Blocked)
      return;
    require(is_contained(P.Ops, P.Blocked->Reduce) && P.Blocked->Depth > 0,
            "the blocks are not of a reduction in the body");
    const bool Packs = P.Panels->Packing != nullptr;
    require(Packs == P.Row.has_value() && Packs != P.Blocked->Packed.empty(),
            "there is packing without rows, or rows without packing");
    if (Packs)
      tile(*P.Panels->Packing);
    if (P.Panels->Chunks &&
        require(!P.Row, "packed blocks are cut into chunks"))
      body(*P.Panels->Chunks->Joining);
  }

  void body(const NestPlan &P, bool HasLanes = false) {
    auto Check = [&](const Op &O) {
      operation(P.Inner, O, HasLanes || (P.Lanes > 1 && P.Along->varies(O)));
    };
    walkScope(P.Inner, P.Hoisted, Check);
    walkScope(P.Inner, P.unblockedOps(), Check);
  }

  void nest(const NestPlan &P, bool HasLanes) {
    Current = &P.root();
    if (!tile(P))
      return;
    require(P.Hoisted.size() + P.Ops.size() == P.Loops->Ops.size(),
            "the body is not all there");
    require(
        none_of(P.Hoisted, [&](const Op *O) { return P.Along->varies(*O); }),
        "what varies is hoisted from the columns");
    require(P.Lanes == 1 || findObstacle(P.Ops, *P.Along).empty(),
            "the body cannot run in lanes");
    require(!(HasLanes || Plan.Source.KeepsExceptions) ||
                (P.Lanes == 1 && !P.Threads),
            "there are vectors or threads where none may start");
    require(P.Sums.has_value() == (P.reduces() || P.Blocked) &&
                !(P.reduces() && (P.Row || P.Panels)),
            "a reduction is planned as another kind of nest");
    require(P.Strips.has_value() != Plan.Places[P.root()].Producers.empty(),
            "strips do not match the producers");
    panels(P);
    body(P, HasLanes);
    for (const NestPlan &Other : P.Alternatives)
      if (require(Other.Loops == P.Loops && Other.Brief &&
                      Other.Brief->Axis < P.Loops->Axes.size(),
                  "an alternative has no condition on this nest"))
        nest(Other, HasLanes);
  }

  void steps(const Scope &Loops, const StepPlan &Steps) {
    require(Steps.WedgeParts >= 2, "the wedges between threads may meet");
    for (const Stage &S : Steps.Stages) {
      const NestPlan *P = Loops.find(*S.Sweep);
      require(S.Sweep->Kind == OpKind::Assign ||
                  (P && !P->Threads && !P->Panels),
              "a sweep cannot run a strip at a time");
    }
  }

  void operation(const Scope &Loops, const Op &O, bool HasLanes) {
    Current = &O;
    storage(O);
    if (const NestPlan *P = Loops.find(O)) {
      if (require(&P->root() == &O && isNest(Plan.Source, O),
                  "a loop is planned as a nest that it is not"))
        nest(*P, HasLanes);
    } else if (auto It = Plan.Steps.find(&O); It != Plan.Steps.end()) {
      steps(Loops, It->second);
    } else {
      require(O.Kind == OpKind::For
                  ? Loops.InOrder.contains(&O)
                  : !O.is(Trait::Spans) || Plan.Places[O].IsUnfilled,
              "a loop has no plan");
    }
  }

  const FunctionPlan &Plan;
  const Op *Current = nullptr;
  std::string Fault;
};

} // namespace

Error verify(const FunctionPlan &Plan) { return PlanVerifier(Plan).function(); }

} // namespace arx::schedule
