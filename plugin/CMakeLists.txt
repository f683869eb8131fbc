# arrextract.so, which Clang loads.

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
if(NOT sources)
  return()
endif()
add_library(arxPlugin OBJECT ${sources})
target_link_libraries(arxPlugin PUBLIC arx_clang)
target_precompile_headers(arxPlugin PRIVATE
  <clang/AST/ASTContext.h> <clang/AST/Attr.h> <clang/AST/DeclCXX.h>
  <clang/Frontend/CompilerInstance.h> <clang/Sema/Sema.h>)

add_library(arrextract MODULE)
set_target_properties(arrextract PROPERTIES PREFIX "")
target_link_libraries(arrextract PRIVATE arxPlugin arx_stages)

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
