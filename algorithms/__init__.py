from algorithms.disks import Disks

__all__ = ["Disks"]
