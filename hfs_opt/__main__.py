"""`python -m hfs_opt` is `hfs-opt`."""

from hfs_opt.cli import main

if __name__ == "__main__":
    main()
