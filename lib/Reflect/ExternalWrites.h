// Whether a function that is not evaluated may write through a reference.

#ifndef ARX_REFLECT_EXTERNALWRITES_H
#define ARX_REFLECT_EXTERNALWRITES_H

namespace clang {
class ParmVarDecl;
class Stmt;
} // namespace clang

namespace arx::reflection {

/// False only if `Body` is visible and plainly just reads `Param`, or `*this`
/// if that is null.
bool mayWriteThrough(const clang::Stmt *Body, const clang::ParmVarDecl *Param);

} // namespace arx::reflection

#endif
