find_package(GTest REQUIRED)
include(GoogleTest)

# Tests build faster as one unit and at a lower optimisation level; what they test is in the libraries.
add_library(gpcycle::reference ALIAS gpcycle_baseline)
function(add_test_program name)
  file(GLOB sources CONFIGURE_DEPENDS "${name}/*.cpp")
  add_executable(${name}_tests ${sources})
  target_include_directories(${name}_tests PRIVATE .)
  target_compile_definitions(${name}_tests PRIVATE TEST_DATA="${CMAKE_CURRENT_SOURCE_DIR}/data/")
  if(name MATCHES "kernel|simd|model")  # these have dense algebra of their own
    target_compile_options(${name}_tests PRIVATE -O1)
  else()
    target_compile_options(${name}_tests PRIVATE -Og)
  endif()
  compile_in_units(${name}_tests)
  target_link_libraries(${name}_tests PRIVATE gpcycle::${name} gpcycle::base GTest::gmock NLopt::nlopt
    ${CMAKE_DL_LIBS} ${ARGN})
  if(WIN32 AND name MATCHES "model|reference|study")  # see support/nlopt_hook.hpp
    target_link_options(${name}_tests PRIVATE LINKER:--wrap=nlopt_optimize)
  endif()
endfunction()

function(add_unit_tests)
  foreach(name ${ARGN})
    add_test_program(${name} GTest::gtest_main)
    gtest_discover_tests(${name}_tests TEST_PREFIX "${name}." DISCOVERY_MODE PRE_TEST)
  endforeach()
endfunction()

add_unit_tests(kernel simd model reference study)
add_executable(fit_one_series ../docs/example/fit_one_series.cpp)
target_link_libraries(fit_one_series PRIVATE gpcycle::model)
add_executable(analyse_table ../docs/genome_example/analyse_table.cpp)
target_link_libraries(analyse_table PRIVATE gpcycle::study)
if(TARGET gpcycle::bindings)
  add_unit_tests(report bindings)
endif()
if(GPCYCLE_CORE_ONLY)
  return()
endif()

# The routines as a package has them that is built without Highway. They take the library's place.
add_executable(plain_simd_tests $<TARGET_OBJECTS:simd_tests> ../src/simd/isa.cpp ../src/simd/routines.cpp)
target_compile_definitions(plain_simd_tests PRIVATE GPCYCLE_WITHOUT_HIGHWAY)
target_compile_options(plain_simd_tests PRIVATE -O1)
target_link_libraries(plain_simd_tests PRIVATE gpcycle::base GTest::gmock GTest::gtest_main)
gtest_discover_tests(plain_simd_tests TEST_PREFIX plain. DISCOVERY_MODE PRE_TEST)

add_unit_tests(io)
add_test_program(cluster)
add_test(NAME cluster.alone COMMAND cluster_tests)
if(GPCYCLE_MPI)
  foreach(ranks 2 3 5)
    add_test(NAME cluster.${ranks}_ranks COMMAND "${MPIEXEC_EXECUTABLE}" --allow-run-as-root
      --oversubscribe -n ${ranks} $<TARGET_FILE:cluster_tests>)
    set_tests_properties(cluster.${ranks}_ranks PROPERTIES TIMEOUT 120)
  endforeach()
endif()

add_library(lesser_processor MODULE support/lesser_processor.cpp)
target_link_libraries(lesser_processor PRIVATE hwy::hwy)

find_package(benchmark REQUIRED)
add_executable(gpcycle_benchmarks bench/stages.cpp)
target_link_libraries(gpcycle_benchmarks PRIVATE gpcycle::study benchmark::benchmark_main)

# Every build compiles the fuzz target, so that it cannot rot; only the asan preset links it.
find_package(ZLIB REQUIRED)
add_library(fuzz_target OBJECT fuzz/table_fuzzer.cpp)
target_link_libraries(fuzz_target PUBLIC gpcycle::io ZLIB::ZLIB)
if(GPCYCLE_SANITIZE MATCHES address AND CMAKE_CXX_COMPILER_ID STREQUAL Clang)
  target_compile_options(gpcycle_io PRIVATE -fsanitize=fuzzer-no-link)
  add_executable(table_fuzzer)
  target_link_libraries(table_fuzzer PRIVATE fuzz_target -fsanitize=fuzzer)
endif()
