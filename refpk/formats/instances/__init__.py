"""Instances as JSON, and as bare numbers in the layouts of public benchmarks."""
