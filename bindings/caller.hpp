#pragma once

#include <pybind11/pybind11.h>

#include <exception>
#include <mutex>

#include "log/console.hpp"
#include "log/warnings.hpp"
#include "system/resources.hpp"
#include "system/stopped.hpp"

namespace affray {

/// Python's side of one task: it hears the log, and says when to stop. It lives while the GIL is released.
class Caller {
 public:
  Caller(const pybind11::function& hear, int threads) : hear_(hear), threads_before_(thread_count()) {
    forget_warnings();
    set_thread_count(threads > 0 ? threads : threads_before_);
    set_log_listener([this](LogEvent event, std::string_view text) {
      in_python([&] { hear_(static_cast<int>(event), pybind11::bytes(text.data(), text.size())); });
    });
  }

  ~Caller() {
    set_log_listener({});
    set_thread_count(threads_before_);
  }

  Caller(const Caller&) = delete;
  Caller& operator=(const Caller&) = delete;

  bool must_stop() {
    return !in_python([] {
      if (PyErr_CheckSignals() != 0) {
        throw pybind11::error_already_set();
      }
    });
  }

  std::exception_ptr raised() const { return raised_; }

 private:
  /// Ctrl-C may strike in any Python code, and must not unwind through a plugin. Returns whether none has so far.
  template <class Call>
  bool in_python(const Call& call) {
    const pybind11::gil_scoped_acquire gil;
    try {
      call();
    } catch (const pybind11::error_already_set&) {
      raised_ = raised_ ? raised_ : std::current_exception();
    }
    return !raised_;
  }

  const pybind11::function& hear_;
  int threads_before_;
  std::exception_ptr raised_;
};

/// Does a task without the GIL. The log and the choice of vector instructions are the process's, so tasks take turns.
inline void work_for_python(const pybind11::function& hear, int threads, const std::function<void(Caller&)>& task) {
  static std::mutex one_at_a_time;
  std::exception_ptr raised;
  {
    const pybind11::gil_scoped_release release;
    const std::scoped_lock lock(one_at_a_time);
    Caller caller(hear, threads);
    try {
      task(caller);
    } catch (const Stopped&) {
      // What stopped it is raised below.
    }
    raised = caller.raised();
  }
  if (raised) {
    std::rethrow_exception(raised);
  }
}

}  // namespace affray
