// Reads a processor's features from LLVM's tables.

#include "Target/LLVM/Subtarget.h"
#include "llvm/ADT/StringSwitch.h"
#include "llvm/MC/MCSubtargetInfo.h"
#include "llvm/MC/TargetRegistry.h"
#include "llvm/Support/TargetSelect.h"
#include "llvm/TargetParser/X86TargetParser.h"

using namespace llvm;

namespace arx::codegen {
namespace {

/// LLVM gives every x86 processor the caches of the oldest.
uint64_t secondLevelBytes(StringRef CPU, const StringSet<> &Enabled) {
  return StringSwitch<uint64_t>(CPU)
      .Cases({"sapphirerapids", "emeraldrapids", "graniterapids"}, 2 << 20)
      .Cases({"alderlake", "raptorlake", "meteorlake", "arrowlake"}, 1 << 20)
      .Cases({"haswell", "broadwell", "skylake"}, 256 << 10)
      .Default(Enabled.contains("avx512f") ? 1 << 20 : 512 << 10);
}

FeatureWords runTimeFeatures(const StringSet<> &Enabled) {
  static constexpr StringLiteral Testable[] = {
#define X86_FEATURE_COMPAT(Enum, Name, ...) Name,
#include "llvm/TargetParser/X86TargetParser.def"
  };
  SmallVector<StringRef> Names;
  copy_if(Testable, std::back_inserter(Names),
          [&](StringRef Name) { return Enabled.contains(Name); });
  return X86::getCpuSupportsMask(Names);
}

void describeX86(const StringSet<> &Enabled, Subtarget &S) {
  bool AVX512 = Enabled.contains("avx512vl") && Enabled.contains("avx512bw") &&
                Enabled.contains("avx512dq");
  // LLVM avoids 512 bits on Intel processors, where short bursts of them cost
  // more than they gain. Whole kernels gain, so only the user's wish counts.
  if (Enabled.contains("avx"))
    S.VectorBits = AVX512 ? 512 : 256;
  if (unsigned Wish = S.Spelling.PreferredVectorWidth)
    S.VectorBits = std::clamp(bit_floor(Wish), 128U, S.VectorBits);
  S.VectorRegisters = AVX512 ? 32 : 16;
  S.HasFMA = Enabled.contains("fma") || Enabled.contains("fma4");
  S.HasMaskedMemory = Enabled.contains("avx");
  S.HasMaskRegisters = S.HasScale = AVX512;
  S.HasGather = AVX512 || Enabled.contains("fast-gather");
  S.HasRounding = Enabled.contains("sse4.1");
  S.HasMinimum = false;
  S.L2Bytes = secondLevelBytes(S.Spelling.TuneCPU.empty() ? S.Spelling.CPU
                                                          : S.Spelling.TuneCPU,
                               Enabled);
  S.Features = runTimeFeatures(Enabled);
}

} // namespace

Expected<Subtarget> describe(StringRef TripleName, const Processor &P) {
  // Clang has registered the targets; a tool that only parses has not.
  [[maybe_unused]] static const bool Registered = [] {
    InitializeAllTargetInfos();
    InitializeAllTargetMCs();
    return true;
  }();

  Triple T(TripleName);
  std::string Reason;
  const llvm::Target *Found = TargetRegistry::lookupTarget(T, Reason);
  if (!Found || !T.isArch64Bit() || T.isX32())
    return createStringError("cannot generate code for '" + TripleName +
                             "': kernels need a 64-bit processor");
  std::unique_ptr<MCSubtargetInfo> Info(
      Found->createMCSubtargetInfo(T, P.CPU, P.Features));
  StringSet<> Enabled;
  for (const SubtargetFeatureKV &Feature : Info->getEnabledProcessorFeatures())
    Enabled.insert(Feature.Key);

  Subtarget S;
  S.Spelling = P;
  if (T.isX86()) {
    describeX86(Enabled, S);
  } else if (T.isAArch64()) {
    S.VectorRegisters = 32;
    S.HasFMA = true;
  }
  return S;
}

} // namespace arx::codegen
