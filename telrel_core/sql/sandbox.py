"""A DuckDB connection that can reach nothing but the table it is given."""

import re
import threading
from typing import Any

import pyarrow as pa

from telrel_core.model.parameters import Limits
from telrel_core.sql.calendar import define_drift, drift_in

EXACT, BARE_DATE, UNKNOWN, ABSENT = range(4)
"""How a cell records when something was done. A blank is exact: it was not done."""

# add_minutes is elapsed time, unlike "+ interval 1 day", which follows the clock.
_MACROS = f"""
CREATE MACRO _instant(moment) AS _real(epoch_us(moment::TIMESTAMPTZ));
CREATE MACRO add_minutes(moment, minutes) AS
    make_timestamptz(_shown(_instant(moment) + (minutes::DOUBLE * 60000000)::BIGINT));
CREATE MACRO minutes_between(earlier, later) AS (_instant(later) - _instant(earlier)) / 60000000;
CREATE MACRO add_months(moment, months) AS moment::TIMESTAMPTZ + to_months(months::INTEGER);
CREATE MACRO end_of_day(moment) AS
    date_trunc('day', moment::TIMESTAMPTZ) + INTERVAL 1 DAY - INTERVAL 1 MICROSECOND;
CREATE MACRO timeliness(done, due, moment) AS CASE
    WHEN done <= moment THEN CASE WHEN done <= due THEN 'on time' WHEN done > due THEN 'late' END
    WHEN moment > due THEN 'overdue' WHEN moment <= due THEN 'not yet due' END;
CREATE MACRO deadline_state(done, due, recorded, moment, latest) AS CASE
    WHEN recorded = {ABSENT} THEN 'not recorded'
    WHEN recorded = {UNKNOWN} THEN NULL
    WHEN recorded = {BARE_DATE} AND done::TIMESTAMPTZ <= due AND moment > due
        AND end_of_day(done) > due THEN NULL
    WHEN done::TIMESTAMPTZ <= latest AND done::TIMESTAMPTZ > due AND done::TIMESTAMPTZ <= moment
        THEN NULL
    ELSE timeliness(done::TIMESTAMPTZ, due, moment) END;
"""


_ROWS_AT_A_TIME = 2048
_IN_PYTHON = "Python exception occurred while executing the UDF: ValueError: "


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
    define_drift(connection, drift_in(timezone))
    connection.execute(
        # 0/0 must be unknown. As NaN it would compare above every threshold.
        "SET ieee_floating_point_ops = false; SET error_on_division_by_zero = false;"
        "SET enable_progress_bar = false;"
        f"SET enable_external_access = false; {_MACROS} SET lock_configuration = true"
    )
    return connection


def select(connection: Any, sql: str, rows: pa.Table, limits: Limits, largest: float) -> pa.Table:
    """Run a query on ``rows``. Raises ValueError if it cannot be, or not within the limits.

    ``largest`` bounds the bytes of one value, which DuckDB's own limit does not count.
    """
    import duckdb

    room = limits.expression_mb * 10**6
    timer = threading.Timer(min(limits.expression_seconds, 1e6), connection.interrupt)
    timer.start()
    try:
        if largest * min(len(rows), _ROWS_AT_A_TIME) > room:
            raise duckdb.OutOfMemoryException
        connection.register("given", rows)
        relation = connection.sql(sql)
        plain = map(_plain, relation.columns, map(str, relation.types))
        relation = relation.project(", ".join(plain))
        if largest * len(rows) <= room:
            return relation.to_arrow_table()
        reader, batches = relation.to_arrow_reader(_ROWS_AT_A_TIME), []
        for batch in reader:
            batches.append(batch)
            if (room := room - batch.nbytes) < 0:
                raise duckdb.OutOfMemoryException
        return pa.Table.from_batches(batches, reader.schema)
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
    except (duckdb.Error, OSError) as error:  # A stream of batches raises OSError.
        if "GROUP BY" in str(error):
            raise ValueError("this is judged for each row. For a total: sum(x) over ().") from None
        lines = [
            line for line in str(error).splitlines()[:2] if not line.startswith(("\t", "LINE"))
        ]
        message = re.sub(r"^[\w ]+ Error: ", "", " ".join(lines)).strip()
        raise ValueError(message.partition("\n")[0].removeprefix(_IN_PYTHON)) from None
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
