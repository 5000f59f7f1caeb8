"""Running notebooks through papermill: jobs, kernels, the pool of workers and the output folder."""
