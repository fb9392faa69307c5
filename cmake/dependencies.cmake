include(CheckCXXSourceCompiles)
find_package(Threads REQUIRED)
find_package(OpenMP REQUIRED COMPONENTS CXX)

# Names a file of a library whose code may be compiled into ours, so that the tarball has its licence.
function(slpack_compiled_in file)
  set_property(GLOBAL APPEND PROPERTY slpack_compiled_in ${file})
endfunction()

foreach(package hwy fmt CLI11 nlohmann_json)
  find_package(${package} REQUIRED)
  slpack_compiled_in(${${package}_CONFIG})
endforeach()

# Defines the target slpack_NAME for a library that ships no CMake package. Loading shared libraries is most of
# the time that a short command takes, so programs link a STATIC one in that form if it lies beside the shared
# one. With CALLS, that code must also link, since other builds of the library need other libraries.
function(slpack_find name header library)
  cmake_parse_arguments(PARSE_ARGV 3 find STATIC CALLS USES)
  find_path(SLPACK_${name}_INCLUDE ${header} REQUIRED)
  find_library(SLPACK_${name}_SHARED ${library} REQUIRED)
  set(for_programs ${SLPACK_${name}_SHARED})
  cmake_path(REPLACE_FILENAME for_programs lib${library}.a OUTPUT_VARIABLE static)
  if(find_STATIC AND EXISTS ${static} AND find_CALLS)
    set(CMAKE_REQUIRED_INCLUDES ${SLPACK_${name}_INCLUDE})
    set(CMAKE_REQUIRED_LIBRARIES ${static} ${find_USES})
    check_cxx_source_compiles("#include <${header}>\nint main() { ${find_CALLS} }" SLPACK_${name}_LINKS_STATIC)
    set(find_STATIC ${SLPACK_${name}_LINKS_STATIC})
  endif()
  if(find_STATIC AND EXISTS ${static})
    set(for_programs ${static})
    slpack_compiled_in(${static})
  endif()
  add_library(slpack_${name} INTERFACE IMPORTED)
  target_include_directories(slpack_${name} INTERFACE ${SLPACK_${name}_INCLUDE})
  target_link_libraries(slpack_${name} INTERFACE
    $<IF:$<STREQUAL:$<TARGET_PROPERTY:TYPE>,EXECUTABLE>,${for_programs},${SLPACK_${name}_SHARED}> ${find_USES})
endfunction()

slpack_find(stxxl stxxl.h stxxl USES OpenMP::OpenMP_CXX Threads::Threads)
slpack_find(divsufsort divsufsort.h divsufsort)
slpack_find(isal isa-l/igzip_lib.h isal)
slpack_find(xxhash xxhash.h xxhash)
# Only some builds of xxHash pick their vector code at run time.
set(CMAKE_REQUIRED_LIBRARIES slpack_xxhash)
check_cxx_source_compiles("#include <xxh_x86dispatch.h>\nint main() { return XXH3_64bits_dispatch(\"\", 0) == 0; }"
  SLPACK_XXHASH_DISPATCHES)
unset(CMAKE_REQUIRED_LIBRARIES)
target_compile_definitions(slpack_xxhash INTERFACE $<$<BOOL:${SLPACK_XXHASH_DISPATCHES}>:SLPACK_XXHASH_DISPATCHES>)
find_path(SLPACK_toml_INCLUDE toml++/toml.h REQUIRED)
slpack_compiled_in(${SLPACK_toml_INCLUDE}/toml++/toml.h)
add_library(slpack_toml INTERFACE IMPORTED)
target_include_directories(slpack_toml INTERFACE ${SLPACK_toml_INCLUDE})
target_compile_definitions(slpack_toml INTERFACE TOML_ENABLE_FORMATTERS=0)
slpack_find(zstd zstd.h zstd STATIC)
slpack_find(lzma lzma.h lzma STATIC)
slpack_find(bzip2 bzlib.h bz2 STATIC)
slpack_find(iostreams boost/iostreams/read.hpp boost_iostreams STATIC USES slpack_bzip2)
slpack_find(zlib zlib.h z STATIC)
slpack_find(nettle nettle/aes.h nettle)
slpack_find(libarchive archive.h archive STATIC USES slpack_zlib slpack_nettle slpack_bzip2 slpack_lzma slpack_zstd
  CALLS "archive* in = archive_read_new();
         archive_read_support_format_tar(in);
         archive_read_support_format_zip_streamable(in);
         return archive_read_free(in);")
