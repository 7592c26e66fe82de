"""From a log as it was read to one row an outage, with one duration and one count of users."""

from telrel_outages.inputs.log.preparing import prepare, require_log, settled, time_mapping

__all__ = ["prepare", "require_log", "settled", "time_mapping"]
