# For the Python package: Eigen, Boost and fmt as headers alone, from the packages that
# pyproject.toml requires or else from the system.
find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
execute_process(COMMAND "${Python_EXECUTABLE}" -c "import sys; print(*sys.path, sep=';', end='')"
  OUTPUT_VARIABLE python_folders)

function(add_headers target header folder)
  list(TRANSFORM python_folders APPEND "/${folder}" OUTPUT_VARIABLE hints)
  find_path(found ${header} HINTS ${hints} PATH_SUFFIXES eigen3 NO_CMAKE_PATH NO_CACHE REQUIRED)
  # pip's folder has a new name for each build, and a link with one name lets ccache serve the next.
  string(MAKE_C_IDENTIFIER ${target} link)
  file(CREATE_LINK "${found}" "${PROJECT_BINARY_DIR}/${link}" SYMBOLIC)
  add_library(${target} INTERFACE IMPORTED)
  target_include_directories(${target} INTERFACE "${PROJECT_BINARY_DIR}/${link}")
endfunction()

add_headers(Eigen3::Eigen Eigen/Core cmeel.prefix/include)
add_headers(Boost::headers boost/version.hpp libboost_headers/include)
add_headers(fmt::fmt fmt/format.h cmeel.prefix/include)
target_compile_definitions(fmt::fmt INTERFACE FMT_HEADER_ONLY)
link_libraries(fmt::fmt)  # any folder may include base/errors.hpp
set(GPCYCLE_UNITS ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)

foreach(library hwy NLopt)
  find_package(${library} QUIET)
  if(NOT ${library}_FOUND)
    message(FATAL_ERROR "gpcycle needs Highway and NLopt, which PyPI does not have as libraries, "
      "and ${library} was not found. Install libhwy-dev and libnlopt-cxx-dev on Debian and Ubuntu, "
      "highway and nlopt in Homebrew, or libhwy and nlopt in conda.")
  endif()
endforeach()
