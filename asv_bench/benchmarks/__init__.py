import sys
from pathlib import Path

# For `testbed`. It comes last, so that the robustfast under test is the one that asv installed.
sys.path.append(str(Path(__file__).resolve().parents[2]))
