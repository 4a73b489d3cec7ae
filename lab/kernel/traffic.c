/*
 * Small processes that fill each other's transaction buffers and descriptor tables, or deadlock, on /dev/hwbinder.
 *
 *   traffic NAME UID ROLE [PEER_UID]   runs a role in the background under an Android-like name
 *
 * registry     lets the others find each other by uid
 * server       only answers. It may open 1,024 descriptors, as on Android 8
 * unfreed      sends Parcels that the peer never frees
 * oneway       blocks the peer's oneway handler, and goes on calling it
 * descriptors  sends descriptors that the peer never closes
 * deadlock     takes its lock and calls the peer, whose handler needs the peer's. Start it twice, crosswise
 * healthy      a long poll, a nested callback that waits, an oversized call, and oneway bursts that drain
 * rounds       sends one descriptor for each line in /ask, which the peer keeps ("keep") or closes
 */
#include "driver.h"
#include <sys/resource.h>

enum { PUBLISH = 1, LOOK_UP, PING, KEEP_PARCEL, BLOCK, CALL_BACK, LOCK, KEEP_DESCRIPTOR, CLOSE_DESCRIPTOR };
enum { UIDS = 20000, POOL = 4, PAUSE_MICROS = 50000 };

static const struct flat_binder_object own_object = {
    .hdr.type = BINDER_TYPE_BINDER, .flags = FLAT_BINDER_FLAG_ACCEPTS_FDS, .binder = 16};
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static uint32_t peer;

static void free_parcel(const struct binder_transaction_data *parcel) {
    command(BC_FREE_BUFFER, &parcel->data.ptr.buffer);
}

/* A Parcel holds one object, or else `size` zeros. */
static void send(uint32_t kind, uint32_t to, uint32_t code, uint32_t flags, const void *object, size_t size) {
    static const binder_size_t offset;
    static char zeros[1200000];
    struct binder_transaction_data parcel = {
        .target.handle = to,
        .code = code,
        .flags = flags,
        .data_size = object ? sizeof own_object : size,
        .offsets_size = object ? sizeof offset : 0,
        .data.ptr = {(uintptr_t)(object ? object : zeros), (uintptr_t)&offset},
    };
    command(kind, &parcel);
}

static void call(uint32_t to, uint32_t code, const void *object, size_t size) {
    send(BC_TRANSACTION, to, code, 0, object, size);
    while (!receive(BR_REPLY, free_parcel)) continue;
}

static void call_oneway(uint32_t code, size_t size) {
    send(BC_TRANSACTION, peer, code, TF_ONE_WAY, NULL, size);
    while (!receive(BR_TRANSACTION_COMPLETE, NULL)) continue;
}

static void send_descriptor(int keep) {
    struct binder_fd_object object = {.hdr.type = BINDER_TYPE_FD, .fd = open("/dev/zero", O_RDONLY)};
    call(peer, keep ? KEEP_DESCRIPTOR : CLOSE_DESCRIPTOR, &object, 0);
    close(object.fd);
}

/* The handle in a Parcel, with a reference that outlasts the Parcel; 0 if it holds none. */
static uint32_t acquire(const struct binder_transaction_data *parcel) {
    uint32_t handle = parcel->offsets_size ? ((const struct flat_binder_object *)parcel->data.ptr.buffer)->handle : 0;
    if (handle) command(BC_ACQUIRE, &handle);
    return handle;
}

static void answer(const struct binder_transaction_data *parcel) {
    static uint32_t published[UIDS];
    struct flat_binder_object found = {.hdr.type = BINDER_TYPE_HANDLE};
    switch (parcel->code) {
        case PUBLISH: published[parcel->sender_euid % UIDS] = acquire(parcel); break;
        case LOOK_UP: found.handle = published[parcel->data_size % UIDS]; break;
        case BLOCK: pause(); break;
        case CALL_BACK: call(acquire(parcel), BLOCK, NULL, 96); break;
        case LOCK: pthread_mutex_lock(&lock); break;
        case CLOSE_DESCRIPTOR: close(((const struct binder_fd_object *)parcel->data.ptr.buffer)->fd); break;
    }
    if (parcel->code != KEEP_PARCEL) free_parcel(parcel);
    if (!(parcel->flags & TF_ONE_WAY)) send(BC_REPLY, 0, 0, 0, found.handle ? &found : NULL, 0);
}

static void take_peer(const struct binder_transaction_data *reply) {
    peer = acquire(reply);
    free_parcel(reply);
}

/* The size of the Parcel stands for the uid. */
static void wait_for_peer(int uid) {
    for (; !peer; usleep(PAUSE_MICROS)) {
        send(BC_TRANSACTION, 0, LOOK_UP, 0, NULL, uid);
        while (!receive(BR_REPLY, take_peer)) continue;
    }
}

static void *long_poll(void *unused) {
    call(peer, BLOCK, NULL, 96);
    return unused;
}

static void *nested_callback(void *unused) {
    call(peer, CALL_BACK, &own_object, 0);
    return unused;
}

static void stay_healthy(void) {
    in_background(long_poll);
    in_background(nested_callback);
    for (int i = 0; i < 10; i++) call(peer, KEEP_PARCEL, NULL, 200);
    call(peer, PING, NULL, 1100000);
    for (;; sleep(1)) {
        for (int i = 0; i < 200; i++) call_oneway(PING, 2048);
        send_descriptor(0);
    }
}

static void send_parcel_to_keep(void) {
    call(peer, KEEP_PARCEL, NULL, 8000);
}

static void send_to_stuck_handler(void) {
    call_oneway(BLOCK, 4096);
}

static void send_descriptor_to_keep(void) {
    send_descriptor(1);
}

static void repeat(int times, int pause_micros, void (*step)(void)) {
    for (int i = 0; i < times; i++, usleep(pause_micros)) step();
}

static void play(const char *role, int peer_uid) {
    open_driver("/dev/hwbinder");
    if (!strcmp(role, "registry")) {
        if (ioctl(driver, BINDER_SET_CONTEXT_MGR, 0) < 0) fail("context manager");
        loop(NULL);
    }
    setrlimit(RLIMIT_NOFILE, &(struct rlimit){1024, 1024});
    pthread_mutex_lock(&lock);
    for (int i = 0; i < POOL; i++) in_background(loop);
    call(0, PUBLISH, &own_object, 0);
    if (peer_uid) wait_for_peer(peer_uid);
    if (!strcmp(role, "healthy")) stay_healthy();
    if (!strcmp(role, "deadlock")) call(peer, LOCK, NULL, 96);
    while (!strcmp(role, "rounds")) one_round(send_descriptor);
    if (!strcmp(role, "unfreed")) repeat(120, 2 * PAUSE_MICROS, send_parcel_to_keep);
    if (!strcmp(role, "oneway")) repeat(120, 2 * PAUSE_MICROS, send_to_stuck_handler);
    if (!strcmp(role, "descriptors")) repeat(750, PAUSE_MICROS / 2, send_descriptor_to_keep);
    pause();
}

int main(int argc, char **argv) {
    if (argc == 3) play(argv[1], atoi(argv[2]));
    if (argc < 4 || argc > 5 || daemon(0, 0) || setuid(atoi(argv[2]))) fail("usage: traffic NAME UID ROLE [PEER_UID]");
    execl("/bin/traffic", argv[1], argv[3], argc == 5 ? argv[4] : "0", (char *)NULL);
    fail("exec");
}
