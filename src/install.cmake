# What `cmake --install` and CPack lay out.
include(CMakePackageConfigHelpers)

set(data_dir "${CMAKE_INSTALL_DATADIR}/gpcycle")
set(package_dir "${CMAKE_INSTALL_LIBDIR}/cmake/gpcycle")

install(TARGETS gpcycle)
install(DIRECTORY config jobs DESTINATION "${data_dir}" USE_SOURCE_PERMISSIONS)
install(FILES docs/gpcycle.1 DESTINATION "${CMAKE_INSTALL_MANDIR}/man1")
install(FILES README.md LICENSE DESTINATION "${CMAKE_INSTALL_DOCDIR}")
install(DIRECTORY docs DESTINATION "${CMAKE_INSTALL_DOCDIR}" PATTERN gpcycle.1 EXCLUDE)

# Installed headers are a promise, so only those that a caller needs are among them.
install(TARGETS gpcycle_kernel gpcycle_simd gpcycle_model EXPORT gpcycle-targets)
install(DIRECTORY src/kernel DESTINATION "${CMAKE_INSTALL_INCLUDEDIR}/gpcycle"
  FILES_MATCHING PATTERN "*.hpp")
foreach(name decomposition estimates fitter likelihood series settings)
  install(FILES src/model/${name}.hpp DESTINATION "${CMAKE_INSTALL_INCLUDEDIR}/gpcycle/model")
endforeach()
install(EXPORT gpcycle-targets NAMESPACE gpcycle:: DESTINATION "${package_dir}")
write_basic_package_version_file(gpcycle-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES src/gpcycle-config.cmake "${PROJECT_BINARY_DIR}/gpcycle-config-version.cmake"
  DESTINATION "${package_dir}")

set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The gpcycle authors")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION
  "Ranks and tests the genes of a time course, on one machine or under MPI.")
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS openmpi-bin)
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "libeigen3-dev, libhwy-dev, libnlopt-dev, libnlopt-cxx-dev")
include(CPack)
