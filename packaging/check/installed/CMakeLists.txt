# A project that asks an installed nrpolar for versions, and links the static library.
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

add_executable(static_user ../../../examples/pbch.c ../adapters.c)
target_link_libraries(static_user PRIVATE nrpolar::static)
