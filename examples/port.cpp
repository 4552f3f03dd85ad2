// An exact port on the text wire, for up to 1,000 items and numbers up to 10^15.
//
//   g++ -O2 -std=c++17 -o port examples/port.cpp
//   refpk conform --wire text --max-items 1000 --max-abs 1e15 -- ./port
//
// Given a file's name, it also writes a proof of its latest answer there, for `refpk check-proof`.
//
// Within that domain a sum of coefficients is below 2^60, so it fits in 64 bits, and a profit at
// a crossing is below 2^122, so it fits in 128.

#include <algorithm>
#include <bitset>
#include <cmath>
#include <fstream>
#include <iostream>
#include <numeric>
#include <string>
#include <vector>

using Narrow = long long;
using Wide = __int128;

struct Packing {
    Narrow weight = 0, intercept = 0, slope = 0;
    std::bitset<1000> items;

    Wide at(Narrow u, Narrow v) const { return Wide(u) * intercept + Wide(v) * slope; }
};

// The best packing at lambda = v/u, from a list of those that no lighter one beats.
static Packing best(const std::vector<Packing>& items, Narrow capacity, Narrow u, Narrow v) {
    std::vector<Packing> states(1), merged;
    for (const Packing& item : items) {
        merged = states;
        for (const Packing& state : states)
            if (state.weight + item.weight <= capacity)
                merged.push_back({state.weight + item.weight, state.intercept + item.intercept,
                                  state.slope + item.slope, state.items | item.items});
        std::inplace_merge(merged.begin(), merged.begin() + states.size(), merged.end(),
                           [](const Packing& x, const Packing& y) { return x.weight < y.weight; });
        states.clear();
        for (const Packing& state : merged)
            if (states.empty() || state.at(u, v) > states.back().at(u, v)) states.push_back(state);
    }
    return states.back();
}

// A piece ends at lambda = v/u, in lowest terms, or at infinity if u is 0.
struct Piece {
    Packing packing;
    Narrow u, v;
};

static std::vector<Piece> solve(const std::vector<Packing>& items, Narrow capacity) {
    Packing left = best(items, capacity, 0, -1);
    std::vector<Packing> waiting{best(items, capacity, 0, 1), best(items, capacity, 1, 0)};
    std::vector<Piece> pieces;
    while (!waiting.empty()) {
        const Packing right = waiting.back();
        const Narrow u = right.slope - left.slope, v = left.intercept - right.intercept;
        if (u > 0) {
            const Packing middle = best(items, capacity, u, v);
            if (middle.at(u, v) > left.at(u, v)) {
                waiting.push_back(middle);
                continue;
            }
            pieces.push_back({left, u / std::gcd(u, v), v / std::gcd(u, v)});
        }
        if (u > 0 || v < 0) left = right;  // Of parallel lines, the higher one counts.
        waiting.pop_back();
    }
    pieces.push_back({left, 0, 1});
    return pieces;
}

static std::string place(Narrow u, Narrow v) {
    if (u == 0) return v > 0 ? "inf" : "-inf";
    return std::to_string(v) + "/" + std::to_string(u);
}

static std::vector<size_t> numbers(const Packing& packing) {
    std::vector<size_t> held;
    for (size_t i = 0; i < packing.items.size(); ++i)
        if (packing.items[i]) held.push_back(i);
    return held;
}

// The rest, but for main, writes the proof.

static std::string digits(Wide x) { return (x > 9 ? digits(x / 10) : "") + char('0' + x % 10); }

static std::string json_list(const std::vector<size_t>& entries) {
    std::string text;
    for (size_t entry : entries) text += (text.empty() ? "" : ", ") + std::to_string(entry);
    return "[" + text + "]";
}

// The evidence at lambda = v/u. Any multiplier and any order are sound, so floats may choose them.
static std::string bound(const std::vector<Packing>& items, Narrow capacity, Narrow u, Narrow v) {
    std::vector<size_t> order;
    for (size_t i = 0; i < items.size(); ++i)
        if (items[i].at(u, v) > 0 && items[i].weight <= capacity) order.push_back(i);
    const auto sort_by = [&](auto key) {
        std::stable_sort(order.begin(), order.end(),
                         [&](size_t i, size_t k) { return key(i) < key(k); });
    };
    sort_by([&](size_t i) { return items[i].weight / double(items[i].at(u, v)); });
    Wide profit = 0, weight = 1;  // Those of the break item, which is the first that does not fit.
    for (size_t i : order)
        if ((capacity -= items[i].weight) < 0) {
            profit = items[i].at(u, v), weight = items[i].weight;
            break;
        }
    const double multiplier = double(profit) / double(weight);
    sort_by([&](size_t i) { return std::abs(items[i].at(u, v) - multiplier * items[i].weight); });
    return R"({"lambda": ")" + place(u, v) + R"(", "multiplier": ")" + digits(profit) + "/" +
           digits(weight) + R"(", "order": )" + json_list(order) + "}";
}

static void write_proof(std::ostream&& out, const std::vector<Packing>& items, Narrow capacity,
                        const std::vector<Piece>& pieces) {
    out << R"({"format": "refpk-proof/5", "claim": "certified", "eps": 0, )"
        << R"("from": "-inf", "to": "inf", )"
        << R"("instance": {"capacity": )" << capacity << R"(, "items": [)";
    for (size_t i = 0; i < items.size(); ++i)
        out << (i ? ", " : "") << R"({"weight": )" << items[i].weight << R"(, "intercept": )"
            << items[i].intercept << R"(, "slope": )" << items[i].slope << "}";
    out << R"(]}, "answer": {"pieces": [)";
    std::string from = "-inf";
    for (const auto& [packing, u, v] : pieces) {
        out << R"({"from": ")" << from << R"(", "to": ")" << place(u, v) << R"(", "items": )"
            << json_list(numbers(packing)) << (u ? "}, " : "}");
        from = place(u, v);
    }
    out << R"(]}, "bounds": [)" << bound(items, capacity, 0, -1);
    if (pieces.size() == 1) out << ", " << bound(items, capacity, 1, 0);
    for (const Piece& piece : pieces) out << ", " << bound(items, capacity, piece.u, piece.v);
    out << "]}\n";
}

int main(int argc, char** argv) {
    Narrow id, capacity;
    std::string eps_top, eps_bottom;  // An exact port has no use for eps.
    size_t n;
    while (std::cin >> id >> eps_top >> eps_bottom >> n >> capacity) {
        std::vector<Packing> items(n);
        for (size_t i = 0; i < n; ++i) {
            std::cin >> items[i].weight >> items[i].intercept >> items[i].slope;
            items[i].items.set(i);
        }
        const std::vector<Piece> pieces = solve(items, capacity);
        if (argc > 1) write_proof(std::ofstream(argv[1]), items, capacity, pieces);
        std::cout << id << ' ' << pieces.size();
        std::string from = "-inf";
        for (const auto& [packing, u, v] : pieces) {
            std::cout << ' ' << from << ' ' << place(u, v) << ' ' << packing.items.count();
            for (size_t i : numbers(packing)) std::cout << ' ' << i;
            from = place(u, v);
        }
        std::cout << std::endl;
    }
}
