// The state of the translation of one loop-nest function into LLVM IR, and the
// steps of that translation.

#ifndef ARX_TARGET_LLVM_TRANSLATE_CONTEXT_H
#define ARX_TARGET_LLVM_TRANSLATE_CONTEXT_H

#include "LoopIR/IR.h"
#include "Target/LLVM/Subtarget.h"
#include "llvm/IR/DIBuilder.h"
#include "llvm/IR/IRBuilder.h"
#include "llvm/IR/Module.h"
#include <map>

namespace arx::codegen {

/// Debug information that gives each instruction the user's function and line.
class LineTables {
public:
  /// Relative file names start from `Directory`.
  LineTables(llvm::Module &Output, StringRef Directory)
      : Output(Output), Directory(Directory), Builder(Output) {}

  /// Presents `F` as the function `Source`, and returns the place of its start.
  llvm::DILocation *attach(llvm::Function &F, const Function &Source);
  /// A place in `F`. Functions that were evaluated into it show as inlined.
  llvm::DILocation *locate(const llvm::Function &F, const Site &Where);
  /// Completes the module.
  void finish();

private:
  llvm::DISubprogram *newSubprogram(StringRef Name, const Site &Where);

  llvm::Module &Output;
  StringRef Directory;
  llvm::DIBuilder Builder;
  llvm::DICompileUnit *CompileUnit = nullptr;
  /// By file and name.
  std::map<std::pair<StringRef, StringRef>, llvm::DISubprogram *> Inlined;
};

/// What the translation must know of a whole program before it starts.
struct ProgramFacts {
  /// The functions that can reach themselves.
  DenseSet<const loops::Function *> Recursive;
  /// Those, and the functions that can reach one.
  DenseSet<const loops::Function *> Deep;
  /// Those that need a list of live buffers, or lend theirs to one that does.
  DenseSet<const loops::Function *> UseBuffers;
  /// The pointers that may come to be released. Any other Allocate is scratch.
  DenseSet<const loops::Instr *> Escaping;
  /// The bytes of stack that a function's own arrays and variables take.
  DenseMap<const loops::Function *, uint64_t> Frames;
  /// The most that one of its calls takes, up to the frame of a Recursive
  /// function, which tests for its own calls.
  DenseMap<const loops::Function *, uint64_t> Calls;

  /// What must be left of the stack when `F` is called.
  uint64_t stackFor(const loops::Function &F) const {
    return Frames.lookup(&F) + (Recursive.contains(&F) ? 0 : Calls.lookup(&F));
  }
};

/// One program for one processor, on its way into a module.
struct ProgramContext {
  llvm::Module &Output;
  const Subtarget &CPU;
  /// Null without debug information.
  LineTables *Lines;
  ProgramFacts Facts;
  /// Each returns a status. An Internal one that uses the list of live buffers
  /// takes it after its other parameters.
  DenseMap<const loops::Function *, llvm::Function *> Functions{};
  /// For each function of a library, one that calls it and spares the
  /// registers.
  DenseMap<llvm::Value *, llvm::Function *> Sparing{};
  /// The memory of each constant table.
  DenseMap<const loops::Instr *, llvm::GlobalVariable *> Tables{};
};

llvm::Type *translate(loops::Type Ty, llvm::LLVMContext &Context);

struct FunctionContext {
  ProgramContext &Program;
  const loops::Function &Source;
  llvm::Function &Output;
  llvm::IRBuilder<> B;
  DenseMap<const loops::Instr *, llvm::Value *> Values{};
  /// The list of live buffers, if this function uses it.
  llvm::Value *Buffers = nullptr;
  /// The status in the block to which a failure goes: the latest handler, or
  /// else the one block that returns.
  llvm::PHINode *Status = nullptr;
  /// Where a failed check puts the values that it shows.
  llvm::AllocaInst *Shown = nullptr;
  /// Whether this is the rare side of a branch.
  bool IsRare = false;

  /// For each region: its alias scope, and all the others.
  std::map<unsigned, std::pair<llvm::MDNode *, llvm::MDNode *>> Regions = {};

  /// The translation of an operand, or null for a missing one.
  llvm::Value *operator[](const loops::Instr *I);
  SmallVector<llvm::Value *> all(loops::InstrRange Operands);
  llvm::Type *type(loops::Type Ty) { return translate(Ty, B.getContext()); }
  llvm::BasicBlock *newBlock(const Twine &Name);
  /// Memory in the function's frame.
  llvm::AllocaInst *newLocal(llvm::Type *Ty, const Twine &Name);
  /// Calls a function that does not throw. A rare call spares the registers, so
  /// that the usual path need not save any.
  llvm::CallInst *call(llvm::FunctionCallee Callee,
                       ArrayRef<llvm::Value *> Arguments);
  /// Ends the current block, and the function, with a status.
  void leave(llvm::Value *Result);
  /// Does so if `Failed`, which is not expected.
  void leaveIf(llvm::Value *Failed, llvm::Value *Result);
  /// Does so unless `Result` is success, and returns that.
  llvm::Value *propagate(llvm::Value *Result);
};

/// Defines the functions of `P`, and returns its entries in order. They are
/// internal, and are named for their source.
SmallVector<std::pair<const loops::Function *, llvm::Function *>>
emitProgram(const loops::Program &P, llvm::Module &Output, const Subtarget &CPU,
            LineTables *Lines);

/// An empty internal function that is compiled for `CPU`. By default it returns
/// a status.
llvm::Function *newFunction(llvm::Module &Output, const Subtarget &CPU,
                            const Twine &Name, ArrayRef<llvm::Type *> Params,
                            llvm::Type *Result = nullptr);

/// The weights of a branch whose first side is rare.
llvm::MDNode *unlikely(llvm::IRBuilderBase &B);

/// Runs `Body`, in a block of this name, only if `Condition` holds. Given a
/// value for `Otherwise`, it returns the one or the other.
llvm::Value *ifThen(llvm::IRBuilderBase &B, llvm::Value *Condition,
                    llvm::MDNode *Weights, const Twine &Name,
                    function_ref<llvm::Value *()> Body,
                    llvm::Value *Otherwise = nullptr);

/// Tells LLVM not to unroll or vectorise the loop that `Latch` closes.
void keepAsItIs(llvm::Instruction &Latch);

/// The same mask, of at most 64 lanes, of which LLVM knows nothing.
llvm::Value *hideMask(llvm::IRBuilder<> &B, llvm::Value *Mask);

// ProgramFacts.cpp

ProgramFacts analyse(const loops::Program &P);

// Constrain.cpp

/// Whether the program may change the rounding mode, or look at the exceptions.
inline bool usesEnvironment(const FloatRules &Rules) {
  return Rules.DynamicRounding || Rules.KeepsExceptions;
}

/// Replaces each floating-point instruction with its constrained intrinsic.
void constrain(llvm::Function &F, const FloatRules &Rules);

// Dispatch.cpp

struct Version {
  const Subtarget *CPU;
  llvm::Function *Code;
};

/// A function that calls the first version which the machine supports, or else
/// the last.
llvm::Function *emitDispatcher(ArrayRef<Version> Versions);

// EmitCompute.cpp

llvm::Value *emitCompute(FunctionContext &C, const loops::Instr &I);
llvm::Value *emitPick(FunctionContext &C, const loops::Instr &I);

// EmitAccess.cpp

/// Fills `FunctionContext::Regions`.
void declareRegions(FunctionContext &C);
/// Load and Gather.
llvm::Value *emitRead(FunctionContext &C, const loops::Instr &I);
/// Store and Scatter.
llvm::Value *emitWrite(FunctionContext &C, const loops::Instr &I);
llvm::Value *emitCopy(FunctionContext &C, const loops::Instr &I);
llvm::Value *emitPrefetch(FunctionContext &C, const loops::Instr &I);
llvm::Value *emitFence(FunctionContext &C);

// EmitRuntime.cpp

void openBuffers(FunctionContext &C);
void closeBuffers(FunctionContext &C);
void guardStack(FunctionContext &C);
/// `Code`, the entry or task for `Source`; or if that needs much of the stack,
/// a function like it that first makes sure of the room.
llvm::Function *withRoom(ProgramContext &Program, const loops::Function &Source,
                         llvm::Function *Code);
llvm::Value *emitAllocate(FunctionContext &C, const loops::Instr &I);
llvm::Value *emitFree(FunctionContext &C, const loops::Instr &I);
llvm::Value *emitRelease(FunctionContext &C, const loops::Instr &I);
llvm::Value *emitWorkers(FunctionContext &C, const loops::Instr &I);
llvm::Value *emitAdopt(FunctionContext &C, const loops::Instr &I);
llvm::Value *emitParallel(FunctionContext &C, const loops::Instr &I);
void emitFail(FunctionContext &C, const loops::Instr &I);

} // namespace arx::codegen

#endif
