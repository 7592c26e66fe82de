"""Where the rules of time zones come from."""

from functools import cache
from zoneinfo import ZoneInfo, reset_tzpath


@cache
def use_packaged_zones() -> None:
    """Take time zones from the ``tzdata`` package, whose version a record names, and no other."""
    reset_tzpath(())
    ZoneInfo.clear_cache()
