// Calls every function of the header, rightly and wrongly. check.sh runs it under valgrind.

#include <nerode.h>

#include <assert.h>
#include <string.h>

#define TEXT(literal) literal, sizeof literal - 1
#define FAILS(call, status, words) assert((call) == (status) && strstr(nerode_last_error(), words))
#define REFUSED(call, words) FAILS(call, NERODE_ERROR_ARGUMENT, words)

static nerode_regex *compile_with(const char *pattern, nerode_setting setting, uint64_t value) {
    nerode_options *options;
    nerode_regex *regex;
    assert(nerode_options_new(&options) == NERODE_OK);
    assert(nerode_options_set(options, setting, value) == NERODE_OK);
    nerode_status status = nerode_compile(pattern, strlen(pattern), options, &regex);
    assert((status == NERODE_OK) == (regex != NULL));
    nerode_options_free(options);
    return regex;
}

static nerode_regex *compile(const char *pattern) { return compile_with(pattern, NERODE_UNICODE, 1); }

static void bad_patterns(void) {
    nerode_regex *regex;
    assert(strcmp(nerode_last_error(), "") == 0);
    FAILS(nerode_compile(TEXT("a(b"), NULL, &regex), NERODE_ERROR_PATTERN, "^");
    assert(regex == NULL);
    FAILS(nerode_compile(TEXT("\0("), NULL, &regex), NERODE_ERROR_PATTERN, "^");
    FAILS(nerode_compile(TEXT("caf\xE9"), NULL, &regex), NERODE_ERROR_PATTERN, "UTF-8 at byte 3");
    FAILS(nerode_compile(TEXT("((a{1000}){1000}){1000}"), NULL, &regex), NERODE_ERROR_TOO_BIG, "limit");
    REFUSED(nerode_compile(NULL, 0, NULL, &regex), "null");
    REFUSED(nerode_compile(TEXT("a"), NULL, NULL), "`out`");
    REFUSED(nerode_compile_set(NULL, NULL, 2, NULL, &regex), "`patterns`");
}

static void settings(void) {
    static const struct {
        nerode_setting setting;
        uint64_t value;
        const char *pattern, *haystack;
        size_t end;
    } cases[] = {
        {NERODE_CASE_INSENSITIVE, 1, "ab", "AB", 2},
        {NERODE_MULTI_LINE, 1, "a$", "a\nb", 1},
        {NERODE_DOT_MATCHES_NEW_LINE, 1, ".+", "a\nb", 3},
        {NERODE_CRLF, 1, ".+", "a\rb", 1},
        {NERODE_SWAP_GREED, 1, "a+", "aaa", 1},
        {NERODE_IGNORE_WHITESPACE, 1, "a b", "ab", 2},
        {NERODE_UNICODE, 0, ".", "\xC3\xA9", 1},
        {NERODE_OCTAL, 1, "\\141", "a", 1},
        {NERODE_LEFTMOST_LONGEST, 1, "a|ab", "ab", 2},
        {NERODE_LINE_TERMINATOR, ';', ".+", "a\n;b", 2},
        {NERODE_DIALECT, NERODE_DIALECT_FIXED, "a+", "a+", 2},
        {NERODE_DIALECT, NERODE_DIALECT_BASIC, "a\\{2\\}", "aaa", 2},
        {NERODE_DIALECT, NERODE_DIALECT_PCRE, "a{1,2}+", "aaa", 2},
        {NERODE_CACHE_LIMIT, 0, "[ab]+c", "abc", 3},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        nerode_regex *regex = compile_with(cases[i].pattern, cases[i].setting, cases[i].value);
        nerode_match found;
        const char *haystack = cases[i].haystack;
        assert(nerode_find(regex, haystack, strlen(haystack), 0, &found, NULL, 0) == NERODE_MATCH);
        assert(found.end == cases[i].end);
        nerode_regex_free(regex);
    }
    assert(!compile_with("a{5000}b+", NERODE_SIZE_LIMIT, 100));
    assert(!compile_with("(((a)))", NERODE_NEST_LIMIT, 2));
    assert(!compile_with("abcd", NERODE_PATTERN_LENGTH_LIMIT, 3));

    nerode_options *options;
    assert(nerode_options_new(&options) == NERODE_OK);
    REFUSED(nerode_options_set(options, 9999, 1), "no setting 9999");
    REFUSED(nerode_options_set(options, NERODE_LINE_TERMINATOR, 256), "256");
    REFUSED(nerode_options_set(NULL, NERODE_CRLF, 1), "`options`");
    nerode_options_free(options);
}

static void searches(void) {
    nerode_regex *regex = compile("(?<key>\\w+)=(\\d)?");
    nerode_match found;
    nerode_span groups[4];
    size_t number;
    assert(nerode_is_match(regex, TEXT("\xFF\0a=")) == NERODE_MATCH);
    assert(nerode_is_match(regex, NULL, 0) == NERODE_NO_MATCH);
    assert(nerode_is_whole_match(regex, TEXT("a=1")) == NERODE_MATCH);
    assert(nerode_is_whole_match(regex, TEXT("a=12")) == NERODE_NO_MATCH);
    assert(nerode_could_match(regex, TEXT("ab")) == NERODE_MATCH);
    assert(nerode_could_match(regex, TEXT("=")) == NERODE_NO_MATCH);

    assert(nerode_find(regex, TEXT("a=1 bc="), 3, &found, groups, 4) == NERODE_MATCH);
    assert(found.pattern == 0 && found.start == 4 && found.end == 7);
    assert(groups[1].matched && groups[1].start == 4 && groups[1].end == 6);
    assert(!groups[2].matched && !groups[3].matched);
    assert(nerode_find_anchored(regex, TEXT("a=1 bc="), 3, &found, NULL, 0) == NERODE_NO_MATCH);
    assert(nerode_find_anchored(regex, TEXT("a=1 bc="), 5, &found, groups, 2) == NERODE_MATCH);
    assert(groups[1].start == 5);
    assert(nerode_group_count(regex, 0, &number) == NERODE_OK && number == 3);
    assert(nerode_group_index(regex, 0, "key", &number) == NERODE_OK && number == 1);

    REFUSED(nerode_group_index(regex, 0, "value", &number), "no group \"value\"");
    REFUSED(nerode_group_index(regex, 0, NULL, &number), "`name`");
    REFUSED(nerode_group_count(regex, 1, &number), "no pattern 1");
    REFUSED(nerode_is_match(NULL, TEXT("a")), "`regex`");
    REFUSED(nerode_is_match(regex, NULL, 1), "`haystack`");
    REFUSED(nerode_is_match(regex, "a", SIZE_MAX), "length");
    REFUSED(nerode_find(regex, TEXT("a"), 2, &found, NULL, 0), "`start`");
    REFUSED(nerode_find(regex, TEXT("a"), 0, NULL, NULL, 0), "`found`");
    REFUSED(nerode_find(regex, TEXT("a"), 0, &found, NULL, 1), "`groups`");
    nerode_regex_free(regex);
}

static void sets_and_iterators(void) {
    const char *patterns[] = {"x", "(\\d)\\d", "\\d"};
    const size_t lengths[] = {1, 6, 2};
    nerode_regex *set;
    bool matched[3];
    assert(nerode_compile_set(patterns, lengths, 3, NULL, &set) == NERODE_OK);
    assert(nerode_which(set, TEXT("42"), matched, 3) == NERODE_MATCH);
    assert(!matched[0] && matched[1] && matched[2]);
    REFUSED(nerode_which(set, TEXT("42"), matched, 2), "3 patterns");

    nerode_iter *iter;
    nerode_match found;
    nerode_span groups[2];
    assert(nerode_iter_new(set, TEXT("123"), true, &iter) == NERODE_OK);
    assert(nerode_iter_next(iter, &found, groups, 2) == NERODE_MATCH);
    assert(found.pattern == 1 && groups[1].end == 1);
    assert(nerode_iter_next(iter, &found, groups, 2) == NERODE_MATCH);
    assert(found.pattern == 2 && found.start == 2 && !groups[1].matched);
    assert(nerode_iter_next(iter, &found, NULL, 0) == NERODE_NO_MATCH);
    assert(nerode_iter_next(iter, &found, NULL, 0) == NERODE_NO_MATCH);
    nerode_iter_free(iter);

    assert(nerode_iter_new(set, TEXT("123"), false, &iter) == NERODE_OK);
    REFUSED(nerode_iter_next(iter, &found, groups, 2), "with_groups");
    REFUSED(nerode_iter_next(NULL, &found, NULL, 0), "`iter`");
    nerode_iter_free(iter);
    nerode_regex_free(set);
}

static void streams(void) {
    nerode_regex *regex = compile_with("<[^>]*>", NERODE_STREAM_BUFFER_LIMIT, 64);
    nerode_stream *stream, *overfull;
    nerode_stream_match found;
    assert(nerode_stream_new(regex, &stream) == NERODE_OK);
    assert(nerode_stream_new(regex, &overfull) == NERODE_OK);
    nerode_regex_free(regex);

    assert(nerode_stream_feed(stream, TEXT("a <\xC3")) == NERODE_OK);
    assert(nerode_stream_next(stream, &found) == NERODE_NO_MATCH);
    assert(nerode_stream_feed(stream, TEXT("\xA9> b")) == NERODE_OK);
    assert(nerode_stream_finish(stream) == NERODE_OK);
    assert(nerode_stream_next(stream, &found) == NERODE_MATCH);
    assert(found.start == 2 && found.end == 6 && memcmp(found.bytes, TEXT("<\xC3\xA9>")) == 0);
    assert(nerode_stream_next(stream, &found) == NERODE_NO_MATCH);
    assert(nerode_stream_feed(stream, TEXT("late")) == NERODE_OK);
    REFUSED(nerode_stream_next(stream, &found), "finished");
    REFUSED(nerode_stream_feed(stream, NULL, 1), "`chunk`");
    REFUSED(nerode_stream_finish(NULL), "`stream`");
    nerode_stream_free(stream);

    for (int i = 0; i < 100; i++) assert(nerode_stream_feed(overfull, TEXT("<<<<")) == NERODE_OK);
    FAILS(nerode_stream_next(overfull, &found), NERODE_ERROR_BUFFER_FULL, "64 bytes");
    nerode_stream_free(overfull);
}

static void rule_files(void) {
    const char *rules[] = {"warn (\\d+)", "\\d+", "(oops"};
    const size_t lengths[] = {10, 3, 5};
    nerode_options *blind;
    nerode_regex *set;
    nerode_iter *iter;
    nerode_match found;
    nerode_span group[2];
    size_t culprit;
    assert(nerode_options_new(&blind) == NERODE_OK);
    assert(nerode_options_set(blind, NERODE_CASE_INSENSITIVE, 1) == NERODE_OK);
    const nerode_options *own[] = {blind, NULL, NULL};
    FAILS(nerode_compile_rules(rules, lengths, own, 3, NULL, &culprit, &set), NERODE_ERROR_PATTERN, "pattern 2");
    assert(culprit == 2 && set == NULL);
    assert(nerode_compile_rules(rules, lengths, own, 2, NULL, &culprit, &set) == NERODE_OK && culprit == 2);
    nerode_options_free(blind);

    assert(nerode_find_by_priority(set, TEXT("1 WARN 22"), &found, group, 2) == NERODE_MATCH);
    assert(found.pattern == 0 && found.start == 2 && group[1].start == 7);
    assert(nerode_find_by_priority(set, TEXT("warn"), &found, NULL, 0) == NERODE_NO_MATCH);
    for (size_t groups = 0; groups <= 2; groups += 2) {
        static const size_t wanted[][2] = {{0, 2}, {1, 0}, {1, 7}};
        assert(nerode_iter_new_each(set, TEXT("1 WARN 22"), groups > 0, &iter) == NERODE_OK);
        for (size_t i = 0; i < 3; i++) {
            assert(nerode_iter_next(iter, &found, group, groups) == NERODE_MATCH);
            assert(found.pattern == wanted[i][0] && found.start == wanted[i][1]);
        }
        assert(nerode_iter_next(iter, &found, NULL, 0) == NERODE_NO_MATCH);
        nerode_iter_free(iter);
    }
    nerode_regex_free(set);
}

int main(void) {
    assert(strchr(nerode_version(), '.'));
    bad_patterns();
    settings();
    searches();
    sets_and_iterators();
    rule_files();
    streams();
    nerode_options_free(NULL);
    nerode_regex_free(NULL);
    nerode_iter_free(NULL);
    nerode_stream_free(NULL);
    return 0;
}
