# arrextract.so, which Clang loads. arxPlugin is all that it shares with the tool.

add_library(arxPlugin OBJECT
  Bridge.cpp Consumer.cpp LinkKernels.cpp Marks.cpp Options.cpp OutputFiles.cpp
  Pipeline.cpp Processors.cpp Reporter.cpp)
target_link_libraries(arxPlugin PUBLIC arx_clang)
target_include_directories(arxPlugin PUBLIC .)
target_precompile_headers(arxPlugin PRIVATE
  <clang/AST/ASTContext.h> <clang/AST/Attr.h> <clang/AST/DeclCXX.h>
  <clang/AST/DeclTemplate.h> <clang/AST/ExprCXX.h>)
set_source_files_properties(LinkKernels.cpp Options.cpp OutputFiles.cpp
                            PROPERTIES SKIP_PRECOMPILE_HEADERS ON)

add_library(arrextract MODULE HostCheck.cpp Plugin.cpp)
set_target_properties(arrextract PROPERTIES PREFIX "")
target_link_libraries(arrextract PRIVATE arxPlugin arx_stages ${CMAKE_DL_LIBS})
target_link_options(arrextract PRIVATE LINKER:-z,initfirst)
string(REGEX MATCH "^[0-9]+\\.[0-9]+" soversion ${llvm_version})
target_compile_definitions(arrextract PRIVATE
  ARX_CLANG_SONAME="libclang-cpp.so.${soversion}"
  ARX_CLANG_PATH="${ARX_CLANG}")

# Ninja compiles a target's files before the libraries that it depends on are
# linked, but it waits for a custom target.
add_custom_target(arx_plugin_ready)
add_dependencies(arx_plugin_ready arrextract)
add_dependencies(arx_extract arx_plugin_ready)
set(plugin $<TARGET_FILE:arrextract>)
foreach(flag -fplugin=${plugin} "SHELL:-Xclang \"-fdepfile-entry=${plugin}\"")
  target_compile_options(arx_extract INTERFACE
    "$<BUILD_INTERFACE:$<$<COMPILE_LANGUAGE:CXX>:${flag}>>")
endforeach()
