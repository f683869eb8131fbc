# A plan has no parser, so its verifier is tested by a program. It is not
# installed.

add_executable(malformed-plan Main.cpp)
target_link_libraries(malformed-plan PRIVATE arx_middle)
add_dependencies(check malformed-plan)
