# Finds LLVM, Clang, Z3 and TBB, and defines arx_llvm, arx_clang and arx_z3.
#
# LLVM is found through llvm-config: Debian's CMake packages for LLVM and Clang
# fail unless every tool and static library of both is installed.

function(arx_require variable what package)
  if(NOT ${variable})
    message(FATAL_ERROR "arrextract needs ${what} (Debian: ${package})")
  endif()
endfunction()

find_program(ARX_LLVM_CONFIG NAMES llvm-config-${ARX_CLANG_MAJOR} llvm-config
             DOC "The llvm-config of the Clang that will load the plugin")
arx_require(ARX_LLVM_CONFIG "LLVM ${ARX_CLANG_MAJOR}"
            llvm-${ARX_CLANG_MAJOR}-dev)
foreach(query version bindir includedir libdir has-rtti)
  execute_process(COMMAND ${ARX_LLVM_CONFIG} --${query}
                  OUTPUT_VARIABLE llvm_${query}
                  OUTPUT_STRIP_TRAILING_WHITESPACE COMMAND_ERROR_IS_FATAL ANY)
endforeach()
if(NOT llvm_version MATCHES "^${ARX_CLANG_MAJOR}\\.")
  set(wrong_config ${ARX_LLVM_CONFIG})
  unset(ARX_LLVM_CONFIG CACHE)
  message(FATAL_ERROR
    "arrextract needs LLVM ${ARX_CLANG_MAJOR} (Debian: "
    "llvm-${ARX_CLANG_MAJOR}-dev), but ${wrong_config} is ${llvm_version}")
endif()

find_program(ARX_CLANG NAMES clang++-${ARX_CLANG_MAJOR} clang++
             HINTS ${llvm_bindir})
arx_require(ARX_CLANG "Clang ${ARX_CLANG_MAJOR}" clang-${ARX_CLANG_MAJOR})
find_library(ARX_LLVM_LIBRARY LLVM PATHS ${llvm_libdir} NO_DEFAULT_PATH)
arx_require(ARX_LLVM_LIBRARY "libLLVM" llvm-${ARX_CLANG_MAJOR}-dev)
find_library(ARX_CLANG_LIBRARY clang-cpp PATHS ${llvm_libdir} NO_DEFAULT_PATH)
arx_require(ARX_CLANG_LIBRARY "libclang-cpp" libclang-cpp${ARX_CLANG_MAJOR}-dev)
find_path(ARX_CLANG_INCLUDE_DIR clang/AST/Decl.h PATHS ${llvm_includedir}
          NO_DEFAULT_PATH)
arx_require(ARX_CLANG_INCLUDE_DIR "Clang's headers"
            libclang-${ARX_CLANG_MAJOR}-dev)
find_library(ARX_Z3_LIBRARY z3)
arx_require(ARX_Z3_LIBRARY "Z3" libz3-dev)
find_path(ARX_Z3_INCLUDE_DIR z3.h PATH_SUFFIXES z3)
arx_require(ARX_Z3_INCLUDE_DIR "Z3's headers" libz3-dev)
find_package(TBB CONFIG QUIET)
arx_require(TBB_FOUND "oneTBB" libtbb-dev)

# How lib/ and plugin/ are compiled.
add_library(arx_llvm INTERFACE)
target_include_directories(arx_llvm SYSTEM INTERFACE ${llvm_includedir})
target_include_directories(arx_llvm INTERFACE ${PROJECT_SOURCE_DIR}/lib)
target_compile_options(arx_llvm INTERFACE -fno-exceptions -fvisibility=hidden)
if(NOT llvm_has-rtti)
  target_compile_options(arx_llvm INTERFACE -fno-rtti)
endif()
target_link_libraries(arx_llvm INTERFACE ${ARX_LLVM_LIBRARY})

if(ARX_SANITIZE)
  set(sanitize -fsanitize=address,undefined -fno-sanitize=vptr,function
               -fno-sanitize-recover=all -shared-libasan)
  target_compile_options(arx_llvm INTERFACE ${sanitize} -UNDEBUG)
  execute_process(COMMAND ${ARX_CLANG} -print-file-name=libclang_rt.asan-${CMAKE_SYSTEM_PROCESSOR}.so
                  OUTPUT_VARIABLE asan_runtime OUTPUT_STRIP_TRAILING_WHITESPACE)
  cmake_path(GET asan_runtime PARENT_PATH asan_folder)
  target_link_options(arx_llvm INTERFACE ${sanitize}
                      LINKER:-rpath,${asan_folder})
endif()

add_library(arx_clang INTERFACE)
target_link_libraries(arx_clang INTERFACE ${ARX_CLANG_LIBRARY} arx_llvm)

add_library(arx_z3 INTERFACE)
target_include_directories(arx_z3 SYSTEM INTERFACE ${ARX_Z3_INCLUDE_DIR})
target_link_libraries(arx_z3 INTERFACE ${ARX_Z3_LIBRARY})
