# Builds nrpolar with cargo, and defines the targets that find_package(nrpolar) would:
# nrpolar::nrpolar, the shared library, and nrpolar::static. See docs/installing.md.
cmake_minimum_required(VERSION 3.16...3.25)

set(header "${CMAKE_CURRENT_LIST_DIR}/include/nrpolar.h")
file(STRINGS "${header}" version REGEX "^#define NRPOLAR_VERSION ")
string(REGEX MATCH "[0-9]+\\.[0-9]+\\.[0-9]+" version "${version}")
project(nrpolar VERSION ${version} LANGUAGES C)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS "${header}")

if(NOT CMAKE_SYSTEM_NAME STREQUAL "Linux")
  message(FATAL_ERROR "nrpolar's CMake build is for Linux, not ${CMAKE_SYSTEM_NAME}: use cargo directly.")
endif()

find_program(NRPOLAR_CARGO cargo HINTS "$ENV{CARGO_HOME}/bin" "$ENV{HOME}/.cargo/bin"
  NO_CMAKE_FIND_ROOT_PATH DOC "The cargo that builds nrpolar")
if(NOT NRPOLAR_CARGO)
  message(FATAL_ERROR "nrpolar needs cargo. Install Rust, set NRPOLAR_CARGO, "
    "or use find_package with an archive from `make dist`.")
endif()

set(NRPOLAR_RUST_TARGET "" CACHE STRING "Rust's target triple, if it does not follow from the toolchain")
set(rust_target "${NRPOLAR_RUST_TARGET}")
if(CMAKE_CROSSCOMPILING AND NOT rust_target)
  if(CMAKE_SYSTEM_PROCESSOR MATCHES "^(aarch64|arm64|ARM64)$")
    set(rust_target aarch64-unknown-linux-gnu)
  elseif(CMAKE_SYSTEM_PROCESSOR MATCHES "^(x86_64|amd64|AMD64)$")
    set(rust_target x86_64-unknown-linux-gnu)
  else()
    message(FATAL_ERROR "nrpolar knows no Rust target for the processor '${CMAKE_SYSTEM_PROCESSOR}': "
      "set NRPOLAR_RUST_TARGET.")
  endif()
endif()

set(cargo_dir "${PROJECT_BINARY_DIR}/cargo")
if(NOT "$ENV{CARGO_TARGET_DIR}" STREQUAL "")
  get_filename_component(cargo_dir "$ENV{CARGO_TARGET_DIR}" ABSOLUTE BASE_DIR "${PROJECT_BINARY_DIR}")
endif()
set(cargo_options --manifest-path "${PROJECT_SOURCE_DIR}/Cargo.toml" --target-dir "${cargo_dir}")
if(rust_target)
  list(APPEND cargo_options --target ${rust_target})
  string(APPEND cargo_dir /${rust_target})
endif()
set(cargo_archive "${cargo_dir}/release/libnrpolar.a")

# Cargo knows when its archive is stale, so it runs on every build. It is always --release: a debug
# build of the stack still has to keep up with the air. Making only the archive, it needs no linker
# for the target. Make's job server is closed to it, and MAKEFLAGS would draw a warning.
add_custom_target(nrpolar_cargo
  COMMAND "${CMAKE_COMMAND}" -E env --unset=MAKEFLAGS --unset=MFLAGS
    "${NRPOLAR_CARGO}" rustc --release --locked --package nrpolar-c --crate-type staticlib ${cargo_options}
  BYPRODUCTS "${cargo_archive}"
  COMMENT "Building nrpolar with cargo"
  USES_TERMINAL VERBATIM)

set(compiler "${CMAKE_C_COMPILER} ${CMAKE_C_COMPILER_ARG1}")
if(CMAKE_C_COMPILER_TARGET AND CMAKE_C_COMPILE_OPTIONS_TARGET)
  string(APPEND compiler " ${CMAKE_C_COMPILE_OPTIONS_TARGET}${CMAKE_C_COMPILER_TARGET}")
endif()
if(CMAKE_SYSROOT)
  string(APPEND compiler " --sysroot=${CMAKE_SYSROOT}")
endif()

set(library_dir "${PROJECT_BINARY_DIR}/lib")
set(static_library "${library_dir}/libnrpolar.a")
set(shared_library "${library_dir}/libnrpolar.so.${PROJECT_VERSION}")
set(link_script "${PROJECT_SOURCE_DIR}/packaging/link-libraries.sh")
add_custom_command(OUTPUT "${static_library}" "${shared_library}"
  COMMAND "${CMAKE_COMMAND}" -E env "CC=${compiler}" "LDFLAGS=${CMAKE_SHARED_LINKER_FLAGS}"
    "${link_script}" "${cargo_archive}" "${library_dir}"
  DEPENDS nrpolar_cargo "${cargo_archive}" "${link_script}" "${PROJECT_SOURCE_DIR}/packaging/prelink.sh"
  COMMENT "Linking libnrpolar.a and libnrpolar.so"
  VERBATIM)
add_custom_target(nrpolar_libraries ALL DEPENDS "${static_library}" "${shared_library}")

add_library(nrpolar::nrpolar SHARED IMPORTED GLOBAL)
set_target_properties(nrpolar::nrpolar PROPERTIES
  IMPORTED_LOCATION "${shared_library}"
  IMPORTED_SONAME libnrpolar.so.${PROJECT_VERSION_MAJOR})

add_library(nrpolar::static STATIC IMPORTED GLOBAL)
set_target_properties(nrpolar::static PROPERTIES
  IMPORTED_LOCATION "${static_library}"
  INTERFACE_LINK_LIBRARIES "pthread;dl;m")

foreach(target nrpolar::nrpolar nrpolar::static)
  target_include_directories(${target} INTERFACE "${PROJECT_SOURCE_DIR}/include" "${PROJECT_SOURCE_DIR}/adapters")
  add_dependencies(${target} nrpolar_libraries)
endforeach()

# Inside another project, what to install is that project's choice.
if(CMAKE_SOURCE_DIR STREQUAL PROJECT_SOURCE_DIR)
  include(GNUInstallDirs)
  install(CODE "
    get_filename_component(prefix \"\${CMAKE_INSTALL_PREFIX}/\" ABSOLUTE)
    execute_process(
      COMMAND \"${CMAKE_COMMAND}\" -E env \"PREFIX=\${prefix}\" \"LIBDIR=${CMAKE_INSTALL_LIBDIR}\"
        \"CC=${compiler}\" \"LDFLAGS=${CMAKE_SHARED_LINKER_FLAGS}\"
        \"${PROJECT_SOURCE_DIR}/packaging/install.sh\" \"${cargo_archive}\"
      RESULT_VARIABLE status)
    if(NOT status EQUAL 0)
      message(FATAL_ERROR \"nrpolar was not installed.\")
    endif()")
endif()
