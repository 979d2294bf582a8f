#ifndef PEAL_BASE_OS_EMBED_H
#define PEAL_BASE_OS_EMBED_H

/* Puts a file into the program, from `name` up to `name_end`, with a NUL after it. */
#define EMBED(name, path)                                                                          \
    __asm__(".pushsection .rodata\n" #name ":\n.incbin \"" path "\"\n" #name "_end:\n.byte 0\n"    \
            ".popsection");                                                                        \
    __attribute__((visibility("hidden"))) extern const char(name)[], name##_end[]

#endif
