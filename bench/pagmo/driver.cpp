// The peer of the benchmarks: pagmo's archipelago on the paper model, with random keys.
//
//   driver nsga2|moead SEED POPULATION SECONDS... < instance
//
// The instance is "parts machines cells", then for each part its times, its travel for each cell, its due date and
// its two rates. For each of the given times, the output has a line "seconds makespan earliness tardiness" for every
// non-dominated point that an island has held by then.
#include <pagmo/algorithms/moead.hpp>
#include <pagmo/algorithms/nsga2.hpp>
#include <pagmo/archipelago.hpp>
#include <pagmo/islands/thread_island.hpp>
#include <pagmo/rng.hpp>
#include <pagmo/topologies/ring.hpp>

#include <algorithm>
#include <array>
#include <chrono>
#include <cmath>
#include <iostream>
#include <numeric>
#include <string>
#include <vector>

namespace {

using Point = std::array<long, 3>;

struct Part {
    std::vector<int> times, travel;
    long due = 0, earliness = 0, tardiness = 0;
};

std::vector<Part> parts;
std::size_t machines = 0, cells = 0;
// MOEA/D adds objectives up, so they are brought to like ranges first.
std::array<double, 3> scale{1, 1, 1};

// A part's key gives its cell by the whole number and its place there by the fraction. The last keys order the cells.
Point evaluate(const pagmo::vector_double &keys) {
    thread_local std::vector<std::pair<std::pair<double, double>, std::size_t>> order;
    thread_local std::vector<int> busy;
    const auto cellOf = [&](std::size_t i) { return std::min(cells - 1, static_cast<std::size_t>(keys[i])); };
    order.clear();
    for (std::size_t i = 0; i < parts.size(); i++) {
        order.push_back({{keys[parts.size() + cellOf(i)], keys[i]}, i});
    }
    std::sort(order.begin(), order.end());
    busy.assign(machines, 0);
    Point point{};
    for (const auto &entry : order) {
        const Part &part = parts[entry.second];
        int done = 0;
        for (std::size_t j = 0; j < machines; j++) {
            busy[j] = done = std::max(done, busy[j]) + part.times[j];
        }
        const long travel = part.travel[cellOf(entry.second)], late = done + travel - part.due;
        point[0] += travel;
        point[1] += part.earliness * std::max(0L, -late);
        point[2] += part.tardiness * std::max(0L, late);
    }
    point[0] += busy.back();
    return point;
}

struct Shop {
    static pagmo::vector_double fitness(const pagmo::vector_double &keys) {
        const Point point = evaluate(keys);
        return {point[0] / scale[0], point[1] / scale[1], point[2] / scale[2]};
    }
    static std::pair<pagmo::vector_double, pagmo::vector_double> get_bounds() {
        return {pagmo::vector_double(parts.size() + cells, 0), pagmo::vector_double(parts.size() + cells, cells)};
    }
    static pagmo::vector_double::size_type get_nobj() { return 3; }
};

void readInstance() {
    std::size_t count = 0;
    std::cin >> count >> machines >> cells;
    parts.assign(count, Part{std::vector<int>(machines), std::vector<int>(cells)});
    for (Part &part : parts) {
        for (auto *values : {&part.times, &part.travel}) {
            for (int &value : *values) {
                std::cin >> value;
            }
        }
        std::cin >> part.due >> part.earliness >> part.tardiness;
    }
}

void measureScale() {
    const auto sample = pagmo::population(Shop{}, 500).get_f();
    for (std::size_t k = 0; k < scale.size(); k++) {
        const auto bounds = std::minmax_element(sample.begin(), sample.end(), [k](auto &a, auto &b) { return a[k] < b[k]; });
        scale[k] = std::max(1.0, (*bounds.second)[k] - (*bounds.first)[k]);
    }
}

void remember(std::vector<Point> &front, const pagmo::vector_double &fitness) {
    const Point point{std::lround(fitness[0] * scale[0]), std::lround(fitness[1] * scale[1]), std::lround(fitness[2] * scale[2])};
    const auto covers = [](const Point &a, const Point &b) { return a[0] <= b[0] && a[1] <= b[1] && a[2] <= b[2]; };
    if (std::none_of(front.begin(), front.end(), [&](const Point &held) { return covers(held, point); })) {
        front.erase(std::remove_if(front.begin(), front.end(), [&](const Point &held) { return covers(point, held); }), front.end());
        front.push_back(point);
    }
}

} // namespace

int main(int argc, char **argv) {
    const std::vector<std::string> args(argv + 1, argv + argc);
    readInstance();
    if (args.size() < 4 || !std::cin) {
        std::cerr << "usage: driver nsga2|moead SEED POPULATION SECONDS... < instance\n";
        return 2;
    }
    pagmo::random_device::set_seed(std::stoul(args[1]));
    measureScale();

    const unsigned generations = 25; // between migrations
    const double mutation = 1.0 / static_cast<double>(parts.size() + cells);
    pagmo::archipelago islands{pagmo::ring{}};
    for (int island = 0; island < 2; island++) {
        const pagmo::algorithm algorithm = args[0] == "nsga2"
            ? pagmo::algorithm{pagmo::nsga2(generations, 0.95, 20, mutation, 5)}
            : pagmo::algorithm{pagmo::moead(generations, "low discrepancy", "tchebycheff", 20, 0.1, 0.5, 5)};
        islands.push_back(pagmo::thread_island{}, algorithm, pagmo::population(Shop{}, std::stoul(args[2])));
    }

    const auto start = std::chrono::steady_clock::now();
    std::vector<Point> front;
    for (auto limit = args.begin() + 3; limit != args.end(); ++limit) {
        while (std::chrono::steady_clock::now() - start < std::chrono::duration<double>(std::stod(*limit))) {
            islands.evolve();
            islands.wait_check();
            for (const auto &island : islands) {
                const pagmo::population population = island.get_population();
                for (const auto &fitness : population.get_f()) {
                    remember(front, fitness);
                }
            }
        }
        for (const Point &point : front) {
            std::cout << *limit << ' ' << point[0] << ' ' << point[1] << ' ' << point[2] << '\n';
        }
    }
}
