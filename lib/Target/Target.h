// The interface between the pipeline and a target.

#ifndef ARX_TARGET_TARGET_H
#define ARX_TARGET_TARGET_H

#include "Prove/Prove.h"

namespace arx {

class Target {
public:
  virtual ~Target() = default;

  /// The extension of the file that it writes, such as "sac".
  virtual StringRef extension() const = 0;

  /// Returns the contents of `Stem.extension()`. It leaves the functions of `M`
  /// as they are, for the next target, and reports what it cannot express at
  /// the user's line. After an error its result is discarded.
  virtual std::string emit(ProvedModule M, StringRef Stem,
                           Diagnostics &Diags) = 0;
};

} // namespace arx

#endif
