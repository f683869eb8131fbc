# How this project's own code is compiled, and where it goes.

if(NOT PROJECT_IS_TOP_LEVEL)
  # The plugin runs inside Clang. The parent's flags are meant for its own
  # program: a sanitizer, another standard library or -ffast-math would break
  # the plugin, and -O0 would make it slow.
  set(CMAKE_CXX_FLAGS "-O2 -DNDEBUG")
  foreach(kind MODULE SHARED EXE)
    set(CMAKE_${kind}_LINKER_FLAGS "")
  endforeach()
  foreach(config IN LISTS CMAKE_BUILD_TYPE CMAKE_CONFIGURATION_TYPES)
    string(TOUPPER ${config} config)
    set(CMAKE_CXX_FLAGS_${config} "")
  endforeach()
  set(CMAKE_INTERPROCEDURAL_OPTIMIZATION OFF)
  set(CMAKE_UNITY_BUILD OFF)
  set_directory_properties(PROPERTIES COMPILE_DEFINITIONS "" COMPILE_OPTIONS ""
                           INCLUDE_DIRECTORIES "" LINK_OPTIONS "")
elseif(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "The kind of build" FORCE)
endif()

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ${PROJECT_IS_TOP_LEVEL})
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)

add_compile_options(-Wall -Wextra)
if(ARX_WERROR)
  add_compile_options(-Werror)
endif()
