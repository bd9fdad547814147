"""KiCad files, in the syntax of version 6, which later versions read too."""
