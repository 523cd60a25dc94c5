"""Small instances to try: `hfs_opt.read("example:NAME")` reads NAME.json from this folder."""
