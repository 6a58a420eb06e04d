# What only the program needs: files, MPI and the command line.
find_package(nlohmann_json REQUIRED)
find_package(HDF5 1.10.7 REQUIRED COMPONENTS C)
find_package(Iconv REQUIRED)  # a library of its own on macOS and in conda
find_package(ZLIB REQUIRED)
find_package(pugixml REQUIRED)
find_package(OpenSSL REQUIRED COMPONENTS Crypto)
find_package(PkgConfig REQUIRED)
pkg_check_modules(libzip REQUIRED IMPORTED_TARGET libzip)
find_package(CLI11 REQUIRED)
find_package(tomlplusplus REQUIRED)

# One file knows of MPI, so that a build without it shares all the others.
add_library(gpcycle_messenger STATIC)
target_link_libraries(gpcycle_messenger PRIVATE gpcycle::study)
if(GPCYCLE_MPI)
  find_package(Boost 1.74 REQUIRED COMPONENTS mpi serialization)
  set(MPI_CXX_SKIP_MPICXX ON)
  find_package(MPI REQUIRED COMPONENTS CXX)
  target_sources(gpcycle_messenger PRIVATE cluster/messenger.cpp)
  target_link_libraries(gpcycle_messenger PRIVATE Boost::mpi MPI::MPI_CXX)
else()
  target_sources(gpcycle_messenger PRIVATE cluster/messenger_without_mpi.cpp)
endif()

# These mostly wait on files, and build in half the time at a lower optimisation level.
add_stage(io UNITS 2 OPTIMISE -O1 PUBLIC gpcycle::data nlohmann_json::nlohmann_json
  PRIVATE hdf5::hdf5 Iconv::Iconv ZLIB::ZLIB PkgConfig::libzip pugixml::pugixml OpenSSL::Crypto)
target_compile_definitions(gpcycle_io PRIVATE ZLIB_CONST)
if(HDF5_USE_STATIC_LIBRARIES)  # its target leaves out the libraries that it needs
  target_link_libraries(gpcycle_io PRIVATE ${HDF5_C_LIBRARIES})
endif()
add_stage(cluster OPTIMISE -Og EXCEPT "messenger.*" PUBLIC gpcycle::io PRIVATE gpcycle_messenger)
add_stage(cli OPTIMISE -Og PUBLIC gpcycle::cluster gpcycle::options gpcycle::report
  PRIVATE CLI11::CLI11 tomlplusplus::tomlplusplus)

add_executable(gpcycle ${fastest_first})  # main() is in cli's unit
target_link_libraries(gpcycle PRIVATE gpcycle::cli)
