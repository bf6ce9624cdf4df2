"""From a recorded log to fitted tests, and those tests run on the recorded values."""
