find_package(Threads REQUIRED)
find_package(OpenMP REQUIRED COMPONENTS CXX)
find_package(hwy REQUIRED)
find_package(fmt REQUIRED)
find_package(CLI11 REQUIRED)
find_package(nlohmann_json REQUIRED)

# Defines the target slpack_NAME for a library that ships no CMake package.
function(slpack_find name header library)
  find_path(SLPACK_${name}_INCLUDE ${header} REQUIRED)
  find_library(SLPACK_${name}_LIBRARY NAMES ${library} REQUIRED)
  add_library(slpack_${name} INTERFACE IMPORTED)
  target_include_directories(slpack_${name} INTERFACE ${SLPACK_${name}_INCLUDE})
  target_link_libraries(slpack_${name} INTERFACE ${SLPACK_${name}_LIBRARY} ${ARGN})
endfunction()

slpack_find(stxxl stxxl.h stxxl OpenMP::OpenMP_CXX Threads::Threads)
slpack_find(isal isa-l/igzip_lib.h isal)
slpack_find(xxhash xxhash.h xxhash)
slpack_find(toml toml++/toml.h tomlplusplus)
target_compile_definitions(slpack_toml INTERFACE TOML_HEADER_ONLY=0 TOML_SHARED_LIB=1)

# Loading shared libraries is most of the time that a short command takes, so these are linked statically where
# the system has them in that form.
slpack_find(zstd zstd.h "libzstd.a;zstd")
slpack_find(lzma lzma.h "liblzma.a;lzma")
slpack_find(bzip2 bzlib.h "libbz2.a;bz2")
slpack_find(iostreams boost/iostreams/read.hpp "libboost_iostreams.a;boost_iostreams" slpack_bzip2)
