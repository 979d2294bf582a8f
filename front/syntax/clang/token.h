/* The words and signs of the language, and the table that gives each name one identity. */
#ifndef PEAL_FRONT_SYNTAX_CLANG_TOKEN_H
#define PEAL_FRONT_SYNTAX_CLANG_TOKEN_H

#include <stdbool.h>

#include "base/arena.h"
#include "front/common/position.h"

/* clang-format off */
/* A sign comes before any that is a prefix of it. The relations run from EQUAL to GREATER. */
#define SIGNS(X) \
    X(SEMICOLON, ";") X(OPEN, "(") X(CLOSE, ")") X(BECOMES, ":=") X(COMMA, ",") X(PLUS, "+") \
    X(MINUS, "-") X(STAR, "*") X(SLASH, "/") X(OPEN_BRACKET, "[") X(CLOSE_BRACKET, "]") \
    X(EQUAL, "=") X(UNEQUAL, "<>") X(AT_MOST, "<=") X(LESS, "<") X(AT_LEAST, ">=") \
    X(GREATER, ">") X(COLON, ":") X(DOTS, "..") X(DOT, ".") X(DOLLAR, "$") \
    X(SEND, "!") X(RECEIVE, "?")

#define KEYWORDS(X) \
    X(ACCEPT, "accept") X(ACTIVEINSYSTEM, "activeinsystem") X(AND, "and") X(BEGIN, "begin") \
    X(COBEGIN, "cobegin") X(COEND, "coend") X(CONDITION, "condition") X(CONST, "const") \
    X(DO, "do") X(DOWNTO, "downto") X(ELSE, "else") X(END, "end") X(ENTRY, "entry") \
    X(FOR, "for") X(FOREVER, "forever") X(FORWARD, "forward") X(FUNCTION, "function") \
    X(HALT, "halt") X(IF, "if") X(MOD, "mod") X(MONITOR, "monitor") X(NOGUARD, "noguard") \
    X(ODD, "odd") X(OR, "or") X(PROCEDURE, "procedure") X(PROGRAM, "program") \
    X(QLENGTH, "qlength") X(QPWAIT, "qpwait") X(QSIGNAL, "qsignal") X(QUEUE, "queue") \
    X(QWAIT, "qwait") X(RANDOM, "random") X(READ, "read") X(READLN, "readln") \
    X(READYINSYSTEM, "readyinsystem") X(REPEAT, "repeat") X(RESTORE, "restore") X(SAVE, "save") \
    X(SELECT, "select") X(SIGNAL, "signal") X(STACKDUMP, "stackdump") \
    X(STOPCONCURRENCY, "stopconcurrency") X(SWITCH, "switch") X(SYNCHRONISER, "synchroniser") \
    X(THEN, "then") X(TO, "to") X(UNTIL, "until") X(VAR, "var") X(WAIT, "wait") \
    X(WHILE, "while") X(WRITE, "write") X(WRITELN, "writeln")

/* The parser makes these of names that stand where an operator can, and of two keywords. */
#define OPERATORS(X) \
    X(DIV, "div") X(XOR, "xor") X(SHL, "shl") X(SHR, "shr") X(AND_THEN, "and then") \
    X(OR_ELSE, "or else")

/* Names that are not reserved, and mean something only where they stand. From EXPORT on come
 * those that other languages reserve, which the parser knows so that it can advise. */
#define WORDS(X) \
    X(ARRIVE, "arrive") X(AWAIT, "await") X(CONTINUE, "continue") X(DELAY, "delay") \
    X(ENROLL, "enroll") X(EVENT, "event") X(NOT, "not") X(PRIORITY, "priority") \
    X(QSIGNALALL, "qsignalall") X(RESIGN, "resign") X(RETURN, "return") X(SYNC, "sync") \
    X(TERMINATE, "terminate") X(URGENT, "urgent") \
    X(ARRAY, "array") X(CASE, "case") X(DIV, "div") X(OF, "of") X(RECORD, "record") X(SHL, "shl") \
    X(SHR, "shr") X(TYPE, "type") X(UNIT, "unit") X(USES, "uses") X(XOR, "xor") \
    X(ATOMIC, "atomic") X(WHEN, "when") \
    X(AFTER, "after") X(CHANNEL, "channel") X(CLOSE, "close") X(COUNT, "count") X(IN, "in") \
    X(LENGTH, "length") X(PRI, "pri") \
    X(EXPORT, "export") X(PROCESS, "process") X(ELSEIF, "elseif") X(ELSIF, "elsif") \
    X(ELIF, "elif") X(PACKED, "packed") X(SET, "set") X(FILE, "file") X(WITH, "with")

typedef enum {
    TOKEN_EOF,
    TOKEN_INVALID, /* the lexer has reported it */
    TOKEN_NAME,
    TOKEN_NUMBER,
    TOKEN_REAL,
    TOKEN_STRING,
#define X(name, text) TOKEN_##name,
    OPERATORS(X) SIGNS(X) KEYWORDS(X)
#undef X
    TOKEN_KIND_COUNT,
    FIRST_SIGN = TOKEN_SEMICOLON,
    FIRST_KEYWORD = TOKEN_ACCEPT,
} TokenKind;

typedef enum {
    WORD_NONE,
#define X(name, text) WORD_##name,
    WORDS(X)
#undef X
} Word;
/* clang-format on */

/* All the spellings that the language takes for the same name share one of these. */
typedef struct Name {
    const char *key;      /* in lower case, and only the significant characters */
    const char *spelling; /* the latest, kept so that occurrences can share it */
    uint32_t hash;
    TokenKind token; /* TOKEN_NAME unless it is reserved */
    Word word;
    bool declared; /* somewhere in the text parsed so far */
    bool suspect;  /* a syntax error may have hidden its declaration */

    const struct Decl *owner; /* of the block that declared it last */
    struct Decl *unit;        /* of this name, once it has been sought */

    struct Binding *binding;       /* what it means where the checker now is */
    const struct Block *missed_in; /* where it was last reported as undeclared */
} Name;

typedef struct {
    TokenKind kind;
    Position at;
    Name *name;       /* of a name or a keyword */
    const char *text; /* their spelling, or a string's contents */
    int64_t value;    /* of a number; the bits of a real; a string's length */
} Token;

typedef struct {
    Arena *arena;
    size_t significant;
    Name **slots;
    uint32_t count, capacity;
} NameTable;

/* The spelling of a sign or a keyword. */
const char *token_text(TokenKind kind);

NameTable *names_new(Arena *arena, bool std_1984);

/* The spelling has at most MAX_NAME_LENGTH bytes. */
Name *names_intern(NameTable *table, const char *spelling);

/* The name of a member within whatever has that number. No token can spell it. */
Name *names_qualified(NameTable *table, intptr_t owner, const Name *member);

#endif
