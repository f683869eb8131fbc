cmake_minimum_required(VERSION 3.20)

# The examples load the plugin, so prefer the compiler that can.
if(CMAKE_SOURCE_DIR STREQUAL CMAKE_CURRENT_SOURCE_DIR AND NOT CMAKE_CXX_COMPILER
   AND NOT DEFINED ENV{CXX} AND NOT CMAKE_TOOLCHAIN_FILE)
  find_program(CMAKE_CXX_COMPILER NAMES clang++-22 c++)
endif()

project(arrextract VERSION 0.1.0 LANGUAGES CXX
        DESCRIPTION "Proves C++ array code safe and extracts fast kernels")

include(GNUInstallDirs)
if(CMAKE_SOURCE_DIR STREQUAL PROJECT_SOURCE_DIR)
  set(top_level ON)
else()
  set(top_level OFF)
endif()
option(ARX_WERROR "Treat warnings as errors" ${top_level})
option(ARX_BUILD_EXAMPLES "Build the examples" ${top_level})
option(ARX_BUILD_TESTS "Configure the tests" ${top_level})
option(ARX_SANITIZE "Build the plugin and the tool under ASan and UBSan" OFF)

if(top_level AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "The kind of build" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
add_compile_options(-Wall -Wextra)
if(ARX_WERROR)
  add_compile_options(-Werror)
endif()

include(utils/cmake/Dependencies.cmake)

# What users link to. An installed copy gives the same two names.
add_library(arx_headers INTERFACE)
add_library(arrextract::headers ALIAS arx_headers)
target_compile_features(arx_headers INTERFACE cxx_std_20)
target_include_directories(arx_headers INTERFACE
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/runtime/include>)
add_library(arx_extract INTERFACE)
add_library(arrextract::arrextract ALIAS arx_extract)
target_link_libraries(arx_extract INTERFACE arx_headers)

add_subdirectory(lib)
add_subdirectory(plugin)
file(GLOB parts CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR}
     runtime/CMakeLists.tx[t] examples/CMakeLists.tx[t])
if(runtime/CMakeLists.txt IN_LIST parts)
  add_subdirectory(runtime)
  target_link_libraries(arx_extract INTERFACE arxrt)
endif()

if(ARX_BUILD_EXAMPLES AND examples/CMakeLists.txt IN_LIST parts)
  if(CMAKE_BUILD_TYPE MATCHES "Rel")
    add_subdirectory(examples)
  else()
    # An unoptimised plugin is slow, so it compiles examples only on request.
    add_subdirectory(examples EXCLUDE_FROM_ALL)
  endif()
endif()
if(ARX_BUILD_TESTS)
  add_subdirectory(test)
endif()
