/*
 * Small processes that leak, or do not, through a real binder driver.
 *
 *   workload start NAME UID ROLE   runs a role in the background under an Android-like name
 *
 * Roles: manager (the stand-in system_server), healthy, leak, cycle, crashy, and rounds, which waits to be told:
 * a line in the FIFO /ask has it send one object, which the manager keeps ("keep") or lets go, and /done then answers.
 */
#include "driver.h"
#include <sys/wait.h>

enum { KEEP = 1, REPLACE, SWAP, LET_GO }; /* what the manager does with the objects of a call */
enum { MAX_BATCH = 64, MAX_LEAKED = 2500, PAUSE_MICROS = 300000 };

struct batch {
    struct flat_binder_object objects[MAX_BATCH];
    binder_size_t offsets[MAX_BATCH];
};

/* Sends a call or a reply that carries `count` objects which no process has seen before. */
static void send_new_objects(uint32_t kind, uint32_t code, int count) {
    static uintptr_t address;
    struct batch batch = {0};
    for (int i = 0; i < count; i++) {
        batch.objects[i].hdr.type = BINDER_TYPE_BINDER;
        batch.objects[i].binder = address += 16;
        batch.offsets[i] = i * sizeof batch.objects[0];
    }
    struct binder_transaction_data data = {
        .code = code,
        .data_size = count * sizeof batch.objects[0],
        .offsets_size = count * sizeof batch.offsets[0],
        .data.ptr = {(uintptr_t)batch.objects, (uintptr_t)batch.offsets},
    };
    command(kind, &data);
}

/* Takes a reference to each object received, or it would go with the buffer. Returns how many there were. */
static int acquire(const struct binder_transaction_data *data, uint32_t *handles) {
    const struct flat_binder_object *objects = (const void *)data->data.ptr.buffer;
    int count = data->offsets_size / sizeof(binder_size_t);
    for (int i = 0; i < count; i++) {
        handles[i] = objects[i].handle;
        command(BC_INCREFS, &handles[i]);
        command(BC_ACQUIRE, &handles[i]);
    }
    command(BC_FREE_BUFFER, &data->data.ptr.buffer);
    return count;
}

static void release(const uint32_t *handles, int count) {
    for (int i = 0; i < count; i++) {
        command(BC_RELEASE, &handles[i]);
        command(BC_DECREFS, &handles[i]);
    }
}

static void answer(const struct binder_transaction_data *call) {
    static uint32_t held[MAX_BATCH];
    static int held_count;
    uint32_t handles[MAX_BATCH];
    int count = acquire(call, handles);
    if (call->code == LET_GO) release(handles, count);
    if (call->code == REPLACE) {
        release(held, held_count);
        memcpy(held, handles, sizeof held);
        held_count = count;
    }
    send_new_objects(BC_REPLY, 0, call->code == SWAP ? count : 0);
}

static void keep_objects(const struct binder_transaction_data *reply) {
    uint32_t handles[MAX_BATCH];
    acquire(reply, handles);
}

static void call(uint32_t code, int count) {
    send_new_objects(BC_TRANSACTION, code, count);
    while (!receive(BR_REPLY, keep_objects)) continue;
    usleep(PAUSE_MICROS);
}

static void send_one_object(int keep) {
    call(keep ? KEEP : LET_GO, 1);
}

static void run_as(const char *name, const char *role) {
    execl("/bin/workload", name, role, (char *)NULL);
    fail("exec");
}

static void play(const char *role) {
    open_driver("/dev/binder");
    if (!strcmp(role, "manager")) {
        if (ioctl(driver, BINDER_SET_CONTEXT_MGR, 0) < 0) fail("context manager");
        loop(NULL);
    }
    in_background(loop);
    while (!strcmp(role, "healthy")) call(REPLACE, 30 + rand() % 30);
    while (!strcmp(role, "rounds")) one_round(send_one_object);
    int one_life = !strcmp(role, "one-life");
    for (int sent = 0; sent < (one_life ? 100 : MAX_LEAKED); sent += 20) call(strcmp(role, "cycle") ? KEEP : SWAP, 20);
    if (one_life) {
        sleep(1);
    } else {
        pause();
    }
}

int main(int argc, char **argv) {
    if (argc == 2) {
        play(argv[1]);
        return 0;
    }
    if (argc != 5 || daemon(0, 0) || setuid(atoi(argv[3]))) fail("usage: workload start NAME UID ROLE");
    if (strcmp(argv[4], "crashy")) run_as(argv[2], argv[4]);
    for (int sent = 0; sent < MAX_LEAKED; sent += 100) {
        if (!fork()) run_as(argv[2], "one-life");
        wait(NULL);
    }
    return 0;
}
