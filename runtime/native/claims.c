#include "runtime/native/claims.h"

#include <string.h>

enum {
    REFUSED = 4, /* in `held`: it is not to ask again for a load */
    MOST_STRIPES_AT_ONCE = 64,
    STORES_RENEWED_A_SLICE = 128,
    SHYNESS = UINT8_MAX,
};

_Static_assert(!(REFUSED & (TO_LOAD | TO_STORE)) && STRIPES <= UINT16_MAX, "these fit");

/* Any loop whose strips claim to load is one that loads and stores, with no other switch point. */
static bool may_claim(const Program *bytecode) {
    int32_t load = ABSENT, store = ABSENT, other = ABSENT; /* the latest of each */
    for (int32_t i = 0; i < bytecode->code_count; i++) {
        const Instruction *is = &bytecode->code[i];
        if ((is->op == OP_FOR_UP || is->op == OP_FOR_DOWN) && load >= is->c && store >= is->c &&
            other < is->c)
            return true;
        if (is_switch_point(is))
            *(!is_shared_access(is) ? &other : is_store(is) ? &store : &load) = i;
    }
    return false;
}

void claims_init(Claims *claims, Core *core) {
    const Run *run = claims->run = core->run;
    claims->loads.count = claims->stores.count = claims->pauses = 0;
    if (KEEPS_STORES_IN_ORDER && !run->options.seeded && may_claim(run->program->bytecode))
        core->claims = memset(claims, 0, offsetof(Claims, loads));
}

/* Neighbouring stripes, which different workers may be claiming, get different cache lines. */
static unsigned flag_of(unsigned stripe) {
    return stripe * (CACHE_LINE + 1) % STRIPES;
}

/* The first other worker's that stand in the way, or NULL. */
static Claims *find_rival(const Claims *claims, unsigned flag, int purpose) {
    for (unsigned i = 0; i < claims->run->options.workers; i++) {
        Claims *other = claims->run->cores[i].claims;
        if (other != claims && (purpose == TO_LOAD ? other->storing : other->loading)[flag])
            return other;
    }
    return NULL;
}

static void set_flag(atomic_uchar *flag, unsigned value) {
    atomic_store_explicit(flag, (unsigned char)value, memory_order_release);
}

/* The first look only saves writing a line that the rival reads. */
static Claims *raise_flag(Claims *claims, unsigned flag, int purpose) {
    atomic_uchar *own = purpose == TO_LOAD ? &claims->loading[flag] : &claims->storing[flag];
    Claims *rival = find_rival(claims, flag, purpose);
    if (rival)
        return rival;
    atomic_store(own, true);
    rival = find_rival(claims, flag, purpose);
    if (rival)
        set_flag(own, false);
    return rival;
}

static void hold(Claims *claims, ClaimList *list, unsigned stripe, int what) {
    list->stripes[list->count++] = (uint16_t)stripe;
    claims->held[stripe] |= (Byte)what;
}

static bool claim_to_load(Claims *claims, unsigned stripe) {
    if (claims->held[stripe] & REFUSED)
        return false;
    unsigned flag = flag_of(stripe), shyness = claims->shyness[flag];
    if (shyness)
        set_flag(&claims->shyness[flag], shyness - 1);
    bool granted = !shyness && !raise_flag(claims, flag, TO_LOAD);
    hold(claims, &claims->loads, stripe, granted ? TO_LOAD : REFUSED);
    return granted;
}

static bool claim_to_store(Claims *claims, unsigned stripe) {
    Claims *rival = raise_flag(claims, flag_of(stripe), TO_STORE);
    if (rival)
        set_flag(&rival->shyness[flag_of(stripe)], SHYNESS);
    else
        hold(claims, &claims->stores, stripe, TO_STORE);
    return !rival;
}

bool claims_take(Claims *claims, UWord first, UWord last, int purpose) {
    UWord low = first < last ? first : last;
    UWord high = first < last ? last : first;
    if (high - low >= MOST_STRIPES_AT_ONCE)
        return false;
    for (UWord i = low; i <= high; i++)
        if (!(claims->held[i % STRIPES] & purpose) &&
            !(purpose == TO_LOAD ? claim_to_load : claim_to_store)(claims, i % STRIPES))
            return false;
    return true;
}

static void drop(Claims *claims, ClaimList *list, atomic_uchar *flags, int purpose) {
    while (list->count > 0) {
        unsigned stripe = list->stripes[--list->count];
        if (claims->held[stripe] & purpose)
            set_flag(&flags[flag_of(stripe)], false);
        claims->held[stripe] &= (Byte) ~(purpose | REFUSED);
    }
}

/* Stores that are scattered far would spend each slice on claiming the same stripes again. */
void claims_drop(Claims *claims, bool pauses) {
    drop(claims, &claims->loads, claims->loading, TO_LOAD);
    if (pauses && ++claims->pauses * STORES_RENEWED_A_SLICE < claims->stores.count)
        return;
    drop(claims, &claims->stores, claims->storing, TO_STORE);
    claims->pauses = 0;
}

bool claims_take_for(Claims *claims, const Instruction *store, const void *place) {
    int32_t kin = site_of(claims->run->bytecode, store)->kin;
    return !kin || claims_take(claims, stripe_of(place, kin), stripe_of(place, kin), TO_STORE);
}
