// Prints where the patterns given as arguments match in standard input, however long that is.
//
//     cc scan.c $(pkg-config --cflags --libs nerode) -o scan
//     ./scan '\w+@[\w.]+' '\d+(\.\d+){3}' < mail.log

#include <nerode.h>

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static nerode_status print_matches(nerode_stream *stream) {
    nerode_stream_match found;
    nerode_status status;
    while ((status = nerode_stream_next(stream, &found)) == NERODE_MATCH) {
        printf("%" PRIu64 "..%" PRIu64 " pattern %zu: ", found.start, found.end, found.pattern);
        fwrite(found.bytes, 1, (size_t)(found.end - found.start), stdout);
        putchar('\n');
    }
    return status;
}

static nerode_status scan(const nerode_regex *regex, FILE *input) {
    static char chunk[1 << 16];
    nerode_stream *stream;
    nerode_status status = nerode_stream_new(regex, &stream);
    size_t length = sizeof chunk;
    while (status >= 0 && length > 0) {
        length = fread(chunk, 1, sizeof chunk, input);
        status = length ? nerode_stream_feed(stream, chunk, length) : nerode_stream_finish(stream);
        if (status >= 0) status = print_matches(stream);
    }
    nerode_stream_free(stream);
    return status;
}

int main(int argc, char **argv) {
    if (argc < 2) {
        fputs("usage: scan PATTERN... < FILE\n", stderr);
        return 2;
    }
    size_t count = (size_t)argc - 1;
    size_t *lengths = malloc(count * sizeof *lengths);
    if (!lengths) return 2;
    for (size_t i = 0; i < count; i++) lengths[i] = strlen(argv[i + 1]);

    nerode_regex *regex;
    const char *const *patterns = (const char *const *)argv + 1;
    nerode_status status = nerode_compile_set(patterns, lengths, count, NULL, &regex);
    free(lengths);
    if (status >= 0) status = scan(regex, stdin);
    nerode_regex_free(regex);

    if (status < 0) fprintf(stderr, "%s\n", nerode_last_error());
    if (ferror(stdin)) perror("standard input");
    return status < 0 || ferror(stdin) ? 2 : 0;
}
