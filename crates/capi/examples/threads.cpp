// Owns nerode's objects the C++ way, and shares one regex among threads.
//
//     c++ -std=c++17 -pthread threads.cpp $(pkg-config --cflags --libs nerode)

#include <nerode.h>

#include <future>
#include <iostream>
#include <memory>
#include <stdexcept>
#include <string_view>
#include <vector>

static nerode_status checked(nerode_status status) {
    if (status < 0) throw std::runtime_error(nerode_last_error());
    return status;
}

class Regex {
  public:
    explicit Regex(std::string_view pattern) {
        nerode_regex *compiled;
        checked(nerode_compile(pattern.data(), pattern.size(), nullptr, &compiled));
        regex.reset(compiled);
    }

    size_t count(std::string_view text) const {
        nerode_iter *started;
        checked(nerode_iter_new(regex.get(), text.data(), text.size(), false, &started));
        std::unique_ptr<nerode_iter, decltype(&nerode_iter_free)> iter(started, nerode_iter_free);
        size_t total = 0;
        nerode_match found;
        while (checked(nerode_iter_next(iter.get(), &found, nullptr, 0)) == NERODE_MATCH) total++;
        return total;
    }

  private:
    std::unique_ptr<nerode_regex, decltype(&nerode_regex_free)> regex{nullptr, nerode_regex_free};
};

int main() {
    const Regex price(R"((?<=\$)\d+)");
    std::vector<std::future<size_t>> counts;
    for (std::string_view text : {"$4 or $5", "45", "only $9", "$1, $2, $3"}) {
        counts.push_back(std::async(std::launch::async, [&, text] { return price.count(text); }));
    }
    for (auto &count : counts) std::cout << count.get() << '\n';
}
