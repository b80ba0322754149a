"""usage: python3 -m inputs json|mini|c11|sql MEGABYTES > FILE    (seeded; 1 MB is 10^6 bytes)"""

import importlib
import sys

if len(sys.argv) != 3 or sys.argv[1] not in ("json", "mini", "c11", "sql"):
    sys.exit(__doc__)
sys.stdout.write(importlib.import_module(f"inputs.{sys.argv[1]}").make(float(sys.argv[2]) * 1e6))
