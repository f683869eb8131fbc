// Joins assignments that follow one another, as in `v += a; x += v`, into one
// loop, so that the arrays they share pass through the cache once.

#include "Analysis/Memory/Aliasing.h"
#include "Optimize/Rebuilder.h"
#include "llvm/ADT/SetOperations.h"

namespace arx::opt {

static Transformation Joined("join-assignments");

/// Each array is a stream of memory, and needs a register.
constexpr size_t MaxArrays = 12;

/// The Imap that `O` assigns, if it is elementwise work that cannot fail.
static const Op *assignedBy(const Op &O) {
  const Op *Imap =
      O.Kind == OpKind::Assign ? O.source()->definedBy(OpKind::Imap) : nullptr;
  if (!Imap || Imap->result()->Ty.Rank < 1 || !Imap->innerAxes().empty() ||
      O.array() != rootOf(O.array()))
    return nullptr;
  const bool IsElementwise = !anyInside(Imap->body().Ops, [](const Op &Step) {
    if (Step.Kind == OpKind::If)
      return any_of(Step.Results,
                    [](const Value *V) { return V->Ty.isArray(); });
    return !Step.is(Trait::Lanewise) && Step.Kind != OpKind::Select &&
           !isAudit(Step);
  });
  return IsElementwise ? Imap : nullptr;
}

namespace {

class Joiner : public Rebuilder {
  using Rebuilder::Rebuilder;

  Values inlineBlock(const Block &Source, ValueRange Arguments) override {
    map(Source.Params, Arguments);
    for (OpRange Rest = Source.Ops; !Rest.empty();) {
      const OpRange Series = seriesAt(Rest);
      if (Series.empty())
        map(Rest[0]->Results, visit(*Rest[0]));
      else
        join(Series);
      Rest = Rest.drop_front(std::max<size_t>(Series.size(), 1));
    }
    return (*this)[Source.Results];
  }

  /// Whether the assignments meet one another's targets only at their own
  /// index.
  bool areInStep(OpRange Assigns, const Effects &Of) const {
    return !writesAnAlias(F, Of) && all_of(Assigns, [&](const Op *Reader) {
      const Block &Body = assignedBy(*Reader)->body();
      return all_of(Assigns, [&](const Op *Writer) {
        return isOnlyAccessedAt(Writer->array(), Body.Ops, Body.Params);
      });
    });
  }

  /// The longest series that starts `Ops`, if it has two assignments or more:
  /// each an Imap and its Assign, with perhaps pure operations between them.
  OpRange seriesAt(OpRange Ops) const {
    OpList Assigns;
    // The targets count as read too.
    Effects All;
    size_t End = 0;
    for (size_t K = 0;
         K + 1 < Ops.size() && assignedBy(*Ops[K + 1]) == Ops[K];) {
      const Op &Imap = *Ops[K];
      const auto Reads = effectsOf(Imap).Reads;
      const bool Shares = set_intersects(Reads, All.Reads);
      All.Reads.insert_range(Reads);
      All.Reads.insert(Ops[K + 1]->array());
      All.Writes.insert(Ops[K + 1]->array());
      Assigns.push_back(Ops[K + 1]);
      if (Uses.lookup(Imap.result()) != 1 || Imap.axes() != Ops[0]->axes() ||
          (K > 0 && !Shares) || All.Reads.size() > MaxArrays ||
          !areInStep(Assigns, All))
        break;
      End = K > 0 ? K + 2 : 0;
      for (K += 2; K < Ops.size() && isTotal(*Ops[K]);)
        ++K;
      if (Assigns.size() == MaxArrays)
        break;
    }
    return Ops.take_front(End);
  }

  void emitLoops(OpRange Series, Values Index) {
    const Op &First = *Series[0];
    if (Index.size() == First.axes().size()) {
      for (const Op *O : Series)
        if (const Op *Imap = assignedBy(*O)) {
          Value *Element = inlineBlock(Imap->body(), Index).front();
          B.Where = O->Where;
          B.store((*this)[O->array()], Element, Index);
        }
      return;
    }
    Value *Extent = (*this)[First.axes()[Index.size()]];
    Block *Body = openLike(B, First.body().Params[Index.size()]);
    Index.push_back(Body->Params[0]);
    emitLoops(Series, Index);
    B.close({});
    B.create({.Kind = OpKind::For, .Where = First.Where, .Independent = true},
             {B.index(0), Extent}, {}, Body);
  }

  void join(OpRange Series) {
    applied(Joined);
    C.Diags.remark(siteOf(*Series[0], F),
                   std::to_string(count_if(
                       Series, [](const Op *O) { return assignedBy(*O); })) +
                       " assignments run as one loop");
    for (const Op *O : Series)
      if (isTotal(*O))
        map(O->Results, visit(*O));
    emitLoops(Series, {});
  }

  const DenseMap<const Value *, unsigned> Uses = countUses(*F.Body);
};

} // namespace

bool joinAssignments(PassContext &C, Function &F) {
  return rebuildWith<Joiner>(C, F);
}

} // namespace arx::opt
