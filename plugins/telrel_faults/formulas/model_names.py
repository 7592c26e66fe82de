"""What the summary calls each model."""

COCHRANE_ORCUTT, NEW_SLIDE = "cochrane_orcutt", "new slide"
LAST_VALUE, FLEET_GROWTH, WORN_OUT = "last value", "fleet growth", "worn-out units"
SEASONS = {"day": 7, "week": 3, "year": 3, "cycle": 5}
"""The columns of ``periods``, each with how many of that season make a usual one."""
SEASONAL = ("last {}", "usual {}", "usual {}, from now", "usual {}, with drift")
RIVALS = [
    *(LAST_VALUE, "recent median", "long median", "recent drift", "drift"),
    *("recent line", "long line", "curve", "growth", "wave", FLEET_GROWTH, WORN_OUT),
    *(name.format(season) for season in SEASONS for name in SEASONAL),
]
MODELS = [COCHRANE_ORCUTT, *RIVALS, NEW_SLIDE]
