# What the program and the packages share: results as tables, the options and the report.
add_stage(data OPTIMISE -O1 PUBLIC gpcycle::study fmt::fmt)
add_stage(options OPTIMISE -Og PUBLIC gpcycle::data)
add_stage(report OPTIMISE -Og PUBLIC gpcycle::data)
target_compile_definitions(gpcycle_report PUBLIC GPCYCLE_VERSION="${PROJECT_VERSION}")

# The report's page is built in.
file(GLOB page_files CONFIGURE_DEPENDS report/page/*)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${page_files})
foreach(path ${page_files})
  get_filename_component(name "${path}" NAME)
  string(REPLACE . _ name "${name}")
  file(READ "${path}" ${name})
endforeach()
configure_file(report/page_sources.hpp.in generated/page_sources.hpp @ONLY)
target_include_directories(gpcycle_report PRIVATE "${CMAKE_CURRENT_BINARY_DIR}/generated")

if(GPCYCLE_PYTHON OR GPCYCLE_TESTS)
  add_stage(bindings/common OPTIMISE -O1 PUBLIC gpcycle::options gpcycle::report PRIVATE Threads::Threads)
endif()
