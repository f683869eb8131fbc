// The semantic pass: proves each function from its own preconditions and the
// signatures of those that it calls.

#include "Prove/Prove.h"
#include "Prove/Steps.h"
#include "llvm/ADT/SCCIterator.h"

using namespace llvm;
using namespace arx::proof;

namespace {

struct CallNode {
  arx::Function *Of = nullptr;
  size_t Position = 0;
  std::vector<CallNode *> Callees = {};
};

} // namespace

template <> struct llvm::GraphTraits<CallNode *> {
  using NodeRef = CallNode *;
  using ChildIteratorType = std::vector<CallNode *>::iterator;
  // NOLINTBEGIN(readability-identifier-naming)
  static NodeRef getEntryNode(CallNode *Root) { return Root; }
  static ChildIteratorType child_begin(NodeRef N) { return N->Callees.begin(); }
  static ChildIteratorType child_end(NodeRef N) { return N->Callees.end(); }
  // NOLINTEND(readability-identifier-naming)
};

namespace arx {

using Group = std::vector<Function *>;

/// The functions with bodies, in groups that call one another, in source order.
static std::vector<Group> recursiveGroups(const Module &M) {
  std::deque<CallNode> Nodes;
  DenseMap<const Function *, CallNode *> NodeOf;
  CallNode Root;
  for (Function *F : M.Functions)
    if (F->Kind != Function::Role::External && F->Body) {
      NodeOf[F] = &Nodes.emplace_back(CallNode{F, Nodes.size()});
      Root.Callees.push_back(NodeOf[F]);
    }
  for (CallNode &Caller : Nodes)
    walk(*Caller.Of->Body, [&](Op &O) {
      if (O.Kind == OpKind::Call && NodeOf.contains(O.Callee))
        Caller.Callees.push_back(NodeOf[O.Callee]);
    });

  std::vector<Group> ByFirst(Nodes.size());
  for (auto It = scc_begin(&Root); !It.isAtEnd(); ++It) {
    std::vector<CallNode *> Members = *It;
    sort(Members, [](const CallNode *A, const CallNode *B) {
      return A->Position < B->Position;
    });
    for (const CallNode *Member : Members)
      if (Member != &Root)
        ByFirst[Members.front()->Position].push_back(Member->Of);
  }
  erase_if(ByFirst, [](const Group &G) { return G.empty(); });
  return ByFirst;
}

/// Returns the operations that got an overflow check, or nothing on failure.
static std::optional<DenseSet<Op *>>
proveGroup(Module &M, const Group &Functions, const ProveOptions &Options,
           Faults &Reported, Diagnostics &Diags) {
  // With an engine of its own, a verdict does not depend on the rest of the
  // file.
  Engine E(M.MaxRank, Options.Bounds.SolverWork);
  std::deque<Model> Models;
  bool Succeeded = true;
  for (Function *F : Functions) {
    Model &Own = Models.emplace_back();
    encode(E, *F, Own);
    warnIfUncallable(E, Own, Diags);
    Succeeded &= settleAssertions(E, M, Own, Options, Reported, Diags);
    Succeeded &= proveLoopsEnd(E, Own, Diags);
  }
  if (!proveRecursionEnds(E, Models, Diags) || !Succeeded)
    return std::nullopt;

  DenseSet<Op *> Checked;
  for (Model &Own : Models) {
    findIndependentLoops(E, Own);
    // Only now is it known which arithmetic the proofs rest on.
    Checked.insert_range(settleOverflow(E, M, Own));
  }
  for (const Model &Own : Models) {
    recordProtection(Own);
    if (Diags.wantsRemarks())
      remarkOnProof(*Own.Of, Diags);
  }
  return Checked;
}

std::optional<ProvedModule> prove(Module &M, const ProveOptions &Options,
                                  Diagnostics &Diags) {
  testUnsteadyPreconditions(M);
  Faults Reported;
  bool Succeeded = true;
  for (const Group &Functions : recursiveGroups(M)) {
    if (M.SignedOverflow == Module::Overflow::Wraps)
      letWrap(Functions, [&] {
        Faults Forgotten;
        Silence Unheard;
        return proveGroup(M, Functions, {false, Options.Bounds}, Forgotten,
                          Unheard);
      });
    Succeeded &= proveGroup(M, Functions, Options, Reported, Diags).has_value();
  }
  if (!Succeeded)
    return std::nullopt;
  return ProvedModule(M);
}

Expected<ProvedModule> takeAsProved(Module &M) {
  for (const Function *F : M.Functions)
    if (anyInside(F->Body->Ops, [](const Op &O) {
          return isAssert(O, Mode::Prove) || isAssert(O, Mode::Guard);
        }))
      return createStringError("an assertion is still to be proved");
  return ProvedModule(M);
}

} // namespace arx
