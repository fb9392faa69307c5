# Flags and include paths common to all of the project's own code.
add_library(slpack_common INTERFACE)
target_include_directories(slpack_common INTERFACE
  ${PROJECT_SOURCE_DIR}/include ${PROJECT_SOURCE_DIR}/src ${PROJECT_SOURCE_DIR})
target_compile_options(slpack_common INTERFACE
  -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wno-sign-conversion -Wno-missing-field-initializers
  -fno-semantic-interposition $<$<BOOL:${SLPACK_WERROR}>:-Werror>)
# Only Highway's headers are used, and loading its library would add milliseconds to every start.
target_link_options(slpack_common INTERFACE LINKER:--as-needed)
# A prefix such as conda's brings a newer C++ runtime than the compiler's, which its libraries find when they load.
target_link_options(slpack_common INTERFACE LINKER:--allow-shlib-undefined)
target_link_libraries(slpack_common INTERFACE fmt::fmt Threads::Threads)

# Kept out of the common flags, so that a new version compiles only what prints it.
add_library(slpack_version INTERFACE)
target_compile_definitions(slpack_version INTERFACE SLPACK_VERSION="${PROJECT_VERSION}")

# An installed copy finds the libraries of a user's own prefix where the build found them.
set(CMAKE_INSTALL_RPATH_USE_LINK_PATH ON)

if(SLPACK_SANITIZE)
  # Assertions stay on, in the libraries' headers too.
  set(CMAKE_CXX_FLAGS_RELEASE "-O1 -g1 -D_GLIBCXX_ASSERTIONS")
  target_compile_options(slpack_common INTERFACE
    -fsanitize=${SLPACK_SANITIZE} -fno-sanitize-recover=all -fno-omit-frame-pointer)
  # Relocating the sanitizers' tables would be a third of the time that a short test takes.
  target_link_options(slpack_common INTERFACE -fsanitize=${SLPACK_SANITIZE} -no-pie)
endif()

# Makes the static library slpack_NAME from the sources in a folder, where NAME is the folder's last part.
function(slpack_module folder)
  cmake_parse_arguments(module "" "" USES ${ARGN})
  cmake_path(GET folder FILENAME name)
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  add_library(slpack_${name} STATIC ${sources})
  # The public headers make visible what they declare, by a pragma, so there is no list of exports to keep.
  set_target_properties(slpack_${name} PROPERTIES
    POSITION_INDEPENDENT_CODE ON CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON)
  target_link_libraries(slpack_${name} PUBLIC slpack_common ${module_USES})
  set_property(GLOBAL APPEND PROPERTY slpack_objects $<TARGET_OBJECTS:slpack_${name}>)
endfunction()
