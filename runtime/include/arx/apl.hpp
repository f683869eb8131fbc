// APL's vocabulary, with index origin 0, written in the array language itself.
//
// Where a name is also in namespace `arx`, the function here accepts more, and
// is the one chosen when both namespaces are in use.

#ifndef ARX_APL_HPP
#define ARX_APL_HPP

#include "apl/cells.hpp"
#include "apl/reduce.hpp"
#include "apl/select.hpp"
#include "apl/structure.hpp"
#include "arx.hpp"

#endif
