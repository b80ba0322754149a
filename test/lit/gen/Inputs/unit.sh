# unit.sh KIND=FLAGS...: generates each grammar here for each kind, and prints one C++ file that
# holds all those parsers and their checks.
set -e
echo '#include "prelude.h"'
for each; do
  kind=${each%%=*} aliases=''
  for spec in "$(dirname "$0")"/*.anoa; do
    name=$(basename "$spec" .anoa)
    cp "$spec" "${name}_$kind.anoa"
    anoa gen "${name}_$kind.anoa" ${each#*=}
    echo "#include \"${name}_$kind.cpp\""
    aliases+="namespace $name = ${name}_$kind; "
  done
  printf 'namespace %s { %s\n#include "checks.inc"\n}\n' "$kind" "$aliases"
  calls+="$kind::checkAll(); "
done
echo "int main() { $calls return failures; }"
