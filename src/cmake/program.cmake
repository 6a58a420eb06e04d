# All that lies outside the core: files, MPI, the report and the command line.
find_package(Boost 1.74 REQUIRED COMPONENTS mpi serialization)
find_package(nlohmann_json REQUIRED)
find_package(HDF5 1.10.7 REQUIRED COMPONENTS C)
find_package(Iconv REQUIRED)  # a library of its own on macOS and in conda
find_package(ZLIB REQUIRED)
find_package(pugixml REQUIRED)
find_package(OpenSSL REQUIRED COMPONENTS Crypto)
find_package(PkgConfig REQUIRED)
pkg_check_modules(libzip REQUIRED IMPORTED_TARGET libzip)
set(MPI_CXX_SKIP_MPICXX ON)
find_package(MPI REQUIRED COMPONENTS CXX)
find_package(CLI11 REQUIRED)
find_package(tomlplusplus REQUIRED)

add_stage(io PUBLIC gpcycle::study fmt::fmt nlohmann_json::nlohmann_json
  PRIVATE hdf5::hdf5 Iconv::Iconv ZLIB::ZLIB PkgConfig::libzip pugixml::pugixml OpenSSL::Crypto)
add_stage(cluster PUBLIC gpcycle::io PRIVATE Boost::mpi MPI::MPI_CXX)
add_stage(report PUBLIC gpcycle::io PRIVATE OpenSSL::Crypto)
add_stage(cli PUBLIC gpcycle::cluster gpcycle::report
  PRIVATE CLI11::CLI11 tomlplusplus::tomlplusplus)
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
read_page(page_js data.js plot.js table.js run.js)
read_page(comparison_html comparison.html)
read_page(comparison_js data.js plot.js table.js comparison.js)
configure_file(report/page_sources.hpp.in generated/page_sources.hpp @ONLY)
target_include_directories(gpcycle_report PRIVATE "${CMAKE_CURRENT_BINARY_DIR}/generated")

add_executable(gpcycle cli/main.cpp)
target_link_libraries(gpcycle PRIVATE gpcycle::cli)
