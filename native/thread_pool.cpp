#include "thread_pool.h"

#include <algorithm>
#include <chrono>
#include <system_error>
#include <utility>

namespace mcflow {
namespace {

// Kernels follow one another within some 100 µs, and waking a sleeping thread takes half of that.
constexpr std::chrono::microseconds kSpinTime{200};

}  // namespace

ThreadPool::~ThreadPool() {
  {
    const std::lock_guard lock(mutex_);
    closing_ = true;
  }
  opened_.notify_all();
  for (std::thread& worker : workers_) worker.join();
}

void ThreadPool::run(int threads, int tasks, const Work& work) {
  const int helpers = std::min(threads, tasks) - 1;
  if (helpers <= 0) {
    for (int task = 0; task < tasks; task++) work(task, 0);
    return;
  }
  hire(helpers);
  work_ = &work;
  threads_ = helpers + 1;
  if (std::ssize(stretches_) < threads_) stretches_ = std::vector<Stretch>(threads_);
  for (int thread = 0, first = 0; thread < threads_; first = stretches_[thread++].end) {
    stretches_[thread].next = first;
    stretches_[thread].end = first + (tasks - first) / (threads_ - thread);
  }
  helpersDone_ = 0;
  {
    const std::lock_guard lock(mutex_);
    openSeats_ = helpers;
  }
  for (int seat = 0; seat < helpers; seat++) opened_.notify_one();

  takeTasks(0);
  const int seated = helpers - openSeats_.exchange(0);
  await(done_, [&] { return helpersDone_ == seated; });
  if (failure_) std::rethrow_exception(std::exchange(failure_, nullptr));
}

void ThreadPool::hire(int helpers) {
  try {
    while (std::ssize(workers_) < helpers) workers_.emplace_back([this] { serve(); });
  } catch (const std::system_error&) {
    // The system has no more threads to give. Those that exist do all the tasks, with the same result.
  }
}

void ThreadPool::serve() {
  while (!closing_) {
    await(opened_, [this] { return openSeats_ > 0 || closing_; });
    const int seat = claimSeat();
    if (seat == 0) continue;
    takeTasks(seat);
    {
      const std::lock_guard lock(mutex_);
      helpersDone_++;
    }
    done_.notify_one();
  }
}

// The seat's number, from 1 up, or 0 when none is open.
int ThreadPool::claimSeat() {
  int seat = openSeats_;
  while (seat > 0 && !openSeats_.compare_exchange_weak(seat, seat - 1)) continue;
  return seat;
}

void ThreadPool::takeTasks(int thread) {
  try {
    for (int turn = 0; turn < threads_; turn++) {
      Stretch& stretch = stretches_[(thread + turn) % threads_];
      for (int task = stretch.next++; task < stretch.end; task = stretch.next++) (*work_)(task, thread);
    }
  } catch (...) {
    for (Stretch& stretch : stretches_) stretch.next = stretch.end;
    const std::lock_guard lock(mutex_);
    if (!failure_) failure_ = std::current_exception();
  }
}

// Spins, then sleeps. The spin yields, so that it costs little when the machine has more threads than cores.
template <typename Condition>
void ThreadPool::await(std::condition_variable& signal, Condition condition) {
  const auto spinEnd = std::chrono::steady_clock::now() + kSpinTime;
  while (std::chrono::steady_clock::now() < spinEnd) {
    if (condition()) return;
    std::this_thread::yield();
  }
  std::unique_lock lock(mutex_);
  // The wait without a time limit would tie the binary to the libstdc++ of GCC 12, which many systems lack.
  while (!signal.wait_for(lock, std::chrono::hours(1), condition)) continue;
}

}  // namespace mcflow
