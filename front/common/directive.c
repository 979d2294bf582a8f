/* Directives are recorded by position as the lexer meets them, so any pass can ask about any of
 * them.
 */
#include <string.h>

#include "base/unicode.h"
#include "front/common/compiler.h"
#include "front/common/spelling.h"

static unsigned latest(const Compiler *c) {
    return c->directives.items[c->directives.count - 1].in_force;
}

static void change(Compiler *c, Position from, unsigned in_force) {
    VECTOR_PUSH(c->scratch, c->directives, (DirectiveChange){from, in_force});
    c->directives_used |= in_force;
}

void directive_set_defaults(Compiler *c) {
    unsigned whole_writes = c->options.std_1984 ? 0 : DIRECTIVE_WHOLE_WRITES;
    change(c, (Position){0}, DIRECTIVE_BACKUP | DIRECTIVE_WARNINGS | whole_writes);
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
    change(c, at, on ? latest(c) | bit : latest(c) & ~bit);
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
    int32_t low = 0, high = c->directives.count;
    while (high - low > 1) {
        int32_t middle = low + (high - low) / 2;
        if (position_before(at, c->directives.items[middle].from))
            high = middle;
        else
            low = middle;
    }
    return c->directives.items[low].in_force & directive;
}

bool directive_wants_backup(const Compiler *c) {
    if (c->options.backup != BACKUP_AS_WRITTEN)
        return c->options.backup == BACKUP_ON;
    return latest(c) & DIRECTIVE_BACKUP;
}
