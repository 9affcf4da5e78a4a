"""What the three measuring scripts share, and the measurements behind ``measure_targets.py``."""

import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]

# The transcriptions of the papers live with the tests, and the instance families with asv.
sys.path.append(str(ROOT))
