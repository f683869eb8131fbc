# What a project needs in order to load the plugin, whether arrextract is
# installed or is a subproject of it.

set(ARX_CLANG_MAJOR 22)
if(CMAKE_CXX_COMPILER_ID STREQUAL "Clang"
   AND CMAKE_CXX_COMPILER_VERSION MATCHES "^${ARX_CLANG_MAJOR}\\.")
  set(arrextract_CAN_EXTRACT ON CACHE INTERNAL "")
else()
  set(arrextract_CAN_EXTRACT OFF CACHE INTERNAL "")
endif()

# The flags that load `plugin`, and that recompile a file when it changes.
function(arx_plugin_flags result plugin)
  set(cxx "$<COMPILE_LANGUAGE:CXX>")
  set(${result} "$<${cxx}:-fplugin=${plugin}>"
      "$<${cxx}:SHELL:-Xclang \"-fdepfile-entry=${plugin}\">" PARENT_SCOPE)
endfunction()

function(arx_refuse_users_in directory major)
  get_directory_property(targets DIRECTORY "${directory}" BUILDSYSTEM_TARGETS)
  foreach(target IN LISTS targets)
    get_target_property(private ${target} LINK_LIBRARIES)
    get_target_property(public ${target} INTERFACE_LINK_LIBRARIES)
    if("${private};${public}" MATCHES "arrextract::arrextract")
      message(FATAL_ERROR
        "'${target}' links arrextract::arrextract, which needs Clang ${major}, "
        "but the C++ compiler is ${CMAKE_CXX_COMPILER_ID} "
        "${CMAKE_CXX_COMPILER_VERSION}. Configure a new build folder with "
        "-DCMAKE_CXX_COMPILER=clang++-${major}, or link arrextract::headers to "
        "run the code without the plugin.")
    endif()
  endforeach()
  get_directory_property(children DIRECTORY "${directory}" SUBDIRECTORIES)
  foreach(child IN LISTS children)
    arx_refuse_users_in("${child}" ${major})
  endforeach()
endfunction()

# Any compiler may use the headers, so the wrong one is an error only if, once
# the whole project has been read, a target wants the plugin.
if(NOT arrextract_CAN_EXTRACT)
  cmake_language(EVAL CODE "
    cmake_language(DEFER DIRECTORY [[${CMAKE_SOURCE_DIR}]] CALL
                   arx_refuse_users_in [[${CMAKE_SOURCE_DIR}]] ${ARX_CLANG_MAJOR})")
endif()
