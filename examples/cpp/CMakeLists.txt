# Against an installed ekl: cmake -S . -B build -DCMAKE_PREFIX_PATH=<prefix> && cmake --build build
cmake_minimum_required(VERSION 3.21)
project(mobility CXX)

find_package(ekl 0.1 REQUIRED)

add_executable(mobility mobility.cpp)
target_compile_features(mobility PRIVATE cxx_std_11)
target_link_libraries(mobility PRIVATE ekl::ekl)
