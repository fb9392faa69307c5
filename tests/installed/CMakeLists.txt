cmake_minimum_required(VERSION 3.25)
project(uses_slpack C CXX)

find_package(slpack 0.1 REQUIRED)
add_executable(example example.cpp)
target_link_libraries(example PRIVATE slpack::slpack)
