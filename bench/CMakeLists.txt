add_executable(break_even break_even.cpp)
target_link_libraries(break_even PRIVATE slpack_api)

find_package(benchmark QUIET)
if(benchmark_FOUND)
  add_executable(kernels kernels.cpp)
  target_link_libraries(kernels PRIVATE slpack_parse slpack_fasta benchmark::benchmark_main)
endif()
