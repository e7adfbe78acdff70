#ifndef _DEFAULT_SOURCE
#define _DEFAULT_SOURCE /* NOLINT: asks for madvise() */
#endif
#include "fiber/env.h"

#include <stdlib.h>
#ifdef __linux__
#include <sys/mman.h>
#endif

enum { CACHE_LINE = 64 };

struct fg_block {
  fg_block *previous, *next;
  bool is_scope;
  char padding[CACHE_LINE - 2 * sizeof(fg_block *) - sizeof(bool)];
};

_Noreturn void fg_fail(const fg_env *env, fg_fault fault, const char *message) {
  env->fail(fault, message);
  for (;;) {
  }
}

static _Noreturn void out_of_memory(const fg_env *env) {
  fg_fail(env, FG_FAULT_LIMIT, "There is not enough memory for this problem.");
}

static size_t block_bytes(const fg_env *env, size_t count, size_t size) {
  if (size != 0 && count > (SIZE_MAX / 2) / size) out_of_memory(env);
  return sizeof(fg_block) + count * size + CACHE_LINE;
}

static void *link_block(fg_env *env, fg_block *block) {
  block->previous = NULL;
  block->next = env->blocks;
  if (env->blocks) env->blocks->previous = block;
  env->blocks = block;
  return block + 1;
}

static fg_block *unlink_block(fg_env *env, void *memory) {
  fg_block *block = (fg_block *)memory - 1;
  *(block->previous ? &block->previous->next : &env->blocks) = block->next;
  if (block->next) block->next->previous = block->previous;
  return block;
}

/* Large tables are read at random, where small pages cost more than the reads themselves. */
static void ask_for_huge_pages(char *memory, size_t bytes) {
#ifdef MADV_HUGEPAGE
  const size_t page = (size_t)1 << 21, skipped = page - (uintptr_t)memory % page;
  if (bytes >= 2 * page)
    (void)madvise(memory + skipped, (bytes - skipped) / page * page, MADV_HUGEPAGE);
#else
  (void)memory;
  (void)bytes;
#endif
}

void *fg_alloc(fg_env *env, size_t count, size_t size) {
  fg_block *block = calloc(1, block_bytes(env, count, size));
  if (!block) out_of_memory(env);
  ask_for_huge_pages((char *)block, count * size);
  return link_block(env, block);
}

void *fg_resize(fg_env *env, void *memory, size_t count, size_t size) {
  const size_t bytes = block_bytes(env, count, size);
  fg_block *old = memory ? unlink_block(env, memory) : NULL;
  fg_block *block = realloc(old, bytes);
  if (!block) {
    free(old);
    out_of_memory(env);
  }
  block->is_scope = false;
  return link_block(env, block);
}

static void free_block(fg_block *block) {
  if (block->is_scope) fg_env_clear((fg_env *)(block + 1));
  free(block);
}

void fg_free(fg_env *env, void *memory) {
  if (memory) free_block(unlink_block(env, memory));
}

fg_env *fg_scope(fg_env *env) {
  fg_env *scope = FG_NEW(env, 1, fg_env);
  *scope = (fg_env){.share_done = env->share_done, .fail = env->fail, .poll = env->poll};
  ((fg_block *)scope - 1)->is_scope = true;
  fg_spend(env, FG_WORK_BETWEEN_POLLS / 100); /* so that many short scopes still poll */
  return scope;
}

void fg_release(fg_env *env) {
  if (env->held) env->release(env->held);
  env->held = NULL;
}

void fg_env_clear(fg_env *env) {
  fg_release(env);
  fg_block *next = env->blocks;
  env->blocks = NULL;
  for (fg_block *block = next; block; block = next) {
    next = block->next;
    free_block(block);
  }
}
