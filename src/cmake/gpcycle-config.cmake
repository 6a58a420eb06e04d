# find_package(gpcycle) gives the targets gpcycle::kernel, gpcycle::model and gpcycle::study.
include(CMakeFindDependencyMacro)
find_dependency(Eigen3 3.4 NO_MODULE)
find_dependency(hwy)
find_dependency(NLopt)
# Only gpcycle::study links these, so a project that uses the other two does without them.
find_package(fmt QUIET)
find_package(Threads QUIET)
include("${CMAKE_CURRENT_LIST_DIR}/gpcycle-targets.cmake")
