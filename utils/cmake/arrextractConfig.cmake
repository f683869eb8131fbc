# find_package(arrextract) gives:
#   arrextract::arrextract  the plugin, the runtime and the headers
#   arrextract::headers     the headers alone, for any C++20 compiler
#   arrextract::tool        the arrextract program
#   arrextract_CAN_EXTRACT  whether the C++ compiler can load the plugin

if(TARGET arrextract::arrextract)
  return()
endif()
include("${CMAKE_CURRENT_LIST_DIR}/UsePlugin.cmake")
include("${CMAKE_CURRENT_LIST_DIR}/arrextractTargets.cmake")
arx_plugin_flags(arx_flags $<TARGET_FILE:arrextract::plugin>)
set_property(TARGET arrextract::arrextract APPEND
             PROPERTY INTERFACE_COMPILE_OPTIONS "${arx_flags}")
unset(arx_flags)
