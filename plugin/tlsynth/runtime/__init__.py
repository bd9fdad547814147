"""Other processes: search workers, Dask, and finding and running libngspice."""
