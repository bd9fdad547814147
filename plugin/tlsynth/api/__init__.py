"""The public face. The package's `__init__.pyi` lists its names."""
