cmake_minimum_required(VERSION 3.25)
project(gpcycle VERSION 1.0.0 LANGUAGES C CXX
  DESCRIPTION "Finds rhythmically expressed genes with Gaussian processes")

option(GPCYCLE_TESTS "Build the tests and the micro-benchmarks" OFF)
option(GPCYCLE_WERROR "Treat warnings as errors" OFF)
set(GPCYCLE_SANITIZE "" CACHE STRING "Sanitizers to build with, such as address,undefined")

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")
include(GNUInstallDirs)

# Multiply-adds are fused only where the code asks, so that results do not depend on inlining.
add_compile_options(-Wall -Wextra -Wshadow -Wno-missing-field-initializers -ffp-contract=off
  -fno-math-errno -fno-semantic-interposition $<$<BOOL:${GPCYCLE_WERROR}>:-Werror>)
if(GPCYCLE_SANITIZE)
  add_compile_options(-fsanitize=${GPCYCLE_SANITIZE} -fno-sanitize-recover=all
    -fno-omit-frame-pointer)
  add_link_options(-fsanitize=${GPCYCLE_SANITIZE})
endif()

add_subdirectory(src)
if(GPCYCLE_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
