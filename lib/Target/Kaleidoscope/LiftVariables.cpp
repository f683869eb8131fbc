// Passes each function that stands for a loop the variables around the loop.

#include "Target/Kaleidoscope/Context.h"
#include "llvm/ADT/StringExtras.h"

using namespace llvm;

namespace arx::kaleidoscope {

/// Adds a first argument to each call of `Callee`, and to its definition.
static void addArgument(std::string &Text, StringRef Callee,
                        StringRef Variable) {
  std::string Opening = " " + Callee.str() + " (";
  for (size_t At = Text.find(Opening); At != std::string::npos;
       At = Text.find(Opening, At + 1)) {
    size_t First = At + Opening.size();
    Text.insert(First, Variable.str() + (Text[First] == ')' ? "" : ", "));
  }
}

std::string liftVariables(std::vector<Definition> Definitions) {
  // Passing a variable is a use of it, which may call for passing it again.
  for (bool Changed = true; std::exchange(Changed, false);)
    for (Definition &Callee : reverse(Definitions))
      for (size_t K = Callee.InScope.size(); K-- > 0;) {
        if (!source::mentions(Callee.Text, Callee.InScope[K]))
          continue;
        for (Definition &Caller : Definitions)
          addArgument(Caller.Text, Callee.Name, Callee.InScope[K]);
        Callee.InScope.erase(Callee.InScope.begin() + K);
        Changed = true;
      }
  return join(map_range(Definitions,
                        [](const Definition &D) { return StringRef(D.Text); }),
              "\n");
}

} // namespace arx::kaleidoscope
