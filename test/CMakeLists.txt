# Tells lit where this build is, and runs it as the target `check`.

configure_file(site.json.in site.json @ONLY)
add_custom_target(check
  COMMAND ${llvm_bindir}/lit -sv --param build=${PROJECT_BINARY_DIR}
          ${CMAKE_CURRENT_SOURCE_DIR}
  USES_TERMINAL VERBATIM)
add_dependencies(check arx_extract)
