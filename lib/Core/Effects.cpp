// Which memory operations read and write, and whether they can fail.

#include "Core/Effects.h"
#include "Core/Query.h"
#include "llvm/ADT/SmallPtrSet.h"

using namespace llvm;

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
    switch (O.Kind) {
    case OpKind::Extent:
    case OpKind::Shape:
    case OpKind::SubArray:
    case OpKind::Rewrite:
      return;
    case OpKind::Store:
      write(O.Operands[0]);
      return;
    case OpKind::Assign:
      write(O.Operands[0]);
      read(O.Operands[1]);
      return;
    case OpKind::Assert:
      if (O.How != Mode::Assume && O.How != Mode::Proved)
        fail(O);
      return;
    case OpKind::Call:
      for (auto [Argument, Param] : zip(O.Operands, O.Callee->Params))
        if (Param.Writable)
          write(Argument);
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

  void write(Value *A) {
    if (A->Ty.isArray() && !Locals.contains(rootOf(A)))
      Found.Writes.insert(rootOf(A));
  }

  /// A Require cannot fail here, since the caller has shown it.
  bool mayFail(const Function &Callee) {
    if (!Callee.Body)
      return true;
    if (!Searched.insert(&Callee).second)
      return false;
    bool Fails = false;
    walk(*Callee.Body, [&](Op &O) {
      Fails |= O.KeepsExceptions;
      if (O.Kind == OpKind::Assert)
        Fails |= O.How == Mode::Prove || O.How == Mode::Guard ||
                 O.How == Mode::Check;
      else if (O.Kind == OpKind::Call)
        Fails = Fails || mayFail(*O.Callee);
    });
    return Fails;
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

bool isTest(const Op &O) {
  return O.Kind == OpKind::Assert &&
         (O.How == Mode::Check || O.How == Mode::Require);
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

bool mayShareMemory(Scalar A, Scalar B) {
  auto IsByte = [](Scalar S) { return S == Scalar::I8 || S == Scalar::U8; };
  return A == B || IsByte(A) || IsByte(B) ||
         (isInteger(A) && isInteger(B) && bitWidth(A) == bitWidth(B));
}

bool mayOverlap(const Function &F, const Value *A, const Value *B) {
  if (A == B)
    return true;
  if (!F.ParamsMayOverlap || !F.Body || A->Owner != F.Body ||
      B->Owner != F.Body)
    return false;
  return !F.Params[A->Index].Unshared && !F.Params[B->Index].Unshared &&
         (F.AnyTypesAlias || mayShareMemory(A->Ty.Element, B->Ty.Element));
}

} // namespace arx
