# find_package(gpcycle) gives the targets gpcycle::kernel and gpcycle::model.
include(CMakeFindDependencyMacro)
find_dependency(Eigen3 3.4 NO_MODULE)
find_dependency(hwy)
find_dependency(NLopt)
include("${CMAKE_CURRENT_LIST_DIR}/gpcycle-targets.cmake")
