# Functions for the tests of the machine's stack. A failure ends the shell.
inputs=$(dirname "${BASH_SOURCE[0]}")
plans="descent sweep code tables"

# generate GRAMMAR [DECLARATIONS]: a parser for each plan, which stack.cpp includes.
generate() {
  for plan in $plans; do { echo "$2"; cat "$inputs/$1"; } > $plan.anoa; done
  anoa gen descent.anoa && grep -q TailCalls descent.cpp &&
    anoa gen sweep.anoa --evaluate=tree &&
    anoa gen code.anoa --parser=elr --style=code &&
    anoa gen tables.anoa --parser=elr --style=tables || exit
}

build() { "$@" -I. -pthread "$inputs/stack.cpp" -o stack || exit; }

# expect PATTERN ARGUMENTS...: all that `stack` prints, as one line, matches.
expect() {
  local pattern=$1 printed
  shift
  printed=$(./stack "$@") && [[ $(echo $printed) =~ ^($pattern)$ ]] && return
  echo "stack $*: expected '$pattern', got '$printed'"
  exit 1
}

too_deep="[0-9]+: the input is nested too deeply: [^:]*"

# check_lists COUNT PLAN...
check_lists() {
  local n=$1
  shift
  for plan in "$@"; do
    expect "n = $n, $n effects" $plan thread FLAT 1 'a;' $n
    expect "n = $n, 0 effects" $plan thread OPTION 1 a, $((n - 1)) a 1
    expect "n = $n, 0 effects" $plan thread MUTUAL 1 a, $((n - 1)) a 1
    expect "n = $n, 0 effects" $plan thread ELSE 1 'IFa{}ELSE' $n a 1
    expect "n = $n, 0 effects" $plan thread EXPR 1 a^ $((n - 1)) a 1
    expect "n = $n, 0 effects" $plan thread EXPR 1 - $((n - 1)) a 1
    expect "n = $((4 * n + 1)), 0 effects" $plan thread EXPR 1 '(a^a)+-a^' $n a 1
    expect "n = $n, 0 effects" $plan thread MARKED 1 a $n . 1
    expect "n = $((3 * n)), 0 effects" $plan thread NEST 1 '[[][]]' $n
    for kind in TEXTS DOWN POINTING OWNING; do
      expect "n = $n, 0 effects" $plan thread $kind 1 a $n
    done
  done
}

# check_errors COUNT PLAN...: each mistake deep in a list is explained, and repaired in the tree.
check_errors() {
  local n=$1
  shift
  local missing="$((2 * n + 5)): missing ';' before ID 'a' $((4 * n + 8)): missing ';' at end of input"
  for plan in "$@"; do
    expect "$missing" $plan thread FLAT 1 'a;' $n a 1 'a;' $((n + 1)) a 1
    expect "$missing $((6 * n + 12)) nodes in [0-9]+ bytes" \
      $plan thread tree FLAT 1 'a;' $n a 1 'a;' $((n + 1)) a 1
    expect "([0-9]+: unexpected '\^'[^:]*){3}" \
      $plan thread EXPR 1 a^ $n ^ 1 a^ 50 ^ 1 a^ 50 ^a 1
  done
}

check_nesting() {
  for plan in descent sweep; do
    for place in "$@"; do
      expect "n = 1, 0 effects" $plan $place EXPR 1 '(' 40 a 1 ')' 40
      expect "$too_deep on this thread's stack" $plan $place EXPR 1 '(' 20000
      expect "$too_deep" $plan $place EXPR 1 'a^-(' 20000
      expect "$too_deep" $plan $place NEST 1 '[][][' 20000
    done
    # The limit counts the brackets, whether the lists around them are on the heap or not.
    for items in 0 3 30 3000; do
      expect "n = [0-9]+, 0 effects" $plan thread depth=40 NEST 1 '[]' $items '[[]' 37 ']' 37
      expect "[0-9]+: the input is nested too deeply: the limit is 40 open rules" \
        $plan thread depth=40 NEST 1 '[]' $items '[[]' 38 ']' 38
    done
  done
}

# check_large RESULT PLACE: RESULT is what shallow input gives.
check_large() {
  for plan in $plans; do
    expect "$1" $plan $2 '(' 3 1 1 ')' 3
    expect "$1" $plan $2 LIST 1 ';' 1
    expect "n = 300|$too_deep" $plan $2 LIST 1 ';' 300
    expect "n = 1|$too_deep" $plan $2 '(' 300 1 1 ')' 300
    expect "n = 1|$too_deep" $plan $2 '{' 300 x 1 '}' 300
    expect "n = 1|$too_deep" $plan $2 DOWN 1 '<' 300 x 1 '>' 300
  done
}

check_large_everywhere() {
  check_large "$1" thread
  (ulimit -s 256 && check_large "$1" main) || exit
  (ulimit -s 8192 && for plan in $plans; do expect "n = 1" $plan main '(' 10 1 1 ')' 10; done) || exit
}

check_buffer() {
  python3 -c "print('[' * 100 + '.' + ']' * 100 + '(' * 20000)" > nested.txt
  for kilobytes in 256 8192; do
    (ulimit -s $kilobytes && not ./buffer nested.txt 2>&1 | grep -q 'nested too deeply') || exit
  done
}
