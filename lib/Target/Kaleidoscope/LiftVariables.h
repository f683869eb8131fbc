// Passes each function that stands for a loop the variables around the loop.

#ifndef ARX_TARGET_KALEIDOSCOPE_LIFTVARIABLES_H
#define ARX_TARGET_KALEIDOSCOPE_LIFTVARIABLES_H

#include <string>
#include <vector>

namespace arx::kaleidoscope {

struct Definition {
  std::string Name;
  /// The variables that `Text` may use besides its own.
  std::vector<std::string> InScope;
  std::string Text = {};
};

/// Joins the definitions. Each gets as its first parameters the variables that
/// it, or one that it calls, needs.
std::string liftVariables(std::vector<Definition> Definitions);

} // namespace arx::kaleidoscope

#endif
