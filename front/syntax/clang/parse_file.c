/* Whole files: the program, and each unit when it is first named. */
#include "front/syntax/clang/parser.h"

static Parser open_file(Compiler *c, NameTable *names, int32_t file, const char *holding) {
    Parser p = {
        .compiler = c, .lexer = lexer_start(c, names, file), .token.at = position_at(file, 1, 1)};
    parser_advance(&p);
    if (parser_at(&p, TOKEN_EOF))
        report_fatal(c, p.previous_end, "the file is empty: it holds no %s", holding);
    return p;
}

/* "program" name ";" */
static void heading(Parser *p, Decl *program) {
    program->id = (Ident){.text = "", .at = p->token.at};
    if (!parser_at(p, TOKEN_PROGRAM) && !PARSER_REPAIR(p, TOKEN_PROGRAM)) {
        report_hint(p->compiler, parser_expected(p, "'program'"),
                    "a CLANG program starts with 'program Name;'");
        while (!parser_at_section(p) && !parser_at(p, TOKEN_PROGRAM))
            parser_skip_suspect(p);
    }
    if (!parser_accept(p, TOKEN_PROGRAM))
        return;
    parse_new_name(p, &program->id);
    if (program->id.name)
        program->id.name->declared = false; /* nothing can refer to it */
    if (parser_at(p, TOKEN_OPEN))
        parser_error(p, p->token.at, "a CLANG program has no parameters: write 'program %s;'",
                     program->id.text);
    parser_end_declaration(p);
}

/* As in Pascal, a file ends at its full stop whatever follows. */
static void full_stop(Parser *p, const char *of) {
    Compiler *c = p->compiler;
    if (parser_at(p, TOKEN_DOT)) {
        Position rest = c->error_count == 0 ? lexer_skip_rest(&p->lexer) : (Position){0};
        if (rest.line)
            report_warning(c, rest, "the text after the final 'end.' is ignored");
    } else if (!p->doubtful_from.line) {
        report_hint(
            c, parser_expected(p, arena_format(c->scratch, "'.' after the %s's last 'end'", of)),
            parser_at(p, TOKEN_EOF) || parser_peek(p, 1)->kind == TOKEN_EOF
                ? "a %s finishes with 'end.'"
                : "if the %s goes on, an 'end' too many has closed it",
            of);
    }
    c->sources.items[p->lexer.file].doubtful_from = p->doubtful_from;
}

/* Units. Without one the rest of a program would be all errors, so any trouble with it is fatal. */

/* "unit" name ";" */
static void unit_heading(Parser *p, Decl *unit, const Ident *named) {
    Compiler *c = p->compiler;
    if (!parser_accept_word(p, WORD_UNIT) || !parser_at(p, TOKEN_NAME))
        report_fatal(c, p->token.at,
                     "this file is used as a unit, and so must start with 'unit %s;'", named->text);
    unit->id = parser_take_ident(p);
    if (unit->id.name != named->name)
        report_error(c, unit->id.at, "this unit is used as '%s', but is called '%s'", named->text,
                     unit->id.text);
    parser_end_declaration(p);
}

/* Unit = "unit" name ";" { Declarations } "end" "." . */
static void parse_unit(Parser *p, Decl *unit, const Ident *named) {
    unit_heading(p, unit, named);
    parse_declarations(p, unit);
    if (parser_at(p, TOKEN_BEGIN)) {
        report_hint(p->compiler,
                    parser_error(p, p->token.at, "a unit has no statements of its own"),
                    "give its variables first values, as in 'var N := 1;'");
        parser_advance(p);
        parse_sequence(p, parse_statement, TOKEN_END);
    }
    unit->end = p->token.at;
    parser_expect(p, TOKEN_END);
    full_stop(p, "unit");
}

static int32_t load_unit(Compiler *c, const Ident *named) {
    const FrontOptions *options = &c->options;
    if (c->sources.count > MAX_UNITS)
        report_fatal(c, named->at, "too many units: the limit is %d", MAX_UNITS);
    UnitFile file = {0};
    if (options->find_unit)
        file = options->find_unit(options->finder_context, named->name->key,
                                  c->sources.items[named->at.file].name);
    if (file.name)
        return source_add(c, file.name, file.bytes, file.length);
    Diagnostic *error = report_undoubted(c, named->at, "cannot take in the unit '%s'", named->text);
    if (file.trouble)
        report_hint(c, error, "%s", file.trouble);
    report_give_up(c);
}

static Decl *take_in(Parser *user, const Ident *named) {
    Compiler *c = user->compiler;
    if (user->unit_depth == MAX_UNIT_NESTING)
        report_fatal(c, named->at, "nested too deeply: the limit is %d units within each other",
                     MAX_UNIT_NESTING);
    Parser p = open_file(c, user->lexer.names, load_unit(c, named), "unit");
    p.unit_depth = user->unit_depth + 1;
    Decl *unit = named->name->unit = PARSER_NEW(&p, Decl);
    unit->kind = DECL_UNIT;
    user->owner->unit = unit;
    parse_unit(&p, unit, named);
    user->owner->unit = NULL;
    return unit;
}

/* The units that are being parsed each point to the one that they wait for. */
static _Noreturn void report_cycle(Compiler *c, const Decl *unit, const Ident *named) {
    const char *chain = "";
    for (; unit; unit = unit->unit)
        chain = arena_format(c->scratch, "%s%s uses ", chain, unit->id.text);
    report_fatal(c, named->at, "a cycle of units: %s%s", chain, named->text);
}

Decl *parse_used_unit(Parser *p, DeclKind kind) {
    Compiler *c = p->compiler;
    Decl *d = parser_new_decl(p, kind);
    if (c->options.std_1984)
        report_give_up(c);
    if (d->flawed)
        return d;
    if (p->block_depth > 0)
        report_fatal(c, d->id.at, "'uses' may stand only in the main block or in a unit");
    const Decl *known = d->id.name->unit;
    if (known && !known->end.line)
        report_cycle(c, known, &d->id);
    d->unit = known ? known : take_in(p, &d->id);
    return d;
}

/* The main file */

/* It is checked as a program with the same declarations and no statements would be. */
static void parse_lone_unit(Parser *p, Decl *unit) {
    Compiler *c = p->compiler;
    if (c->options.purpose != FOR_CHECKING)
        report_fatal(c, p->token.at,
                     "this is a unit, not a program: name it after 'uses' in a program");
    if (report_extension(c, p->token.at, "a unit"))
        report_give_up(c);
    c->is_lone_unit = true;
    Ident named = {.name = parser_peek(p, 1)->name, .text = parser_peek(p, 1)->text};
    named.name->unit = unit;
    unit->kind = DECL_UNIT;
    parse_unit(p, unit, &named);
    unit->kind = DECL_PROGRAM;
}

/* Program = "program" name ";" Block "." . */
Tree parse_program(Compiler *c, int32_t file) {
    Parser p = open_file(c, names_new(c->scratch, c->options.std_1984), file, "program");
    Decl *program = PARSER_NEW(&p, Decl);
    if (token_is_word(&p.token, WORD_UNIT) && parser_peek(&p, 1)->kind == TOKEN_NAME) {
        parse_lone_unit(&p, program);
    } else {
        program->kind = DECL_PROGRAM;
        heading(&p, program);
        parse_block(&p, program);
        full_stop(&p, "program");
    }
    return (Tree){program, p.lexer.names};
}
