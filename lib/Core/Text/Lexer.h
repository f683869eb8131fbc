// The tokens of Core's text.

#ifndef ARX_CORE_TEXT_LEXER_H
#define ARX_CORE_TEXT_LEXER_H

#include "Core/Diagnostics.h"
#include "llvm/Support/MemoryBufferRef.h"

namespace arx {

/// Whether `C` may be in the name of a value, after its `%`.
bool isInValueName(char C);
/// Whether `C` may be in a keyword, or a name that has no quotes.
bool isInWord(char C);

/// Each method first skips spaces, line ends and comments. After an error there
/// is no more text, so every loop of the parser ends.
class Lexer {
public:
  explicit Lexer(llvm::MemoryBufferRef Text)
      : File(Text.getBufferIdentifier()), Rest(Text.getBuffer()),
        LineStart(Rest.data()) {}

  /// The next character, or 0 at the end.
  char peek();
  /// Whether the next token is on a later line than the last.
  bool atLineEnd();
  bool startsWith(StringRef Text) { return peek() && Rest.starts_with(Text); }
  /// Takes this punctuation or whole word, if it comes next.
  bool accept(StringRef Token);
  void expect(StringRef Token);

  /// Takes the characters that `Fits`, of which there must be some.
  StringRef take(bool (*Fits)(char), StringRef What);
  StringRef word() { return take(isInWord, "a word"); }
  uint64_t count();
  std::string quoted();

  /// The place of the next token.
  Site here();
  void fail(const Twine &Message);
  bool failed() const { return !Problem.empty(); }
  Error takeError();

private:
  void advance(size_t Size);

  StringRef File;
  StringRef Rest;
  const char *LineStart;
  unsigned Line = 1;
  unsigned LineOfLastToken = 1;
  std::string Problem;
};

} // namespace arx

#endif
