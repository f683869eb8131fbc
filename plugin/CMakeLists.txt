# arrextract.so, which Clang loads, and the arrextract tool. They share arxPlugin.

add_library(arxPlugin OBJECT
  Bridge.cpp Bypassed.cpp Consumer.cpp LinkKernels.cpp Marks.cpp Options.cpp
  OutputFiles.cpp Pipeline.cpp Processors.cpp Reporter.cpp)
target_link_libraries(arxPlugin PUBLIC arx_clang)
target_include_directories(arxPlugin PUBLIC .)
target_precompile_headers(arxPlugin PRIVATE
  <clang/AST/ASTContext.h> <clang/AST/Attr.h> <clang/AST/DeclCXX.h>
  <clang/AST/DeclTemplate.h> <clang/AST/ExprCXX.h>)
set_source_files_properties(LinkKernels.cpp Options.cpp OutputFiles.cpp
                            PROPERTIES SKIP_PRECOMPILE_HEADERS ON)

add_library(arx_plugin MODULE HostCheck.cpp Plugin.cpp)
set_target_properties(arx_plugin PROPERTIES PREFIX "")
target_link_options(arx_plugin PRIVATE LINKER:-z,initfirst)
string(REGEX MATCH "^[0-9]+\\.[0-9]+" soversion ${llvm_version})
target_compile_definitions(arx_plugin PRIVATE
  ARX_CLANG_SONAME="libclang-cpp.so.${soversion}"
  ARX_CLANG_PATH="${ARX_CLANG}")

add_executable(arx_tool tool/CommandLine.cpp tool/CompileCommands.cpp
                        tool/Main.cpp)
add_executable(arrextract::tool ALIAS arx_tool)
if(NOT PROJECT_IS_TOP_LEVEL)
  set_target_properties(arx_tool PROPERTIES EXCLUDE_FROM_ALL ON)
endif()
execute_process(COMMAND ${ARX_CLANG} -print-resource-dir
                OUTPUT_VARIABLE resources OUTPUT_STRIP_TRAILING_WHITESPACE)
target_compile_definitions(arx_tool PRIVATE
  ARX_VERSION="${PROJECT_VERSION}" ARX_CLANG_RESOURCES="${resources}")
set_property(SOURCE tool/CompileCommands.cpp PROPERTY COMPILE_DEFINITIONS
             ARX_SOURCE_HEADERS="${PROJECT_SOURCE_DIR}/runtime/include")

foreach(target arx_plugin arx_tool)
  target_link_libraries(${target} PRIVATE arxPlugin arx_stages ${CMAKE_DL_LIBS})
  set_target_properties(${target} PROPERTIES OUTPUT_NAME arrextract
                        INSTALL_RPATH_USE_LINK_PATH ON)
endforeach()
