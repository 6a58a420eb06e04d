cmake_minimum_required(VERSION 3.22)
project(analyse_table LANGUAGES CXX)

find_package(gpcycle 1.1 REQUIRED)
add_executable(analyse_table analyse_table.cpp)
target_link_libraries(analyse_table PRIVATE gpcycle::study)
