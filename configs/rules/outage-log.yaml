# What the regulators' packs share: the outage log, and the times in it. It holds no rules.
# A pack of your own can extend it too.

data:
  outages:
    read_as: [outage_index]     # id, start, end, duration_minutes, users, e911, ds3s and so on
    declare:
      discovered:
        type: time
        description: When the provider learned of the outage.
        aliases: [discovery, detected, detection time, detection date, outage discovered]
        not_before: start
      notification_filed:
        type: time
        description: When the regulator was first told.
        aliases: [notified, notification time, notification date, notification sent,
                  notification submitted, notice filed]
        not_before: start
      initial_filed:
        type: time
        description: When the initial report was filed.
        aliases: [initial report, initial report filed, initial report submitted, initial submitted]
        not_before: start
      final_filed:
        type: time
        description: When the final report was filed.
        aliases: [final report, final report filed, final report submitted, final submitted]
        not_before: start
      ongoing:
        type: flag
        description: Whether an outage with no end is known to be still going on.
        aliases: [still open, is open, still down, in progress]
      planned:
        type: flag
        description: Whether it was planned work.
        aliases: [planned work, planned maintenance, planned outage, scheduled maintenance]
      e988:
        type: flag
        description: Whether the 988 crisis line was affected.
        aliases: ["988", 988 affected, 988 outage]
      complete_loss:
        type: flag
        description: Whether users lost the service completely.
        aliases: [complete loss of service, total loss of service]
      expected_end:
        type: time
        description: When service is, or was, expected back.
        aliases: [expected restoration, estimated restoration]
        not_before: start
      affected_area:
        type: text
        description: Where service was affected, for a filing's worksheet.
        aliases: [geographic area affected]
      description:
        type: text
        description: What happened, for a filing's worksheet.
      filing_contact:
        type: text
        description: Whom the regulator may contact, for a filing's worksheet.

definitions:
  # A blank end alone does not say so: it may just never have been written down.
  outage_open: ongoing and is_blank('end')
  # So far, for an open outage. Here greatest may skip an unknown, as both are lower bounds.
  outage_minutes: >-
    case when outage_open then greatest(duration_minutes, minutes_between(start, as_of))
         else duration_minutes end
  # Unknown for an open outage, and otherwise false. Joined to a test by "or", it keeps an outage
  # that is under the thresholds so far from being cleared. So does an end that says "ongoing".
  outage_may_grow: (outage_open or "end" is null and not is_blank('end')) and null
  # The same for `users`, which is the largest known user field, when another says "Unknown".
  outage_more_users: >-
    (wireline_users is null and not is_blank('wireline_users')
     or wireless_users is null and not is_blank('wireless_users')
     or cable_users is null and not is_blank('cable_users')
     or satellite_users is null and not is_blank('satellite_users')
     or paging_users is null and not is_blank('paging_users')) and null
  outage_restored: >-
    case when not outage_open then coalesce("end", add_minutes(start, duration_minutes))
         else "end" end
  outage_known_at: coalesce(discovered, start)
  outage_open_note: case when outage_open then 'It is still open.' end
  outage_clock_note: >-
    case when start is not null and discovered is null
         then 'Deadlines run from the start, as no time of discovery is given.' end
  outage_area: affected_area    # restate it to use another column, such as a region
  outage_onset: strftime(start, '%Y-%m-%d %H:%M %Z')
  # For an undetermined finding of a rule that turns on the date, the length and the users.
  outage_lacks: >-
    'the log does not give ' || coalesce(nullif(concat_ws(', ',
      case when start is null then 'the date' end,
      case when outage_open then 'the final length (it is still open)'
           when outage_minutes is null then 'the length' end,
      case when users is null or outage_more_users is null then 'the users affected' end
    ), ''), 'a yes or no cell') || '.'
