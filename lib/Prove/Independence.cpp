// Records in Core what ties the passes of a loop to their order: an element at
// which two meet, or a run-time test that makes distant code safe.

#include "Analysis/Memory/Effects.h"
#include "Prove/Steps.h"

namespace arx::proof {

/// The most pairs of accesses in one loop that are put to the solver.
constexpr size_t MaxPairs = 40;

/// Whether, on some axis, all the accesses are at one multiple of the counter
/// plus what does not change.
static bool staysInOwnLane(const LoopModel &L, ArrayRef<const Access *> All) {
  const Term I = L.Counter.Head;
  const Term First = All.front()->Index;
  // Only the components before any Vec of unknown length have a known axis.
  auto Leading = [](Term Index) {
    while (Index.is(Kind::Concat))
      Index = Index.lhs();
    return Index.is(Kind::Tuple) ? TermRange(Index->Arguments) : TermRange();
  };
  for (const auto &[Axis, Lane] : enumerate(Leading(First))) {
    const WideInt Stride = coefficient(Lane, I);
    if (Stride == 0 || !L.isInvariant(Lane - Stride * I))
      continue;
    // Lanes may be interleaved, as at `2 * i` and `2 * i + 1`.
    Interval Offsets{0, 0};
    for (const Access *A : All) {
      const TermRange Own = Leading(A->Index);
      const Term Offset = Axis < Own.size() ? Own[Axis] - Lane : I;
      Offsets =
          Offsets.hull(Offset.is(Kind::Constant) ? Offset->Range : Interval{});
    }
    if (Offsets.High - Offsets.Low < magnitude(Stride))
      return true;
  }
  return false;
}

/// Whether `Write` in one iteration is never at `Other` in another.
static bool neverMeet(Engine &E, const LoopModel &L, const Access &Write,
                      const Access &Other, Premises &Used) {
  Substitution Twin;
  Twin.renameFrom(L.FirstSymbol);
  const Term I = L.Counter.Head;
  const Term There = Twin(Other.Index);
  const Term Meet =
      forEachBelow(minimum(length(Write.Index), length(There)), [&](Term K) {
        return equal(get(Write.Index, K), get(There, K));
      });
  const Term Goal = implies(Meet, equal(I, Twin(I)));

  const Method How = Method::brief(E);
  auto FactsAt = [&](const Access &A) {
    Terms Seeds = A.At.path();
    Seeds.insert(Seeds.begin(), {Write.Index, Other.Index});
    return A.At.relevant(Seeds, Trust::Free, How.MaxFacts).Facts;
  };
  std::vector<const Fact *> Facts = FactsAt(Write);
  std::deque<Fact> Twins;
  for (const Fact *F : FactsAt(Other)) {
    Twins.push_back(*F);
    Twins.back().Holds = Twin(F->Holds);
    Facts.push_back(&Twins.back());
  }
  Query Q(E, Facts, Goal, How);
  if (Q.admits(!Goal) != Answer::Impossible)
    return false;
  Used.append(Q.used());
  return true;
}

static bool isIndependent(Engine &E, const LoopModel &L) {
  const Block &Body = L.Of->body();
  if (any_of(Body.Params, [](const Value *V) { return V->Ty.isArray(); }))
    return false;
  MapVector<const Value *, SmallVector<const Access *, 4>> ByRoot;
  for (const Access &A : L.Accesses)
    if (!isDefinedIn(A.Root, Body))
      ByRoot[A.Root].push_back(&A);

  std::vector<std::pair<const Access *, const Access *>> Pairs;
  for (const auto &[Root, All] : ByRoot) {
    const auto Writes = filter_to_vector(All, std::mem_fn(&Access::Writes));
    if (Writes.empty() || staysInOwnLane(L, All))
      continue;
    for (const Access *Write : Writes)
      for (const Access *Other : All) {
        if (Other->Writes && Other < Write)
          continue;
        // A write to the same element, under no more facts, stands for a read.
        if (!Other->Writes && any_of(Writes, [&](const Access *A) {
              return A->Index == Other->Index && A->At.In == Other->At.In &&
                     A->At.Time <= Other->At.Time;
            }))
          continue;
        if (Pairs.size() == MaxPairs)
          return false;
        Pairs.emplace_back(Write, Other);
      }
  }
  // Indices that ignore the counter are the usual dependence, and need no
  // search.
  for (const auto &[Write, Other] : Pairs)
    if (Write->Index == Other->Index && Write->At.In == L.End.In &&
        L.isInvariant(Write->Index))
      return false;
  Premises Used;
  for (const auto &[Write, Other] : Pairs)
    if (!neverMeet(E, L, *Write, *Other, Used))
      return false;
  markNeeded(Used);
  return true;
}

void findIndependentLoops(Engine &E, const Model &M) {
  for (const LoopModel &L : M.Loops)
    if (L.Of->Kind == OpKind::For)
      L.Of->Independent = isIndependent(E, L);
}

void recordProtection(const Model &M) {
  for (const Crossing &C : M.Crossings) {
    if (!C.IsReliedOn)
      continue;
    walk(C.Loop->body(), [&](Op &O) {
      // Where arguments overlap, assumptions of elements become tests too.
      if (O.Kind == OpKind::Call ||
          (O.Kind == OpKind::Assert && O.How != Mode::Proved))
        O.Protects = std::max(O.Protects, C.To);
    });
    if (C.To == Protection::LaterPasses && effectsOf(*C.Loop).MayFail)
      C.Loop->Independent = false;
  }
}

} // namespace arx::proof
