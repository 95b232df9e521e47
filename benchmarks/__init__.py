"""Speed and memory, as ratios taken in one run. `python run.py benchmark` runs them all."""
