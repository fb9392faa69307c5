# The mount and the htslib plug-in. Each is left out, with a notice, where its library's headers are missing.
# Neither library is linked: libfuse is loaded to mount, and htslib loads the plug-in.
include(GNUInstallDirs)
find_path(SLPACK_fuse_INCLUDE fuse_lowlevel.h PATH_SUFFIXES fuse3)
find_path(SLPACK_htslib_INCLUDE htslib/hfile.h)

add_library(slpack_folder STATIC src/doors/folder/archive_folder.cpp)
set_target_properties(slpack_folder PROPERTIES POSITION_INDEPENDENT_CODE ON)
target_link_libraries(slpack_folder PUBLIC slpack_common ${CMAKE_DL_LIBS}
  INTERFACE $<IF:$<STREQUAL:$<TARGET_PROPERTY:TYPE>,EXECUTABLE>,slpack_api,slpack_shared>)

# libfuse 2 has a header of the same name, but not this one.
if(SLPACK_fuse_INCLUDE AND EXISTS ${SLPACK_fuse_INCLUDE}/fuse_log.h)
  set(slpack_has_mount TRUE)
  add_library(slpack_mount STATIC
    src/doors/mount/folder_server.cpp src/doors/mount/fuse_library.cpp src/doors/mount/mount.cpp)
  target_include_directories(slpack_mount SYSTEM PRIVATE ${SLPACK_fuse_INCLUDE})
  set(CPACK_DEBIAN_PACKAGE_RECOMMENDS fuse3)
else()
  message(NOTICE "The headers of libfuse 3 (libfuse3-dev) are missing, so 'slpack mount' is left out")
  add_library(slpack_mount STATIC src/doors/mount/without_fuse.cpp)
endif()
target_link_libraries(slpack_mount PRIVATE slpack_folder)
target_link_libraries(slpack PRIVATE slpack_mount)

# A sanitized library cannot be loaded into samtools.
if(SLPACK_SANITIZE)
  return()
endif()
if(NOT SLPACK_htslib_INCLUDE)
  message(NOTICE "The headers of htslib (libhts-dev) are missing, so the htslib plug-in is left out")
  return()
endif()
add_library(slpack_htslib MODULE
  src/doors/htslib/open_folders.cpp src/doors/htslib/plugin.cpp src/doors/htslib/url_reader.cpp
  src/doors/htslib/url_rules.cpp)
target_include_directories(slpack_htslib SYSTEM PRIVATE ${SLPACK_htslib_INCLUDE})
target_link_libraries(slpack_htslib PRIVATE slpack_folder)
# It keeps an archive open, so its code must stay when htslib lets go of it.
target_link_options(slpack_htslib PRIVATE LINKER:-z,nodelete LINKER:--exclude-libs,ALL)
set_target_properties(slpack_htslib PROPERTIES
  PREFIX "" OUTPUT_NAME hfile_slpack LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/htslib
  CXX_VISIBILITY_PRESET hidden INSTALL_RPATH "$ORIGIN/..")
add_dependencies(slpack slpack_htslib)
# Under the prefix /usr, Debian's htslib looks here by itself.
install(TARGETS slpack_htslib LIBRARY DESTINATION ${CMAKE_INSTALL_LIBDIR}/htslib)
