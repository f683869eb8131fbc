// Spoils a small valid program in one way at a time, and prints what the
// verifier says of each.

#include "LoopIR/Builder.h"
#include "LoopIR/Verify.h"
#include "llvm/Support/raw_ostream.h"

using namespace arx::loops;
using arx::Scalar;

namespace {

struct Sample {
  Sample() {
    Source.Name = F.Name = "f";
    F.Source = &Source;
    Instr *Memory = B.parameter(Type::pointer());
    Count = B.parameter(Type::index());
    Cell = B.variable(Type::index());
    B.forLoop(0, Count, 1, [&](Instr *K) {
      Load = B.load(Type::number(Scalar::F32, 4), Memory, B.firstLanes(3, 4));
      Shuffle = B.shuffle(Load, Load, {1, 0});
      Product = B.mul(K, Count);
    });
    B.set(Cell, Count);
    B.call(F, {Memory, Count});
  }

  Instr &loop() { return *F.Body.front(); }
  Instr &call() { return *F.Body.back(); }

  arx::Module M;
  arx::Function Source;
  Program P = Program(M);
  Function &F = P.Functions.emplace_back();
  Builder B = Builder(P, F);
  Instr *Count;
  Instr *Cell;
  Instr *Load = nullptr;
  Instr *Shuffle = nullptr;
  Instr *Product = nullptr;
};

} // namespace

static void show(llvm::StringRef Name, void (*Spoil)(Sample &)) {
  Sample S;
  Spoil(S);
  llvm::Error Verdict = verify(S.P);
  std::string Said = "valid";
  if (Verdict)
    Said = toString(std::move(Verdict));
  llvm::outs() << Name << ": " << Said << '\n';
}

int main() {
  show("unspoilt", [](Sample &) {});
  show("operands", [](Sample &S) { S.Load->Operands.clear(); });
  show("blocks", [](Sample &S) { S.loop().Blocks.emplace_back(); });
  show("attribute", [](Sample &S) { S.Load->IsStreaming = true; });
  show("types", [](Sample &S) { S.Product->Ty.Element = Scalar::I32; });
  show("mask", [](Sample &S) { S.Load->Ty.Lanes = 8; });
  show("lanes", [](Sample &S) { S.Shuffle->Sources = {8, 0}; });
  show("step", [](Sample &S) { S.loop().Step = 0; });
  show("scope", [](Sample &S) { S.B.set(S.Cell, S.Product); });
  show("counter", [](Sample &S) { S.B.set(S.Cell, S.loop().Counter); });
  show("variable", [](Sample &S) { S.B.mul(S.Cell, S.Count); });
  show("twice", [](Sample &S) { S.F.Body.push_back(&S.call()); });
  show("constant", [](Sample &S) { S.F.Body.push_back(S.B.index(0)); });
  show("call", [](Sample &S) { S.call().Operands.pop_back(); });
  show("handler", [](Sample &S) {
    S.B.forLoop(0, S.Count, 1, [&](Instr *) { S.B.onFailure([] {}); });
  });
}
