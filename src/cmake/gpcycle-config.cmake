# find_package(gpcycle) gives the targets gpcycle::kernel, gpcycle::model and gpcycle::study.
include(CMakeFindDependencyMacro)
find_dependency(Eigen3 NO_MODULE)
find_dependency(hwy)
find_dependency(NLopt)
if(NOT TARGET NLopt::nlopt)  # some builds name it NLopt::nlopt_cxx
  add_library(NLopt::nlopt INTERFACE IMPORTED)
  target_link_libraries(NLopt::nlopt INTERFACE ${NLOPT_LIBRARIES})
endif()
# Only gpcycle::study links these, so a project that uses the other two does without them.
find_package(fmt QUIET)
find_package(Threads QUIET)
include("${CMAKE_CURRENT_LIST_DIR}/gpcycle-targets.cmake")
