// The only file that knows Node-API. It converts arguments, and holds no mathematics.
#define NAPI_VERSION 8
#define NAPI_CPP_EXCEPTIONS
// Without this, an error thrown into a worker that is being terminated ends the whole process.
#define NODE_API_SWALLOW_UNTHROWABLE_EXCEPTIONS
#include <napi.h>

#include <cstdint>
#include <memory>
#include <new>
#include <stdexcept>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

#include "levels/levels.h"
#include "thread_pool.h"
#include "transform.h"

namespace mcflow {
namespace {

template <typename T>
struct Argument;

template <>
struct Argument<double> {
  static double from(const Napi::Value& value) { return value.As<Napi::Number>().DoubleValue(); }
};

template <typename T>
struct Argument<Span<T>> {
  static Span<T> from(const Napi::Value& value) {
    constexpr bool floats = std::is_same_v<std::remove_const_t<T>, float>;
    napi_typedarray_type type;
    size_t length;
    void* data;
    if (napi_get_typedarray_info(value.Env(), value, &type, &length, &data, nullptr, nullptr) != napi_ok ||
        type != (floats ? napi_float32_array : napi_int32_array)) {
      throw std::invalid_argument(floats ? "expected a Float32Array" : "expected an Int32Array");
    }
    return {static_cast<T*>(data), static_cast<decltype(Span<T>::size)>(length)};
  }
};

// Turns C++ exceptions into JavaScript ones. Lack of memory becomes a RangeError, as it is for an ArrayBuffer.
template <typename Call>
auto guarded(Napi::Env env, Call call) {
  try {
    return call();
  } catch (const Napi::Error&) {
    throw;
  } catch (const std::bad_alloc&) {
    throw Napi::RangeError::New(env, "out of memory");
  } catch (const std::exception& error) {
    throw Napi::Error::New(env, error.what());
  }
}

// One for each Node environment, so that worker threads share nothing, and a pool's threads end with its worker.
class Addon : public Napi::Addon<Addon> {
 public:
  Addon(Napi::Env env, Napi::Object exports);

  const std::shared_ptr<ThreadPool> pool = std::make_shared<ThreadPool>();
  const std::vector<Level> levels = supportedLevels();

 private:
  // How many bytes into an ArrayBuffer its first multiple of 64 lies.
  Napi::Value alignmentOffset(const Napi::CallbackInfo& info) {
    const auto address = reinterpret_cast<uintptr_t>(info[0].As<Napi::ArrayBuffer>().Data());
    return Napi::Number::New(info.Env(), static_cast<double>((64 - address % 64) % 64));
  }

  // Frees an ArrayBuffer now, where the garbage collector might wait until several grids have piled up.
  void release(const Napi::CallbackInfo& info) { info[0].As<Napi::ArrayBuffer>().Detach(); }
};

// new Workspace(threads, level, stop?): the scratch memory and plans of one run, with a method for each kernel.
class Workspace : public Napi::ObjectWrap<Workspace> {
 public:
  static Napi::Function define(Napi::Env env) {
    std::vector<PropertyDescriptor> methods{InstanceMethod<&Workspace::planTransform>("planTransform"),
                                            InstanceMethod<&Workspace::applyTransform>("applyTransform"),
                                            InstanceMethod<&Workspace::dispose>("dispose")};
#define MCFLOW_BIND(name) methods.push_back(InstanceMethod<&Workspace::callKernel<&Kernels::name>>(#name));
    MCFLOW_KERNELS(MCFLOW_BIND)
#undef MCFLOW_BIND
    return DefineClass(env, "Workspace", methods);
  }

  explicit Workspace(const Napi::CallbackInfo& info) : ObjectWrap(info) {
    guarded(info.Env(), [&] {
      const Addon& addon = *info.Env().GetInstanceData<Addon>();
      const int threads = info[0].As<Napi::Number>().Int32Value();
      if (threads < 1) throw std::invalid_argument("a workspace needs a thread");
      pool_ = addon.pool;
      kernels_ = addon.levels.at(info[1].As<Napi::Number>().Uint32Value()).kernels;
      const Integers stop = info[2].IsUndefined() ? Integers{} : Argument<Integers>::from(info[2]);
      if (stop.size > 0) stop_ = Napi::Persistent(info[2].As<Napi::Object>());
      context_.reset(new Context{*pool_, threads, stop.size > 0 ? stop.data : nullptr, {}});
    });
  }

 private:
  Context& context() {
    if (!context_) throw std::logic_error("the workspace is closed");
    return *context_;
  }

  template <auto kernel>
  Napi::Value callKernel(const Napi::CallbackInfo& info) {
    return Napi::Number::New(info.Env(), guarded(info.Env(), [&] { return invoke(kernels_->*kernel, info); }));
  }

  template <typename... Parameters>
  double invoke(double (*kernel)(Context&, Parameters...), const Napi::CallbackInfo& info) {
    return [&]<size_t... index>(std::index_sequence<index...>) {
      return kernel(context(), Argument<Parameters>::from(info[index])...);
    }(std::index_sequence_for<Parameters...>{});
  }

  // planTransform(shape, periodic): the number of the plan.
  Napi::Value planTransform(const Napi::CallbackInfo& info) {
    return guarded(info.Env(), [&] {
      const auto shape = Argument<Span<int32_t>>::from(info[0]);
      transforms_.emplace_back(std::vector<size_t>(shape.data, shape.data + shape.size), info[1].ToBoolean().Value());
      return Napi::Number::New(info.Env(), static_cast<double>(transforms_.size() - 1));
    });
  }

  // applyTransform(plan, values, forward)
  void applyTransform(const Napi::CallbackInfo& info) {
    guarded(info.Env(), [&] {
      Context& open = context();
      Transform& transform = transforms_.at(info[0].As<Napi::Number>().Uint32Value());
      transform.apply(open, Argument<Span<float>>::from(info[1]), info[2].ToBoolean());
    });
  }

  void dispose(const Napi::CallbackInfo&) {
    transforms_.clear();
    context_.reset();
  }

  std::shared_ptr<ThreadPool> pool_;
  Napi::ObjectReference stop_;
  const Kernels* kernels_ = nullptr;
  std::unique_ptr<Context> context_;
  std::vector<Transform> transforms_;
};

Addon::Addon(Napi::Env env, Napi::Object exports) {
  Napi::Array names = Napi::Array::New(env);
  for (const Level& level : levels) names[names.Length()] = level.name;
  DefineAddon(exports,
              {InstanceValue("Workspace", Workspace::define(env)), InstanceValue("levels", names),
               InstanceMethod<&Addon::alignmentOffset>("alignmentOffset"), InstanceMethod<&Addon::release>("release")});
}

}  // namespace

NODE_API_NAMED_ADDON(mcflow, Addon)

}  // namespace mcflow
