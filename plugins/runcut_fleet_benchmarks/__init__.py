"""Two public benchmarks of bus scheduling, on declared rules: `mdvsp` and `evsp`."""
