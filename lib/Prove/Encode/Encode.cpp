// Runs through a function once, and hands each operation to its construct.

#include "Prove/Encode/Constructs.h"

namespace arx::proof {

static void encodeOp(Context &C, Op &O) {
  switch (O.Kind) {
#define ARX_SCALAR_OP(KIND, ...) case OpKind::KIND:
#define ARX_OP(...)
#include "Core/Ops.def"
    return C.define(O.result(), scalarTerm(C, O));
#define ARX_VEC_OP(KIND, ...) case OpKind::KIND:
#define ARX_OP(...)
#include "Core/Ops.def"
    return C.define(O.result(), vecTerm(C, O));
  case OpKind::Extent:
    return C.define(O.result(),
                    get(C.Arrays.Views.at(O.array()).Shape, O.Axis));
  case OpKind::Shape:
    return C.define(O.result(), C.Arrays.Views.at(O.array()).Shape);
  case OpKind::Select:
  case OpKind::Store:
    return encodeAccess(C, O);
  case OpKind::SubArray:
    return encodeSubArray(C, O);
  case OpKind::Assign:
    return encodeAssign(C, O);
  case OpKind::Imap:
    return encodeImap(C, O);
  case OpKind::Literal:
    return encodeLiteral(C, O);
  case OpKind::Reduce:
    return encodeReduce(C, O);
  case OpKind::If:
    return encodeIf(C, O);
  case OpKind::Call:
    return encodeCall(C, O);
  case OpKind::Assert:
    return encodeAssert(C, O);
  case OpKind::Rewrite:
    return encodeRewrite(C, O);
  case OpKind::For:
  case OpKind::Loop:
    return encodeLoop(C, O);
  case OpKind::Measure:
    (C.OpenLoops.empty() ? C.M.Measure : C.OpenLoops.back()->Measure) = &O;
  }
}

void encodeBlock(Context &C, const Block &B) {
  for (Op *O : B.Ops)
    encodeOp(C, *O);
}

void encode(Engine &E, Function &F, Model &Into) {
  Context C(E, F, Into);
  Into.Of = &F;
  C.enter();
  // These come first, so that no loop takes them for its own.
  declarePureResults(C);
  for (Value *Param : F.Body->Params) {
    Into.Parameters.push_back(C.unknown(Param->Ty, false));
    defineWhole(C, Param, Into.Parameters.back());
  }
  Into.FirstLocal = C.P.nextSymbol();
  encodeBlock(C, *F.Body);
}

} // namespace arx::proof
