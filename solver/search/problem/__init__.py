"""An instance as the kernels' arrays, and their plans as schedules."""
