// A solver as people really write one, for the benchmark `mutants` to spoil. It is on the text wire.
//
//   solver plain | parametric | pareto      for --max-abs 1e9 --max-items 10000
//
// One knapsack is solved by an expanding core with state lists (Pisinger's minknap), all pieces by
// dichotomic search, and the whole front by the state lists of Nemhauser and Ullmann.

#include <algorithm>
#include <cstdio>
#include <map>
#include <numeric>
#include <string>
#include <unordered_map>
#include <vector>

using Int = long long;
using Wide = __int128;
using Items = std::vector<int>;

// Equal items are bundled in powers of two: `count` of them, from place `first` of the order on.
struct Bundle { Int weight; Wide profit; int first, count; };
struct State { Int weight; Wide profit; int step; };
// The history of a state: it changed `bundle`, and before that took the step `parent`.
struct Step { int bundle, parent; };
struct Row { Int weight, intercept, slope; };
struct Line { Int intercept, slope; Items items; };

static std::vector<Row> rows;
static Int capacity;

// ==== plain

static Wide rounded_down(Wide top, Int bottom) {
    Wide quotient = top / bottom;
    if (top % bottom < 0) quotient -= 1;
    return quotient;
}

static std::vector<Bundle> bundled(const Items& order, const std::vector<Wide>& profits) {
    std::vector<Bundle> bundles;
    int size = order.size();
    for (int start = 0, end = 0; start < size; start = end) {
        Int weight = rows[order[start]].weight;
        Wide profit = profits[order[start]];
        while (end < size && rows[order[end]].weight == weight && profits[order[end]] == profit) {
            end += 1;
        }
        int place = start;
        for (int power = 1; place < end; power *= 2) {
            int count = std::min(power, end - place);
            bundles.push_back({weight * count, profit * count, place, count});
            place += count;
        }
    }
    return bundles;
}

// Martello and Toth's bound: the break item is left out, or else it is forced in.
static Wide upper_bound(const std::vector<Bundle>& bundles, int split, Int room, Wide profit) {
    Wide without = profit;
    if (split + 1 < int(bundles.size())) {
        without += room * bundles[split + 1].profit / bundles[split + 1].weight;
    }
    if (split == 0) return without;
    const Bundle& before = bundles[split - 1];
    Wide loss = rounded_down((room - bundles[split].weight) * before.profit, before.weight);
    return std::max(without, profit + bundles[split].profit + loss);
}

static void merge(std::vector<State>& states, std::vector<Step>& history, State change) {
    static std::vector<State> merged;
    merged.clear();
    size_t kept = 0, changed = 0, size = states.size();
    while (kept < size || changed < size) {
        bool is_change = kept == size;
        if (kept < size && changed < size) {
            is_change = states[changed].weight + change.weight < states[kept].weight;
        }
        State next = is_change ? states[changed++] : states[kept++];
        if (is_change) next.weight += change.weight;
        if (is_change) next.profit += change.profit;
        if (!merged.empty() && next.profit <= merged.back().profit) continue;
        if (is_change) history.push_back({change.step, next.step});
        if (is_change) next.step = history.size() - 1;
        if (!merged.empty() && next.weight == merged.back().weight) merged.pop_back();
        merged.push_back(next);
    }
    states.swap(merged);
}

static void compact(std::vector<Step>& history, std::vector<State>& states, State& best) {
    std::vector<int> place(history.size(), -1);
    for (const State& state : states) {
        if (state.step >= 0) place[state.step] = 0;
    }
    if (best.step >= 0) place[best.step] = 0;
    for (int k = int(history.size()) - 1; k >= 0; --k) {
        if (place[k] == 0 && history[k].parent >= 0) place[history[k].parent] = 0;
    }
    int size = 0;
    for (int k = 0; k < int(history.size()); ++k) {
        if (place[k] < 0) continue;
        Step step = history[k];
        if (step.parent >= 0) step.parent = place[step.parent];
        place[k] = size;
        history[size++] = step;
    }
    history.resize(size);
    for (State& state : states) {
        if (state.step >= 0) state.step = place[state.step];
    }
    if (best.step >= 0) best.step = place[best.step];
}

// Return the best of the open items, for the room that the others leave.
static Items knapsack(const Items& open, const std::vector<Wide>& profits, Int room) {
    Items order;
    for (int item : open) {
        if (profits[item] > 0 && rows[item].weight <= room) order.push_back(item);
    }
    std::sort(order.begin(), order.end(), [&](int a, int b) {
        Wide left = profits[a] * rows[b].weight, right = profits[b] * rows[a].weight;
        if (left == right) return rows[a].weight < rows[b].weight;
        return left > right;
    });
    std::vector<Bundle> bundles = bundled(order, profits);
    int size = bundles.size(), split = 0;
    State best{0, 0, -1};
    while (split < size && best.weight + bundles[split].weight <= room) {
        best.weight += bundles[split].weight;
        best.profit += bundles[split].profit;
        split += 1;
    }
    if (split == size) return order;
    Wide upper = upper_bound(bundles, split, room - best.weight, best.profit);
    if (split == 0) upper = room * bundles[0].profit / bundles[0].weight;

    std::vector<State> states{best};
    std::vector<Step> history;
    size_t compact_at = 20000;
    int first = split, end = split;  // The core is the bundles from `first` to before `end`.
    for (int turn = 0; !states.empty() && best.profit < upper; ++turn) {
        if (first == 0 && end == size) break;
        if (end < size && (turn % 2 == 0 || first == 0)) {
            merge(states, history, {bundles[end].weight, bundles[end].profit, end});
            end += 1;
        } else {
            first -= 1;
            merge(states, history, {-bundles[first].weight, -bundles[first].profit, first});
        }
        for (const State& state : states) {
            if (state.weight <= room && state.profit > best.profit) best = state;
        }
        // A long list repays a second bound: the other items change a weight by their divisor.
        Int divisor = 1;
        if (states.size() > 2000) {
            divisor = 0;
            for (int k = 0; k < first; ++k) divisor = std::gcd(divisor, bundles[k].weight);
            for (int k = end; k < size; ++k) divisor = std::gcd(divisor, bundles[k].weight);
            if (divisor == 0) divisor = 1;
        }
        size_t kept = 0;
        for (const State& state : states) {
            Int free = room - state.weight;
            if (divisor > 1) free = rounded_down(free, divisor) * divisor;
            int next = free >= 0 ? end : first - 1;
            if (next < 0 || next >= size) continue;
            Wide lacking = best.profit + 1 - state.profit;
            if (free * bundles[next].profit >= lacking * bundles[next].weight) {
                states[kept++] = state;
            }
        }
        states.resize(kept);
        if (history.size() > compact_at) {
            compact(history, states, best);
            compact_at = std::max(compact_at, 2 * history.size());
        }
    }

    std::vector<bool> is_packed(size);
    for (int k = 0; k < split; ++k) is_packed[k] = true;
    for (int step = best.step; step >= 0; step = history[step].parent) {
        is_packed[history[step].bundle].flip();
    }
    Items packed;
    for (int k = 0; k < size; ++k) {
        for (int j = 0; is_packed[k] && j < bundles[k].count; ++j) {
            packed.push_back(order[bundles[k].first + j]);
        }
    }
    return packed;
}

// ==== parametric

static Wide profit_at(Int intercept, Int slope, Int u, Int v) {
    return Wide(u) * intercept + Wide(v) * slope;
}

// Solve at lambda = v/u, with the `fixed` items packed.
static Line best_at(Int u, Int v, const Items& open, const Items& fixed) {
    std::vector<Wide> profits(rows.size());
    for (int item : open) profits[item] = profit_at(rows[item].intercept, rows[item].slope, u, v);
    Int room = capacity;
    for (int item : fixed) room -= rows[item].weight;
    Line line{0, 0, knapsack(open, profits, room)};
    line.items.insert(line.items.end(), fixed.begin(), fixed.end());
    for (int item : line.items) {
        line.intercept += rows[item].intercept;
        line.slope += rows[item].slope;
    }
    return line;
}

// Add the lines between two optima. An item that pays at neither end is left out between them.
static void divide(Line left, Int lu, Int lv, Line right, Int ru, Int rv, const Items& open,
                   std::vector<Line>& found) {
    Int u = right.slope - left.slope, v = left.intercept - right.intercept;
    if (u <= 0) return;
    Items paying, fixed;
    for (int item : open) {
        Wide at_left = profit_at(rows[item].intercept, rows[item].slope, lu, lv);
        Wide at_right = profit_at(rows[item].intercept, rows[item].slope, ru, rv);
        if (at_left > 0 || at_right > 0) paying.push_back(item);
    }
    Line middle = best_at(u, v, paying, fixed);
    Wide known = profit_at(left.intercept, left.slope, u, v);
    if (profit_at(middle.intercept, middle.slope, u, v) <= known) return;
    found.push_back(middle);
    divide(left, lu, lv, middle, u, v, paying, found);
    divide(middle, u, v, right, ru, rv, paying, found);
}

static std::vector<Line> pieces(const Items& all) {
    Line low = best_at(0, -1, all, {}), zero = best_at(1, 0, all, {}), high = best_at(0, 1, all, {});
    std::vector<Line> found{low, zero, high};
    divide(low, 0, -1, zero, 1, 0, all, found);
    divide(zero, 1, 0, high, 0, 1, all, found);
    std::sort(found.begin(), found.end(), [](const Line& a, const Line& b) {
        if (a.slope == b.slope) return a.intercept > b.intercept;
        return a.slope < b.slope;
    });
    std::vector<Line> hull;
    for (const Line& line : found) {
        if (!hull.empty() && hull.back().slope == line.slope) continue;
        while (hull.size() >= 2) {
            const Line &flat = hull[hull.size() - 2], &last = hull.back();
            Wide first = Wide(flat.intercept - last.intercept) * (line.slope - last.slope);
            Wide second = Wide(last.intercept - line.intercept) * (last.slope - flat.slope);
            if (first < second) break;
            hull.pop_back();
        }
        hull.push_back(line);
    }
    return hull;
}

// ==== pareto

struct Label { Int weight, first, second; int step; };

// Keep the labels that no lighter or equally heavy one matches in both objectives.
static void keep_undominated(std::vector<Label>& labels) {
    std::sort(labels.begin(), labels.end(), [](const Label& a, const Label& b) {
        if (a.weight != b.weight) return a.weight < b.weight;
        return a.first + a.second > b.first + b.second;
    });
    std::map<Int, Int> stairs;  // The second objective falls as the first rises.
    size_t kept = 0;
    for (const Label& label : labels) {
        auto above = stairs.lower_bound(label.first);
        if (above != stairs.end() && above->second >= label.second) continue;
        while (above != stairs.begin() && std::prev(above)->second <= label.second) {
            stairs.erase(std::prev(above));
        }
        stairs[label.first] = label.second;
        labels[kept++] = label;
    }
    labels.resize(kept);
}

static Int hash_of(const Label& label) {
    return (label.weight * 31 + label.first) * 31 + label.second;
}

static bool is_same(const Label& a, const Label& b) {
    return a.weight == b.weight && a.first == b.first && a.second == b.second;
}

static std::vector<Line> front() {
    std::vector<Label> labels{{0, 0, 0, -1}};
    std::vector<Step> history;
    Int rest = 0;
    for (const Row& row : rows) rest += row.weight;
    for (int item = 0; item < int(rows.size()); ++item) {
        const Row& row = rows[item];
        rest -= row.weight;
        if (row.intercept <= 0 && row.slope <= 0) continue;
        std::unordered_map<Int, Label> seen;
        for (const Label& label : labels) seen.emplace(hash_of(label), label);
        for (size_t k = 0, size = labels.size(); k < size; ++k) {
            Label next = labels[k];
            next.weight += row.weight;
            next.first += row.intercept;
            next.second += row.slope;
            if (next.weight > capacity) break;
            auto twin = seen.find(hash_of(next));
            if (twin != seen.end() && is_same(twin->second, next)) continue;
            history.push_back({item, next.step});
            next.step = history.size() - 1;
            labels.push_back(next);
        }
        // Room beyond what the other items weigh is of no use.
        for (Label& label : labels) label.weight = std::max(label.weight, capacity - rest);
        keep_undominated(labels);
    }
    for (Label& label : labels) label.weight = 0;
    keep_undominated(labels);
    std::vector<Line> points;
    for (const Label& label : labels) {
        points.push_back({label.first, label.second, {}});
        for (int step = label.step; step >= 0; step = history[step].parent) {
            points.back().items.push_back(history[step].bundle);
        }
    }
    return points;
}

// ==== the wire

static void print(const Items& items) {
    printf(" %zu", items.size());
    for (int item : items) printf(" %d", item);
}

int main(int, char** words) {
    const std::string mode = words[1];
    Int id;
    size_t size;
    while (scanf("%lld %*s %*s %zu %lld", &id, &size, &capacity) == 3) {
        rows.assign(size, {});
        for (Row& row : rows) {
            if (scanf("%lld %lld", &row.weight, &row.intercept) != 2) return 2;
            if (mode != "plain" && scanf("%lld", &row.slope) != 1) return 2;
        }
        Items all(size);
        std::iota(all.begin(), all.end(), 0);
        printf("%lld", id);
        if (mode == "plain") {
            print(best_at(1, 0, all, {}).items);
        } else {
            const std::vector<Line> lines = mode == "pareto" ? front() : pieces(all);
            printf(" %zu", lines.size());
            for (size_t k = 0; k < lines.size(); ++k) {
                for (size_t end = k; mode != "pareto" && end <= k + 1; ++end) {
                    if (end == 0 || end == lines.size()) {
                        printf(end ? " inf" : " -inf");
                    } else {
                        const Line &flat = lines[end - 1], &steep = lines[end];
                        printf(" %lld/%lld", flat.intercept - steep.intercept, steep.slope - flat.slope);
                    }
                }
                print(lines[k].items);
            }
        }
        printf("\n");
        fflush(stdout);
    }
}
