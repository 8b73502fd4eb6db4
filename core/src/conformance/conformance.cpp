#include "conformance/conformance.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <chrono>
#include <future>

#include "conformance/subject.hpp"
#include "plugin/value_checks.hpp"
#include "run/synthesis.hpp"
#include "system/resources.hpp"

namespace affray {
namespace {

/// Sums may be taken in another order.
constexpr double conformance_tolerance = 1e-4;

const PluginChoice& choice_named(const Manifest& manifest, const std::string& name) {
  for (const PluginChoice* choice : {&manifest.model, &manifest.geometry, &manifest.source, &manifest.solver}) {
    if (choice->name() == name) {
      return *choice;
    }
  }
  for (const std::vector<PluginChoice>* list : {&manifest.opacities, &manifest.heatings}) {
    if (const auto found = std::ranges::find(*list, name, &PluginChoice::name); found != list->end()) {
      return *found;
    }
  }
  throw InputError({.file = manifest.model.settings.place().file}, fmt::format("this manifest does not use {}", name));
}

/// Asks in pieces of odd length, the last first.
std::vector<double> piecewise_answer(Subject& subject, std::size_t length) {
  std::vector<std::vector<double>> pieces((subject.items() + length - 1) / length);
  for (std::size_t piece = pieces.size(); piece-- > 0;) {
    pieces[piece] = subject.answer({piece * length, std::min(length, subject.items() - piece * length)});
  }
  std::vector<double> values;
  for (const std::vector<double>& piece : pieces) {
    values.insert(values.end(), piece.begin(), piece.end());
  }
  return values;
}

/// Each thread asks about its own items, again and again, since a race shows only by chance.
void call_at_once(Subject& subject) {
  constexpr std::size_t threads = 8;
  const std::size_t length = std::max<std::size_t>(subject.items() / threads, 1);
  std::vector<std::vector<double>> alone;
  for (std::size_t first = 0; first + length <= subject.items() && alone.size() < threads; first += length) {
    alone.push_back(subject.answer({first, length}));
  }
  const auto end = std::chrono::steady_clock::now() + std::chrono::milliseconds(500);
  std::vector<std::future<void>> callers;
  callers.reserve(alone.size());
  for (std::size_t thread = 0; thread < alone.size(); ++thread) {
    callers.push_back(std::async(std::launch::async, [&, thread] {
      do {
        require_agreement(alone[thread], subject.answer({thread * length, length}), conformance_tolerance,
                          "a call alone and one among many threads");
      } while (std::chrono::steady_clock::now() < end);
    }));
  }
  std::ranges::for_each(callers, &std::future<void>::get);
}

std::vector<double> spectra_on(int threads, const Manifest& manifest) {
  set_thread_count(threads);
  return all_spectra(Synthesis(manifest).solve().solution);
}

}  // namespace

bool check_conformance(const Manifest& manifest, const std::string& name, const Verdicts& tell) {
  const PluginChoice& choice = choice_named(manifest, name);
  const auto passes = [&](std::string_view check, const std::function<void()>& attempt) {
    std::optional<std::string> fault;
    try {
      attempt();
    } catch (const InputError&) {
      throw;
    } catch (const std::exception& error) {
      fault = error.what();
    }
    tell(check, fault);
    return !fault;
  };
  const int threads = thread_count();
  std::unique_ptr<Subject> subject;
  std::vector<double> first;
  // A race must not be taken for another fault.
  set_thread_count(1);
  const bool answers = passes("finite and not negative", [&] {
    subject = make_subject(manifest, choice);
    first = subject->answer({0, subject->items()});
    require_physical(std::span<const double>(first), name, "a value");
  });
  bool passed = answers && passes("repeatable", [&] {
                  require_agreement(first, piecewise_answer(*subject, 37), conformance_tolerance,
                                    "the first answer and a second, in pieces,");
                  require_agreement(first, make_subject(manifest, choice)->answer({0, subject->items()}),
                                    conformance_tolerance, "the answers of two instances");
                });
  passed = passed && passes("keeps the rules of its kind", [&] { subject->check_own_rules(); });
  passed = passed && (!subject->is_concurrent() || passes("thread-safe", [&] { call_at_once(*subject); }));
  passed = passed && passes("the same positive spectra on 1 and 4 threads", [&] {
             const std::vector<double> serial = spectra_on(1, manifest);
             require_physical(std::span<const double>(serial), manifest.solver.name(), "a spectrum");
             if (std::ranges::max(serial) == 0) {
               throw std::runtime_error("no light emerges");
             }
             require_agreement(serial, spectra_on(4, manifest), conformance_tolerance, "the spectra");
           });
  set_thread_count(threads);
  return passed;
}

}  // namespace affray
