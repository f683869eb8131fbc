# A user's project. It fetches arrextract if REPOSITORY is set.
cmake_minimum_required(VERSION 3.21)
project(user CXX)

if(REPOSITORY)
  include(FetchContent)
  FetchContent_Declare(arrextract GIT_REPOSITORY file://${REPOSITORY} GIT_TAG main)
  FetchContent_MakeAvailable(arrextract)
else()
  find_package(arrextract 0.1 REQUIRED)
endif()

add_executable(app ../../Inputs/main.cpp ../../Inputs/kernels.cpp)
target_link_libraries(app PRIVATE arrextract::${USE})
