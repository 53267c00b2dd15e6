# A project with no operating system: the files in EXAMPLE, on the nrpolar in SOURCE.
cmake_minimum_required(VERSION 3.16)
project(bare LANGUAGES C ASM)

add_subdirectory("${SOURCE}" nrpolar EXCLUDE_FROM_ALL)

file(GLOB sources "${EXAMPLE}/*.[cS]")
add_executable(example ${sources})
target_compile_options(example PRIVATE -O2 -ffreestanding -fno-stack-protector)
target_link_options(example PRIVATE -nostdlib -static "-T${EXAMPLE}/link.ld")
target_link_libraries(example PRIVATE nrpolar::static)
