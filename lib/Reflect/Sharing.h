// Which ports of a function may be the same memory, and how each is therefore
// passed.
//
// Whatever the caller can reach by two arguments is an array in Core, whose
// `mayOverlap` then answers for it. The exception is a port that the function
// cannot be proved, or be right, without having to itself. That is kept apart:
// callers in Core are held to it, and the entry tests it.

#ifndef ARX_REFLECT_SHARING_H
#define ARX_REFLECT_SHARING_H

#include "Reflect/Program.h"

namespace arx::reflection {

/// Whether a caller may pass the same memory for two different ports.
bool mayAlias(const Signature &Of, const Port &A, const Port &B);

/// Decides how each parameter is passed, by what is known of it so far.
void planSharing(const Program &P, const clang::FunctionDecl &F,
                 Signature &Out);

/// Learns from the finished body where that plan was wrong or wasteful.
/// `Copied` are the arrays that have gone on as a copy on some path.
void reviewSharing(Program &P, const clang::FunctionDecl &F,
                   const Signature &Made, ValueRange Copied);

} // namespace arx::reflection

#endif
