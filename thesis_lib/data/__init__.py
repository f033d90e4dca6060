"""Where the data comes from: the manifest, the cache, the readers and the simulator."""
