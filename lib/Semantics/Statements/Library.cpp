#include "Library.h"

#include "llvm/ADT/Twine.h"

namespace anoa::library {
namespace {

/// Each list has a space before and after every word.
bool isListed(llvm::StringRef list, llvm::StringRef name) {
  return list.contains((" " + name + " ").str());
}

bool isPureFunction(llvm::StringRef name) {
  return isListed(
      " abs fabs min max clamp gcd lcm pow sqrt cbrt exp exp2 log log2 log10 sin cos tan"
      " asin acos atan atan2 sinh cosh tanh hypot floor ceil round lround llround trunc"
      " fmod fmin fmax ldexp isnan isinf isfinite to_string stoi stol stoll stoul stoull"
      " stof stod stold isalpha isdigit isalnum isspace isupper islower isxdigit toupper"
      " tolower make_pair make_tuple make_optional holds_alternative size empty ",
      name);
}

} // namespace

bool isStandardHeader(llvm::StringRef included) {
  if (!included.consume_front("<"))
    return false;
  llvm::StringRef name = included.split('>').first;
  if (name.starts_with("anoa/") || name.starts_with("sys/") || name.starts_with("bits/"))
    return true;
  if (!name.consume_back(".h"))
    return name.find_first_not_of("abcdefghijklmnopqrstuvwxyz_") == llvm::StringRef::npos;
  return isListed(" assert ctype errno fcntl float inttypes limits locale math setjmp signal stdarg"
                  " stdbool stddef stdint stdio stdlib string strings time unistd wchar wctype ",
                  name);
}

bool isNumberType(llvm::StringRef name) {
  return isListed(" bool char char16_t char32_t wchar_t short int long signed unsigned float double"
                  " size_t ptrdiff_t intptr_t uintptr_t intmax_t uintmax_t int8_t int16_t int32_t"
                  " int64_t uint8_t uint16_t uint32_t uint64_t ",
                  name);
}

bool isValueType(llvm::StringRef name) {
  return isListed(" string u16string u32string wstring string_view vector deque list array set"
                  " multiset map multimap unordered_set unordered_map stack queue priority_queue"
                  " pair tuple optional variant monostate bitset complex ",
                  name);
}

bool isHandle(llvm::StringRef name) {
  return isListed(" unique_ptr shared_ptr weak_ptr reference_wrapper function span ", name);
}

bool isStateless(llvm::StringRef name) {
  return isNumberType(name) || isValueType(name) || isPureFunction(name) ||
         isListed(" std move get nullopt npos numeric_limits lowest infinity epsilon swap exchange"
                  " tie sort stable_sort reverse unique accumulate find find_if count count_if"
                  " all_of any_of none_of min_element max_element equal fill begin end greater"
                  " less ",
                  name);
}

bool onlyReadsArguments(llvm::StringRef name) {
  return isNumberType(name) || isValueType(name) || isPureFunction(name) ||
         isListed(" printf fprintf puts putchar fputs fputc strlen strcmp atoi atof ", name);
}

bool takesRvalues(llvm::StringRef name) {
  return onlyReadsArguments(name) || isListed(" move make_unique make_shared ", name);
}

Member memberNamed(llvm::StringRef name) {
  if (isListed(" size length empty count contains substr compare starts_with ends_with rfind"
               " find_first_of find_last_of find_first_not_of find_last_not_of has_value value_or"
               " index test any all none real imag ",
               name))
    return Member::Reads;
  if (isListed(" at front back top value ", name))
    return Member::GivesElement;
  if (isListed(" begin end rbegin rend cbegin cend data c_str find lower_bound upper_bound"
               " equal_range ",
               name))
    return Member::GivesAddress;
  return Member::Changes;
}

} // namespace anoa::library
