// Stops with one line, rather than a crash, when the wrong compiler loads us.
//
// The crash would come from the initialisers of the Clang and LLVM libraries
// that we bring along. The plugin is linked with `-z initfirst`, so this check
// runs before them, and therefore uses neither.

#include "clang/Basic/Version.inc"
#include <cerrno>
#include <cstdio>
#include <cstdlib>
#include <dlfcn.h>
#include <string>

/// `clang::getClangFullVersion`, as `Library` or its dependencies define it.
static auto versionFunctionIn(void *Library) {
  return reinterpret_cast<std::string (*)()>(
      dlsym(Library, "_ZN5clang19getClangFullVersionB5cxx11Ev"));
}

[[gnu::constructor(101)]] static void checkHost() {
  auto *HostVersion = versionFunctionIn(dlopen(nullptr, RTLD_LAZY));
  Dl_info Library;
  if (HostVersion && dladdr(reinterpret_cast<void *>(HostVersion), &Library) &&
      std::string(Library.dli_fname).ends_with(ARX_CLANG_SONAME))
    return;

  std::string Host = HostVersion ? HostVersion() : program_invocation_name;
  std::fprintf(stderr,
               "error: arrextract was built for Clang " CLANG_VERSION_STRING
               ", but is loaded by %s; compile with " ARX_CLANG_PATH "\n",
               Host.c_str());
  std::_Exit(EXIT_FAILURE);
}
