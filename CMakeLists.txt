cmake_minimum_required(VERSION 3.22...3.25)
project(gpcycle VERSION 1.1.0 LANGUAGES C CXX
  DESCRIPTION "Finds rhythmically expressed genes with Gaussian processes")

include(CMakeDependentOption)
cmake_dependent_option(GPCYCLE_TESTS "Build the tests and the micro-benchmarks" OFF
  "PROJECT_IS_TOP_LEVEL OR CMAKE_PROJECT_NAME STREQUAL gpcycle_for_windows" OFF)
string(COMPARE NOTEQUAL "${PROJECT_SOURCE_DIR}" "${CMAKE_SOURCE_DIR}" within_another_project)
option(GPCYCLE_CORE_ONLY "Build the library alone, without the program, MPI or HDF5"
  ${within_another_project})
option(GPCYCLE_INSTALL "Add the rules that install gpcycle" ${PROJECT_IS_TOP_LEVEL})
option(GPCYCLE_MPI "Build the program with MPI, so that it runs on several ranks" ON)
option(GPCYCLE_PYTHON "Build the Python package's module in place of the program; pip sets it" OFF)
option(GPCYCLE_COMMAND "Put the program, without MPI, in the Python package too" OFF)
set(GPCYCLE_THIRD_PARTY "${PROJECT_SOURCE_DIR}/third_party" CACHE PATH
  "A folder with the sources of Highway and NLopt. If it exists, they are built in")
option(GPCYCLE_UNITS "Compile a folder's files together. That is faster from cold, and slower after an edit" ON)
option(GPCYCLE_WERROR "Treat warnings as errors" OFF)
set(GPCYCLE_SANITIZE "" CACHE STRING "Sanitizers to build with, such as address,undefined")

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")
include(GNUInstallDirs)

if(PROJECT_IS_TOP_LEVEL)
  if(NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
  endif()
  set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
  find_program(CCACHE ccache)
  if(CCACHE AND NOT CMAKE_CXX_COMPILER_LAUNCHER)
    set(CMAKE_CXX_COMPILER_LAUNCHER "${CMAKE_COMMAND}" -E env "CCACHE_BASEDIR=${PROJECT_SOURCE_DIR}"
      CCACHE_NOHASHDIR=1 "${CCACHE}")
  endif()
else()
  # The build type is the other project's to choose. With none, be as fast as the installed library.
  add_compile_options("$<$<CONFIG:>:-O3;-DNDEBUG>")
endif()

# Before the warnings are turned on, which are for our own code.
include(src/cmake/dependencies.cmake)

if(MSVC)
  add_compile_options(/bigobj /utf-8)
else()
  # Multiply-adds are fused only where the code asks, so that results do not depend on inlining.
  add_compile_options(-Wall -Wextra -Wshadow -Wno-missing-field-initializers -ffp-contract=off
    -fno-math-errno $<$<PLATFORM_ID:Linux>:-fno-semantic-interposition>
    $<$<BOOL:${GPCYCLE_WERROR}>:-Werror>)
endif()
if(MINGW AND CMAKE_CXX_COMPILER_ID STREQUAL GNU)
  # On Windows GCC does not align the stack for AVX (its bug 54412).
  add_compile_options(-Wa,-mbig-obj -Wa,-muse-unaligned-vector-move)
endif()
# GCC 12 warns wrongly when a literal is assigned to a string (its bug 105651).
add_compile_options($<$<CXX_COMPILER_ID:GNU>:-Wno-restrict>)
if(GPCYCLE_UNITS)
  # GCC would spend a seventh of its time on collecting garbage. This puts that off until 1.8 GB.
  add_compile_options($<$<CXX_COMPILER_ID:GNU>:--param=ggc-min-heapsize=900000>)
endif()
if(GPCYCLE_SANITIZE)
  add_compile_options(-fsanitize=${GPCYCLE_SANITIZE} -fno-sanitize-recover=all
    -fno-omit-frame-pointer)
  add_link_options(-fsanitize=${GPCYCLE_SANITIZE})
  add_compile_options(
    $<$<CXX_COMPILER_ID:Clang>:-fsanitize-ignorelist=${PROJECT_SOURCE_DIR}/tools/sanitize.ignore>)
endif()

add_subdirectory(src)
if(GPCYCLE_INSTALL)
  include(src/cmake/install.cmake)
endif()
if(GPCYCLE_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
