# Builds nrpolar with cargo, and defines the targets that find_package(nrpolar) would:
# nrpolar::nrpolar, the shared library, and nrpolar::static. Bare metal has only the latter.
# See docs/installing.md.
cmake_minimum_required(VERSION 3.16...3.25)

set(header "${CMAKE_CURRENT_LIST_DIR}/include/nrpolar.h")
file(STRINGS "${header}" version REGEX "^#define NRPOLAR_VERSION ")
string(REGEX MATCH "[0-9]+\\.[0-9]+\\.[0-9]+" version "${version}")
project(nrpolar VERSION ${version} LANGUAGES C)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS "${header}")

if(CMAKE_SYSTEM_NAME STREQUAL "Linux")
  set(rust_system linux-gnu)
elseif(CMAKE_SYSTEM_NAME MATCHES "^Generic")
  set(rust_system none)
else()
  message(FATAL_ERROR "nrpolar's CMake build is for Linux and Generic, not ${CMAKE_SYSTEM_NAME}. For a "
    "real-time system run `make freestanding`, and for a desktop `cargo build --release`. Then link "
    "the library that it writes: see ${PROJECT_SOURCE_DIR}/docs/installing.md.")
endif()

find_program(NRPOLAR_CARGO cargo PATHS "$ENV{CARGO_HOME}/bin" "$ENV{HOME}/.cargo/bin"
  NO_CMAKE_FIND_ROOT_PATH DOC "The cargo that builds nrpolar")
if(NOT NRPOLAR_CARGO)
  message(FATAL_ERROR "nrpolar needs cargo. Install Rust, set NRPOLAR_CARGO, "
    "or use find_package with an archive from `make dist`.")
endif()

set(NRPOLAR_RUST_TARGET "" CACHE STRING "Rust's target triple, if it does not follow from the toolchain")
set(rust_target "${NRPOLAR_RUST_TARGET}")
if(CMAKE_CROSSCOMPILING AND NOT rust_target)
  if(CMAKE_SYSTEM_PROCESSOR MATCHES "^(aarch64|arm64|ARM64)$")
    set(rust_target aarch64-unknown-${rust_system})
  elseif(CMAKE_SYSTEM_PROCESSOR MATCHES "^(x86_64|amd64|AMD64)$")
    set(rust_target x86_64-unknown-${rust_system})
  else()
    message(FATAL_ERROR "nrpolar knows no Rust target for the processor '${CMAKE_SYSTEM_PROCESSOR}': "
      "set NRPOLAR_RUST_TARGET to one of `rustc --print target-list`. Without CMake, `make install` "
      "and `make freestanding` take it as RUST_TARGET.")
  endif()
endif()

set(cargo_dir "${PROJECT_BINARY_DIR}/cargo")
if(NOT "$ENV{CARGO_TARGET_DIR}" STREQUAL "")
  get_filename_component(cargo_dir "$ENV{CARGO_TARGET_DIR}" ABSOLUTE BASE_DIR "${PROJECT_BINARY_DIR}")
endif()

# The scripts read this as a shell would. An SDK may keep its sysroot or its ABI in any of the parts.
set(compiler "'${CMAKE_C_COMPILER}' ${CMAKE_C_COMPILER_ARG1} ${CMAKE_C_FLAGS}")
if(CMAKE_C_COMPILER_TARGET AND CMAKE_C_COMPILE_OPTIONS_TARGET)
  string(APPEND compiler " ${CMAKE_C_COMPILE_OPTIONS_TARGET}${CMAKE_C_COMPILER_TARGET}")
endif()
if(CMAKE_SYSROOT)
  string(APPEND compiler " '--sysroot=${CMAKE_SYSROOT}'")
endif()

# Make's job server is closed to cargo, and MAKEFLAGS would draw a warning.
set(run "${CMAKE_COMMAND}" -E env --unset=MAKEFLAGS --unset=MFLAGS "CARGO=${NRPOLAR_CARGO}"
  "CARGO_TARGET_DIR=${cargo_dir}" "CC=${compiler}" "LDFLAGS=${CMAKE_SHARED_LINKER_FLAGS}")
set(scripts "${PROJECT_SOURCE_DIR}/packaging")
set(library_dir "${PROJECT_BINARY_DIR}/lib")
set(static_library "${library_dir}/libnrpolar.a")

add_library(nrpolar::static STATIC IMPORTED GLOBAL)
set_target_properties(nrpolar::static PROPERTIES
  IMPORTED_LOCATION "${static_library}"
  INTERFACE_INCLUDE_DIRECTORIES "${PROJECT_SOURCE_DIR}/include")
add_dependencies(nrpolar::static nrpolar_libraries)

if(rust_system STREQUAL "none")
  option(NRPOLAR_STRICT_ALIGN "Load no unaligned vector, for a system whose MMU is off" OFF)
  add_custom_target(nrpolar_libraries ALL
    COMMAND ${run} "STRICT_ALIGN=$<BOOL:${NRPOLAR_STRICT_ALIGN}>"
      "${scripts}/freestanding.sh" ${rust_target} "${library_dir}"
    BYPRODUCTS "${static_library}"
    COMMENT "Building the freestanding nrpolar with cargo"
    USES_TERMINAL VERBATIM)
  return()
endif()

set(cargo_options --manifest-path "${PROJECT_SOURCE_DIR}/Cargo.toml")
if(rust_target)
  list(APPEND cargo_options --target ${rust_target})
  string(APPEND cargo_dir /${rust_target})
endif()
set(cargo_archive "${cargo_dir}/release/libnrpolar.a")

# Cargo knows when its archive is stale, so it runs on every build. It is always --release: a debug
# build of the stack still has to keep up with the air. Making only the archive, it needs no linker
# for the target.
add_custom_target(nrpolar_cargo
  COMMAND ${run} "${scripts}/cargo.sh" rustc --release --locked ${cargo_options}
    --package nrpolar-c --no-default-features --features std --crate-type staticlib
  BYPRODUCTS "${cargo_archive}"
  COMMENT "Building nrpolar with cargo"
  USES_TERMINAL VERBATIM)

set(shared_library "${library_dir}/libnrpolar.so.${PROJECT_VERSION}")
add_custom_command(OUTPUT "${static_library}" "${shared_library}"
  COMMAND ${run} "${scripts}/link-libraries.sh" "${cargo_archive}" "${library_dir}"
  DEPENDS nrpolar_cargo "${cargo_archive}" "${scripts}/link-libraries.sh" "${scripts}/prelink.sh"
  COMMENT "Linking libnrpolar.a and libnrpolar.so"
  VERBATIM)
add_custom_target(nrpolar_libraries ALL DEPENDS "${static_library}" "${shared_library}")

add_library(nrpolar::nrpolar SHARED IMPORTED GLOBAL)
set_target_properties(nrpolar::nrpolar PROPERTIES
  IMPORTED_LOCATION "${shared_library}"
  IMPORTED_SONAME libnrpolar.so.${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR}
  INTERFACE_INCLUDE_DIRECTORIES "${PROJECT_SOURCE_DIR}/include;${PROJECT_SOURCE_DIR}/adapters"
  # The adapters call pthread_once, which glibc before 2.34 keeps in libpthread.
  INTERFACE_LINK_LIBRARIES pthread)
add_dependencies(nrpolar::nrpolar nrpolar_libraries)

target_include_directories(nrpolar::static INTERFACE "${PROJECT_SOURCE_DIR}/adapters")
target_link_libraries(nrpolar::static INTERFACE pthread dl m)

# Inside another project, what to install is that project's choice.
if(CMAKE_SOURCE_DIR STREQUAL PROJECT_SOURCE_DIR)
  include(GNUInstallDirs)
  install(CODE "
    get_filename_component(prefix \"\${CMAKE_INSTALL_PREFIX}/\" ABSOLUTE)
    set(run [==[${run}]==])
    execute_process(
      COMMAND \${run} \"PREFIX=\${prefix}\" \"LIBDIR=${CMAKE_INSTALL_LIBDIR}\"
        \"${scripts}/install.sh\" \"${cargo_archive}\"
      RESULT_VARIABLE status)
    if(NOT status EQUAL 0)
      message(FATAL_ERROR \"nrpolar was not installed.\")
    endif()")
endif()
