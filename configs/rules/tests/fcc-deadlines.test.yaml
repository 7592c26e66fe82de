# When filings are due, and whether they were made: just before, at and after every deadline.
extends: [../fcc-part4.yaml]
timezone: America/New_York
as_of: 2025-09-01 12:00

tests:
  - name: Filings are on time up to the minute of their deadline
    only: [fcc-filing-missed]
    each_row:
      provider_type: wireline
      start: 2025-06-02 08:30
      discovered: 2025-06-02 09:00
      duration_minutes: 60
      users: 50000
      complete_loss: "yes"
      submarine_part: terminals
      notification_filed: 2025-06-02 10:59
      initial_filed: 2025-06-05 08:59
      final_filed: 2025-07-02 08:59
    rows:
      - {id: all before}
      - {id: all at, notification_filed: 2025-06-02 11:00, initial_filed: 2025-06-05 09:00,
         final_filed: 2025-07-02 09:00}
      - {id: notification after, notification_filed: 2025-06-02 11:01}
      - {id: initial after, initial_filed: 2025-06-05 09:01}
      - {id: final after, final_filed: 2025-07-02 09:01}
      - {id: not reportable, users: 10, notification_filed: null, final_filed: 2025-08-01 09:00}
      - {id: in dirs, reported_in_dirs: x, notification_filed: null}
      - {id: from the start, discovered: null, initial_filed: 2025-06-03 09:00,
         final_filed: 2025-06-20 09:00}
      - {id: tandem after, provider_type: tandem, no_load_data: x,
         notification_filed: 2025-06-02 11:01}
      - &voip {id: voip before, provider_type: voip, notification_filed: 2025-06-03 08:59,
               initial_filed: null}
      - {<<: *voip, id: voip at, notification_filed: 2025-06-03 09:00}
      - {<<: *voip, id: voip after, notification_filed: 2025-06-03 09:01}
      - {<<: *voip, id: voip final after, final_filed: 2025-07-02 09:01}
      - {<<: *voip, id: voip 911 before, e911: x, notification_filed: 2025-06-02 12:59}
      - {<<: *voip, id: voip 911 at, e911: x, notification_filed: 2025-06-02 13:00}
      - {<<: *voip, id: voip 911 after, e911: x, notification_filed: 2025-06-02 13:01}
      - &submarine {id: submarine before, provider_type: submarine,
                    found_reportable: 2025-06-02 09:15, notification_filed: 2025-06-02 13:14,
                    initial_filed: null, final_filed: 2025-06-09 09:29}
      - {<<: *submarine, id: submarine at, notification_filed: 2025-06-02 13:15,
         final_filed: 2025-06-09 09:30}
      - {<<: *submarine, id: submarine after, notification_filed: 2025-06-02 13:16}
      - {<<: *submarine, id: submarine final after, final_filed: 2025-06-09 09:31}
      - {<<: *submarine, id: submarine from discovery, found_reportable: null}
      - {<<: *submarine, id: submarine not repaired, duration_minutes: null, ongoing: x,
         final_filed: null}
      - {id: time unknown, notification_filed: Unknown}
      - {id: time before the outage, notification_filed: 2024-06-02 10:00}
      - {id: size unknown and filed, users: Unknown}
      - {id: size unknown and not filed, users: Unknown, final_filed: null}
    problems: 1
    findings:
      - {rule: &missed fcc-filing-missed, id: notification after,
         values: {due: 2025-06-02 11:00, minutes_late: 1, account: notification late.}}
      - {rule: *missed, id: initial after, values: {due: 2025-06-05 09:00}}
      - {rule: *missed, id: final after, values: {due: 2025-07-02 09:00}}
      - {rule: *missed, id: from the start, values: {due: 2025-06-02 10:30, minutes_late: 29,
         account: "notification late. Deadlines run from the start, as no time of discovery is
                   given."}}
      - {rule: *missed, id: tandem after}
      - {rule: *missed, id: voip after, values: {due: 2025-06-03 09:00}}
      - {rule: *missed, id: voip final after, values: {account: final report late.}}
      - {rule: *missed, id: voip 911 after, values: {due: 2025-06-02 13:00}}
      - {rule: *missed, id: submarine after, values: {due: 2025-06-02 13:15}}
      - {rule: *missed, id: submarine final after, values: {due: 2025-06-09 09:30}}
      - {rule: *missed, id: submarine from discovery, values: {due: 2025-06-02 13:00}}
      - {rule: *missed, id: time unknown, outcome: undetermined}
      - {rule: *missed, id: time before the outage, outcome: undetermined}
      - {rule: *missed, id: size unknown and not filed, outcome: undetermined}

  - name: A filing that has not been made is overdue from the minute after its deadline
    each_row: {provider_type: wireline, duration_minutes: 60, users: 50000,
               notification_filed: null, initial_filed: null, final_filed: null}
    rows:
      - {id: notification before, start: 2025-09-01 10:01}
      - {id: notification at, start: 2025-09-01 10:00}
      - {id: notification after, start: 2025-09-01 09:59}
      - {id: filed after as_of, start: 2025-09-01 09:59, notification_filed: 2025-09-01 12:30}
      - {id: initial at, start: 2025-08-29 12:00, notification_filed: 2025-08-29 13:00}
      - {id: initial after, start: 2025-08-29 11:59, notification_filed: 2025-08-29 13:00}
      - &final {id: final at, start: 2025-08-02 12:00, notification_filed: 2025-08-02 13:00,
                initial_filed: 2025-08-03 13:00}
      - {<<: *final, id: final after, start: 2025-08-02 11:59}
    findings:
      - {rule: &reportable fcc-reportable, id: notification before,
         values: {notification: not yet due}}
      - {rule: *reportable, id: notification at, values: {notification: not yet due}}
      - {rule: *reportable, id: notification after,
         values: {notification: overdue, initial: not yet due, final: not yet due}}
      - {rule: *reportable, id: filed after as_of, values: {notification: overdue}}
      - {rule: *reportable, id: initial at, values: {notification: on time, initial: not yet due}}
      - {rule: *reportable, id: initial after, values: {initial: overdue}}
      - {rule: *reportable, id: final at, values: {initial: on time, final: not yet due}}
      - {rule: *reportable, id: final after, values: {final: overdue}}
      - {rule: *missed, id: notification after, values: {minutes_late: 1}}
      - {rule: *missed, id: filed after as_of, values: {minutes_late: 1}}
      - {rule: *missed, id: initial after}
      - {rule: *missed, id: final after}

  - name: A log with no filing times gets its deadlines, and nothing is overdue
    each_row: {provider_type: wireline, duration_minutes: 60, users: 50000}
    rows:
      - {id: clocks go forward, start: 2025-03-09 00:45, discovered: 2025-03-09 01:00}
      - {id: voip 911, provider_type: voip, e911: x, start: 2025-06-02 09:00}
    findings:
      - rule: *reportable
        id: clocks go forward
        values:
          notification_due: 2025-03-09 04:00
          initial_due: 2025-03-12 02:00
          final_due: 2025-04-08 02:00
          notification: not recorded
          account: reportable under 4.9(f) for 3,000,000 user-minutes. The log has no filing times.
      - rule: *reportable
        id: voip 911
        values:
          notification_due: 2025-06-02 13:00
          initial_due: null
          initial: not required
          account: >-
            reportable under 4.9(g) for a 911 facility. The log has no filing times.
            911 notice due 2025-06-02 09:30: not recorded.
            Deadlines run from the start, as no time of discovery is given.

  - name: A bare date on the day that it was due, or an unknown time, decides nothing
    only: [fcc-filing-missed]
    each_row: {provider_type: wireline, start: 2025-06-02 09:00, duration_minutes: 60, users: 50000}
    rows:
      - {id: day before, final_filed: 2025-07-01}
      - {id: the day, final_filed: 2025-07-02}
      - {id: day after, final_filed: 2025-07-03}
      - {id: unknown, final_filed: Unknown}
    findings:
      - {rule: *missed, id: the day, outcome: undetermined}
      - {rule: *missed, id: day after}
      - {rule: *missed, id: unknown, outcome: undetermined}
    deadlines:
      - {id: day before, deadline: final, state: on time}
      - {id: the day, deadline: final, state: unknown, due: 2025-07-02 09:00}
      - {id: unknown, deadline: final, state: unknown}

  - name: VoIP has 240 minutes for 988, and for 911 unless that is excluded
    only: [fcc-filing-missed]
    each_row: {provider_type: voip, start: 2025-06-02 09:00, duration_minutes: 60, users: 50000,
               complete_loss: x, e988: x, notification_filed: 2025-06-02 13:01}
    rows:
      - {id: before, notification_filed: 2025-06-02 12:59}
      - {id: at, notification_filed: 2025-06-02 13:00}
      - {id: after}
      - {id: eve, start: 2025-04-14 23:59, notification_filed: 2025-04-15 10:00}
      - {id: first minute, start: 2025-04-15 00:00, notification_filed: 2025-04-15 10:00}
      - {id: rerouted, e988: null, e911: x, e911_rerouted: x}
    findings:
      - {rule: *missed, id: after, values: {due: 2025-06-02 13:00}}
      - {rule: *missed, id: first minute}
    deadlines:
      - {id: rerouted, deadline: notification, state: on time, due: 2025-06-03 09:00}
      - {id: at, deadline: initial, state: not required}

  - name: A submarine notification had 480 minutes for three years, whose end is in doubt
    only: [fcc-filing-missed]
    each_row: {provider_type: submarine, submarine_part: terminals, duration_minutes: 60}
    rows:
      - {id: early before, start: 2023-04-19 23:59, notification_filed: 2023-04-20 07:58}
      - {id: early at, start: 2023-04-19 23:59, notification_filed: 2023-04-20 07:59}
      - {id: early after, start: 2023-04-19 23:59, notification_filed: 2023-04-20 08:00}
      - {id: doubt at 240, start: 2023-04-20 00:00, notification_filed: 2023-04-20 04:00}
      - {id: doubt after 240, start: 2023-04-20 00:00, notification_filed: 2023-04-20 04:01}
      - {id: doubt at 480, start: 2024-10-27 23:59, notification_filed: 2024-10-28 07:59}
      - {id: doubt after 480, start: 2024-10-27 23:59, notification_filed: 2024-10-28 08:00}
      - {id: doubt never filed, start: 2024-01-10 09:00}
      - {id: settled, start: 2024-10-28 00:00, notification_filed: 2024-10-28 04:01}
      - {id: a day on, start: 2024-10-29 00:00, notification_filed: 2024-10-29 04:01}
      - {id: from the overrun, start: 2025-06-02 09:00, announced_minutes: 600,
         duration_minutes: 660, notification_filed: 2025-06-02 23:00}
    findings:
      - {rule: *missed, id: early after, values: {account: "submarine notification late. With no
         found_reportable, the notification runs from the start."}}
      - {rule: *missed, id: doubt after 240, outcome: undetermined}
      - {rule: *missed, id: doubt at 480, outcome: undetermined}
      - {rule: *missed, id: doubt after 480, values: {minutes_late: 1}}
      - {rule: *missed, id: doubt never filed}
      - {rule: *missed, id: settled}
      - {rule: *missed, id: a day on}

  - name: The interim report is due 24 hours after the plan of work
    only: [fcc-filing-missed]
    each_row: {provider_type: submarine, submarine_part: terminals, start: 2025-06-02 09:00,
               end: 2025-06-20 09:00, plan_of_work_received: 2025-06-04 15:00}
    rows:
      - {id: before, interim_filed: 2025-06-05 14:59}
      - {id: at, interim_filed: 2025-06-05 15:00}
      - {id: after, interim_filed: 2025-06-05 15:01}
      - {id: never}
      - {id: repaired with no plan, plan_of_work_received: null}
      - {id: awaiting the plan, plan_of_work_received: null, end: null, ongoing: x}
    findings:
      - {rule: *missed, id: after, values: {due: 2025-06-05 15:00}}
      - {rule: *missed, id: never}
    deadlines:
      - {id: repaired with no plan, deadline: submarine_interim, state: not required}
      - {id: awaiting the plan, deadline: submarine_interim, state: not yet due}

  - name: A clock that starts on a bare date may have started at any time of that day
    only: [fcc-filing-missed]
    each_row: {provider_type: wireline, start: 2025-06-02, duration_minutes: 60, users: 50000}
    rows:
      - {id: that afternoon, notification_filed: 2025-06-02 14:00}
      - {id: next afternoon, notification_filed: 2025-06-03 14:00}
      - {id: discovery is exact, discovered: 2025-06-02 09:00, notification_filed: 2025-06-02 14:00}
    findings:
      - {rule: *missed, id: that afternoon, outcome: undetermined}
      - {rule: *missed, id: next afternoon}
      - {rule: *missed, id: discovery is exact}
