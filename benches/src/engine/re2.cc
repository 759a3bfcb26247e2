// The part of RE2 that re2.rs calls, with C linkage.

#include <re2/re2.h>

#include <cstddef>
#include <cstdint>
#include <vector>

struct Shim {
    Shim(re2::StringPiece pattern, const RE2::Options &options)
        : regex(pattern, options), groups(regex.ok() ? 1 + regex.NumberOfCapturingGroups() : 0) {}

    RE2 regex;
    std::vector<re2::StringPiece> groups;
};

struct Found {
    size_t start, end, groups;
};

extern "C" {

Shim *shim_new(const char *pattern, size_t length, bool utf8, bool ignore_case, int64_t memory) {
    RE2::Options options;
    options.set_encoding(utf8 ? RE2::Options::EncodingUTF8 : RE2::Options::EncodingLatin1);
    options.set_case_sensitive(!ignore_case);
    options.set_max_mem(memory);
    options.set_log_errors(false);
    return new Shim({pattern, length}, options);
}

void shim_free(Shim *shim) { delete shim; }

// Why the pattern was refused, or null.
const char *shim_error(const Shim *shim) {
    return shim->regex.ok() ? nullptr : shim->regex.error().c_str();
}

// Searches from `at` for the spans of at most `wanted` groups. With none, `found` is not written.
bool shim_find(Shim *shim, const char *text, size_t length, size_t at, size_t wanted, Found *found) {
    size_t count = wanted < shim->groups.size() ? wanted : shim->groups.size();
    re2::StringPiece *groups = shim->groups.data();
    if (!shim->regex.Match({text, length}, at, length, RE2::UNANCHORED, groups, count)) return false;
    if (count > 0) {
        size_t start = groups[0].data() - text;
        *found = {start, start + groups[0].size(), 0};
        for (size_t i = 0; i < count; i++) found->groups += groups[i].data() != nullptr;
    }
    return true;
}
}
