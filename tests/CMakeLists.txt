find_package(GTest)
find_library(SLPACK_rapidcheck_LIBRARY rapidcheck)
if(NOT GTest_FOUND OR NOT SLPACK_rapidcheck_LIBRARY)
  message(STATUS "GoogleTest or RapidCheck is missing, so the tests are not built")
  return()
endif()
include(GoogleTest)
string(COMPARE NOTEQUAL "${SLPACK_SANITIZE}" "" is_sanitized)

# Makes the program NAME_test from the sources in the folder NAME.
function(slpack_test name)
  file(GLOB sources CONFIGURE_DEPENDS ${name}/*.cpp)
  add_executable(${name}_test ${sources})
  target_link_libraries(${name}_test PRIVATE ${ARGN} GTest::gmock GTest::gtest_main ${SLPACK_rapidcheck_LIBRARY})
  target_compile_definitions(${name}_test PRIVATE
    SLPACK_SOURCE_DIR="${PROJECT_SOURCE_DIR}" SLPACK_PROGRAM="${PROJECT_BINARY_DIR}/slpack"
    SLPACK_SANITIZED=${is_sanitized})
  # The code under test stays optimised; the tests themselves compile several times faster this way.
  target_compile_options(${name}_test PRIVATE -O0)
  gtest_discover_tests(${name}_test DISCOVERY_MODE PRE_TEST NO_PRETTY_VALUES PROPERTIES ENVIRONMENT RC_PARAMS=seed=1)
endfunction()

slpack_test(base slpack_base)
slpack_test(storage slpack_storage)
slpack_test(symbols slpack_symbols)
slpack_test(io slpack_io)
slpack_test(settings slpack_settings)
slpack_test(fasta slpack_fasta)
slpack_test(grammar slpack_grammar)
slpack_test(parse slpack_parse)
slpack_test(methods slpack_methods)
slpack_test(archive slpack_archive)
slpack_test(api slpack_api)
slpack_test(cli slpack_common nlohmann_json::nlohmann_json)
add_dependencies(cli_test slpack)
add_subdirectory(fuzz)

# These use the program and the library as built for users.
if(SLPACK_SANITIZE)
  return()
endif()
foreach(source package clone)
  add_test(NAME Installed.From_${source}
    COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/installed/check.sh ${source} ${PROJECT_SOURCE_DIR} ${PROJECT_BINARY_DIR})
  set_tests_properties(Installed.From_${source} PROPERTIES SKIP_RETURN_CODE 77 COST 100)
endforeach()
add_test(NAME Workflow.ShardsMergesAndVerifies
  COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/workflow/check.sh ${PROJECT_SOURCE_DIR} $<TARGET_FILE:slpack>)
