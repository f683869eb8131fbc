// Counts how often each transformation is applied.

#include "Support/Transformation.h"
#include <map>
#include <utility>

using namespace llvm;

namespace arx {

static Transformation *First = nullptr;

Transformation::Transformation(StringLiteral Name) noexcept
    : Name(Name), Next(std::exchange(First, this)) {}

void Transformation::printAll(raw_ostream &OS) {
  std::map<StringRef, uint64_t> Totals;
  for (Transformation *T = First; T; T = T->Next)
    Totals[T->Name] += T->Count.exchange(0);
  for (auto [Name, Count] : Totals)
    OS << "arx-statistic " << Name << ' ' << Count << '\n';
}

} // namespace arx
