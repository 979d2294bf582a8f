#include "front/syntax/clang/lexer.h"

#include <ctype.h>
#include <string.h>

#include "base/numeral.h"
#include "base/unicode.h"
#include "bytecode/arithmetic.h"
#include "front/syntax/clang/lookalike.h"

#define PDF_STAR "\xE2\x88\x97" /* U+2217, which typesetters put for an asterisk */

enum { LONGEST_MESSAGE = 100 };

static bool is_digit(char c) {
    return c >= '0' && c <= '9';
}

static uint32_t current(const Lexer *lexer) {
    unsigned char byte = (unsigned char)*lexer->next;
    return byte < FIRST_NON_ASCII ? byte : unicode_decode(lexer->next);
}

static bool at_line_end(const Lexer *lexer) {
    return *lexer->next == '\n' || *lexer->next == '\0';
}

static void step(Lexer *lexer) {
    if (*lexer->next == '\n')
        lexer->at = (SourcePoint){lexer->at.line + 1, 0};
    lexer->at.column++;
    do
        lexer->next++;
    while (unicode_is_continuation(*lexer->next));
}

static bool take(Lexer *lexer, const char *text) {
    if (*lexer->next != *text || strncmp(lexer->next, text, strlen(text)) != 0)
        return false;
    for (const char *end = lexer->next + strlen(text); lexer->next < end;)
        step(lexer);
    return true;
}

static void skip_line(Lexer *lexer) {
    while (!at_line_end(lexer))
        step(lexer);
}

/* All that has been passed since the start. */
static Position since(const Lexer *lexer, SourcePoint start) {
    return position_between(lexer->file, start, lexer->at);
}

/* The current character, or with an offset one near it on the line. */
static Position character_at(const Lexer *lexer, int32_t offset) {
    Position at = position_at(lexer->file, lexer->at.line, lexer->at.column + offset);
    at.range.end.column++;
    return at;
}

Lexer lexer_start(Compiler *c, NameTable *names, int32_t file) {
    Lexer lexer = {.compiler = c,
                   .names = names,
                   .next = c->sources.items[file].text,
                   .file = file,
                   .at = {1, 1}};
    if (take(&lexer, "#!"))
        skip_line(&lexer);
    return lexer;
}

/* Comments */

typedef struct {
    const char *opening, *closing;
} Brackets;

static bool take_bracket(Lexer *lexer, const char *bracket) {
    if (take(lexer, bracket))
        return true;
    return bracket[1] && take(lexer, bracket[0] == '(' ? "(" PDF_STAR : PDF_STAR ")");
}

static bool skip_comment(Lexer *lexer, Position opening, Brackets brackets) {
    Compiler *c = lexer->compiler;
    directive_read(c, opening, lexer->next);
    bool nested = false;
    for (int32_t depth = 1; depth > 0;) {
        if (take_bracket(lexer, brackets.closing)) {
            depth--;
        } else if (take_bracket(lexer, brackets.opening)) {
            depth++;
            nested = true;
        } else if (*lexer->next) {
            step(lexer);
        } else {
            Diagnostic *error = report_error(c, opening, "unclosed comment");
            if (nested)
                report_hint(c, error, "comments nest, so each '%s' inside needs its own '%s'",
                            brackets.opening, brackets.closing);
            else
                report_hint(c, error, "end it with '%s'", brackets.closing);
            return false;
        }
    }
    return true;
}

static void skip_c_comment(Lexer *lexer, Position opening) {
    report_habit(lexer->compiler, opening, "'/*' does not start a comment",
                 "in CLANG a comment is written (* like this *)");
    lexer->has_no_c_closer = lexer->has_no_c_closer || !strstr(lexer->next, "*/");
    if (lexer->has_no_c_closer)
        skip_line(lexer);
    else
        while (!take(lexer, "*/"))
            step(lexer);
}

/* Returns false if the file ends inside a comment. */
static bool skip_blanks(Lexer *lexer) {
    Compiler *c = lexer->compiler;
    bool closed = true;
    while (closed) {
        SourcePoint start = lexer->at;
        if (unicode_is_space(current(lexer))) {
            step(lexer);
        } else if (take_bracket(lexer, "(*")) {
            closed = skip_comment(lexer, since(lexer, start), (Brackets){"(*", "*)"});
        } else if (take(lexer, "{")) {
            report_extension(c, since(lexer, start), "a comment in braces");
            closed = skip_comment(lexer, since(lexer, start), (Brackets){"{", "}"});
        } else if (take(lexer, "//")) {
            report_extension(c, since(lexer, start), "a comment after '//'");
            directive_read(c, since(lexer, start), lexer->next);
            skip_line(lexer);
        } else if (take(lexer, "/*")) {
            skip_c_comment(lexer, since(lexer, start));
        } else {
            break;
        }
    }
    return closed;
}

Position lexer_skip_rest(Lexer *lexer) {
    skip_blanks(lexer);
    SourcePoint start = lexer->at;
    Position rest = {0};
    while (*lexer->next) {
        bool is_space = unicode_is_space(current(lexer));
        step(lexer);
        rest = is_space ? rest : since(lexer, start);
    }
    return rest;
}

/* Characters that do not belong */

/* Names the current character by sight, and by number if sight may deceive. */
static const char *unexpected(const Lexer *lexer, const char *name, char message[LONGEST_MESSAGE]) {
    uint32_t code = current(lexer);
    if (unicode_is_control(code))
        snprintf(message, LONGEST_MESSAGE, "unexpected control character U+%04X", code);
    else if (code < FIRST_NON_ASCII)
        snprintf(message, LONGEST_MESSAGE, "unexpected %s '%c'", name, *lexer->next);
    else
        snprintf(message, LONGEST_MESSAGE, "unexpected %s '%.*s' (U+%04X)", name,
                 unicode_length(lexer->next), lexer->next, code);
    return message;
}

static Diagnostic *report_character(Lexer *lexer) {
    char message[LONGEST_MESSAGE];
    return report_error(lexer->compiler, character_at(lexer, 0), "%s",
                        unexpected(lexer, "character", message));
}

static void report_lookalike(Lexer *lexer, const Lookalike *lookalike) {
    char message[LONGEST_MESSAGE], hint[LONGEST_MESSAGE] = "it is invisible: type the word again";
    const char *meant = lookalike->letters ? lookalike->letters : token_text(lookalike->kind);
    if (lookalike->kind == TOKEN_STRING)
        snprintf(hint, sizeof hint, "a string stands between plain quotes: 'like this'");
    else if (*meant)
        snprintf(hint, sizeof hint, "write '%s'", meant);
    report_habit(lexer->compiler, character_at(lexer, 0),
                 unexpected(lexer, lookalike->name, message), hint);
}

/* Names */

static bool at_name_character(const Lexer *lexer) {
    return is_digit(*lexer->next) || *lexer->next == '_' || unicode_is_letter(current(lexer));
}

static void report_foreign_letter(Lexer *lexer) {
    const Lookalike *lookalike = lookalike_of(current(lexer));
    if (lookalike)
        report_lookalike(lexer, lookalike);
    else
        report_hint(lexer->compiler, report_character(lexer),
                    "a name starts with a letter from A to Z, and goes on with those, digits or _");
}

/* Returns the name's whole length, of which the spelling holds what fits. If a character may not
 * stand in a name, `flaw` is left at the first such. */
static size_t scan_spelling(Lexer *lexer, char *spelling, Lexer *flaw) {
    size_t length = 0;
    if (*lexer->next == '_')
        *flaw = *lexer;
    while (at_name_character(lexer)) {
        const char *letters = lexer->next;
        const Lookalike *ligature = NULL;
        if (current(lexer) >= FIRST_NON_ASCII) {
            ligature = lookalike_of(current(lexer));
            if (!flaw->next)
                *flaw = *lexer;
        }
        step(lexer);
        size_t size = (size_t)(lexer->next - letters);
        if (ligature && ligature->letters)
            size = strlen(letters = ligature->letters);
        length += size;
        if (length <= MAX_NAME_LENGTH)
            spelling = mempcpy(spelling, letters, size);
    }
    *spelling = '\0';
    return length;
}

static TokenKind scan_name(Lexer *lexer, Token *token) {
    Compiler *c = lexer->compiler;
    char spelling[MAX_NAME_LENGTH + 1];
    Lexer flaw = {0};
    bool too_long = scan_spelling(lexer, spelling, &flaw) > MAX_NAME_LENGTH;
    Name *name = names_intern(lexer->names, spelling);
    if ((too_long || flaw.next) && !name->suspect) {
        name->suspect = true;
        if (flaw.next)
            report_foreign_letter(&flaw);
        else
            report_error(c, since(lexer, token->at.range.start),
                         "this name is too long: the limit is %d characters", MAX_NAME_LENGTH);
    }
    token->name = name;
    token->text = name->spelling;
    return name->token;
}

/* Numbers and strings */

static const char *past_digits(const char *text) {
    while (is_digit(*text))
        text++;
    return text;
}

/* A real needs digits after its point and its `e`, so that 1..2 and 2else are none. */
static const char *past_fraction_and_exponent(const char *end) {
    if (end[0] == '.' && is_digit(end[1]))
        end = past_digits(end + 1);
    if (*end != 'e' && *end != 'E')
        return end;
    const char *exponent = end + 1 + (end[1] == '+' || end[1] == '-');
    return is_digit(*exponent) ? past_digits(exponent) : end;
}

static TokenKind scan_real(Lexer *lexer, Token *token, const char *end) {
    Compiler *c = lexer->compiler;
    double real = 0;
    real_parse(lexer->next, (size_t)(end - lexer->next), &real);
    while (lexer->next < end)
        step(lexer);
    Position at = since(lexer, token->at.range.start);
    token->value = bits_of_real(real);
    if (isfinite(real))
        return report_extension(c, at, "a real") ? TOKEN_INVALID : TOKEN_REAL;
    report_hint(c, report_error(c, at, "this number is out of range"),
                "the largest real is about 1.8e308");
    return TOKEN_INVALID;
}

static TokenKind scan_number(Lexer *lexer, Token *token) {
    Compiler *c = lexer->compiler;
    const char *point = past_digits(lexer->next), *end = past_fraction_and_exponent(point);
    if (end != point)
        return scan_real(lexer, token, end);
    bool overflow = false;
    for (; is_digit(*lexer->next); step(lexer))
        overflow |= __builtin_mul_overflow(token->value, 10, &token->value) ||
                    __builtin_add_overflow(token->value, *lexer->next - '0', &token->value);
    if (lexer->next[0] == '.' && lexer->next[1] != '.') {
        step(lexer);
        report_habit(c, since(lexer, token->at.range.start), "a real needs a digit after its point",
                     "write '5.0'");
        return TOKEN_INVALID;
    }
    if (!overflow)
        return TOKEN_NUMBER;
    report_hint(c,
                report_error(c, since(lexer, token->at.range.start), "this number is out of range"),
                "the largest integer is %lld", (long long)INT64_MAX);
    return TOKEN_INVALID;
}

static bool is_foreign_quote(uint32_t code) {
    const Lookalike *lookalike = lookalike_of(code);
    return lookalike && lookalike->kind == TOKEN_STRING;
}

/* Moves past the next foreign quote on the line, if there is one, and leaves `quote` at it. */
static bool pass_foreign_quote(Lexer *lexer, Lexer *quote) {
    for (*quote = *lexer; !at_line_end(quote); step(quote)) {
        if (is_foreign_quote(current(quote))) {
            *lexer = *quote;
            step(lexer);
            return true;
        }
    }
    return false;
}

static TokenKind unclosed_string(Lexer *lexer, const Token *token) {
    Compiler *c = lexer->compiler;
    Lexer quote;
    if (pass_foreign_quote(lexer, &quote)) {
        report_lookalike(&quote, lookalike_of(current(&quote)));
        return TOKEN_STRING;
    }
    skip_line(lexer);
    report_hint(c, report_error(c, since(lexer, token->at.range.start), "unclosed string"),
                "a string ends on the line where it starts; write '' for a quote inside it");
    return TOKEN_INVALID;
}

/* As in `if C = 'x'then`. */
static bool can_follow_string(const Lexer *lexer, size_t length) {
    if (length > MAX_NAME_LENGTH)
        return false;
    const Name *name =
        names_intern(lexer->names, arena_string(lexer->compiler->scratch, lexer->next, length));
    return name->token != TOKEN_NAME || name->word == WORD_OF;
}

/* As in 'it's late': the quote just passed is inside a word. If what follows could be an item, as
 * in 'Sum is'X, then it is a comma that is missing. */
static bool was_apostrophe(const Lexer *lexer) {
    const char *after = lexer->next;
    while (isalnum((unsigned char)*after))
        after++;
    return isalpha((unsigned char)lexer->next[-2]) && isalpha((unsigned char)lexer->next[0]) &&
           !can_follow_string(lexer, (size_t)(after - lexer->next)) &&
           !strchr(",)([$+-*/", after[strspn(after, " ")]);
}

static TokenKind unescaped_apostrophe(Lexer *lexer) {
    report_habit(lexer->compiler, character_at(lexer, -1), "this quote ends the string",
                 "write '' for a quote inside a string");
    while (!at_line_end(lexer))
        if (!take(lexer, "'"))
            step(lexer);
        else if (!take(lexer, "'") && !was_apostrophe(lexer))
            return TOKEN_STRING;
    return TOKEN_INVALID;
}

static TokenKind scan_string(Lexer *lexer, Token *token) {
    step(lexer);
    Lexer start = *lexer;
    for (;; step(lexer)) {
        if (at_line_end(lexer)) {
            *lexer = start;
            return unclosed_string(lexer, token);
        }
        if (take(lexer, "'") && *lexer->next != '\'')
            break;
    }
    if (was_apostrophe(lexer))
        return unescaped_apostrophe(lexer);
    char *text = arena_allocate(lexer->compiler->scratch, (size_t)(lexer->next - start.next));
    for (const char *in = start.next; in < lexer->next - 1; in += *in == '\'' ? 2 : 1)
        text[token->value++] = *in;
    token->text = text;
    return TOKEN_STRING;
}

/* The opening quote has been reported and passed. */
static TokenKind skip_foreign_string(Lexer *lexer) {
    Lexer quote;
    if (pass_foreign_quote(lexer, &quote)) {
        while (is_foreign_quote(current(lexer))) { /* a doubled one */
            step(lexer);
            pass_foreign_quote(lexer, &quote);
        }
        return TOKEN_STRING;
    }
    while (!at_line_end(lexer)) {
        if (take(lexer, "'"))
            return TOKEN_STRING;
        step(lexer);
    }
    return TOKEN_INVALID;
}

/* Signs */

static TokenKind scan_stray(Lexer *lexer) {
    const Lookalike *lookalike = lookalike_of(current(lexer));
    if (!lookalike) {
        report_character(lexer);
        uint32_t code = current(lexer);
        while (current(lexer) == code)
            step(lexer);
        return TOKEN_INVALID;
    }
    report_lookalike(lexer, lookalike);
    step(lexer);
    return lookalike->kind == TOKEN_STRING ? skip_foreign_string(lexer) : lookalike->kind;
}

void lexer_report_foreign_guard(Compiler *c, Position at) {
    report_habit(c, at, "CLANG has no 'when Guard =>'", "write 'Guard: accept E then Statement'");
}

static bool take_arrow_to_accept(Lexer *lexer) {
    Lexer ahead = *lexer;
    if (!take(&ahead, "=>") ||
        strncasecmp(ahead.next + strspn(ahead.next, " \t\n"), "accept", strlen("accept")) != 0)
        return false;
    lexer_report_foreign_guard(lexer->compiler, since(&ahead, lexer->at));
    *lexer = ahead;
    return true;
}

static TokenKind scan_sign(Lexer *lexer) {
    static const struct {
        const char *text;
        TokenKind meant;
        const char *hint; /* or NULL, to write what is meant */
    } foreign[] = {
        {"==", .meant = TOKEN_EQUAL},
        {"!=", .meant = TOKEN_UNEQUAL},
        {"=>", .meant = TOKEN_AT_LEAST},
        {"%", .meant = TOKEN_MOD},
        {"&&", .meant = TOKEN_AND},
        {"||", .meant = TOKEN_OR},
        {"<<", .meant = TOKEN_SHL},
        {">>", .meant = TOKEN_SHR},
        {"+=", TOKEN_BECOMES, "write 'inc(X, Amount)'"},
        {"-=", TOKEN_BECOMES, "write 'dec(X, Amount)'"},
        {"++", TOKEN_INVALID, "write 'inc(X)'"},
        {"**", TOKEN_STAR, "for a power, write 'sqr(X)' or 'exp(Y * ln(X))'"},
        {"^.", TOKEN_DOT, "there are no pointers: use an index into an array"},
        {"^", TOKEN_INVALID,
         "there are no pointers or powers: use an index into an array, or 'sqr' or 'exp'"},
        {"#", TOKEN_INVALID, "for the char with a code, write 'chr(13)'"},
    };
    Compiler *c = lexer->compiler;
    SourcePoint start = lexer->at;
    if (take_arrow_to_accept(lexer))
        return TOKEN_COLON;
    for (size_t i = 0; i < COUNT_OF(foreign); i++) {
        if (take(lexer, foreign[i].text)) {
            char message[LONGEST_MESSAGE], hint[LONGEST_MESSAGE];
            snprintf(message, sizeof message, "CLANG has no '%s'", foreign[i].text);
            snprintf(hint, sizeof hint, "write '%s'", token_text(foreign[i].meant));
            bool parts_calls =
                foreign[i].meant == TOKEN_OR && lexer->in_cobegin && !lexer->open_brackets;
            report_habit(c, since(lexer, start), message,
                         parts_calls       ? "in a cobegin, ';' separates the calls"
                         : foreign[i].hint ? foreign[i].hint
                                           : hint);
            return parts_calls ? TOKEN_SEMICOLON : foreign[i].meant;
        }
    }
    for (TokenKind kind = FIRST_SIGN; kind < FIRST_KEYWORD; kind++)
        if (take(lexer, token_text(kind)))
            return kind;
    return scan_stray(lexer);
}

static TokenKind scan(Lexer *lexer, Token *token) {
    if (*lexer->next == '\0')
        return TOKEN_EOF;
    if (is_digit(*lexer->next))
        return scan_number(lexer, token);
    if (*lexer->next == '\'')
        return scan_string(lexer, token);
    TokenKind kind = at_name_character(lexer) ? scan_name(lexer, token) : scan_sign(lexer);
    if (kind == TOKEN_STRING) /* in the wrong quotes: a char suits wherever it may stand */
        *token = (Token){.at = token->at, .text = "?", .value = 1};
    return kind;
}

Token lexer_next(Lexer *lexer) {
    bool closed = skip_blanks(lexer);
    Token token = {.at = since(lexer, lexer->at), .text = ""};
    token.kind = closed ? scan(lexer, &token) : TOKEN_INVALID;
    token.at.range.end = lexer->at;
    lexer->open_brackets += (token.kind == TOKEN_OPEN) - (token.kind == TOKEN_CLOSE);
    if (token.kind == TOKEN_COBEGIN || token.kind == TOKEN_COEND || token.kind == TOKEN_END) {
        lexer->in_cobegin = token.kind == TOKEN_COBEGIN;
        lexer->open_brackets = 0;
    }
    return token;
}
