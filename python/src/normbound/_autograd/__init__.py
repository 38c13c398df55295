"""The parts that import PyTorch."""
