// Builds line tables from the places in Core.

#include "Target/LLVM/Translate/Context.h"

using namespace llvm;

namespace arx::codegen {

DISubprogram *LineTables::newSubprogram(StringRef Name, const Site &Where) {
  DIFile *File = Builder.createFile(Where.File, Directory);
  // Under LineTablesOnly, a function into which nothing is inlined would have
  // no entry, and debuggers would show its symbol instead of its name.
  if (!CompileUnit)
    CompileUnit = Builder.createCompileUnit(
        DISourceLanguageName(dwarf::DW_LANG_C_plus_plus_14), File, "arrextract",
        /*isOptimized=*/true, /*Flags=*/"", /*RV=*/0);
  return Builder.createFunction(
      File, Name, /*LinkageName=*/"", File, Where.Line,
      Builder.createSubroutineType(Builder.getOrCreateTypeArray({})),
      Where.Line, DINode::FlagZero,
      DISubprogram::SPFlagDefinition | DISubprogram::SPFlagOptimized |
          DISubprogram::SPFlagLocalToUnit);
}

DILocation *LineTables::attach(llvm::Function &F, const Function &Source) {
  Site Start = Source.Where ? *Source.Where : Site();
  F.setSubprogram(newSubprogram(Source.Name, Start));
  return DILocation::get(F.getContext(), Start.Line, Start.Column,
                         F.getSubprogram());
}

DILocation *LineTables::locate(const llvm::Function &F, const Site &Where) {
  DILocalScope *Scope = F.getSubprogram();
  DILocation *Call = nullptr;
  if (Where.Caller) {
    Call = locate(F, *Where.Caller);
    DISubprogram *&Helper = Inlined[{Where.File, Where.Function}];
    if (!Helper)
      Helper = newSubprogram(Where.Function, Where);
    Scope = Helper;
  }
  if (Scope->getFilename() != Where.File)
    Scope = Builder.createLexicalBlockFile(
        Scope, Builder.createFile(Where.File, Directory));
  return DILocation::get(F.getContext(), Where.Line, Where.Column, Scope, Call);
}

void LineTables::finish() {
  if (!CompileUnit)
    return;
  Builder.finalize();
  Output.addModuleFlag(llvm::Module::Warning, "Debug Info Version",
                       DEBUG_METADATA_VERSION);
}

} // namespace arx::codegen
