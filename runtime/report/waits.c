#include "runtime/report/waits.h"

#include <inttypes.h>

#include "runtime/core/cobegin.h"
#include "runtime/core/operation.h"
#include "runtime/io/input.h"
#include "runtime/report/partners.h"
#include "runtime/report/takers.h"
#include "sync/channel.h"
#include "sync/objects.h"
#include "sync/synchroniser.h"

enum { PARTNERS_NAMED = 3 };

typedef struct {
    Namer namer;
    const Run *run;
    const Process *process;
    const Process *rival; /* the first that it waits for */
    size_t walked;
} Describer;

void describe_party(FILE *out, const Run *run, const Process *process) {
    uint32_t number = takers_number_of_namesake(run->takers, run, process);
    describe_process(out, run, process);
    if (number)
        fprintf(out, " #%" PRIu32, number);
}

static Describer *describer_of(Namer *namer) {
    return container_of(namer, Describer, namer);
}

static void name_object(Namer *namer, const void *object) {
    describe_address(namer->out, describer_of(namer)->run, describer_of(namer)->process, object);
}

static void note_rival(Describer *describer, const Process *process) {
    if (!describer->rival && process != describer->process)
        describer->rival = process;
}

static void name_process(Namer *namer, const Waiter *waiter) {
    note_rival(describer_of(namer), process_of(waiter));
    describe_party(namer->out, describer_of(namer)->run, process_of(waiter));
}

static const Waiter *after(Namer *namer, const Waiter *waiter) {
    const Process *next =
        waiter ? process_after(process_of(waiter)) : describer_of(namer)->run->main;
    describer_of(namer)->walked++;
    return next ? &next->waiter : NULL;
}

static Operation wait_of(Namer *namer, const Waiter *waiter) {
    return process_operation(describer_of(namer)->run, process_of(waiter));
}

static void tell_servers(Describer *describer, const Synchroniser *synchroniser) {
    Namer *namer = &describer->namer;
    for (const Waiter *waiter = NULL; (waiter = after(namer, waiter));) {
        if (process_synchroniser(describer->run, process_of(waiter)) == synchroniser) {
            note_rival(describer, process_of(waiter));
            return;
        }
    }
    fputs("; ", namer->out);
    name_object(namer, synchroniser);
    fputs(synchroniser->launches ? " has finished" : " was never started", namer->out);
}

static void tell_correspondents(Describer *describer, const Verb *verb, const void *channel) {
    Namer *namer = &describer->namer;
    Partners partners;
    if (!partners_find(&partners, describer->run, describer->process, verb, channel))
        return;
    describer->walked += (size_t)describer->run->bytecode->code_count;
    size_t count = 0;
    for (const Waiter *waiter = NULL; (waiter = after(namer, waiter));) {
        if (!partners_include(&partners, process_of(waiter)) || ++count > PARTNERS_NAMED)
            continue;
        fputs(count == 1 ? " (only " : " or ", namer->out);
        name_process(namer, waiter);
    }
    if (count > PARTNERS_NAMED)
        fprintf(namer->out, " or %zu more", count - PARTNERS_NAMED);
    fprintf(namer->out, "%s could still %s or close)", count ? "" : " (nobody",
            verb == &verb_send ? "send" : "receive");
    partners_free(&partners);
}

static void tell_partners(Namer *namer, const Verb *verb, const void *object) {
    if (verb == &verb_accept)
        tell_servers(describer_of(namer), ((const Entry *)object)->synchroniser);
    else
        tell_correspondents(describer_of(namer), verb, object);
}

static void tell_taker(Describer *describer, const Taker *taker) {
    FILE *out = describer->namer.out;
    fputs(", last taken by ", out);
    if (taker->process == describer->process)
        fputs("itself", out);
    else if (taker->process)
        name_process(&describer->namer, &taker->process->waiter);
    else
        describe_routine(out, describer->run->bytecode, taker->routine);
    fputs(" at ", out);
    describe_position(out, describer->run, taker->at);
    fputs(taker->process ? "" : ", which has ended", out);
}

static void tell_history(Namer *namer, const void *object) {
    const Taker *taker = takers_find(describer_of(namer)->run->takers, object);
    if (taker)
        tell_taker(describer_of(namer), taker);
}

static Describer describer_for(FILE *out, const Run *run, const Process *process) {
    return (Describer){{out, &run->sync, true, name_object, name_process, tell_history,
                        tell_partners, after, wait_of},
                       run,
                       .process = process};
}

static void describe(Describer *describer) {
    const Waiter *waiter = &describer->process->waiter;
    const SyncKind *kind = kind_of_wait[waiter->state];
    Operation wait =
        kind ? wait_of(&describer->namer, waiter) : (Operation){.self = (Waiter *)waiter};
    (kind ? kind : &input_kind)->describe_wait(&describer->namer, &wait);
}

void describe_wait(FILE *out, const Run *run, const Process *process) {
    Describer describer = describer_for(out, run, process);
    describe(&describer);
}

void describe_lasting_wait(FILE *out, const Run *run, const Process *process) {
    Describer describer = describer_for(out, run, process);
    describer.namer.names_rivals = false;
    describe(&describer);
}

void describe_sync_fault(FILE *out, const Run *run, const Process *process, SyncResult fault) {
    Describer describer = describer_for(out, run, process);
    Operation operation = process_operation(run, process);
    FOR_EACH_KIND (kind, &run->sync)
        if (kind->explain_fault)
            kind->explain_fault(&describer.namer, &operation, fault);
}

const Process *process_rival(const Run *run, const Process *process, size_t *effort) {
    char ignored[1];
    FILE *out = kind_of_wait[process->waiter.state] ? fmemopen(ignored, sizeof ignored, "w") : NULL;
    if (!out)
        return NULL;
    Describer describer = describer_for(out, run, process);
    describe(&describer);
    fclose(out);
    *effort += describer.walked;
    return describer.rival;
}
