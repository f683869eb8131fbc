// Writes a set of files atomically.

#include "OutputFiles.h"
#include "llvm/ADT/ScopeExit.h"
#include "llvm/ADT/SmallString.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/IOSandbox.h"
#include "llvm/Support/Path.h"
#include "llvm/Support/raw_ostream.h"

using namespace llvm;
namespace fs = llvm::sys::fs;

namespace arx {

static Error cannotWrite(const Twine &Path, std::error_code Reason) {
  return createStringError("cannot write '" + Path + "': " + Reason.message());
}

/// Writes `Contents` to a new file beside `Path`, and adds its name to
/// `Drafts`.
static std::error_code writeDraft(const Twine &Path, StringRef Contents,
                                  SmallVectorImpl<std::string> &Drafts) {
  if (fs::is_directory(Path))
    return std::make_error_code(std::errc::is_a_directory);
  // The user's path may hold a '%', which createUniqueFile would replace.
  SmallString<16> Suffix;
  fs::createUniquePath(".%%%%%%%%.tmp", Suffix, /*MakeAbsolute=*/false);
  std::string Draft = (Path + Suffix).str();
  std::error_code Failure;
  raw_fd_ostream OS(Draft, Failure, fs::CD_CreateNew);
  if (Failure)
    return Failure;
  Drafts.push_back(Draft);
  OS << Contents;
  OS.close();
  Failure = OS.error();
  OS.clear_error();
  return Failure;
}

Error writeFiles(StringRef Directory, StringRef Stem,
                 ArrayRef<OutputFile> Files) {
  if (Files.empty())
    return Error::success();
  auto AllowFileAccess = sys::sandbox::scopedDisable();
  auto PathOf = [&](const OutputFile &File) {
    SmallString<128> Path(Directory);
    sys::path::append(Path, Stem + "." + File.Extension);
    return Path;
  };
  if (!Directory.empty())
    if (std::error_code Failure = fs::create_directories(Directory))
      return cannotWrite(PathOf(Files.front()), Failure);

  SmallVector<std::string> Drafts;
  scope_exit RemoveDrafts([&] {
    for (const std::string &Draft : Drafts)
      std::ignore = fs::remove(Draft);
  });
  for (const OutputFile &File : Files)
    if (auto Failure = writeDraft(PathOf(File), File.Contents, Drafts))
      return cannotWrite(PathOf(File), Failure);
  for (auto [File, Draft] : zip(Files, Drafts))
    if (std::error_code Failure = fs::rename(Draft, PathOf(File)))
      return cannotWrite(PathOf(File), Failure);
  return Error::success();
}

} // namespace arx
