"""From polygons to cells that follow the strips. Points are x + jy, and lengths are in board heights."""
