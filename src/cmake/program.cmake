# What only the program needs: files, MPI and the command line.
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

add_stage(io PUBLIC gpcycle::data nlohmann_json::nlohmann_json
  PRIVATE hdf5::hdf5 Iconv::Iconv ZLIB::ZLIB PkgConfig::libzip pugixml::pugixml OpenSSL::Crypto)
add_stage(cluster PUBLIC gpcycle::io PRIVATE Boost::mpi MPI::MPI_CXX)
add_stage(cli PUBLIC gpcycle::cluster gpcycle::options gpcycle::report
  PRIVATE CLI11::CLI11 tomlplusplus::tomlplusplus)
# These mostly wait on files and text, and build in half the time at a lower optimisation level.
foreach(stage cluster cli)
  target_compile_options(gpcycle_${stage} PRIVATE $<$<CONFIG:Release>:-O1>)
endforeach()

add_executable(gpcycle cli/main.cpp)
target_link_libraries(gpcycle PRIVATE gpcycle::cli)
