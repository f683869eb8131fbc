// The tokens of Core's text.

#include "Core/Text/Lexer.h"

using namespace llvm;

namespace arx {

bool isInValueName(char C) {
  return isPrint(C) && !StringRef(" ,:;\"{}").contains(C);
}

bool isInWord(char C) { return isAlnum(C) || C == '_'; }

char Lexer::peek() {
  while (!Rest.empty() && (isSpace(Rest.front()) || Rest.front() == ';')) {
    if (Rest.front() == ';') {
      Rest = Rest.drop_until([](char C) { return C == '\n'; });
      continue;
    }
    if (Rest.front() == '\n') {
      ++Line;
      LineStart = Rest.data() + 1;
    }
    Rest = Rest.drop_front();
  }
  return Rest.empty() ? 0 : Rest.front();
}

bool Lexer::atLineEnd() { return !peek() || Line != LineOfLastToken; }

void Lexer::advance(size_t Size) {
  Rest = Rest.substr(Size);
  LineOfLastToken = Line;
}

bool Lexer::accept(StringRef Token) {
  peek();
  if (isInWord(Token.front()) ? Rest.take_while(isInWord) != Token
                              : !Rest.starts_with(Token))
    return false;
  advance(Token.size());
  return true;
}

void Lexer::expect(StringRef Token) {
  if (!accept(Token))
    fail("expected '" + Token + "'");
}

StringRef Lexer::take(bool (*Fits)(char), StringRef What) {
  peek();
  const StringRef Token = Rest.take_while(Fits);
  if (Token.empty())
    fail("expected " + What);
  advance(Token.size());
  return Token;
}

uint64_t Lexer::count() {
  uint64_t N = 0;
  if (!to_integer(take(isDigit, "a count"), N, 10))
    fail("the count is too large");
  return N;
}

std::string Lexer::quoted() {
  expect("\"");
  std::string Text;
  while (!failed() && !Rest.consume_front("\"")) {
    uint8_t Byte = 0;
    if (Rest.empty() || Rest.front() == '\n') {
      fail("the string does not end");
    } else if (!Rest.consume_front("\\") || Rest.starts_with("\\")) {
      Text += Rest.front();
      advance(1);
    } else if (to_integer(Rest.take_front(2), Byte, 16)) {
      Text += static_cast<char>(Byte);
      advance(2);
    } else {
      fail("expected two hexadecimal digits");
    }
  }
  return Text;
}

Site Lexer::here() {
  peek();
  Site S;
  S.File = File;
  S.Line = Line;
  S.Column = Rest.data() - LineStart + 1;
  return S;
}

void Lexer::fail(const Twine &Message) {
  if (failed())
    return;
  Problem = (File + ":" + Twine(Line) + ": error: " + Message).str();
  Rest = Rest.take_back(0);
}

Error Lexer::takeError() {
  return failed() ? createStringError(Problem) : Error::success();
}

} // namespace arx
