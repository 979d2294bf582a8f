#include "runtime/native/shortcut.h"

#include "runtime/core/selection.h"
#include "sync/monitor.h"
#include "sync/semaphore.h"

_Static_assert(sizeof(NativeShard) == sizeof(Shard) &&
                   offsetof(NativeShard, locked) == offsetof(Shard, lock) &&
                   offsetof(NativeShard, count) == offsetof(Shard, count),
               "native code sees for itself that a semaphore has no waiter");
_Static_assert(MIRRORS(NativeOption, Option, object) && MIRRORS(NativeOption, Option, queue) &&
                   MIRRORS(NativeOption, Option, lock) &&
                   offsetof(NativeOption, capacity) == offsetof(Option, shape) &&
                   MIRRORS(NativeOption, Option, alternative) &&
                   MIRRORS(NativeOption, Option, kind) && MIRRORS(NativeOption, Option, room),
               "it makes options");
_Static_assert(MIRRORS(NativeSelection, Selection, option_count) &&
                   MIRRORS(NativeSelection, Selection, option_bytes) &&
                   MIRRORS(NativeSelection, Selection, synchroniser) &&
                   MIRRORS(NativeSelection, Selection, in_order) &&
                   MIRRORS(NativeSelection, Selection, kinds) &&
                   MIRRORS(NativeSelection, Selection, timed) &&
                   MIRRORS(NativeSelection, Selection, is_posted) &&
                   MIRRORS(NativeSelection, Selection, is_refused) &&
                   MIRRORS(NativeSelection, Selection, choice),
               "and selections");

/* The body of one that may charge the worker or wake a process. */
#define SUCCEEDS(operation, ...)                                                                   \
    Passage *passage = (Passage *)native;                                                          \
    int64_t lent = lend_budget(passage);                                                           \
    SyncResult result = operation(&passage->core->sync, &passage->process->waiter, __VA_ARGS__);   \
    take_budget_back(passage, lent);                                                               \
    return result == SYNC_DONE

static bool signal_semaphore(Native *native, Word *semaphore, bool is_binary) {
    SUCCEEDS(semaphore_signal, semaphore, is_binary);
}

static void pass_on(Native *native, Word *semaphore) {
    Passage *passage = (Passage *)native;
    int64_t lent = lend_budget(passage);
    semaphore_pass_on(&passage->core->sync, semaphore);
    take_budget_back(passage, lent);
}

static void leave(Native *native) {
    Passage *passage = (Passage *)native;
    int64_t lent = lend_budget(passage);
    monitor_leave(&passage->core->sync, &passage->process->waiter);
    take_budget_back(passage, lent);
}

static bool send(Native *native, Byte *channel, unsigned capacity, unsigned slots, Word *message) {
    SUCCEEDS(channel_send, (Channel *)channel, (ChannelShape){capacity, slots}, message, NULL);
}

static bool receive(Native *native, Byte *channel, unsigned capacity, unsigned slots,
                    Word *message) {
    SUCCEEDS(channel_receive, (Channel *)channel, (ChannelShape){capacity, slots}, message, NULL);
}

static bool select_option(Native *native, Word *selection) {
    SUCCEEDS(select_try, (Selection *)selection);
}

static Entry *entry_of(const Native *native, const Alternative *alternative) {
    return (Entry *)&native->globals[alternative->entry];
}

static int any_bit(Worker *worker, UWord bits) {
    uint32_t count = 0;
    for (UWord rest = bits; rest; rest &= rest - 1)
        count++;
    for (uint32_t skip = sched_choose(worker, count); skip > 0; skip--)
        bits &= bits - 1;
    return __builtin_ctzll(bits);
}

static int accept(Native *native, int first, UWord open, bool in_order) {
    const Passage *passage = (Passage *)native;
    SyncContext *context = &passage->core->sync;
    const Alternative *alternatives = &passage->core->run->bytecode->alternatives[first];
    Synchroniser *synchroniser =
        entry_of(native, &alternatives[__builtin_ctzll(open)])->synchroniser;
    UWord ready = 0;
    sched_meet(context->worker, synchroniser);
    lock_acquire(&synchroniser->lock);
    for (; open; open &= open - 1)
        if (entry_has_caller(entry_of(native, &alternatives[__builtin_ctzll(open)])))
            ready |= open & -open;
    int chosen = !ready     ? ABSENT
                 : in_order ? __builtin_ctzll(ready)
                            : any_bit(context->worker, ready);
    if (ready)
        entry_accept(context, &passage->process->waiter, entry_of(native, &alternatives[chosen]));
    sync_unlock(context, &synchroniser->lock);
    return chosen;
}

static NativeCall caller(const Native *native) {
    const Passage *passage = (const Passage *)native;
    const Process *process = process_of(passage->process->waiter.serving);
    return (NativeCall){(const Word *)process->frame,
                        list_members(passage->core->run->bytecode, process->pc[-1].d)};
}

static void reply(Native *native) {
    Passage *passage = (Passage *)native;
    int64_t lent = lend_budget(passage);
    rendezvous_end(&passage->core->sync, &passage->process->waiter);
    sync_commit(&passage->core->sync);
    take_budget_back(passage, lent);
}

void shortcuts_open(Passage *passage) {
    const Table *semaphores = &passage->core->run->sync.semaphores;
    passage->native.shortcuts = (NativeShortcuts){
        .shards = (const NativeShard *)semaphores->shards,
        .shard_mask = semaphores->mask,
        .signal = signal_semaphore,
        .leave = leave,
        .pass_on = pass_on,
        .send = send,
        .receive = receive,
        .lobby = passage->core->run->sync.lobby,
        .select = select_option,
        .accept = accept,
        .caller = caller,
        .reply = reply,
    };
}
