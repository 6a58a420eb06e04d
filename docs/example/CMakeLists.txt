cmake_minimum_required(VERSION 3.25)
project(fit_one_series LANGUAGES CXX)

find_package(gpcycle 1.0 REQUIRED)
add_executable(fit_one_series fit_one_series.cpp)
target_link_libraries(fit_one_series PRIVATE gpcycle::model)
