// The text of a plan: a line for each decision, under the loop that it is for.

#include "Schedule/Schedule.h"
#include <cmath>

namespace arx::schedule {
namespace {

class PlanPrinter {
public:
  PlanPrinter(const FunctionPlan &Plan, raw_ostream &OS) : Plan(Plan), OS(OS) {}

  void function() {
    const Function &F = Plan.function();
    OS << "plan " << F.Name;
    for (const Value *Param : F.Body->Params)
      if (Plan.Source.Strided.contains(Param))
        field("strided", nameOf(Param));
    const SaveAndRestore Inside(Indent, Indent + 2);
    const Thresholds &Limits = Plan.Limits;
    line("limits");
    field("stack", Limits.StackBytes);
    field("keep-buffer", Limits.KeptBytes);
    field("share", std::llround(Limits.SharedWork));
    field("task", std::llround(Limits.TaskWork));
    field("wake", std::llround(Limits.WakingWork));
    field("whole-row", Limits.WholeRow);
    field("far-row", Limits.FarRowBytes);
    for (const Value *In : F.Body->Params)
      for (const Value *Out : F.Body->Params)
        if (Plan.Places.MayCoincide.contains({In, Out}))
          line("may-coincide") << ' ' << nameOf(In) << ' ' << nameOf(Out);
    scope(Plan.Loops, F.Body->Ops, /*HasLanes=*/false);
    OS << '\n';
  }

private:
  raw_ostream &line(StringRef Keyword) {
    return (OS << '\n').indent(Indent) << Keyword;
  }

  void flag(StringRef Name, bool IsSet) {
    if (IsSet)
      OS << ' ' << Name;
  }

  template <class T> void field(StringRef Name, const T &X) {
    OS << ' ' << Name << '=' << X;
  }

  /// Values with no name are numbered in order of appearance.
  std::string nameOf(const Value *V) {
    if (!V->Name.empty())
      return "%" + V->Name.str();
    return "%" +
           std::to_string(Unnamed.try_emplace(V, Unnamed.size()).first->second);
  }

  void place(const Op &O) {
    if (O.Where && O.Where->Line)
      field("line", O.Where->Line);
  }

  void prefetches(OpRange Selects) {
    SmallSetVector<const Value *, 4> Arrays;
    for (const Op *O : Selects)
      if (Arrays.insert(O->array()))
        field("prefetch", nameOf(O->array()));
  }

  void storage(const Op &O) {
    const Storage &Place = Plan.Places[O];
    line("array") << ' ' << nameOf(O.result()) << ' ' << homeName(Place.Kind);
    if (Place.Target)
      OS << '=' << nameOf(Place.Target);
    flag("from-table", Place.HasTable && Place.Kind != Storage::Home::Table);
    flag("unfilled", Place.IsUnfilled);
    place(O);
  }

  static StringRef homeName(Storage::Home Kind) {
    switch (Kind) {
    case Storage::Home::Heap:
      return "heap";
    case Storage::Home::Stack:
      return "stack";
    case Storage::Home::Table:
      return "table";
    case Storage::Home::Target:
      return "target";
    case Storage::Home::Element:
      return "element";
    case Storage::Home::Window:
      return "window";
    case Storage::Home::Steps:
      return "steps";
    }
    llvm_unreachable("unknown home");
  }

  void tile(const NestPlan &P, bool HasLanes) {
    line("columns") << ' ' << nameOf(P.column().Index);
    field("lanes", P.Lanes);
    field("vectors", P.Vectors);
    if (P.Merged)
      field("merged-axes", P.Merged + 1);
    if (P.Masks)
      field("mask", P.masksAll() ? "all" : P.MasksOnlyLast ? "last" : "rest");
    if (P.WithinRuns)
      field("breaks", P.WithinRuns->Breaks.size());
    if (P.AlignsFrom)
      field("align-from", *P.AlignsFrom);
    if (P.Lanes == 1 && !HasLanes)
      field("why", '"' + P.Obstacle.str() + '"');
    if (!P.Row)
      return;
    line("rows") << ' ' << nameOf(P.row().Index);
    field("height", P.Rows);
    flag("repeat-last", P.RepeatsLastRow);
    if (P.WithinRowRuns)
      field("breaks", P.WithinRowRuns->Breaks.size());
  }

  void panels(const NestPlan &P) {
    const PanelPlan &Panels = *P.Panels;
    line("panels");
    field(Panels.Packing ? "tile-terms" : "tiles", Panels.Tiles);
    if (Panels.Packing)
      field("rows", Panels.PackedRows);
    if (!P.Blocked)
      return;
    line("blocks");
    field("terms", P.Blocked->Depth);
    if (Panels.Packing) {
      field("packed", P.Blocked->Packed.size());
      flag("transposed", Panels.Packing->Transposes);
    } else {
      field("from-vectors", Panels.NearVectors);
    }
    prefetches(Panels.Prefetched);
    if (!Panels.Chunks)
      return;
    line("chunks");
    field("min-terms", Panels.Chunks->MinTerms);
    field("max-columns", Panels.Chunks->MaxColumns);
  }

  void sums(const Accumulation &Sums) {
    line("sums");
    field("totals", Sums.Totals.size());
    flag("guarded", Sums.Guard);
    flag("fused", any_of(Sums.Totals, [](auto T) { return T.Product; }));
    if (Sums.Unrolled)
      field("unrolled", Sums.Unrolled);
    if (Sums.Settles)
      field("settle", Plan.Limits.SettledTerms);
  }

  void stream(const StreamPlan &Stream) {
    if (Stream.IsRow && !Stream.Bypasses)
      return;
    line("stream");
    flag("stores", Stream.Bypasses);
    if (!Stream.IsRow)
      field("from-bytes", Stream.HugeBytes);
    prefetches(Stream.Prefetched);
  }

  void threads(const NestPlan &P) {
    if (!P.Threads) {
      line("serial");
      return field("why", '"' + P.NoThreads.str() + '"');
    }
    line("threads");
    field("least", P.Threads->Least);
    if (P.reduces()) {
      field("max-chunks", P.Sums->MaxChunks);
      flag("in-rounds", P.Sums->RoundWork.has_value());
    }
  }

  void height(const StripHeight &Height) {
    field("strip-bytes", Height.Bytes);
    field("min-rows", Height.MinRows);
    field("granule", Height.Granule);
  }

  /// `HasLanes` if it is inside the vectors of another.
  void nest(const NestPlan &P, bool HasLanes) {
    const SaveAndRestore Inside(Indent, Indent + 2);
    tile(P, HasLanes);
    for (auto [Array, How] : indirectAccesses(P))
      line(How) << ' ' << nameOf(Array);
    if (P.Panels)
      panels(P);
    if (P.Sums)
      sums(*P.Sums);
    if (P.Streaming)
      stream(*P.Streaming);
    if (P.Strips) {
      line("strips");
      height(P.Strips->Height);
      flag("threads", P.Strips->Threads.has_value());
    }
    if (!HasLanes)
      threads(P);
    scope(P.Inner, P.Hoisted, HasLanes);
    scope(P.Inner, P.unblockedOps(), HasLanes || P.Lanes > 1);
    for (const NestPlan &Other : P.Alternatives) {
      line("when") << ' ' << nameOf(P.Loops->Axes[Other.Brief->Axis].Index)
                   << " <= " << Other.Brief->Most;
      nest(Other, HasLanes);
    }
  }

  void inOrder(const Scope &Loops, const Op &For) {
    line("for") << ' ' << nameOf(axisOf(For).Index);
    if (auto It = Plan.Steps.find(&For); It != Plan.Steps.end()) {
      OS << " skewed";
      field("stages", It->second.Stages.size());
      field("max-sweeps", It->second.MaxSweeps);
      height(It->second.Height);
    } else {
      const OrderPlan &Order = Loops.InOrder.at(&For);
      OS << " in-order";
      flag("unrolled", Order.Kind == OrderPlan::Form::Unrolled);
      flag("left-to-target", Order.Kind == OrderPlan::Form::LeftToTarget);
    }
    place(For);
  }

  void scope(const Scope &Loops, OpRange Ops, bool HasLanes) {
    for (const Op *O : Ops) {
      if (!O->Results.empty() && Plan.Places.Arrays.contains(O->result()))
        storage(*O);
      if (const NestPlan *P = Loops.find(*O)) {
        line(opName(O->Kind));
        for (const Axis &A : P->Loops->Axes)
          OS << ' ' << nameOf(A.Index);
        place(*O);
        nest(*P, HasLanes);
        continue;
      }
      if (O->Kind == OpKind::For) {
        inOrder(Loops, *O);
      } else if (O->Kind == OpKind::Loop) {
        line("loop");
        flag("together", HasLanes && Plan.Untested.contains(&O->body()));
        place(*O);
      } else if (O->Kind == OpKind::If && HasLanes) {
        line("if");
        flag("then-untested", Plan.Untested.contains(&O->thenBlock()));
        flag("else-untested", Plan.Untested.contains(&O->elseBlock()));
        place(*O);
      }
      const SaveAndRestore Inside(Indent,
                                  Indent + (O->is(Trait::Carries) ? 2 : 0));
      for (const Block *Inner : O->Blocks)
        scope(Loops, Inner->Ops, HasLanes);
    }
  }

  const FunctionPlan &Plan;
  raw_ostream &OS;
  unsigned Indent = 0;
  DenseMap<const Value *, unsigned> Unnamed;
};

} // namespace

void print(const FunctionPlan &Plan, raw_ostream &OS) {
  PlanPrinter(Plan, OS).function();
}

} // namespace arx::schedule
