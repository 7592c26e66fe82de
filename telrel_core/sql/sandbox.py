"""A DuckDB connection that can reach nothing but the table it is given."""

import re
import threading
from typing import Any

import pyarrow as pa

from telrel_core.model.parameters import Limits

# Elapsed time, unlike "+ interval 1 day", which follows the clock across daylight saving.
_MACROS = """
CREATE MACRO add_minutes(moment, minutes) AS
    make_timestamptz(epoch_us(moment::TIMESTAMPTZ) + (minutes::DOUBLE * 60000000)::BIGINT);
CREATE MACRO minutes_between(earlier, later) AS
    (epoch_us(later::TIMESTAMPTZ) - epoch_us(earlier::TIMESTAMPTZ)) / 60000000;
CREATE MACRO timeliness(done, due, moment) AS CASE
    WHEN done <= moment THEN CASE WHEN done <= due THEN 'on time' WHEN done > due THEN 'late' END
    WHEN moment > due THEN 'overdue' WHEN moment <= due THEN 'not yet due' END;
"""


_TEXT_HINT = (
    " A column that no method reads is text if any of its cells is. To have it read as a number "
    "or a time, with bad cells listed, add it under the data set's declare."
)


class LimitExceededError(ValueError):
    pass


def connect(timezone: str = "UTC", limits: Limits | None = None) -> Any:
    import duckdb

    connection = duckdb.connect(
        config={
            "autoinstall_known_extensions": False,
            "autoload_known_extensions": False,
            "allow_community_extensions": False,
            "python_enable_replacements": False,
            "temp_directory": "",
            "memory_limit": f"{(limits or Limits()).expression_mb}MB",
        }
    )
    connection.execute("SET TimeZone = ?", [timezone])
    connection.execute(
        # 0/0 must be unknown. As NaN it would compare above every threshold.
        "SET ieee_floating_point_ops = false; SET error_on_division_by_zero = false;"
        "SET enable_progress_bar = false;"
        f"SET enable_external_access = false; {_MACROS} SET lock_configuration = true"
    )
    return connection


def select(connection: Any, sql: str, rows: pa.Table, limits: Limits) -> pa.Table:
    """Run a query on ``rows``. Raises ValueError if it cannot be, or not within the limits."""
    import duckdb

    timer = threading.Timer(min(limits.expression_seconds, 1e6), connection.interrupt)
    timer.start()
    try:
        connection.register("given", rows)
        relation = connection.sql(sql)
        plain = map(_plain, relation.columns, map(str, relation.types))
        return relation.project(", ".join(plain)).to_arrow_table()
    except duckdb.InterruptException:
        raise LimitExceededError(
            f"this took over {limits.expression_seconds:g} seconds. Simplify it, or raise "
            "limits.expression_seconds."
        ) from None
    except duckdb.OutOfMemoryException:
        raise LimitExceededError(
            f"this needs over {limits.expression_mb} MB. Simplify it, or raise "
            "limits.expression_mb."
        ) from None
    except duckdb.Error as error:
        if "GROUP BY" in str(error):
            raise ValueError("this is judged for each row. For a total: sum(x) over ().") from None
        lines = [
            line for line in str(error).splitlines()[:2] if not line.startswith(("\t", "LINE"))
        ]
        message = re.sub(r"^[\w ]+ Error: ", "", " ".join(lines)).strip()
        raise ValueError(message + _TEXT_HINT * ("VARCHAR" in message)) from None
    except RuntimeError as error:
        if isinstance(error.__cause__, KeyboardInterrupt):
            raise error.__cause__ from None
        raise
    finally:
        timer.cancel()


def _plain(name: str, sql_type: str) -> str:
    """Keep to types that every output format has: exact decimals and intervals become floats."""
    if sql_type.startswith(("DECIMAL", "HUGEINT")):
        return f"{name}::DOUBLE AS {name}"
    return f"epoch({name}) / 60 AS {name}" if sql_type == "INTERVAL" else name
