// Places in the user's source, and the messages that every stage reports there.

#ifndef ARX_CORE_DIAGNOSTICS_H
#define ARX_CORE_DIAGNOSTICS_H

#include "Support/LLVM.h"
#include <cstdint>
#include <string>

namespace arx {

/// A place in the user's code, never in our headers or the standard library's.
struct Site {
  /// The raw encoding of a `clang::SourceLocation`.
  uint64_t Handle = 0;
  StringRef File;
  unsigned Line = 0;
  unsigned Column = 0;
  /// The user's function that contains the place.
  StringRef Function;
  /// The call through which that function was evaluated into another, if any.
  const Site *Caller = nullptr;
};

enum class Tag : uint8_t {
#define ARX_TAG(TAG, WORD) TAG,
#include "Core/Tags.def"
};

/// "arx-bounds" and so on; empty for `None`.
inline StringRef tagName(Tag T) {
  static constexpr llvm::StringLiteral Names[] = {
#define ARX_TAG(TAG, WORD) "arx-" WORD,
#include "Core/Tags.def"
  };
  return T == Tag::None ? "" : Names[static_cast<size_t>(T)];
}

enum class Severity : uint8_t { Remark, Warning, Error };

/// Messages are lower case, with no full stop and no tag.
struct Diagnostic {
  struct Note {
    /// Null for a note with no place of its own.
    const Site *Where;
    std::string Message;
  };

  Severity Level = Severity::Error;
  Tag Kind = Tag::None;
  const Site *Where = nullptr;
  std::string Message;
  SmallVector<Note, 1> Notes = {};
};

/// Receives diagnostics. It adds the tag and a note for each `Site::Caller`,
/// drops repeats, and drops remarks unless `report` was asked for.
class Diagnostics {
public:
  virtual ~Diagnostics() = default;
  virtual void report(const Diagnostic &D) = 0;
  virtual unsigned errorCount() const = 0;
  virtual bool wantsRemarks() const = 0;

  void error(Tag T, const Site *Where, std::string Message) {
    report({Severity::Error, T, Where, std::move(Message)});
  }
  void remark(const Site *Where, std::string Message) {
    report({Severity::Remark, Tag::None, Where, std::move(Message)});
  }
};

/// Drops every message, for work that is only a trial.
class Silence : public Diagnostics {
public:
  void report(const Diagnostic &D) override {
    Errors += D.Level == Severity::Error;
  }
  unsigned errorCount() const override { return Errors; }
  bool wantsRemarks() const override { return false; }

private:
  unsigned Errors = 0;
};

} // namespace arx

#endif
