# The Python package's module.
find_package(nanobind CONFIG REQUIRED)
nanobind_add_module(_core NB_STATIC NB_SUPPRESS_WARNINGS bindings/python/module.cpp)
target_link_libraries(_core PRIVATE gpcycle::bindings)
set_target_properties(_core PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
install(TARGETS _core LIBRARY DESTINATION gpcycle)

# A folder is compiled as one unit, which is several times as fast as file by file. Highway includes
# each file of simd again for every instruction set, so those stand alone.
foreach(stage base kernel model baseline study data options report bindings)
  set_target_properties(gpcycle_${stage} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0
    CXX_VISIBILITY_PRESET hidden)
endforeach()
