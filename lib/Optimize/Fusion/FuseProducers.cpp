// Computes the elements of an array where they are read, as the plan allows.

#include "Optimize/Fusion/FusionPlan.h"
#include "Optimize/Rebuilder.h"
#include <map>

namespace arx::opt {

static Transformation FusedProducer("fuse-producer");

namespace {

class Fuser : public Rebuilder {
public:
  Fuser(Builder &B, PassContext &C, const Function &F, const FusionPlan &Plan)
      : Rebuilder(B, C, F), Plan(Plan) {}

private:
  bool isFused(const Op *O) const { return Plan.contains(O) && !Plan.at(O); }

  Values visit(const Op &O) override {
    if (isFused(&O)) {
      applied(FusedProducer);
      // Each copy of the block around it makes a different array.
      Elements.erase(&O);
      return {};
    }
    const Op *Producer = O.Kind == OpKind::Select ? O.array()->Def : nullptr;
    if (!isFused(Producer))
      return cloneOp(O);
    const Values Index = (*this)[O.index()];
    const Place Here{B.current(), Index};
    if (Value *Same = Elements[Producer][Here])
      return {Same};
    Value *Element = inlineBlock(Producer->body(), Index).front();
    inheritName(Element, O.result());
    inheritName(Element, Producer->result());
    Elements[Producer][Here] = Element;
    return {Element};
  }

  using Place = std::pair<Block *, Values>;

  const FusionPlan &Plan;
  DenseMap<const Op *, std::map<Place, Value *>> Elements;
};

} // namespace

bool fuseProducers(PassContext &C, Function &F) {
  const FusionPlan Plan = planFusion(F);
  const size_t Before = C.Fused.size();
  walk(*F.Body, [&](Op &O) {
    if (O.Kind == OpKind::Imap && !Plan.at(&O))
      C.Fused.push_back(O.result()->Name);
  });
  return C.Fused.size() > Before && rebuildWith<Fuser>(C, F, Plan);
}

} // namespace arx::opt
