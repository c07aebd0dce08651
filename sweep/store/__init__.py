"""Results as CF datasets, files and folders of shards."""
