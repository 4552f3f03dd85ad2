// The FPTAS of section 3.3 of the paper, as docs/algorithm.md describes it, on the text wire.
//
//   g++ -O2 -std=c++17 -o paper_port examples/paper_port.cpp
//   refpk conform --wire text --eps 1/10 --max-abs 1e6 -- ./paper_port
//
// With a file name as its argument it also writes the trace of each request there.
//
// It is exact while numbers are at most 10^6, there are at most 10^5 items, and eps = p/q has
// q <= 10^4. A sum is then below 2^37, the two parts of a critical value are below 2^68, and an
// item's profit there, times n*q, is below 2^119. All that fits in 128 bits. Two fractions are
// compared by Euclid's algorithm, since their cross products might not.

#include <algorithm>
#include <fstream>
#include <iostream>
#include <map>
#include <string>
#include <vector>

using Wide = __int128;
using Items = std::vector<int>;

static std::string spell(Wide x) {
    if (x < 0) return "-" + spell(-x);
    return (x > 9 ? spell(x / 10) : "") + char('0' + int(x % 10));
}

static Wide floor_of(Wide top, Wide bottom) { return top / bottom - (top % bottom < 0); }

// lambda = v/u. With u = 0 it is an infinity, where slopes take the place of values.
struct Point {
    Wide u, v;

    static Point of(Wide top, Wide bottom) {
        Wide common = top, rest = bottom;
        while (rest) std::swap(common %= rest, rest);
        if ((common < 0) != (bottom < 0)) common = -common;
        return {bottom / common, top / common};
    }
    bool operator==(const Point& other) const { return u == other.u && v == other.v; }
    bool operator<(const Point& other) const {
        if (!u || !other.u) return (u ? 0 : v) < (other.u ? 0 : other.v);
        Wide mine = floor_of(v, u), theirs = floor_of(other.v, other.u);
        if (mine != theirs) return mine < theirs;
        Wide rest = v - mine * u, other_rest = other.v - theirs * other.u;
        if (!rest || !other_rest) return rest < other_rest;
        return Point{other_rest, other.u} < Point{rest, u};
    }
    std::string text() const { return u ? spell(v) + "/" + spell(u) : v < 0 ? "-inf" : "inf"; }
};

static const Point LEFT{0, -1}, RIGHT{0, 1};

struct Line {
    Wide intercept = 0, slope = 0;
    Wide at(const Point& p) const { return p.u * intercept + p.v * slope; }
};

struct Item : Line {
    Wide weight;
    int number;
};

struct Segment : Line {
    Point from, to;
};

// Some lambda strictly between two others: their mediant, which stays small.
static Point between(const Point& a, const Point& b) {
    return a.u || b.u ? Point{a.u + b.u, a.v + b.v} : Point{1, 0};
}

static std::vector<Point> with_infinities(std::vector<Point> points) {
    points.insert(points.end(), {LEFT, RIGHT});
    std::sort(points.begin(), points.end());
    points.erase(std::unique(points.begin(), points.end()), points.end());
    return points;
}

// Section 2.1: pack by falling profit per weight, until an item does not fit or does not pay.
static Line greedy(std::vector<Item> items, Wide room, const Point& at) {
    std::stable_sort(items.begin(), items.end(), [&](const Item& x, const Item& y) {
        return x.at(at) * y.weight > y.at(at) * x.weight;
    });
    Line line;
    for (const Item& item : items) {
        if (item.at(at) <= 0 || (room -= item.weight) < 0) break;
        line = {line.intercept + item.intercept, line.slope + item.slope};
    }
    return line;
}

// Section 2.2: phi is the upper envelope of nothing, the single items and the greedy packings.
static std::vector<Segment> half_approximation(const std::vector<Item>& items, Wide capacity) {
    std::vector<Point> events;
    for (const Item& x : items) {
        if (!x.slope) continue;  // Of two efficiencies that cross, at least one has a slope.
        events.push_back(Point::of(-x.intercept, x.slope));
        for (const Item& y : items)
            if (Wide closing = x.slope * y.weight - y.slope * x.weight)
                events.push_back(Point::of(y.intercept * x.weight - x.intercept * y.weight, closing));
    }
    events = with_infinities(events);

    std::map<Wide, Wide> highest{{0, 0}};  // the best intercept for each slope
    auto offer = [&](const Line& line) {
        Wide& best = highest.try_emplace(line.slope, line.intercept).first->second;
        best = std::max(best, line.intercept);
    };
    for (const Item& item : items) offer(item);
    for (size_t k = 1; k < events.size(); ++k)
        offer(greedy(items, capacity, between(events[k - 1], events[k])));

    std::vector<Segment> phi;
    for (auto [slope, intercept] : highest) {
        Point from = LEFT;
        for (; !phi.empty(); phi.pop_back()) {
            from = Point::of(phi.back().intercept - intercept, slope - phi.back().slope);
            if (phi.back().from < from) break;
        }
        if (!phi.empty()) phi.back().to = from;
        phi.push_back({{intercept, slope}, from, RIGHT});
    }
    return phi;
}

// The factor n/eps = top/bottom of the scaled profit, floor(n * p / (eps * phi)).
struct Scale {
    Wide top, bottom;
    Wide profit(const Line& item, const Line& phi, const Point& at) const {
        return item.at(at) > 0 && phi.at(at) > 0 ? top * item.at(at) / (bottom * phi.at(at)) : 0;
    }
};

// Sections 3.2 and 3.3: every lambda at which a scaled profit reaches a level from 1 up. On a
// segment of phi it is monotone, so it passes just the levels between those at the two ends.
static std::vector<Point> critical_values(const std::vector<Item>& items,
                                          const std::vector<Segment>& phi, const Scale& scale) {
    std::vector<Point> values;
    for (const Segment& segment : phi) {
        if (segment.to.u && !segment.at(segment.to)) values.push_back(segment.to);
        for (const Item& item : items) {
            if (item.slope * segment.intercept == item.intercept * segment.slope) continue;
            Wide one = scale.profit(item, segment, segment.from);
            Wide other = scale.profit(item, segment, segment.to);
            for (Wide k = std::max<Wide>(1, std::min(one, other)); k <= std::max(one, other); ++k) {
                Wide closing = scale.top * item.slope - k * scale.bottom * segment.slope;
                if (!closing) continue;
                Wide lead = k * scale.bottom * segment.intercept - scale.top * item.intercept;
                Point at = Point::of(lead, closing);
                if (!(at < segment.from) && !(segment.to < at)) values.push_back(at);
            }
        }
    }
    return with_infinities(values);
}

// Section 3.1: lightest[p] is the least weight with which the scaled profit is exactly p.
static Items best_by_profit(const std::vector<Item>& items, const std::vector<long>& profits,
                            long long capacity, long ceiling) {
    std::vector<long long> lightest(1, 0);
    std::vector<std::vector<bool>> taken(items.size());
    for (size_t k = 0; k < items.size(); ++k) {
        if (!profits[k]) continue;
        lightest.resize(std::min<long>(ceiling + 1, lightest.size() + profits[k]), capacity + 1);
        taken[k].resize(lightest.size());
        for (long p = lightest.size() - 1; p >= profits[k]; --p) {
            long long weight = lightest[p - profits[k]] + (long long)items[k].weight;
            if (weight < lightest[p]) lightest[p] = weight, taken[k][p] = true;
        }
    }
    size_t total = lightest.size() - 1;
    while (lightest[total] > capacity) --total;
    Items chosen;
    for (size_t k = items.size(); k--;)
        if (total < taken[k].size() && taken[k][total])
            chosen.push_back(items[k].number), total -= profits[k];
    return {chosen.rbegin(), chosen.rend()};
}

template <class List>
static std::string joined(const List& numbers, const char* mark) {
    std::string text;
    for (auto number : numbers) text += (text.empty() ? "" : mark) + std::to_string(number);
    return text;
}

static std::string ends(const Point& from, const Point& to) {
    return "{\"from\": \"" + from.text() + "\", \"to\": \"" + to.text() + "\"";
}

// Return the reply but for its id, and write the steps to `trace` if that is open.
static std::string solve(const std::vector<Item>& items, Wide capacity, Wide p, Wide q,
                         std::ofstream& trace) {
    const Scale scale{Wide(items.size()) * q, p};
    const std::vector<Segment> phi = half_approximation(items, capacity);
    const std::vector<Point> values = critical_values(items, phi, scale);
    if (trace.is_open()) {
        trace << "{\"eps\": \"" << spell(p) << "/" << spell(q) << "\", \"n\": " << items.size();
        for (const Segment& s : phi)
            trace << (s.from == LEFT ? ",\n\"phi\": [" : ", ") << ends(s.from, s.to)
                  << ", \"intercept\": " << spell(s.intercept) << ", \"slope\": " << spell(s.slope) << "}";
        trace << "],\n\"cells\": [";
    }
    std::string reply;
    Items last;
    size_t pieces = 0, segment = 0;
    Point start = LEFT;
    auto close_piece = [&](const Point& end) {
        reply += " " + start.text() + " " + end.text() + " " + std::to_string(last.size());
        reply += " " + joined(last, " ");
        start = end, ++pieces;
    };
    for (size_t k = 1; k < values.size(); ++k) {
        const Point at = between(values[k - 1], values[k]);
        while (phi[segment].to < at) ++segment;
        std::vector<long> profits;
        for (const Item& item : items) profits.push_back(scale.profit(item, phi[segment], at));
        Items chosen = best_by_profit(items, profits, capacity, 2 * scale.top / scale.bottom);
        if (trace.is_open())
            trace << (k > 1 ? ",\n" : "\n") << ends(values[k - 1], values[k]) << ", \"lambda\": \""
                  << at.text() << "\", \"scaled_profits\": [" << joined(profits, ", ")
                  << "], \"items\": [" << joined(chosen, ", ") << "]}";
        if (k > 1 && chosen != last) close_piece(values[k - 1]);
        last = chosen;
    }
    close_piece(RIGHT);
    if (trace.is_open()) trace << "]}" << std::endl;
    return std::to_string(pieces) + reply;
}

int main(int count, char** arguments) {
    std::ios::sync_with_stdio(false);
    long long id, p, q, n, capacity;
    while (std::cin >> id >> p >> q >> n >> capacity) {
        std::vector<Item> items;
        for (int number = 0; number < n; ++number) {
            long long weight, intercept, slope;
            std::cin >> weight >> intercept >> slope;
            if (weight <= capacity) items.push_back({{intercept, slope}, weight, number});
        }
        std::ofstream trace;
        if (count > 1) trace.open(arguments[1]);
        if (p)
            std::cout << id << ' ' << solve(items, capacity, p, q, trace) << std::endl;
        else
            std::cout << id << " skip this scheme needs an eps above 0" << std::endl;
    }
}
