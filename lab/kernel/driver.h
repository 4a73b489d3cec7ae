/* What both workloads need to talk to the binder driver. */
#include <fcntl.h>
#include <linux/android/binder.h>
#include <pthread.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <unistd.h>

static int driver;

static void fail(const char *what) {
    perror(what);
    exit(1);
}

/* Maps as much as libbinder does: 1 MiB less two pages. */
static void open_driver(const char *path) {
    driver = open(path, O_RDWR | O_CLOEXEC);
    if (driver < 0 || mmap(NULL, (1 << 20) - 8192, PROT_READ, MAP_PRIVATE, driver, 0) == MAP_FAILED) fail(path);
}

static void command(uint32_t code, const void *argument) {
    char buffer[sizeof code + sizeof(struct binder_transaction_data)];
    memcpy(buffer, &code, sizeof code);
    memcpy(buffer + sizeof code, argument, _IOC_SIZE(code));
    struct binder_write_read io = {.write_size = sizeof code + _IOC_SIZE(code), .write_buffer = (uintptr_t)buffer};
    if (ioctl(driver, BINDER_WRITE_READ, &io) < 0) fail("write");
}

typedef void handler(const struct binder_transaction_data *);

/* Each workload answers calls in its own way. */
static handler answer;

/* Handles what the driver has for this thread. Returns whether `awaited`, or the failure of a call, was among it. */
static int receive(uint32_t awaited, handler *on_reply) {
    char buffer[4096];
    struct binder_write_read io = {.read_size = sizeof buffer, .read_buffer = (uintptr_t)buffer};
    if (ioctl(driver, BINDER_WRITE_READ, &io) < 0) fail("read");
    int came = 0;
    for (char *next = buffer; next < buffer + io.read_consumed;) {
        uint32_t code;
        struct binder_transaction_data data;
        memcpy(&code, next, sizeof code);
        memcpy(&data, next + sizeof code, _IOC_SIZE(code) < sizeof data ? _IOC_SIZE(code) : sizeof data);
        next += sizeof code + _IOC_SIZE(code);
        if (code == BR_INCREFS) command(BC_INCREFS_DONE, &data);
        if (code == BR_ACQUIRE) command(BC_ACQUIRE_DONE, &data);
        if (code == BR_TRANSACTION) answer(&data);
        if (code == BR_REPLY) on_reply(&data);
        came |= code == awaited || code == BR_DEAD_REPLY || code == BR_FAILED_REPLY;
    }
    return came;
}

static void *loop(void *unused) {
    command(BC_ENTER_LOOPER, "");
    for (;;) receive(BR_REPLY, NULL);
    return unused;
}

static void in_background(void *(*work)(void *)) {
    pthread_t thread;
    pthread_create(&thread, NULL, work, NULL);
}

/* Waits for a line in the FIFO /ask, passes on whether it says "keep", and then answers in /done. */
static void one_round(void (*work)(int keep)) {
    char line[16];
    FILE *ask = fopen("/ask", "r");
    if (!ask || !fgets(line, sizeof line, ask)) fail("/ask");
    fclose(ask);
    work(!strcmp(line, "keep\n"));
    FILE *done = fopen("/done", "w");
    if (!done) fail("/done");
    fclose(done);
}
