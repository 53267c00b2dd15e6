# A project that asks an installed nrpolar for versions and components, and links each library.
cmake_minimum_required(VERSION 3.19)
project(installed LANGUAGES C)

find_package(nrpolar REQUIRED)
set(this ${nrpolar_VERSION})
math(EXPR next_major "${nrpolar_VERSION_MAJOR} + 1")

foreach(request ${this}.1 ${next_major} 0...<${this})
  find_package(nrpolar ${request} QUIET)
  if(nrpolar_FOUND)
    message(FATAL_ERROR "nrpolar ${this} was accepted as ${request}")
  endif()
endforeach()
find_package(nrpolar 0...${this} REQUIRED)
find_package(nrpolar ${this}...<${next_major} REQUIRED)
find_package(nrpolar ${this} EXACT REQUIRED)
find_package(nrpolar 0.1 REQUIRED)

find_package(nrpolar QUIET COMPONENTS static nonsense)
if(nrpolar_FOUND)
  message(FATAL_ERROR "nrpolar claims a component that it lacks")
endif()
find_package(nrpolar REQUIRED COMPONENTS shared static OPTIONAL_COMPONENTS nonsense)

add_link_options("SHELL:${OLD_GLIBC}")

add_executable(shared_user ../../../examples/pbch.c ../adapters.c)
target_link_libraries(shared_user PRIVATE nrpolar::nrpolar)

add_executable(static_user ../../../examples/pbch.c ../adapters.c)
target_link_libraries(static_user PRIVATE nrpolar::static)
