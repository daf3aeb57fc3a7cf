// A compiler is taken to be usable if it compiles and links this.
#include <algorithm>
#include <bit>
#include <compare>
#include <span>
#include <utility>
#include <vector>

#if defined(__apple_build_version__)
static_assert(__clang_major__ >= 15, "Xcode is too old");
#elif defined(__clang__)
static_assert(__clang_major__ >= 16, "Clang is too old");
#elif defined(__GNUC__)
static_assert(__GNUC__ >= 11, "GCC is too old");
#endif

// The standard library can be older than the compiler, or missing.
int main(int count, char**) {
    std::vector<std::pair<int, unsigned>> pairs(count);
    std::ranges::sort(std::span(pairs));
    const bool rises = (pairs.front() <=> pairs.back()) < 0;
    return rises ? std::popcount(pairs.front().second) : 0;
}
