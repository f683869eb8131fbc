# The test driver. It needs no Clang, and is not installed.

add_executable(arx_opt Main.cpp ${PROJECT_SOURCE_DIR}/plugin/Options.cpp)
target_include_directories(arx_opt PRIVATE ${PROJECT_SOURCE_DIR}/plugin)
target_link_libraries(arx_opt PRIVATE arx_middle)
set_target_properties(arx_opt PROPERTIES OUTPUT_NAME arx-opt)
