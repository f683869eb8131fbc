# The example programs. Linking arrextract::arrextract loads the plugin.

# The reference build should be as fast as this machine allows, too.
include(CheckCXXCompilerFlag)
check_cxx_compiler_flag(-march=native ARX_HAS_MARCH_NATIVE)
add_compile_options(-O2 $<$<BOOL:${ARX_HAS_MARCH_NATIVE}>:-march=native>)

# A new plugin recompiles these in the same build, not only in the next.
set_source_files_properties(
  tour.cpp borrow.cpp cnn/main.cpp fashion/main.cpp fashion/pipeline.cpp
  PROPERTIES OBJECT_DEPENDS ${PROJECT_BINARY_DIR}/lib/arrextract.so)

add_executable(tour tour.cpp)
target_link_libraries(tour PRIVATE arrextract::arrextract)

add_executable(borrow borrow.cpp)
target_link_libraries(borrow PRIVATE arrextract::arrextract)

find_package(ZLIB QUIET)
if(NOT ZLIB_FOUND)
  message(STATUS "Without zlib (Debian: zlib1g-dev), cnn and fashion are left out")
  return()
endif()

add_library(idx OBJECT data/idx.cpp)
target_link_libraries(idx PUBLIC arrextract::headers ZLIB::ZLIB)

add_executable(cnn cnn/main.cpp)
target_link_libraries(cnn PRIVATE idx arrextract::arrextract)

add_library(fashion_without_plugin OBJECT fashion/pipeline.cpp)
target_compile_definitions(fashion_without_plugin PRIVATE BUILD=without_plugin)
target_link_libraries(fashion_without_plugin PRIVATE arrextract::headers)

add_executable(fashion fashion/main.cpp fashion/pipeline.cpp)
target_compile_definitions(fashion PRIVATE BUILD=with_plugin)
target_link_libraries(fashion PRIVATE idx fashion_without_plugin
                      arrextract::arrextract)
