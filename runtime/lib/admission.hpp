// When TBB may be called: not in the child of a fork, nor at the very end.

#ifndef ARXRT_ADMISSION_HPP
#define ARXRT_ADMISSION_HPP

namespace arxrt {

/// While a true one lives, `exit` does not destroy TBB. With a false one, TBB
/// must not be called.
class Admission {
public:
  Admission();
  Admission(const Admission &) = delete;
  Admission &operator=(const Admission &) = delete;
  ~Admission();

  explicit operator bool() const { return is_granted; }

private:
  bool is_granted;
};

} // namespace arxrt

#endif
