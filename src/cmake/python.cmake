# The Python package's module.
find_package(nanobind CONFIG REQUIRED)
nanobind_add_module(_core NB_STATIC NB_SUPPRESS_WARNINGS bindings/python/module.cpp)
target_compile_options(nanobind-static PRIVATE -w)
target_link_libraries(_core PRIVATE ${fastest_first} gpcycle::bindings)
set_target_properties(_core PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
install(TARGETS _core LIBRARY DESTINATION gpcycle)
