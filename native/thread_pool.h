#pragma once

#include <atomic>
#include <condition_variable>
#include <exception>
#include <functional>
#include <mutex>
#include <thread>
#include <vector>

namespace mcflow {

// Shares the tasks of one call among threads. Only one thread may call `run`, and never from inside a task.
class ThreadPool {
 public:
  using Work = std::function<void(int task, int thread)>;

  ~ThreadPool();

  // Calls `work` once for each task below `tasks`, and returns when all are done. `thread` is below `threads`, and no
  // two tasks run with the same one at a time; the caller is thread 0. The first exception is thrown again here.
  void run(int threads, int tasks, const Work& work);

 private:
  void hire(int helpers);
  void serve();
  int claimSeat();
  void takeTasks(int thread);
  template <typename Condition>
  void await(std::condition_variable& signal, Condition condition);

  std::vector<std::thread> workers_;
  std::mutex mutex_;
  std::condition_variable opened_;
  std::condition_variable done_;
  std::atomic<bool> closing_{false};

  // A call opens seats, which workers claim. It withdraws the unclaimed ones once the tasks run out, so it never
  // waits for a worker that is slow to wake.
  std::atomic<int> openSeats_{0};
  std::atomic<int> helpersDone_{0};

  // Each thread starts on its own stretch of the tasks, and then helps with the others. So from call to call it meets
  // the same tiles, which are still in its cache.
  struct alignas(64) Stretch {
    std::atomic<int> next;
    int end;
  };
  std::vector<Stretch> stretches_;
  int threads_ = 0;

  const Work* work_ = nullptr;
  std::exception_ptr failure_;
};

}  // namespace mcflow
