"""The kernels of the search on schedules."""
