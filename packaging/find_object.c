// Debian's musl-gcc borrows the unwinder of a compiler for glibc. That unwinder finds a function's
// tables through _dl_find_object, which musl lacks. link-libraries.sh then links this one in.

#define _GNU_SOURCE

#include <link.h>
#include <stdint.h>

// The start of glibc's struct dl_find_object. The unwinder reads only its last field.
typedef struct {
  unsigned long long flags;
  void *map_start, *map_end, *link_map, *eh_frame_header;
} found_object;

typedef struct {
  uintptr_t address, eh_frame_header;
} search;

static int holds_address(struct dl_phdr_info *object, size_t size, void *argument) {
  (void)size;
  search *wanted = argument;
  int holds = 0;
  wanted->eh_frame_header = 0;
  for (int index = 0; index < object->dlpi_phnum; index++) {
    const ElfW(Phdr) *segment = &object->dlpi_phdr[index];
    uintptr_t start = object->dlpi_addr + segment->p_vaddr;
    if (segment->p_type == PT_LOAD && wanted->address - start < segment->p_memsz) holds = 1;
    if (segment->p_type == PT_GNU_EH_FRAME) wanted->eh_frame_header = start;
  }
  return holds;
}

int _dl_find_object(void *address, found_object *found) {
  search wanted = {(uintptr_t)address, 0};
  if (!dl_iterate_phdr(holds_address, &wanted)) return -1;
  *found = (found_object){.eh_frame_header = (void *)wanted.eh_frame_header};
  return 0;
}
