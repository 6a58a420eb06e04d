# So that <gpcycle/model/fitter.hpp> is found before installing as it is after. The sources do not
# need it, and Windows may refuse it.
file(MAKE_DIRECTORY "${PROJECT_BINARY_DIR}/include")
file(CREATE_LINK "${CMAKE_CURRENT_SOURCE_DIR}" "${PROJECT_BINARY_DIR}/include/gpcycle" SYMBOLIC
  RESULT ignored)

# Nothing is compiled while a folder includes one that it must not.
file(GLOB_RECURSE all_sources CONFIGURE_DEPENDS *.cpp *.hpp)
list(FILTER all_sources EXCLUDE REGEX "/bindings/r/src/(core|generated)/")
add_custom_command(OUTPUT layers.checked
  COMMAND "${CMAKE_COMMAND}" "-DSOURCES=${CMAKE_CURRENT_SOURCE_DIR}"
    -P "${CMAKE_CURRENT_SOURCE_DIR}/cmake/check_layers.cmake"
  COMMAND "${CMAKE_COMMAND}" -E touch layers.checked
  DEPENDS cmake/check_layers.cmake ${all_sources}
  COMMENT "Checking what each folder includes" VERBATIM)
add_custom_target(gpcycle_layers DEPENDS layers.checked)

# compile_in_units(TARGET [COUNT]). Most of a file's compilation goes on the templates of Eigen, fmt
# and the standard library, so files are joined into one unit. But GCC's time grows with the square of
# the number of Eigen's types in a unit, so a large target has several.
function(compile_in_units target)
  set(files_in_unit 0)
  if(ARGN)
    get_target_property(sources ${target} SOURCES)
    list(LENGTH sources files)
    math(EXPR files_in_unit "(${files} + ${ARGN} - 1) / ${ARGN}")
  endif()
  set_target_properties(${target} PROPERTIES UNITY_BUILD ${GPCYCLE_UNITS}
    UNITY_BUILD_BATCH_SIZE ${files_in_unit})
endfunction()

# One library for each folder, named after it unless NAME is given.
function(add_stage folder)
  cmake_parse_arguments(stage "" "NAME;OPTIMISE;EXCEPT;UNITS" "" ${ARGN})
  string(REGEX MATCH "[a-z]+" name "${stage_NAME} ${folder}")
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS "${folder}/*.cpp")
  list(FILTER sources EXCLUDE REGEX "/(${stage_EXCEPT})[.]cpp$")
  add_library(gpcycle_${name} STATIC ${sources})
  add_library(gpcycle::${name} ALIAS gpcycle_${name})
  add_dependencies(gpcycle_${name} gpcycle_layers)
  set_target_properties(gpcycle_${name} PROPERTIES EXPORT_NAME ${name})
  target_compile_features(gpcycle_${name} PUBLIC cxx_std_20)
  target_include_directories(gpcycle_${name} PUBLIC
    "$<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}>"
    "$<BUILD_INTERFACE:${PROJECT_BINARY_DIR}/include>"
    "$<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>"
    "$<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}/gpcycle>")
  target_link_libraries(gpcycle_${name} ${stage_UNPARSED_ARGUMENTS})
  if(NOT MSVC)
    target_compile_options(gpcycle_${name} PRIVATE $<$<OR:$<CONFIG:Release>,$<CONFIG:>>:${stage_OPTIMISE}>)
  endif()
  if(GPCYCLE_SANITIZE AND stage_OPTIMISE STREQUAL -Og)
    target_compile_options(gpcycle_${name} PRIVATE -O0)
  endif()
  # Highway includes simd/routines.cpp again for every instruction set.
  if(NOT name STREQUAL simd)
    compile_in_units(gpcycle_${name} ${stage_UNITS})
  endif()
endfunction()

add_stage(base PUBLIC Eigen3::Eigen $<BUILD_INTERFACE:Boost::headers> PRIVATE NLopt::nlopt)
add_stage(kernel PUBLIC gpcycle::base)
add_stage(simd PRIVATE hwy::hwy $<BUILD_INTERFACE:Boost::headers>)
add_stage(model UNITS 3 PUBLIC gpcycle::kernel gpcycle::simd)
add_stage(reference NAME baseline OPTIMISE -O2 PUBLIC gpcycle::kernel)
add_stage(study OPTIMISE -O1 PUBLIC gpcycle::model gpcycle::baseline PRIVATE fmt::fmt Threads::Threads)

# The linker keeps the first copy of a template that it meets, so the best optimised goes first.
set(fastest_first $<TARGET_OBJECTS:gpcycle_model>)
if(GPCYCLE_PYTHON)
  include(cmake/front_ends.cmake)
  include(cmake/python.cmake)
elseif(NOT GPCYCLE_CORE_ONLY)
  include(cmake/front_ends.cmake)
  include(cmake/program.cmake)
elseif(GPCYCLE_TESTS AND WIN32)  # where the packages are all that there is
  include(cmake/front_ends.cmake)
endif()
