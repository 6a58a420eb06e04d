set(CMAKE_FIND_PACKAGE_TARGETS_GLOBAL ON)
find_package(Eigen3 3.4 REQUIRED NO_MODULE)
find_package(Boost 1.74 REQUIRED COMPONENTS mpi serialization)
find_package(hwy REQUIRED)
find_package(NLopt REQUIRED)
find_package(fmt REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(HDF5 1.10.7 REQUIRED COMPONENTS C)
find_package(ZLIB REQUIRED)
find_package(pugixml REQUIRED)
find_package(OpenSSL REQUIRED COMPONENTS Crypto)
find_package(PkgConfig REQUIRED)
pkg_check_modules(libzip REQUIRED IMPORTED_TARGET libzip)
set(MPI_CXX_SKIP_MPICXX ON)
find_package(MPI REQUIRED COMPONENTS CXX)
find_package(Threads REQUIRED)
find_package(CLI11 REQUIRED)

# One library for each folder, so that a wrong dependency is a link error.
function(add_stage name)
  file(GLOB sources CONFIGURE_DEPENDS "${name}/*.cpp")
  list(FILTER sources EXCLUDE REGEX "/main.cpp$")
  add_library(gpcycle_${name} STATIC ${sources})
  add_library(gpcycle::${name} ALIAS gpcycle_${name})
  set_target_properties(gpcycle_${name} PROPERTIES EXPORT_NAME ${name})
  target_compile_features(gpcycle_${name} PUBLIC cxx_std_20)
  target_include_directories(gpcycle_${name} PUBLIC
    "$<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}>"
    "$<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>"
    "$<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}/gpcycle>")
  target_link_libraries(gpcycle_${name} ${ARGN})
endfunction()

add_stage(kernel PUBLIC Eigen3::Eigen)
add_stage(simd PRIVATE hwy::hwy $<BUILD_INTERFACE:Boost::headers>)
target_compile_definitions(gpcycle_simd PRIVATE "HWY_DISABLED_TARGETS=(HWY_SSSE3|HWY_AVX3_DL)")
add_stage(model PUBLIC gpcycle::kernel gpcycle::simd PRIVATE NLopt::nlopt
  $<BUILD_INTERFACE:Boost::headers>)
add_stage(baseline PRIVATE gpcycle::kernel Boost::headers NLopt::nlopt)
add_stage(study PRIVATE gpcycle::model gpcycle::baseline fmt::fmt)
add_stage(io PUBLIC fmt::fmt nlohmann_json::nlohmann_json
  PRIVATE gpcycle::study hdf5::hdf5 ZLIB::ZLIB PkgConfig::libzip pugixml::pugixml OpenSSL::Crypto)
add_stage(cluster PRIVATE gpcycle::io gpcycle::study gpcycle::simd Boost::mpi MPI::MPI_CXX
  Threads::Threads)
add_stage(report PRIVATE gpcycle::io gpcycle::study OpenSSL::Crypto)
add_stage(cli PRIVATE gpcycle::cluster gpcycle::report gpcycle::io gpcycle::study gpcycle::kernel
  CLI11::CLI11)
foreach(stage report cli)
  target_compile_definitions(gpcycle_${stage} PRIVATE GPCYCLE_VERSION="${PROJECT_VERSION}")
endforeach()
# These mostly wait on files and text, and build in half the time at a lower optimisation level.
foreach(stage cluster cli)
  target_compile_options(gpcycle_${stage} PRIVATE $<$<CONFIG:Release>:-O1>)
endforeach()

# The report's page is built into the program.
function(read_page variable)
  foreach(name ${ARGN})
    set(path "${CMAKE_CURRENT_SOURCE_DIR}/report/page/${name}")
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS "${path}")
    file(READ "${path}" text)
    string(APPEND joined "${text}")
  endforeach()
  set(${variable} "${joined}" PARENT_SCOPE)
endfunction()
read_page(page_html report.html)
read_page(page_css report.css)
read_page(page_js data.js plot.js table.js)
configure_file(report/page_sources.hpp.in generated/page_sources.hpp @ONLY)
target_include_directories(gpcycle_report PRIVATE "${CMAKE_CURRENT_BINARY_DIR}/generated")

add_executable(gpcycle cli/main.cpp)
target_link_libraries(gpcycle PRIVATE gpcycle::cli gpcycle::cluster gpcycle::io)
