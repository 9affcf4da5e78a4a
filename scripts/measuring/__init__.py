"""What the three measuring scripts share, and the measurements behind ``measure_targets.py``."""

import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]

sys.path.append(str(ROOT))  # for `testbed`
