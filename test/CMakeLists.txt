# Tells lit where this build is, and runs it for ctest and the target `check`.

configure_file(site.json.in site.json @ONLY)
set(lit ${llvm_bindir}/lit -sv --param build=${PROJECT_BINARY_DIR}
        ${CMAKE_CURRENT_SOURCE_DIR})
add_test(NAME lit COMMAND ${lit})
add_custom_target(check COMMAND ${lit} USES_TERMINAL VERBATIM)
add_dependencies(check arx_plugin arx_tool arxrt)
