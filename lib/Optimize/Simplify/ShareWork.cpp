// Reuses an equal load, loop, branch or call when no write comes between. The
// Builder has already done so for pure operations.

#include "Optimize/Rebuilder.h"
#include "llvm/ADT/ScopedHashTable.h"

using namespace llvm;

namespace arx::opt {

/// A chain of `else if` nests deeply, and each level would encode all the rest.
constexpr unsigned MaxBranch = 64;

namespace {

/// Writes an operation as numbers, which are equal for equal computations.
class Fingerprint {
public:
  explicit Fingerprint(const Cloner &Copies) : Copies(Copies) {}

  void add(const Op &O) {
    append_values(Words, static_cast<uint64_t>(O.Kind),
                  static_cast<uint64_t>(O.Fn), static_cast<uint64_t>(O.Tested),
                  static_cast<uint64_t>(O.How),
                  static_cast<uint64_t>(O.Protects), O.Axis,
                  reinterpret_cast<uintptr_t>(O.Callee));
    use(O.Operands);
    for (const Block *Inner : O.Blocks) {
      define(Inner->Params);
      Words.push_back(Inner->Ops.size());
      for (const Op *Nested : Inner->Ops)
        add(*Nested);
      use(Inner->Results);
    }
    define(O.Results);
  }

  SmallVector<uint64_t, 32> Words;

private:
  void define(ValueRange Vs) {
    Words.push_back(Vs.size());
    for (Value *V : Vs) {
      append_values(Words, static_cast<uint64_t>(V->Ty.Kind),
                    static_cast<uint64_t>(V->Ty.Element), V->Ty.Rank);
      Locals.try_emplace(V, Locals.size());
    }
  }

  void use(ValueRange Vs) {
    Words.push_back(Vs.size());
    for (Value *V : Vs) {
      auto It = Locals.find(V);
      Words.push_back(It == Locals.end() ? uint64_t{Copies[V]->Id} * 2
                                         : (It->second * 2) + 1);
    }
  }

  const Cloner &Copies;
  SmallDenseMap<const Value *, uint64_t> Locals;
};

class Sharer : public Rebuilder {
  using Rebuilder::Rebuilder;

  Values inlineBlock(const Block &Source, ValueRange Arguments) override {
    const ScopedHashTableScope<ArrayRef<uint64_t>, const Op *> Scope(Earlier);
    return Cloner::inlineBlock(Source, Arguments);
  }

  Values visit(const Op &O) override {
    const bool IsLongBranch =
        O.Kind == OpKind::If && times().end(O) - times().begin(O) > MaxBranch;
    if (O.is(Trait::Pure) || O.Results.empty() || IsLongBranch ||
        any_of(O.Results, [&](Value *V) { return times().isWritten(V); }))
      return cloneOp(O);
    const Effects Own = effectsOf(O);
    if (!Own.Writes.empty())
      return cloneOp(O);
    Fingerprint Key(*this);
    Key.add(O);
    if (const Op *Same = Earlier.lookup(Key.Words);
        Same && !times().readsChange(Own, *Same, times().whole(O)))
      return (*this)[Same->Results];
    Values Results = cloneOp(O);
    Earlier.insert(ArrayRef(Key.Words).copy(Keys), &O);
    return Results;
  }

  BumpPtrAllocator Keys;
  ScopedHashTable<ArrayRef<uint64_t>, const Op *> Earlier;
};

} // namespace

bool shareWork(PassContext &C, Function &F) {
  rebuildWith<Sharer>(C, F);
  return true;
}

} // namespace arx::opt
