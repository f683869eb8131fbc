# One object library for each stage: arxCore, arxReflect, ..., arxKaleidoscope.
# arx_stages links them all, and arx_middle those that need no Clang.

add_library(arx_middle INTERFACE)
add_library(arx_stages INTERFACE)
target_link_libraries(arx_stages INTERFACE arx_middle)
foreach(stage Support Core Analysis Reflect Prove Optimize Schedule LoopIR Lower
              Target/LLVM Target/SaC Target/Kaleidoscope Target/Source)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${stage}/*.cpp)
  string(REPLACE "Target/" "" name ${stage})
  add_library(arx${name} OBJECT ${sources})
  target_link_libraries(arx${name} PUBLIC arx_llvm)
  set(group arx_middle)
  if(stage STREQUAL Reflect)
    set(group arx_stages)
  endif()
  target_link_libraries(${group} INTERFACE arx${name}
                        $<TARGET_OBJECTS:arx${name}>)
  # Parsing headers is most of the time that a file takes to compile.
  target_precompile_headers(arx${name} PRIVATE Support/LLVM.h)
endforeach()

target_link_libraries(arxReflect PUBLIC arx_clang)
target_precompile_headers(arxReflect PRIVATE
  <clang/AST/ASTContext.h> <clang/AST/Attr.h> <clang/AST/DeclCXX.h>
  <clang/AST/DeclTemplate.h> <clang/AST/ExprCXX.h> <clang/AST/StmtCXX.h>)
target_link_libraries(arxProve PUBLIC arx_z3)
target_precompile_headers(arxLLVM PRIVATE <llvm/IR/IRBuilder.h>
                          <llvm/IR/Module.h>)
