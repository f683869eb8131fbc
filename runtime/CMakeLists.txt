# libarxrt: what generated kernels call for threads, buffers and failures.

add_library(arxrt SHARED
  lib/admission.cpp lib/affinity.cpp lib/buffers.cpp lib/crew.cpp
  lib/failure.cpp lib/parallel.cpp lib/quota.cpp lib/scratch.cpp lib/stack.cpp
  lib/workers.cpp)
set(exports ${CMAKE_CURRENT_SOURCE_DIR}/lib/exports.map)
set_target_properties(arxrt PROPERTIES
  CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON
  LINK_DEPENDS ${exports}
  VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR})
target_link_libraries(arxrt PRIVATE arrextract::headers TBB::tbb ${CMAKE_DL_LIBS})
# Every kernel call goes through it, however the plugin is built.
target_compile_options(arxrt PRIVATE $<$<NOT:$<CONFIG:Debug>>:-O2>)
# A helper may still be in it when the last kernel's library is unloaded.
target_link_options(arxrt PRIVATE LINKER:-z,nodelete)
# Binding a symbol on first use takes kilobytes of the caller's stack.
target_link_options(arxrt PRIVATE LINKER:-z,now)
target_link_options(arxrt PRIVATE "LINKER:--version-script=${exports}")
