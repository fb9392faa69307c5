# The package is laid out in python/slpack under the build folder, ready to import.

# The system's Python is the one that sees the distribution's pysam and pytest.
find_program(Python_EXECUTABLE python3 HINTS /usr/bin)
find_package(Python 3.10 QUIET COMPONENTS Interpreter Development.Module)
find_path(SLPACK_pybind11_INCLUDE pybind11/pybind11.h)
if(NOT Python_FOUND OR NOT SLPACK_pybind11_INCLUDE)
  if(SLPACK_REQUIRE_PYTHON)
    message(FATAL_ERROR "The Python module needs the headers of Python 3.10 or later, and of pybind11. "
      "On Debian, install python3-dev and pybind11-dev.")
  endif()
  message(STATUS "pybind11 or Python's headers are missing, so the Python module is not built")
  return()
endif()

set(package ${CMAKE_CURRENT_BINARY_DIR}/slpack)
file(GLOB package_files CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} slpack/*.py slpack/*.pyi slpack/py.typed)
set(copies)
foreach(file IN LISTS package_files)
  add_custom_command(OUTPUT ${CMAKE_CURRENT_BINARY_DIR}/${file} DEPENDS ${CMAKE_CURRENT_SOURCE_DIR}/${file} VERBATIM
    COMMAND ${CMAKE_COMMAND} -E copy ${CMAKE_CURRENT_SOURCE_DIR}/${file} ${CMAKE_CURRENT_BINARY_DIR}/${file})
  list(APPEND copies ${CMAKE_CURRENT_BINARY_DIR}/${file})
endforeach()

# It has the library within it, so a wheel needs no libslpack.
file(GLOB sources CONFIGURE_DEPENDS core/*.cpp)
Python_add_library(slpack_python MODULE WITH_SOABI ${sources} ${copies})
target_include_directories(slpack_python SYSTEM PRIVATE ${SLPACK_pybind11_INCLUDE})
target_link_libraries(slpack_python PRIVATE slpack_api slpack_version)
target_link_options(slpack_python PRIVATE
  LINKER:--gc-sections LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/core/exports.map)
# The bindings have no hot loop, and compile faster this way.
target_compile_options(slpack_python PRIVATE $<$<CONFIG:Release>:-O1>)
set_target_properties(slpack_python PROPERTIES OUTPUT_NAME _core LIBRARY_OUTPUT_DIRECTORY ${package}
  CXX_VISIBILITY_PRESET hidden LINK_DEPENDS ${CMAKE_CURRENT_SOURCE_DIR}/core/exports.map)
