cmake_minimum_required(VERSION 3.21)

# The examples load the plugin, so prefer the compiler that can.
if(CMAKE_SOURCE_DIR STREQUAL CMAKE_CURRENT_SOURCE_DIR AND NOT CMAKE_CXX_COMPILER
   AND NOT DEFINED ENV{CXX} AND NOT CMAKE_TOOLCHAIN_FILE)
  find_program(CMAKE_CXX_COMPILER NAMES clang++-22 c++)
endif()

project(arrextract VERSION 0.1.0 LANGUAGES CXX
        DESCRIPTION "Proves C++ array code safe and extracts fast kernels")
include(utils/cmake/UsePlugin.cmake)

include(CMakeDependentOption)
cmake_dependent_option(ARX_WERROR "Treat Clang's warnings as errors" ON
                       "PROJECT_IS_TOP_LEVEL;arrextract_CAN_EXTRACT" OFF)
option(ARX_BUILD_EXAMPLES "Build the examples" ${PROJECT_IS_TOP_LEVEL})
option(ARX_SANITIZE "Build the plugin and the tool under ASan and UBSan" OFF)

# What users link to. An installed copy gives the same two names.
add_library(arx_headers INTERFACE)
add_library(arrextract::headers ALIAS arx_headers)
target_compile_features(arx_headers INTERFACE cxx_std_20)
target_include_directories(arx_headers INTERFACE
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/runtime/include>)
# The headers say this in a pragma, which GCC loses in a precompiled header.
target_compile_options(arx_headers INTERFACE
  $<$<COMPILE_LANG_AND_ID:CXX,GNU>:-Wno-attributes=arx::>)
add_library(arx_extract INTERFACE)
add_library(arrextract::arrextract ALIAS arx_extract)
if(NOT PROJECT_IS_TOP_LEVEL AND NOT arrextract_CAN_EXTRACT)
  return()
endif()

include(utils/cmake/Flags.cmake)
include(utils/cmake/Dependencies.cmake)
add_subdirectory(lib)
add_subdirectory(plugin)
add_subdirectory(runtime)

# Ninja compiles a target's files before the libraries that it depends on are
# linked, but it waits for a custom target.
add_custom_target(arrextract)
add_dependencies(arrextract arx_plugin)
add_dependencies(arx_extract arrextract)
arx_plugin_flags(flags $<TARGET_FILE:arx_plugin>)
foreach(flag IN LISTS flags)
  target_compile_options(arx_extract INTERFACE "$<BUILD_INTERFACE:${flag}>")
endforeach()
target_link_libraries(arx_extract INTERFACE arx_headers arxrt)

if(ARX_BUILD_EXAMPLES AND arrextract_CAN_EXTRACT AND NOT ARX_SANITIZE)
  if(CMAKE_BUILD_TYPE MATCHES "Rel")
    add_subdirectory(examples)
  else()
    # An unoptimised plugin is slow, so it compiles examples only on request.
    add_subdirectory(examples EXCLUDE_FROM_ALL)
  endif()
endif()

if(PROJECT_IS_TOP_LEVEL)
  enable_testing()
  add_subdirectory(test)
  add_subdirectory(utils/arx-opt)
  add_subdirectory(utils/malformed-loopir)
  add_subdirectory(utils/malformed-plan)
  include(utils/cmake/Install.cmake)
endif()
