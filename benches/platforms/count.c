/* A plugin for qemu-user that counts the instructions of a program with one thread. Whenever the
 * program asks for its parent's id, the count so far replaces the contents of $INSTRUCTIONS.
 * Debian does not ship QEMU's header, so the few declarations that are needed stand here. */

#include <fcntl.h>
#include <stdint.h>
#include <stdlib.h>
#include <unistd.h>

typedef uint64_t word;
struct block;

void qemu_plugin_register_vcpu_tb_trans_cb(word id, void (*)(word, struct block *));
void qemu_plugin_register_vcpu_tb_exec_cb(struct block *, void (*)(unsigned, void *), int flags, void *);
void qemu_plugin_register_vcpu_syscall_cb(
    word id, void (*)(word, unsigned, int64_t, word, word, word, word, word, word, word, word));
size_t qemu_plugin_tb_n_insns(const struct block *);

/* The version of the interface in QEMU 7. */
int qemu_plugin_version = 1;

/* The number of `getppid` on 64-bit ARM. */
enum { GETPPID = 173 };

static word count;
static int file;

static void executed(unsigned cpu, void *size) { count += (uintptr_t)size; }

static void translated(word id, struct block *block) {
    qemu_plugin_register_vcpu_tb_exec_cb(block, executed, 0, (void *)qemu_plugin_tb_n_insns(block));
}

static void called(word id, unsigned cpu, int64_t number, word a1, word a2, word a3, word a4,
                   word a5, word a6, word a7, word a8) {
    if (number == GETPPID && pwrite(file, &count, sizeof count, 0) < 0) abort();
}

int qemu_plugin_install(word id, const void *info, int argc, char **argv) {
    const char *path = getenv("INSTRUCTIONS");
    if (!path || (file = open(path, O_WRONLY | O_CREAT, 0600)) < 0) return -1;
    qemu_plugin_register_vcpu_tb_trans_cb(id, translated);
    qemu_plugin_register_vcpu_syscall_cb(id, called);
    return 0;
}
