// An attribute value in a tree evaluator, which may be another one's.
#ifndef ANOA_RUNTIME_VALUE_H
#define ANOA_RUNTIME_VALUE_H

#include "../support/slot.h"

namespace anoa::rt {

template <class T> using Referent = std::remove_reference_t<T>;

/// Either fill `slot()` and call `filled()`, or `share` a value that outlives this one.
template <class T> class Value {
public:
  Slot<T>& slot() { return own_; }
  void filled() { at_ = own_.operator->(); }
  void share(Referent<T>& other) { at_ = &other; }
  Referent<T>& operator*() const { return *at_; }

private:
  Referent<T>* at_ = nullptr;
  Slot<T> own_;
};

} // namespace anoa::rt

#endif
