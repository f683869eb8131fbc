// Which memory operations read and write, where, and whether they can fail.

#include "Analysis/Memory/Effects.h"

namespace arx {

namespace {

class Collector {
public:
  void add(const Block &B) {
    for (const Op *O : B.Ops) {
      add(*O);
      addLocals(O->Results);
    }
    read(B.Results);
  }

  void add(const Op &O) {
    Found.MayFail |= O.KeepsExceptions;
    forEachWrite(O, [&](Value *Root) {
      if (!Locals.contains(Root))
        Found.Writes.insert(Root);
    });
    switch (O.Kind) {
    case OpKind::Extent:
    case OpKind::Shape:
    case OpKind::SubArray:
    case OpKind::Store:
    case OpKind::Rewrite:
      return;
    case OpKind::Assign:
      return read(O.source());
    case OpKind::Assert:
      if (O.How != Mode::Assume && O.How != Mode::Proved)
        fail(O);
      return;
    case OpKind::Call:
      if (O.Protects > Found.Protects)
        Searched.clear();
      if ((!Found.MayFail || O.Protects > Found.Protects) && mayFail(*O.Callee))
        fail(O);
      break;
    default:
      break;
    }
    read(O.Operands);
    for (const Block *Inner : O.Blocks) {
      addLocals(Inner->Params);
      add(*Inner);
    }
  }

  Effects Found;

private:
  void fail(const Op &O) {
    Found.MayFail = true;
    Found.Protects = std::max(Found.Protects, O.Protects);
  }

  void addLocals(ValueRange Vs) {
    for (Value *V : Vs)
      if (V->Ty.isArray())
        Locals.insert(V);
  }

  void read(ValueRange Vs) {
    for (Value *V : Vs)
      if (V->Ty.isArray() && !Locals.contains(rootOf(V)))
        Found.Reads.insert(rootOf(V));
  }

  /// A Require cannot fail here, since the caller has shown it.
  bool mayFail(const Function &Callee) {
    if (!Callee.Body)
      return true;
    if (!Searched.insert(&Callee).second)
      return false;
    return anyInside(Callee.Body->Ops, [&](const Op &O) {
      if (O.Kind == OpKind::Assert)
        return is_contained({Mode::Prove, Mode::Guard, Mode::Check}, O.How);
      return O.KeepsExceptions ||
             (O.Kind == OpKind::Call && mayFail(*O.Callee));
    });
  }

  SmallPtrSet<Value *, 8> Locals;
  SmallPtrSet<const Function *, 4> Searched;
};

} // namespace

Effects effectsOf(const Op &O) {
  Collector C;
  C.add(O);
  return std::move(C.Found);
}

Effects effectsOf(const Block &B) {
  Collector C;
  C.add(B);
  return std::move(C.Found);
}

bool mustCheck(const Op &O) {
  if (O.KeepsExceptions)
    return true;
  if (O.Kind == OpKind::Call)
    return effectsOf(O).MayFail;
  if (isTest(O))
    return O.How == Mode::Require || O.What->Why != Purpose::Undefined ||
           O.Protects != Protection::OwnPass;
  return any_of(O.Blocks, [](const Block *B) {
    return any_of(B->Ops, [](const Op *Inner) { return mustCheck(*Inner); });
  });
}

std::optional<OpList> accessesTo(const Value *Root, OpRange Ops) {
  auto Names = [&](Value *V) { return V->Ty.isArray() && rootOf(V) == Root; };
  OpList Found;
  const bool Escapes = anyInside(Ops, [&](const Op &O) {
    if (isAccess(O) && O.array() == Root) {
      Found.push_back(&O);
      return false;
    }
    return (!takesShape(O) && any_of(O.Operands, Names)) ||
           any_of(O.Blocks,
                  [&](const Block *B) { return any_of(B->Results, Names); });
  });
  return Escapes ? std::nullopt : std::optional(std::move(Found));
}

bool isUntouchedBy(const Value *Root, OpRange Ops) {
  const std::optional<OpList> All = accessesTo(Root, Ops);
  return All && All->empty();
}

bool isOnlyAccessedAt(const Value *Root, OpRange Ops, ValueRange Index,
                      size_t FirstAxis) {
  const std::optional<OpList> All = accessesTo(Root, Ops);
  return All && all_of(*All, [&](const Op *O) {
           return !O->Flat && O->index().drop_front(FirstAxis).take_front(
                                  Index.size()) == Index;
         });
}

} // namespace arx
