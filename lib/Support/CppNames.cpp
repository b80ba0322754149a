#include "anoa/Support/CppNames.h"

#include "anoa/Support/Format.h"

#include "llvm/ADT/StringExtras.h"

namespace anoa {
namespace {

// Each word has a blank on both sides.
constexpr llvm::StringLiteral Keywords =
    " alignas alignof and and_eq asm auto bitand bitor bool break case catch char char16_t"
    " char32_t char8_t class co_await co_return co_yield compl concept const const_cast consteval"
    " constexpr constinit continue decltype default delete do double dynamic_cast else enum"
    " explicit export extern false float for friend goto if inline int long mutable namespace new"
    " noexcept not not_eq nullptr operator or or_eq private protected public register"
    " reinterpret_cast requires return short signed sizeof static static_assert static_cast struct"
    " switch template this thread_local throw true try typedef typeid typename typeof union"
    " unsigned using virtual void volatile wchar_t while xor xor_eq ";

constexpr llvm::StringLiteral Macros =
    " NULL EOF WEOF BUFSIZ NDEBUG NAN INFINITY HUGE DOMAIN OVERFLOW UNDERFLOW TRUE FALSE NSIG"
    " errno stdin stdout stderr assert offsetof setjmp alloca linux unix i386"
    " BIG_ENDIAN LITTLE_ENDIAN PDP_ENDIAN BYTE_ORDER CHAR_BIT WORD_BIT LONG_BIT NZERO MAXFLOAT"
    " WNOHANG WUNTRACED WSTOPPED WEXITED WCONTINUED WNOWAIT NFDBITS CSIGNAL"
    " E2BIG EACCES EADDRINUSE EADDRNOTAVAIL EADV EAFNOSUPPORT EAGAIN EALREADY EBADE EBADF EBADFD"
    " EBADMSG EBADR EBADRQC EBADSLT EBFONT EBUSY ECANCELED ECHILD ECHRNG ECOMM ECONNABORTED"
    " ECONNREFUSED ECONNRESET EDEADLK EDEADLOCK EDESTADDRREQ EDOM EDOTDOT EDQUOT EEXIST EFAULT"
    " EFBIG EHOSTDOWN EHOSTUNREACH EHWPOISON EIDRM EILSEQ EINPROGRESS EINTR EINVAL EIO EISCONN"
    " EISDIR EISNAM EKEYEXPIRED EKEYREJECTED EKEYREVOKED ELIBACC ELIBBAD ELIBEXEC ELIBMAX ELIBSCN"
    " ELNRNG ELOOP EMEDIUMTYPE EMFILE EMLINK EMSGSIZE EMULTIHOP ENAMETOOLONG ENAVAIL ENETDOWN"
    " ENETRESET ENETUNREACH ENFILE ENOANO ENOBUFS ENOCSI ENODATA ENODEV ENOENT ENOEXEC ENOKEY"
    " ENOLCK ENOLINK ENOMEDIUM ENOMEM ENOMSG ENONET ENOPKG ENOPROTOOPT ENOSPC ENOSR ENOSTR ENOSYS"
    " ENOTBLK ENOTCONN ENOTDIR ENOTEMPTY ENOTNAM ENOTRECOVERABLE ENOTSOCK ENOTSUP ENOTTY ENOTUNIQ"
    " ENXIO EOPNOTSUPP EOVERFLOW EOWNERDEAD EPERM EPFNOSUPPORT EPIPE EPROTO EPROTONOSUPPORT"
    " EPROTOTYPE ERANGE EREMCHG EREMOTE EREMOTEIO ERESTART ERFKILL EROFS ESHUTDOWN ESPIPE ESRCH"
    " ESRMNT ESTALE ESTRPIPE ETIME ETIMEDOUT ETXTBSY EUCLEAN EUNATCH EUSERS EWOULDBLOCK EXDEV"
    " EXFULL EXIT_SUCCESS EXIT_FAILURE SEEK_SET SEEK_CUR SEEK_END SEEK_DATA SEEK_HOLE LC_ALL"
    " LC_COLLATE LC_CTYPE LC_TIME LC_NAME TIME_UTC M_E M_PI ";

/// The stems of the limit macros, such as INT_MAX.
constexpr llvm::StringLiteral Limited =
    " CHAR SCHAR UCHAR WCHAR WINT SHRT USHRT INT UINT LONG ULONG LLONG ULLONG SIZE SSIZE PTRDIFF"
    " INTPTR UINTPTR INTMAX UINTMAX INT8 INT16 INT32 INT64 UINT8 UINT16 UINT32 UINT64 FLT DBL LDBL"
    " RAND TMP FOPEN FILENAME PATH NAME LINE ";

bool isListed(llvm::StringRef list, llvm::StringRef word) {
  return list.contains((" " + word + " ").str());
}

bool isMacro(llvm::StringRef name) {
  auto [stem, limit] = name.rsplit('_');
  bool isLimit = (limit == "MIN" || limit == "MAX" || limit == "WIDTH") && isListed(Limited, stem);
  // Compilers keep their own keywords and macros among the names that start like these.
  bool isReserved =
      name.starts_with("__") || (name.size() > 1 && name[0] == '_' && llvm::isUpper(name[1]));
  return isLimit || isReserved || isListed(Macros, name);
}

} // namespace

bool isCppKeyword(llvm::StringRef name) { return isListed(Keywords, name); }

std::string cppIdentifier(llvm::StringRef name) {
  std::string result;
  for (char byte : name)
    result += llvm::isAlnum(byte) ? byte : '_';
  if (result.empty() || llvm::isDigit(result.front()))
    result.insert(0, "_");
  if (isCppKeyword(result) || isMacro(result))
    result += '_';
  return result;
}

std::string quoteForCpp(llvm::StringRef text) {
  std::string quoted = "\"";
  for (char byte : text) {
    if (byte == '"' || byte == '\\' || (byte == '?' && quoted.back() == '?'))
      quoted += {'\\', byte};
    else if (byte == '\n')
      quoted += "\\n";
    else if (llvm::isPrint(byte))
      quoted += byte;
    else
      quoted += fmt::format("\\{:03o}", static_cast<unsigned char>(byte));
  }
  return quoted + '"';
}

} // namespace anoa
