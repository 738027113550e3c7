# A project that knows candual only as an installed package. tests/install/run adds the sources.
cmake_minimum_required(VERSION 3.13)
project(consumer C CXX)
set(CMAKE_CXX_STANDARD 17)

find_package(candual 999 QUIET)
if(candual_FOUND)
  message(FATAL_ERROR "candual claims to be version 999")
endif()
find_package(candual 0.1 REQUIRED)

add_executable(max_cut max_cut.cpp)
target_link_libraries(max_cut PRIVATE candual::candual)
add_executable(g07 g07.c)
target_link_libraries(g07 PRIVATE candual::static)
