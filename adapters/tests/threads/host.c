// Loads and unloads the plug-in that its argument names. It does not link nrpolar, so that goes with the plug-in.
#define _GNU_SOURCE
#include <dlfcn.h>
#include <limits.h>
#include <pthread.h>
#include <string.h>

#include "../expect.h"

static const char *path;

static void *load(void) {
  void *plugin = dlopen(path, RTLD_NOW);
  EXPECT(plugin);
  return plugin;
}

static int is_loaded(void) {
  void *plugin = dlopen(path, RTLD_NOW | RTLD_NOLOAD);
  if (plugin) EXPECT(dlclose(plugin) == 0);
  return plugin != NULL;
}

// Returns the context that the plug-in used.
static void *decode(void *plugin) {
  void *symbol = dlsym(plugin, "plugin_decode");
  EXPECT(symbol);
  void *(*plugin_decode)(void);
  memcpy(&plugin_decode, &symbol, sizeof symbol);
  return plugin_decode();
}

static void run_in_a_thread(void *(*function)(void *), void *argument) {
  pthread_t thread;
  EXPECT(pthread_create(&thread, NULL, function, argument) == 0 && pthread_join(thread, NULL) == 0);
}

static int free_keys(void) {
  static pthread_key_t keys[PTHREAD_KEYS_MAX];
  int count = 0;
  while (count < PTHREAD_KEYS_MAX && pthread_key_create(&keys[count], NULL) == 0) count++;
  for (int i = 0; i < count; i++) EXPECT(pthread_key_delete(keys[i]) == 0);
  return count;
}

static void *outlive_the_plugin(void *unused) {
  void *plugin = load();
  void *context = decode(plugin);
  EXPECT(dlclose(plugin) == 0);
  plugin = load();
  EXPECT(decode(plugin) == context);
  EXPECT(dlclose(plugin) == 0);
  return unused;
}

static void a_context_survives_dlclose_while_its_thread_lives(void) {
  run_in_a_thread(outlive_the_plugin, NULL);
  // With that thread gone, nothing holds the plug-in any longer.
  EXPECT(dlclose(load()) == 0 && !is_loaded());
}

static void loads_leak_no_key(void) {
  const int keys = free_keys();
  for (int i = 0; i < 2000; i++) {
    void *plugin = load();
    run_in_a_thread(decode, plugin);
    EXPECT(dlclose(plugin) == 0 && !is_loaded());
  }
  EXPECT(free_keys() == keys);
}

static void the_main_thread_may_unload_and_exit(void) { outlive_the_plugin(NULL); }

int main(int argc, char **argv) {
  EXPECT(argc == 2);
  path = argv[1];
  a_context_survives_dlclose_while_its_thread_lives();
  loads_leak_no_key();
  the_main_thread_may_unload_and_exit();
  return EXIT_SUCCESS;
}
