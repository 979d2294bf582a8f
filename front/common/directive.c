/* Directives are recorded by position as the lexer meets them, so any pass can ask about any of
 * them.
 */
#include <string.h>

#include "base/unicode.h"
#include "front/common/compiler.h"
#include "front/common/spelling.h"

static unsigned latest(const Compiler *c, int32_t file) {
    const Source *source = &c->sources.items[file];
    return source->directives.items[source->directives.count - 1].in_force;
}

static void change(Compiler *c, Position from, unsigned in_force) {
    VECTOR_PUSH(c->scratch, c->sources.items[from.file].directives,
                (DirectiveChange){from, in_force});
    c->directives_used |= in_force;
}

void directive_set_defaults(Compiler *c, int32_t file) {
    unsigned whole_writes = c->options.std_1984 ? 0 : DIRECTIVE_WHOLE_WRITES;
    change(c, position_at(file, 0, 0), DIRECTIVE_WARNINGS | whole_writes);
}

static void obey(Compiler *c, Position at, char letter, bool on) {
    static const char letters[] = "bswltom"; /* in the order of Directive's bits */
    const char *found = strchr(letters, spelling_lower(letter));
    if (!found) {
        report_hint(c, report_warning(c, at, "unknown directive '$%c' is ignored", letter),
                    "the directives are $B, $S, $W, $L, $T, $O and $M");
        return;
    }
    unsigned bit = 1U << (found - letters);
    if (bit == DIRECTIVE_BACKUP)
        c->backup = on ? BACKUP_ON : BACKUP_OFF;
    else
        change(c, at, on ? latest(c, at.file) | bit : latest(c, at.file) & ~bit);
}

static bool is_setting(const char *text) {
    unsigned char letter = (unsigned char)text[0];
    return letter < FIRST_NON_ASCII && unicode_is_letter(letter) &&
           (text[1] == '+' || text[1] == '-');
}

/* As in Pascal, one comment may hold several: $S-,W- */
void directive_read(Compiler *c, Position at, const char *comment) {
    for (char lead = '$'; comment[0] == lead && is_setting(comment + 1); lead = ',') {
        obey(c, at, comment[1], comment[2] == '+');
        comment += strlen("$S-");
    }
}

bool directive_is_on(const Compiler *c, Directive directive, Position at) {
    const Source *source = &c->sources.items[at.file];
    int32_t low = 0, high = source->directives.count;
    while (high - low > 1) {
        int32_t middle = low + (high - low) / 2;
        if (position_before(at, source->directives.items[middle].from))
            high = middle;
        else
            low = middle;
    }
    return source->directives.items[low].in_force & directive;
}

bool directive_wants_backup(const Compiler *c) {
    if (c->options.backup != BACKUP_AS_WRITTEN)
        return c->options.backup == BACKUP_ON;
    return c->backup == BACKUP_AS_WRITTEN ? !c->has_instances : c->backup == BACKUP_ON;
}
