/* What native code and the runtime agree on. This file heads every generated program, so it
 * includes nothing and is quick to compile.
 *
 * Each routine is a C function, or several (layout.h, forms.h), and its registers are C locals. It
 * does what it can, and for the rest it stops: it stores the registers that are still needed in its
 * frame and returns STOPPED, as does each caller in turn. The interpreter takes over at that
 * instruction, and later comes back in through `at`. */
#ifndef PEAL_RUNTIME_NATIVE_PRELUDE_H
#define PEAL_RUNTIME_NATIVE_PRELUDE_H

typedef __INT64_TYPE__ Word;
typedef __UINT64_TYPE__ UWord;
typedef unsigned char Byte;

typedef struct NativeHold {
    struct NativeHold *outer;
    void *next_claim;
    Word *monitor;
    int number;
    unsigned reentries : 30;
    _Bool owns : 1, released : 1;
} NativeHold;

/* As Meetings, of sched/threads/placement.h. */
typedef struct {
    UWord count;
    __UINT32_TYPE__ lines[16];
} NativeMeetings;

/* The start of a Scanner, of runtime/io/scan.h. */
typedef struct {
    const Byte *bytes;
    UWord start, end;
} NativeInput;

/* The start of an Atomics, of sync/atomic.h. */
typedef struct {
    UWord sequence;
    Word holder, depth, overruns, vigils;
    void **reads;
    UWord read_count, read_capacity;
} NativeAtomics;

/* The routine's result and the budget that is left, or else why it stopped and STOPPED. */
typedef struct {
    Word value, budget;
} NativeResult;

struct Native;
typedef NativeResult NativeRoutine(struct Native *n, Word *f, int at, Word budget);

/* The notes of a lazy cobegin (lazy.h). Its own come first; the last says how far on those of the
 * running child are, or is 0. Those of a launch are laid out as the child's frame, with the index
 * of the instruction for a header, and go as far as its arguments and a launcher's copies of them.
 */
enum { NOTE_COBEGIN, NOTE_PARENT_FRAME, NOTE_CHILD_FRAME, NOTE_RUNNING, NOTES_OF_COBEGIN };
enum { MOST_NOTES = 2048, MOST_NOTED_AT_ONCE = 256 };

/* What a child's record would take, below its first frame. */
enum { LODGING_SLOTS = 14 };

/* See claims.h. */
#ifdef __x86_64__
#define KEEPS_STORES_IN_ORDER 1
#else
#define KEEPS_STORES_IN_ORDER 0
#endif
enum { STRIPE_BYTES = 4096, STRIPES = 1 << 14 }; /* places that are far apart may share one */
enum { TO_LOAD = 1, TO_STORE = 2 };

/* Variables that are not akin seldom share a stripe, though they lie side by side. */
static inline UWord stripe_of(const void *address, int kin) {
    return (UWord)address / STRIPE_BYTES + (UWord)kin * 6257;
}

/* As Shard, of base/table.h. */
typedef struct {
    _Alignas(64) unsigned locked;
    unsigned count;
} NativeShard;

/* As Option and the start of a Selection, of sync/selection.h. */
typedef struct {
    void *offer[5], *object, *queue, *lock, *next_locked;
    unsigned capacity, slots;
    int alternative, kind;
    Word room[];
} NativeOption;

typedef struct {
    Byte *options;
    int option_count, option_bytes;
    void *synchroniser;
    _Bool in_order, retests;
    Byte kinds;
    _Bool timed, has_one_lock, is_posted, is_refused, is_claimed;
    void *others[4];
    NativeOption *choice;
} NativeSelection;

/* Where the arguments of an entry call are. */
typedef struct {
    const Word *frame;
    const int *actuals;
} NativeCall;

/* See shortcut.h. Those that take an n and may wake a process read and write n->budget. */
typedef struct {
    const NativeShard *shards; /* of the semaphores' waiters */
    UWord shard_mask;
    _Bool (*signal)(struct Native *n, Word *semaphore, _Bool is_binary);
    void (*leave)(struct Native *n); /* the innermost monitor */
    void (*pass_on)(struct Native *n, Word *semaphore);
    _Bool (*send)(struct Native *n, Byte *channel, unsigned capacity, unsigned slots,
                  Word *message);
    _Bool (*receive)(struct Native *n, Byte *channel, unsigned capacity, unsigned slots,
                     Word *message);

    void *lobby;
    _Bool (*select)(struct Native *n, Word *selection);

    /* There is a bit in `open` for each alternative from `first` on. Returns which, or -1. */
    int (*accept)(struct Native *n, int first, UWord open, _Bool in_order);
    NativeCall (*caller)(const struct Native *n);
    void (*reply)(struct Native *n);
} NativeShortcuts;

typedef struct Native {
    Word *globals;
    Word *floor, *limit; /* of the room for frames, from where native code came into it */
    Word *common;        /* the word of the exclusivity that all monitors have, if they do */
    const char *code;
    Byte *literals;
    Word self;
    NativeHold **holds;
    UWord *monitor_entries, *lazy_ends;
    NativeInput *input; /* empty, until a service has found that this process may read unlocked */
    NativeMeetings *meetings;
    const Word *woken; /* two words, both 0 unless a process has been woken and has yet to run */
    NativeAtomics *atomics;

    Word unfenced;    /* a shared store may still be in the core's buffer */
    const Byte *held; /* by stripe, the purposes for which it is claimed */
    _Bool (*claim)(struct Native *n, int purpose, UWord first, UWord last);

    /* Not 0 within a lazy cobegin. The code that runs may then be a child's that has no record yet,
     * while `self` and `holds` are an ancestor's: whatever could block must stop instead. It counts
     * the notes that are in use. */
    UWord lazy;

    NativeRoutine *const *sections; /* by entrance; null until that module is loaded */

    /* Makes the call at `at`, from registers in the frame, in a new segment; or else stops there.
     */
    NativeRoutine *call;

    /* Whether the outermost of some cobegins may be lazy. It reads and writes n->budget. */
    _Bool (*go_lazy)(struct Native *n);

    /* Runs the children of the COEND at `at` in a new segment; or else stops there. */
    NativeResult (*fork)(struct Native *n, Word *f, int at, Word budget, Word *fork, int slots);

    NativeShortcuts shortcuts;

    /* It reads and writes n->budget, and fails if the interpreter must run the instruction. */
    _Bool (*serve)(struct Native *n, int index, Word *f);

    _Bool (*take_line)(NativeInput *input, Byte *string, UWord room); /* scan_whole_line */

    void (*announce)(struct Native *n, int index, void *address);

    /* The interpreter's own, so there is nothing to link, and the C compiler cannot fold them. */
    double (*ln)(double), (*exp)(double), (*sin)(double), (*cos)(double), (*arctan)(double);

    /* Where it stopped. */
    Word *frame;
    Word budget;
    int pc;

    Word notes[MOST_NOTES + MOST_NOTED_AT_ONCE];
} Native;

#define WORD_MIN (-__INT64_MAX__ - 1)
#define STOPPED WORD_MIN

enum { NATIVE_BRIEF = 2 }; /* BRIEF, of sync/hold.h */
enum { NATIVE_BYTES_PER_COST = 32 };

enum { TO_INTERPRET, TO_GIVE_UP_THE_WORKER, TO_CHANGE_SECTION, TO_RUN_ANOTHER };

static inline NativeResult stop_to_interpret(Native *n, Word *f, int at, Word budget) {
    n->frame = f, n->budget = budget, n->pc = at;
    return (NativeResult){TO_INTERPRET, STOPPED};
}

/* Runs one section of a routine after another. Its registers are in the frame. */
static inline NativeResult run_sections(Native *n, Word *f, int at, Word budget) {
    while (n->sections[at]) {
        NativeResult result = n->sections[at](n, f, at, budget);
        if (result.budget != STOPPED || result.value != TO_CHANGE_SECTION)
            return result;
        at = n->pc, budget = n->budget;
    }
    return stop_to_interpret(n, f, at, budget);
}

typedef struct {
    int pc;
    _Bool is_door; /* and not only for native code */
    NativeRoutine *section;
} NativeEntrance;

typedef struct {
    const NativeEntrance *entrances; /* pc 0 ends the list */
} NativeModule;

static inline void fence_if_unfenced(Native *n) {
    if (KEEPS_STORES_IN_ORDER && n->unfenced)
        __atomic_exchange_n(&n->unfenced, 0, __ATOMIC_SEQ_CST);
}

#ifndef PEAL_RUNTIME_CORE_PROCESS_H /* the rest is for generated code alone */

#define RARELY(condition) __builtin_expect(!!(condition), 0)
#define INLINED inline __attribute__((always_inline))

/* These use the names that every routine has: n, f, budget, and the temporary t. */
#define STOP(index, why)                                                                           \
    return n->frame = f, n->budget = budget, n->pc = (index), (NativeResult) {                     \
        (why), STOPPED                                                                             \
    }
#define INTERPRET(index) STOP(index, TO_INTERPRET)
#define PAUSE(index) STOP(index, TO_GIVE_UP_THE_WORKER)
#define GO_ON(index) STOP(index, TO_CHANGE_SECTION)
#define RETURN(value)                                                                              \
    return (budget == STOPPED ? __builtin_unreachable() : (void)0), (NativeResult) {               \
        (value), budget                                                                            \
    }
#define HAS_STOPPED RARELY(called.budget == STOPPED)
#define OVERFLOWS(operation, a, b) RARELY(__builtin_##operation##_overflow(a, b, &t))
/* The same for a small factor above 0, but it leaves the compiler free to shift and add. */
#define SCALES_TOO_FAR(a, k)                                                                       \
    (t = (UWord)(a) * (k), RARELY((a) > ~WORD_MIN / (k) || (a) < WORD_MIN / (k)))
#define OUTSIDE(subscript, low, length) RARELY((UWord)(t = (UWord)(subscript) - (low)) >= (length))
#define HIDE(word) __asm__("" : "+r"(word)) /* its value, from the C compiler */
#define SPENDS(cost) RARELY((budget -= (cost)) <= 0)
/* The asm keeps gcc from working this out together with the test before it, with no branch. */
#define CANNOT_PAY(cost)                                                                           \
    ({                                                                                             \
        __asm__("");                                                                               \
        RARELY(budget <= (cost));                                                                  \
    })
#define CHARGES(call) (n->budget = budget, n->call, budget = n->budget)
#define DECLINES(call) (n->budget = budget, t = n->call, budget = n->budget, RARELY(!t))
#define CLAMPED(length, room) ((UWord)(length) < (room) ? (length) : (room))

static inline void meet(Native *n, const void *object) {
    UWord number = n->meetings->count++;
    if (RARELY(number < 16))
        n->meetings->lines[number] = (UWord)object / 64;
}

/* The asm keeps gcc from working out, and keeping, the address of each note by itself. Loads of
 * them must not be merged, since they would then wait for the stores to leave their buffer. */
#define NEXT_NOTES()                                                                               \
    ({                                                                                             \
        Word *next = n->notes + (noted = n->lazy);                                                 \
        __asm__("" : "+r"(next));                                                                  \
        next;                                                                                      \
    })
#define NOTED(slot) ((volatile Word *)note)[slot]

/* Whether it is in the frames of the process that is running, or of its lazy children. It has no
 * other children just now, so nobody else can reach those. */
#define IS_OWN(address)                                                                            \
    __builtin_expect((UWord)(address) - (UWord)n->floor < (UWord)n->limit - (UWord)n->floor, 1)

#define SHARED(place) __atomic_load_n(&(place), __ATOMIC_SEQ_CST)
#define SET_FENCED(place, value) __atomic_store_n(&(place), value, __ATOMIC_SEQ_CST)
#define SET_IN_ORDER(place, value)                                                                 \
    __atomic_store_n(&(place), value, KEEPS_STORES_IN_ORDER ? __ATOMIC_RELEASE : __ATOMIC_SEQ_CST)
#define SET_SHARED(place, value) (meet(n, &(place)), SET_IN_ORDER(place, value), n->unfenced = 1)
/* Under --race-free: a value that has been checked must not be loaded again. */
#define ONCE(place) __atomic_load_n(&(place), __ATOMIC_RELAXED)

#define FENCE() fence_if_unfenced(n)

static inline _Bool claims(Native *n, int purpose, int kin, const void *from, const void *to) {
    UWord first = stripe_of(from, kin), last = stripe_of(to, kin);
    return !RARELY(first != last || !(n->held[first % STRIPES] & purpose)) ||
           n->claim(n, purpose, first, last);
}

#define CLAIMS_TO_STORE(kin, address) claims(n, TO_STORE, kin, address, address)

/* As prefetch_lines, of base/basics.h. */
#ifdef __x86_64__
#define PREFETCH(address) __asm__("prefetchw (%0)" : : "r"(address))
#else
#define PREFETCH(address) __builtin_prefetch(address, 1)
#endif

/* By a constant that is no power of 2, after Granlund and Montgomery. Few dividends are negative,
 * and a branch for those is quicker than the C compiler's correction of every one. */
static INLINED Word quotient(Word dividend, Word divisor) {
    int bits = 64 - __builtin_clzll(divisor);
    UWord inverse = ((unsigned __int128)1 << (63 + bits)) / (UWord)divisor + 1;
    if (RARELY(dividend < 0))
        return dividend / divisor;
    return (UWord)((unsigned __int128)(UWord)dividend * inverse >> 64) >> (bits - 1);
}

static INLINED Word remainder_of(Word dividend, Word divisor) {
    Word rest = dividend - quotient(dividend, divisor) * divisor;
    if (rest >= divisor || (dividend >= 0 && rest < 0))
        __builtin_unreachable();
    return rest;
}

/* Reals. */

typedef union {
    Word bits;
    double real;
} Either;

#define REAL(word) ((Either){.bits = (word)}.real)
#define BITS(number) ((Either){.real = (number)}.bits)
#define FITS_WORD(real) ((real) >= -0x1p63 && (real) < 0x1p63)

/* The subtraction is exact. */
static inline Word rounded(double real) {
    Word whole = (Word)real;
    double fraction = real - (double)whole;
    return whole + (fraction >= 0.5) - (fraction <= -0.5);
}

/* As slice_fits, of runtime/core/operands.h. */
static inline _Bool slice_fits(Word first, Word last, Word low, UWord count) {
    UWord skipped = (UWord)first - low;
    if (first < low || skipped > count)
        return 0;
    return last < first ? last == first - 1 : (UWord)last - first < count - skipped;
}

/* Bytes. A few are taken as a head and a tail that may overlap, which needs no loop and no call. */

typedef __UINT32_TYPE__ Half;

#define AT(Type, address) (((struct __attribute__((packed)) { Type value; } *)(address))->value)
#define DIFFERENCE(Type, a, b, offset) (AT(Type, (a) + (offset)) ^ AT(Type, (b) + (offset)))
#define ENDS_DIFFER(Type) (DIFFERENCE(Type, a, b, 0) | DIFFERENCE(Type, a, b, count - sizeof(Type)))
#define MOVE_ENDS(Type)                                                                            \
    do {                                                                                           \
        Type head = AT(Type, from), tail = AT(Type, from + count - sizeof(Type));                  \
        AT(Type, to) = head, AT(Type, to + count - sizeof(Type)) = tail;                           \
    } while (0)

static inline void move_bytes(Byte *to, const Byte *from, UWord count) {
    if (count > 2 * sizeof(Word)) {
        __builtin_memmove(to, from, count);
    } else if (count >= sizeof(Word)) {
        MOVE_ENDS(Word);
    } else if (count >= sizeof(Half)) {
        MOVE_ENDS(Half);
    } else if (count) {
        Byte middle = from[count / 2];
        MOVE_ENDS(Byte);
        to[count / 2] = middle;
    }
}

static inline _Bool same_bytes(const Byte *a, const Byte *b, UWord count) {
    if (count > 2 * sizeof(Word))
        return !__builtin_memcmp(a, b, count);
    if (count >= sizeof(Word))
        return !ENDS_DIFFER(Word);
    if (count >= sizeof(Half))
        return !ENDS_DIFFER(Half);
    return !count || !(ENDS_DIFFER(Byte) | DIFFERENCE(Byte, a, b, count / 2));
}

/* Strings, as in runtime/io/text.h. Most that differ do so at once. */

static inline Word order_of(const Byte *a, Word a_count, const Byte *b, Word b_count) {
    Word common = a_count < b_count ? a_count : b_count;
    Word order = !common ? 0 : *a != *b ? *a - *b : __builtin_memcmp(a, b, common);
    if (!order)
        order = a_count - b_count;
    return (order > 0) - (order < 0);
}

static inline void set_length(Byte *string, UWord room, UWord length) {
    static const Byte zeros[2 * sizeof(Word)];
    UWord old = ONCE(*(Word *)string);
    old = CLAMPED(old, room);
    *(Word *)string = length;
    if (old > length + sizeof zeros)
        __builtin_memset(string + sizeof(Word) + length, 0, old - length);
    else if (old > length)
        move_bytes(string + sizeof(Word) + length, zeros, old - length);
}

/* The first of so many bytes, with zeros for any that are lacking. */
static inline UWord word_of(const Byte *from, Word count) {
    if (count >= (Word)sizeof(Word))
        return AT(UWord, from);
    if (count >= (Word)sizeof(Half))
        return AT(Half, from) | (UWord)AT(Half, from + count - sizeof(Half))
                                    << 8 * (count - sizeof(Half));
    if (count > 0)
        return from[0] | from[count / 2] << 8 * (count / 2) | from[count - 1] << 8 * (count - 1);
    return 0;
}

#define CHARGE(count) (budget -= (UWord)(count) / NATIVE_BYTES_PER_COST)
#define ORDER(a, a_count, b, b_count) (CHARGE(a_count), order_of(a, a_count, b, b_count))
#define DIFFER(a, a_count, b, b_count)                                                             \
    ((a_count) != (b_count) || (CHARGE(a_count), !same_bytes(a, b, a_count)))
/* In `S := S + C`, the first piece is in place already. */
#define APPEND(from, count)                                                                        \
    (end == (from) ? 0 : (move_bytes(end, from, count), CHARGE(count)), end += (count))

/* Input. What follows a CR is left to the runtime. */

#define HAS_INPUT __builtin_expect(n->input->start < n->input->end, 1)
#define NEXT_BYTE (n->input->bytes[n->input->start])
#define TAKES_BYTE (HAS_INPUT && !RARELY((t = NEXT_BYTE) == '\r') && ++n->input->start)

/* The uncontended paths of sync/monitor.h and sync/semaphore.c. */

static inline _Bool seize(Native *n, Word *word, Word holder) {
    Word none = 0;
    if (!__atomic_compare_exchange_n(word, &none, holder, 0, __ATOMIC_ACQUIRE, __ATOMIC_RELAXED))
        return 0;
    ++*n->monitor_entries;
    meet(n, word);
    return 1;
}

static inline _Bool enter(Native *n, Word *monitor, Word *word, int number, Word *hold) {
    if (!seize(n, word, n->self))
        return 0;
    *(NativeHold *)hold = (NativeHold){*n->holds, 0, monitor, number, 0, 1, 0};
    *n->holds = (NativeHold *)hold;
    return 1;
}

/* A re-entry, whose record is not in the list, is left to the runtime. */
static inline _Bool leave(Native *n, Word *word, Word *hold) {
    Word self = n->self;
    if (((NativeHold *)hold)->owns
            ? !__atomic_compare_exchange_n(word, &self, 0, 0, __ATOMIC_RELEASE, __ATOMIC_RELAXED)
            : *n->holds != (NativeHold *)hold)
        return 0;
    *n->holds = ((NativeHold *)hold)->outer;
    return 1;
}

/* A brief call has no hold unless it stops. Meanwhile `brief` is 1 more than the hold that would be
 * outside that one, and otherwise it is 0. */
#define ENTERS_BRIEFLY(word)                                                                       \
    (seize(n, word, n->self | NATIVE_BRIEF) && (brief = (Word)*n->holds | 1))
#define LEAVE_BRIEFLY(word) (__atomic_store_n(word, 0, __ATOMIC_RELEASE), brief = 0)

static __attribute__((cold, unused)) void prolong(Native *n, Word *monitor, Word *word, int number,
                                                  Word *hold, Word brief) {
    NativeHold **link = n->holds;
    while (*link != (NativeHold *)(brief - 1))
        link = &(*link)->outer;
    *(NativeHold *)hold = (NativeHold){*link, 0, monitor, number, 0, 1, 0};
    *link = (NativeHold *)hold;
    __atomic_store_n(word, n->self, __ATOMIC_RELAXED);
}

static inline _Bool take(Word *semaphore) {
    Word value = SHARED(*semaphore);
    return value > 0 && __atomic_compare_exchange_n(semaphore, &value, value - 1, 0,
                                                    __ATOMIC_SEQ_CST, __ATOMIC_SEQ_CST);
}

static inline _Bool may_have_waiter(const Native *n, const Word *semaphore) {
    UWord hash = (UWord)semaphore * 0x9e3779b97f4a7c15U; /* as table_shard */
    const NativeShard *shard = &n->shortcuts.shards[hash >> 52 & n->shortcuts.shard_mask];
    return SHARED(shard->locked) || SHARED(shard->count);
}

/* A signal with no lock. It must be followed by another look for a waiter. */
static inline _Bool give(Native *n, Word *semaphore, Word most) {
    Word value = SHARED(*semaphore);
    if (may_have_waiter(n, semaphore) || value >= most)
        return 0;
    meet(n, semaphore);
    return __atomic_compare_exchange_n(semaphore, &value, value + 1, 0, __ATOMIC_SEQ_CST,
                                       __ATOMIC_SEQ_CST);
}

/* As selection_open and selection_add, of sync/select.h. */

static inline void gather(const Native *n, NativeSelection *selection, Word *room, int option_bytes,
                          _Bool in_order) {
    __builtin_memcpy(
        selection, &(NativeSelection){(Byte *)room, 0, option_bytes, n->shortcuts.lobby, in_order},
        __builtin_offsetof(NativeSelection, others));
}

static INLINED NativeOption *offer(NativeSelection *selection, int option_bytes, int kind,
                                   int alternative) {
    NativeOption *option =
        (NativeOption *)(selection->options + (Word)selection->option_count++ * option_bytes);
    selection->kinds |= 1 << kind;
    option->kind = kind;
    option->alternative = alternative;
    return option;
}

/* Atomic variables. */

static inline _Bool cas(Word *variable, Word old, Word value) {
    return __atomic_compare_exchange_n(variable, &old, value, 0, __ATOMIC_SEQ_CST,
                                       __ATOMIC_SEQ_CST);
}

/* The interpreter adds what might overflow. It gets here even so only if another process has just
 * made the variable huge, and then the addition is taken back. */
static inline _Bool fetch_add(Word *variable, Word amount, Word *old) {
    Word sum, far = (Word)1 << 62;
    if (RARELY(__builtin_add_overflow(ONCE(*variable), amount, &sum) || sum > far || sum < -far ||
               amount > far >> 16 || amount < -far >> 16))
        return 0;
    *old = __atomic_fetch_add(variable, amount, __ATOMIC_SEQ_CST);
    if (RARELY(__builtin_add_overflow(*old, amount, &sum)))
        return __atomic_fetch_sub(variable, amount, __ATOMIC_SEQ_CST), 0;
    return 1;
}

/* The paths of sync/atomic.c on which nobody waits. Each fails with nothing changed. */

static inline _Bool is_holder(const Native *n) {
    return ONCE(n->atomics->holder) == n->self;
}

static inline _Bool begin_atomic(Native *n) {
    NativeAtomics *atomics = n->atomics;
    UWord sequence = ONCE(atomics->sequence);
    if (sequence % 2)
        return is_holder(n) && ++atomics->depth;
    if (!cas((Word *)&atomics->sequence, sequence, sequence + 1))
        return 0;
    meet(n, atomics);
    __atomic_store_n(&atomics->holder, n->self, __ATOMIC_RELAXED);
    return atomics->depth = 1;
}

static inline _Bool begin_when(Native *n) {
    return begin_atomic(n) && (n->atomics->read_count = 0, 1);
}

static inline _Bool note_read(NativeAtomics *atomics, void *variable) {
    return atomics->read_count < atomics->read_capacity &&
           (atomics->reads[atomics->read_count++] = variable, 1);
}

static inline _Bool end_atomic(Native *n) {
    NativeAtomics *atomics = n->atomics;
    if (atomics->depth > 1)
        return atomics->depth--;
    if (atomics->overruns | atomics->vigils)
        return 0;
    __atomic_store_n(&atomics->holder, 0, __ATOMIC_RELAXED);
    __atomic_store_n(&atomics->sequence, ONCE(atomics->sequence) + 1, __ATOMIC_RELEASE);
    return 1;
}

/* The first two leave the value in t. */
#define GOT_TESTED(place) (t = SHARED(place), note_read(n->atomics, &(place)))
#define GOT_GUARDED(place)                                                                         \
    ({                                                                                             \
        UWord sequence = SHARED(n->atomics->sequence);                                             \
        t = SHARED(place);                                                                         \
        sequence % 2 ? is_holder(n) : SHARED(n->atomics->sequence) == sequence;                    \
    })
#define PUT_GUARDED(place, value)                                                                  \
    (is_holder(n) && !n->atomics->vigils &&                                                        \
     (__atomic_store_n(&(place), value, __ATOMIC_RELEASE), 1))

#endif
#endif
