# cmake -S . -B build -DCMAKE_PREFIX_PATH=<where nrpolar is installed> && cmake --build build
cmake_minimum_required(VERSION 3.16)
project(receiver LANGUAGES CXX)

find_package(nrpolar 0.1 REQUIRED)

add_executable(receiver main.cpp)
target_compile_features(receiver PRIVATE cxx_std_17)
target_link_libraries(receiver PRIVATE nrpolar::nrpolar)
