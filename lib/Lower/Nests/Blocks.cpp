// Runs the reduction of one panel a block of terms at a time, packing what its
// rows share. Between blocks, the partial results wait in scratch memory.

#include "Lower/Nests/Nests.h"
#include "Support/Transformation.h"

namespace arx::loops {

static Transformation BlockedReductions("block-reduction");
static Transformation PackedBlocks("pack-block");
static Transformation Turned("pack-transposed");
static Transformation Prefetched("prefetch-terms");

Instr *partialOf(Frame &F, const Instance &I, const Space &S, const Panels &Cut,
                 const Value *Result, Instr *Chunk) {
  Builder &B = F.B;
  // Each row has room for a whole last vector.
  Instr *Above = B.mul(Chunk, B.add(S.Counts[S.P.Column], S.P.width()));
  return B.offset(Cut.Partials[Result->Index],
                  B.add(B.add(Above, I.TileColumn), I.Slot * I.Lanes),
                  byteWidth(Result->Ty.Element));
}

namespace {

/// Some rows of one panel.
class Panel {
public:
  Panel(Frame &F, const Instance &Outer, const Space &S, ArrayRef<Span> Part,
        const Panels &Cut, Span All)
      : F(F), B(F.B), Outer(Outer), S(S), P(S.P), Blocked(*P.Blocked),
        Reduce(*Blocked.Reduce), Part(Part), Cut(Cut), All(All),
        Count(B.sub(All.Last, All.First)), Depth(B.min(Count, Cut.Depth)),
        IsCut(B.lt(Cut.Depth, Count)), Region(F.S.NextRegion++),
        Neutrals(valuesOf(F, Outer, Reduce.neutral())) {}

  void emit() {
    Instr *Rows =
        P.Row ? B.sub(Part[*P.Row].Last, Part[*P.Row].First) : B.index(1);
    Instr *Cells = B.pick(IsCut, B.mul(Rows, Cut.Width), 0);
    for (const Value *V : Blocked.Packed)
      Packs.push_back(scratch(F, B.mul(Depth, Cut.Width), V->Ty.Element));
    for (const Value *V : Reduce.Results) {
      Recent.push_back(scratch(F, Cells, V->Ty.Element));
      Settled.push_back(P.Sums->Totals[V->Index].SumsFloats
                            ? scratch(F, Cells, V->Ty.Element)
                            : nullptr);
    }
    forEachCell(Cells, [&](const Value *V, Instr *Cell) {
      Instr *Neutral = B.splat(Neutrals[V->Index], P.Lanes);
      for (Instr *Memory : {Recent[V->Index], Settled[V->Index]})
        if (Memory)
          store(Memory, Cell, Neutral);
    });

    // With no terms there is still one block, to give the results.
    forEachPart(B, {B.index(0), B.max(Count, 1)}, Cut.Depth, [&](Span Block) {
      Terms = {B.add(All.First, Block.First),
               B.add(All.First, B.min(Block.Last, Count))};
      if (!Packs.empty())
        pack();
      sweepRows(F, Outer, S, Part, [&](Tile T) { emitTile(T); });
      Instr *IsDue = B.eq(
          B.binary(OpKind::And, Block.Last, F.Plan.Limits.SettledTerms - 1), 0);
      B.ifElse(B.both(IsDue, B.lt(Block.Last, Count)),
               [&] { settleCells(Cells); });
    });
  }

private:
  Instr *load(Instr *Memory, Instr *Position, const Value *Like,
              unsigned Lanes) {
    const Scalar Element = Like->Ty.Element;
    return B.load(Type::number(Element, Lanes),
                  B.offset(Memory, Position, byteWidth(Element)), nullptr,
                  Region);
  }

  /// Scratch memory is padded to whole tiles, so it needs no masks.
  void store(Instr *Memory, Instr *Position, Instr *X) {
    B.store(B.offset(Memory, Position, byteWidth(X->Ty.Element)), X, nullptr,
            Region);
  }

  void forEachCell(Instr *Cells,
                   function_ref<void(const Value *, Instr *)> Visit) {
    B.forLoop(0, Cells, P.Lanes, [&](Instr *Cell) {
      for (const Value *V : Reduce.Results)
        Visit(V, Cell);
    });
  }

  void settleCells(Instr *Cells) {
    forEachCell(Cells, [&](const Value *V, Instr *Cell) {
      Instr *Memory = Settled[V->Index];
      if (!Memory)
        return;
      Instr *Old = load(Memory, Cell, V, P.Lanes);
      const auto [Sum, Lost] =
          settle(B, Old, load(Recent[V->Index], Cell, V, P.Lanes));
      store(Memory, Cell, Sum);
      store(Recent[V->Index], Cell, Lost);
    });
  }

  Instr *tileColumn(const Instance &I) {
    return B.sub(I.TileColumn, Part[P.Column].First);
  }

  /// A pack holds the terms of each tile of columns together, one after
  /// another.
  Instr *packPosition(const Instance &I, Instr *Term) {
    Instr *Column = tileColumn(I);
    Instr *Within = B.rem(Column, P.width());
    Instr *Start = B.add(B.mul(B.sub(Column, Within), Depth), Within);
    return B.add(B.add(Start, B.mul(Term, P.width())), I.Slot * I.Lanes);
  }

  void pack() {
    ++PackedBlocks;
    const NestPlan &Packing = *P.Panels->Packing;
    if (Packing.Transposes)
      ++Turned;
    const Span Rows = {B.index(0), B.sub(Terms.Last, Terms.First)};
    const Space Source = {Packing,
                          {Terms.First, S.Starts[P.Column]},
                          {Rows.Last, S.Counts[P.Column]}};
    auto Sweep = [&](Span Columns) {
      sweepRows(F, Outer, Source, {Rows, Columns}, [&](Tile T) {
        emitOps(F, T, Packing.Ops);
        for (const Instance *I : T)
          for (auto [V, Memory] : zip(Blocked.Packed, Packs))
            store(Memory, packPosition(*I, I->Row),
                  B.splat(valueOf(F, *I, V), I->Lanes));
      });
    };
    // A transposition follows a few rows of its source from end to end.
    if (Packing.Transposes)
      forEachPart(B, Part[P.Column], P.Lanes, Sweep);
    else
      Sweep(Part[P.Column]);
  }

  void prefetch(const Instance &Row, Instr *Term) {
    Instance Ahead = Instance::inside(Row);
    Ahead.bind(Reduce.body().Params[0], B.add(Term, P.Panels->Lookahead));
    for (const Op *O : P.Panels->Prefetched) {
      ++Prefetched;
      B.prefetch(pointerTo(F, Ahead, *O));
    }
  }

  void addTerms(Tile T, ArrayRef<Instrs> Totals) {
    forEach(B, {B.index(0), B.sub(Terms.Last, Terms.First)}, [&](Instr *Term) {
      for (Instance *I : T) {
        I->bind(Reduce.body().Params[0], B.add(Terms.First, Term));
        for (auto [V, Memory] : zip(Blocked.Packed, Packs))
          I->bind(V, load(Memory, packPosition(*I, Term), V, I->Lanes));
      }
      emitOps(F, T, Blocked.Terms);
      if (P.Row)
        prefetch(*T.back(), B.add(Terms.First, Term));
      for (auto [I, Own] : zip(T, Totals))
        accumulate(F, *I, *P.Sums, Own, nullptr);
    });
  }

  void leavePartials(Tile T) {
    Instr *Chunk = B.div(All.First, Cut.ChunkTerms);
    for (const Instance *I : T)
      for (const Value *V : Reduce.Results)
        B.store(partialOf(F, *I, S, Cut, V, Chunk), valueOf(F, *I, V));
  }

  void emitTile(Tile T) {
    const auto *Place = find(P.Ops, &Reduce);
    emitOps(F, T, OpRange(P.Ops.begin(), Place));
    SmallVector<Instrs, 8> Totals;
    for (const Instance *I : T)
      Totals.push_back(variablesFor(B, Neutrals, I->Lanes));
    auto ForEachTotal = [&](auto Visit) {
      for (auto [I, Own] : zip(T, Totals)) {
        Instr *Row = P.Row ? B.sub(I->Row, Part[*P.Row].First) : B.index(0);
        Instr *Above = B.mul(Row, Cut.Width);
        Instr *Cell = B.add(B.add(Above, tileColumn(*I)), I->Slot * I->Lanes);
        for (auto [V, Total] : zip(Reduce.Results, Own))
          Visit(V, Total, Cell);
      }
    };

    B.ifElse(IsCut, [&] {
      ForEachTotal([&](const Value *V, Instr *Total, Instr *Cell) {
        B.set(Total, load(Recent[V->Index], Cell, V, Total->Ty.Lanes));
      });
    });
    addTerms(T, Totals);
    auto Finish = [&] {
      B.ifElse(IsCut, [&] {
        ForEachTotal([&](const Value *V, Instr *Total, Instr *Cell) {
          if (Instr *Memory = Settled[V->Index]) {
            Instr *Old = load(Memory, Cell, V, Total->Ty.Lanes);
            B.set(Total, B.add(Old, B.get(Total)));
          }
        });
      });
      for (auto [I, Own] : zip(T, Totals))
        I->bindAll(Reduce.Results, getAll(B, Own));
      B.ifElse(
          Cut.ChunkTerms ? B.lt(Cut.ChunkTerms, S.Counts.back())
                         : B.boolean(false),
          [&] { leavePartials(T); },
          [&] { emitOps(F, T, OpRange(Place + 1, P.Ops.end())); });
    };
    B.ifElse(B.eq(Terms.Last, All.Last), Finish, [&] {
      ForEachTotal([&](const Value *V, Instr *Total, Instr *Cell) {
        store(Recent[V->Index], Cell, B.get(Total));
      });
    });
  }

  Frame &F;
  Builder &B;
  const Instance &Outer;
  const Space &S;
  const NestPlan &P;
  const schedule::Blocking &Blocked;
  const Op &Reduce;
  ArrayRef<Span> Part;
  const Panels &Cut;
  Span All;
  /// The terms in all, and in the longest block.
  Instr *Count;
  Instr *Depth;
  /// Whether there is more than one block.
  Instr *IsCut;
  unsigned Region;
  Instrs Neutrals;

  Instrs Packs;
  /// For each result: see `settle`. Only sums of floats have the second.
  Instrs Recent;
  Instrs Settled;
  /// The block at hand.
  Span Terms = {};
};

} // namespace

void sweepBlocks(Frame &F, const Instance &Outer, const Space &S,
                 ArrayRef<Span> Part, const Panels &Cut, Span Terms) {
  ++BlockedReductions;
  Panel(F, Outer, S, Part, Cut, Terms).emit();
}

} // namespace arx::loops
