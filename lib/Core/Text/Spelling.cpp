// How Core's text spells names, and which of its numbers need no type.

#include "Core/Text/Spelling.h"
#include "Core/Text/Lexer.h"

using namespace llvm;

namespace arx::spelling {

std::string quote(StringRef Text) {
  std::string Quoted = "\"";
  raw_string_ostream OS(Quoted);
  printEscapedString(Text, OS);
  return Quoted + '"';
}

std::string labelOf(const Function &F) {
  auto Piece = [](StringRef Text) {
    return !Text.empty() && all_of(Text, isInWord) ? Text.str() : quote(Text);
  };
  std::string Label;
  for (const StringRef Scope : F.Scopes)
    Label += Piece(Scope) + "::";
  Label += Piece(F.Name);
  if (!F.TemplateArguments.empty())
    Label += "<" + join(map_to_vector(F.TemplateArguments, Piece), ", ") + ">";
  return Label;
}

StringRef nameOfLabel(StringRef Label) {
  const StringRef Stem = Label.rtrim("0123456789");
  if (Stem.ends_with("."))
    return Stem.drop_back();
  return Stem.empty() ? Stem : Label;
}

/// The element type of the result of `O` at `FromEnd` from its last.
static Scalar resultType(const Op &O, size_t FromEnd) {
  return FromEnd < O.Results.size() ? O.Results.rbegin()[FromEnd]->Ty.Element
                                    : Scalar::I64;
}

Scalar impliedOperandType(const Op &O, size_t Position) {
  auto Like = [&](Part P) {
    const size_t Other = placeOf(O.Kind, P);
    const Value *V = Other < O.Operands.size() ? O.Operands[Other] : nullptr;
    return V && !V->isConstant() ? V->Ty.Element : Scalar::I64;
  };
  if (O.is(Trait::Compares) || O.Kind == OpKind::Fits)
    return Like(Position == 0 ? Part::Rhs : Part::Lhs);
  if (O.Kind == OpKind::Store && Position == placeOf(O.Kind, Part::Element))
    return Like(Part::Array);
  if (O.is(Trait::Lanewise) || O.Kind == OpKind::Literal)
    return resultType(O, 0);
  if (O.is(Trait::Carries) || O.Kind == OpKind::Reduce)
    return resultType(O, O.Operands.size() - 1 - Position);
  return Scalar::I64;
}

Scalar impliedResultType(const Function &F, const Block &B, size_t FromEnd) {
  if (B.Parent)
    return resultType(*B.Parent, FromEnd);
  return FromEnd < F.ResultTypes.size()
             ? F.ResultTypes.rbegin()[FromEnd].Element
             : Scalar::I64;
}

} // namespace arx::spelling
