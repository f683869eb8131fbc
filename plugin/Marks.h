// Our attributes, and the list of the functions that have them.
//
// The list is kept in the AST, on one implicit declaration. So a precompiled
// header carries it along, and no translation unit is searched for marks.

#ifndef ARX_PLUGIN_MARKS_H
#define ARX_PLUGIN_MARKS_H

#include <vector>

namespace clang {
class ASTContext;
class FunctionDecl;
} // namespace clang

namespace arx {

/// Adds `F` to the list. The attributes do this where they are written; a
/// definition that inherits one from a template has to be added.
void listMarked(clang::FunctionDecl &F);

/// Starts a list even if nothing is marked, to show that the plugin was there.
void startMarkedList(clang::ASTContext &Context);

/// Whether our headers came from a precompiled header that was built without
/// the plugin, and so has lost its marks.
bool marksWereLost(clang::ASTContext &Context);

/// Definitions that are not dependent, in source order.
struct MarkedFunctions {
  std::vector<clang::FunctionDecl *> Entries;
  std::vector<clang::FunctionDecl *> Rules;
};

/// Reports the marks that cannot be honoured, and leaves their functions out.
MarkedFunctions markedFunctions(clang::ASTContext &Context);

} // namespace arx

#endif
