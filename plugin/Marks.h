// Our attributes, and the list of the functions that have them.
//
// The list is kept in the AST, on one implicit declaration. So a precompiled
// header carries it along, and no translation unit is searched for marks.
//
// Clang refuses `target_clones` on a function with an AnnotateAttr. So outside
// templates a mark waits in the list, where `hasMark` does not see it, until
// `markedFunctions` is called.

#ifndef ARX_PLUGIN_MARKS_H
#define ARX_PLUGIN_MARKS_H

#include <vector>

namespace clang {
class ASTContext;
class FunctionDecl;
} // namespace clang

namespace arx {

/// Adds the definition `F` to the list if it has a mark from its template.
void listIfMarked(clang::FunctionDecl &F);

/// Whether `F` has been marked `extract` so far.
bool isEntry(const clang::FunctionDecl &F);

/// Starts a list even if nothing is marked, to show that the plugin was there.
void startMarkedList(clang::ASTContext &Context);

/// Whether our headers came from a precompiled header that was built without
/// the plugin, and so has lost its marks.
bool marksWereLost(clang::ASTContext &Context);

/// Definitions that are not dependent, in source order.
struct MarkedFunctions {
  std::vector<clang::FunctionDecl *> Entries;
  std::vector<clang::FunctionDecl *> Rules;
  /// Apart from those, the templates of rules that have no instance.
  std::vector<clang::FunctionDecl *> IdleRules;
};

/// For the end of the translation unit. Reports the marks that cannot be
/// honoured, and leaves their functions out.
MarkedFunctions markedFunctions(clang::ASTContext &Context);

} // namespace arx

#endif
