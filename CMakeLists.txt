cmake_minimum_required(VERSION 3.25)
project(slpack VERSION 0.2.0 DESCRIPTION "External-memory grammar compressor for genomes" LANGUAGES C CXX)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()

option(SLPACK_WERROR "Treat compiler warnings as errors" OFF)
set(SLPACK_SANITIZE "" CACHE STRING "Sanitizers to build with, as -fsanitize takes them")
option(SLPACK_TESTS "Build the tests and benchmarks, if their libraries are installed" ${PROJECT_IS_TOP_LEVEL})

# Most of a file's compile and lint time goes into the standard headers, so a module's files are taken together.
option(CMAKE_UNITY_BUILD "Compile each module as one unit" ON)
set(CMAKE_UNITY_BUILD_BATCH_SIZE 0)

include(cmake/dependencies.cmake)
include(cmake/modules.cmake)

# Each folder is one module. It may include the modules that it uses, and whatever those may: tests/layout checks it.
slpack_module(src/util USES slpack_xxhash)
slpack_module(storage USES slpack_util slpack_stxxl)
slpack_module(src/io USES slpack_storage slpack_libarchive slpack_iostreams slpack_isal slpack_zstd slpack_lzma)
slpack_module(src/settings USES slpack_io slpack_toml)
slpack_module(src/runtime USES slpack_settings)
slpack_module(src/text/symbols USES slpack_util hwy::hwy)
slpack_module(src/text/fasta USES slpack_symbols)
slpack_module(src/grammar/trees USES slpack_storage slpack_symbols)
slpack_module(src/grammar/slp USES slpack_storage)
slpack_module(src/grammar/lz77 USES slpack_storage slpack_symbols slpack_divsufsort)
slpack_module(src/grammar/methods USES slpack_trees slpack_slp slpack_lz77)
slpack_module(src/archive/container USES slpack_storage slpack_symbols slpack_zstd slpack_isal)
slpack_module(src/archive/pages USES slpack_container slpack_slp slpack_fasta)
slpack_module(src/archive/read USES slpack_pages slpack_runtime)
slpack_module(src/archive/lookup USES slpack_read)
slpack_module(src/archive/regions USES slpack_lookup)
slpack_module(src/archive/restore USES slpack_lookup)
# Its MD5 is from Nettle, which comes with libarchive. Named here, Nettle would be linked too early for that.
slpack_module(src/archive/serve USES slpack_regions)
slpack_module(src/archive/repair USES slpack_restore)
slpack_module(src/archive/search USES slpack_regions slpack_restore)
slpack_module(src/archive/parse USES slpack_trees)
slpack_module(src/archive/inputs USES slpack_restore)
slpack_module(src/archive/write USES slpack_inputs slpack_parse slpack_methods)
slpack_module(src/tools USES slpack_write)
slpack_module(src/queries USES slpack_tools slpack_search)
slpack_module(src/measure USES slpack_tools)
slpack_module(src/api USES slpack_queries slpack_measure slpack_serve slpack_repair)

file(GLOB cli_sources CONFIGURE_DEPENDS src/cli/*.cpp)
add_executable(slpack ${cli_sources})
target_link_libraries(slpack PRIVATE slpack_api slpack_version CLI11::CLI11 nlohmann_json::nlohmann_json)

# Each of these holds a library whose macros or compile time the other files should be spared.
set_source_files_properties(storage/stxxl_file.cpp storage/stxxl_queue.cpp storage/stxxl_sorter.cpp
  src/text/symbols/vector_kernels.cpp
  src/settings/config_file.cpp src/cli/flags.cpp src/cli/json.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

include(cmake/doors.cmake)

if(SLPACK_SANITIZE)
  # The command line has no hot loop, and compiles faster this way.
  target_compile_options(slpack PRIVATE -O0)
else()
  include(cmake/install.cmake)
  add_subdirectory(python)
endif()

if(SLPACK_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
if(SLPACK_TESTS AND NOT SLPACK_SANITIZE)
  add_subdirectory(bench)
endif()
