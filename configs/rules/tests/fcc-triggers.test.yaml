# Which outages are reportable: just under, at and over every threshold.
# A row that is not under `findings` must have none.
extends: [../fcc-part4.yaml]
as_of: 2026-01-01 00:00

tests:
  - name: Cable and wireline, by users, circuits and special facilities
    each_row: {provider_type: wireline, start: 2025-06-02 09:00, duration_minutes: 30, users: 10}
    rows:
      - {id: users under, users: 29999}
      - {id: users at, users: 30000}
      - {id: users over, users: 30001, provider_type: Cable}
      - {id: length under, users: 9000000, duration_minutes: "0:29:59"}
      - {id: length over, users: 9000000, duration_minutes: "0:30:01"}
      - {id: users at by seconds, users: 5400, duration_minutes: "2:46:40"}
      - {id: oc3s under, oc3s: 1, duration_minutes: 666}
      - {id: oc3s at, oc3s: 1, duration_minutes: 667}
      - {id: oc3s over, oc3s: 1, duration_minutes: 668, provider_type: cable}
      - {id: ds3s under, ds3s: 1, duration_minutes: 2000}
      - {id: ds3s at, ds3s: 1, duration_minutes: 2001}
      - {id: ds3s at in thirds, ds3s: 23, duration_minutes: 87}
      - {id: ds3s over, ds3s: 1, duration_minutes: 2002}
      - {id: circuits add up, ds3s: 9, oc3s: 20}
      - {id: special office, special_office: "yes"}
      - {id: special office too short, special_office: "yes", duration_minutes: 29}
      - {id: airport, airport: "yes"}
      - {id: 911 flag alone, e911: "yes", users: 29999}
      - {id: 911 at, e911: "yes", users: 30000}
      - {id: router, selective_router: "yes"}
      - {id: router too short, selective_router: "yes", duration_minutes: 29}
      - {id: 988 flag alone, e988: "yes", users: 29999}
      - {id: 988 at, e988: "yes", users: 30000}
      - {id: triggers of other types, msc: x, satellite_failure: x, stp_isolated: x,
         no_load_data: x, blocked_calls: 900000}
    findings:
      - {rule: &rule fcc-reportable, id: users at,
         values: {paragraph: 4.9(f), trigger: "900,000 user-minutes"}}
      - {rule: *rule, id: users over, values: {paragraph: 4.9(a), user_minutes: 900030}}
      - {rule: *rule, id: length over}
      - {rule: *rule, id: users at by seconds}
      - {rule: *rule, id: oc3s at, values: {trigger: 667 OC3-minutes}}
      - {rule: *rule, id: oc3s over}
      - {rule: *rule, id: ds3s at, values: {trigger: 667 OC3-minutes}}
      - {rule: *rule, id: ds3s at in thirds}
      - {rule: *rule, id: ds3s over}
      - {rule: *rule, id: circuits add up, values: {trigger: 690 OC3-minutes}}
      - {rule: *rule, id: special office, values: {trigger: a special office}}
      - {rule: *rule, id: airport, values: {trigger: an airport}}
      - {rule: *rule, id: 911 at, values: {trigger: "900,000 user-minutes, a 911 facility"}}
      - {rule: *rule, id: router, values: {trigger: a 911 selective router}}
      - {rule: *rule, id: 988 at, values: {trigger: "900,000 user-minutes, a 988 facility"}}

  - name: Tandems and SS7, by blocked calls and lost messages
    each_row: {provider_type: tandem, start: 2025-06-02 09:00, duration_minutes: 30,
               blocked_calls_basis: real time, lost_mtp_basis: real time}
    rows:
      - {id: real-time under, blocked_calls: 89999}
      - {id: real-time at, blocked_calls: 90000}
      - {id: real-time over, blocked_calls: 90001}
      - {id: too short, blocked_calls: 900000, duration_minutes: 29}
      - {id: historic under, blocked_calls: 29999, blocked_calls_basis: historic}
      - {id: historic at, blocked_calls: 30000, blocked_calls_basis: historic}
      - {id: historic over, blocked_calls: 30001, blocked_calls_basis: historic}
      - {id: one way under, blocked_calls: 44999, blocked_calls_one_way: x}
      - {id: one way at, blocked_calls: 45000, blocked_calls_one_way: x}
      - {id: one way historic, blocked_calls: 15000, blocked_calls_one_way: x,
         blocked_calls_basis: historic}
      - {id: no basis under both, blocked_calls: 29999, blocked_calls_basis: null}
      - {id: no basis between, blocked_calls: 30000, blocked_calls_basis: null}
      - {id: no basis at both, blocked_calls: 90000, blocked_calls_basis: null}
      - {id: oc3s under, oc3s: 1, duration_minutes: 666}
      - {id: oc3s at, oc3s: 1, duration_minutes: 667}
      - {id: no load data, no_load_data: x}
      - {id: none blocked, blocked_calls: 0, users: 9000000, special_office: x}
      - {id: not counted, users: 9000000}
      - &ss7 {id: ss7 under, provider_type: ss7, blocked_calls: 89999, blocked_calls_one_way: x}
      - {<<: *ss7, id: ss7 at, blocked_calls: 90000}
      - {<<: *ss7, id: ss7 historic under, blocked_calls: 29999, blocked_calls_basis: historic}
      - {<<: *ss7, id: ss7 historic at, blocked_calls: 30000, blocked_calls_basis: historic}
      - {<<: *ss7, id: calls come first, lost_mtp_messages: 900000}
      - &mtp {id: messages under, provider_type: ss7, lost_mtp_messages: 499999}
      - {<<: *mtp, id: messages at, lost_mtp_messages: 500000}
      - {<<: *mtp, id: messages over, lost_mtp_messages: 500001, blocked_calls: Unknown}
      - {<<: *mtp, id: past messages under, lost_mtp_messages: 166999, lost_mtp_basis: historic}
      - {<<: *mtp, id: past messages at, lost_mtp_messages: 167000, lost_mtp_basis: historic}
      - {<<: *mtp, id: past messages over, lost_mtp_messages: 167001, lost_mtp_basis: historic}
      - {<<: *mtp, id: messages with no basis, lost_mtp_basis: null}
      - {id: stp pair, provider_type: ss7, stp_isolated: x}
      - {id: stp pair too short, provider_type: ss7, stp_isolated: x, duration_minutes: 29}
      - {id: ss7 no load data, provider_type: ss7, no_load_data: x}
      - {id: ss7 not counted, provider_type: ss7, oc3s: 100}
    findings:
      - {rule: *rule, id: real-time at,
         values: {paragraph: 4.9(b), trigger: "90,000 blocked calls"}}
      - {rule: *rule, id: real-time over}
      - {rule: *rule, id: historic at}
      - {rule: *rule, id: historic over}
      - {rule: *rule, id: one way at, values: {trigger: "45,000 blocked calls in one direction"}}
      - {rule: *rule, id: one way historic}
      - {rule: *rule, id: no basis between, outcome: undetermined,
         values: {account: "the log does not give blocked_calls_basis. 4.9(b) names no deadlines;
                            these are 4.9(f)'s. Deadlines run from the start, as no time of
                            discovery is given."}}
      - {rule: *rule, id: no basis at both}
      - {rule: *rule, id: oc3s at}
      - {rule: *rule, id: no load data, values: {trigger: no load data}}
      - {rule: *rule, id: not counted, outcome: undetermined}
      - {rule: *rule, id: ss7 at, values: {paragraph: 4.9(d)}}
      - {rule: *rule, id: ss7 historic at}
      - {rule: *rule, id: messages at, values: {trigger: "500,000 lost MTP messages"}}
      - {rule: *rule, id: messages over}
      - {rule: *rule, id: past messages at}
      - {rule: *rule, id: past messages over}
      - {rule: *rule, id: messages with no basis, outcome: undetermined}
      - {rule: *rule, id: stp pair, values: {trigger: an isolated STP pair}}
      - {rule: *rule, id: ss7 no load data, values: {trigger: no load data}}
      - {rule: *rule, id: ss7 not counted, outcome: undetermined}

  - name: Wireless, satellite and VoIP
    each_row: {start: 2025-06-02 09:00, duration_minutes: 30, users: 10}
    rows:
      - &wireless {id: wireless under, provider_type: wireless, users: 29999}
      - {<<: *wireless, id: wireless at, users: 30000}
      - {<<: *wireless, id: msc, msc: x}
      - {<<: *wireless, id: msc too short, msc: x, duration_minutes: 29}
      - {<<: *wireless, id: wireless oc3s under, users: 0, oc3s: 1, duration_minutes: 666}
      - {<<: *wireless, id: wireless oc3s at, users: 0, oc3s: 1, duration_minutes: 667}
      - {<<: *wireless, id: wireless office, special_office: x}
      - {<<: *wireless, id: wireless airport, airport: x}
      - {<<: *wireless, id: wireless router, selective_router: x}
      - {<<: *wireless, id: sites under, macro_sites_down: 25, users_per_site: 1199.9}
      - {<<: *wireless, id: sites at, macro_sites_down: 25, users_per_site: 1200, users: null}
      - {<<: *wireless, id: sites over, macro_sites_down: 26, users_per_site: 1200}
      - {<<: *wireless, id: sites with no average, macro_sites_down: 25}
      - &satellite {id: satellite under, provider_type: satellite, users: 29999, oc3s: 100}
      - {<<: *satellite, id: satellite at, users: 30000}
      - {<<: *satellite, id: transponder, satellite_failure: x}
      - {<<: *satellite, id: transponder too short, satellite_failure: x, duration_minutes: 29}
      - {<<: *satellite, id: satellite office, special_office: x}
      - {<<: *satellite, id: satellite airport, airport: x}
      - {<<: *satellite, id: satellite router, selective_router: x}
      - &voip {id: voip under, provider_type: voip, users: 29999, complete_loss: "yes", oc3s: 100}
      - {<<: *voip, id: voip at, users: 30000}
      - {<<: *voip, id: voip degraded, users: 30000, complete_loss: "no"}
      - {<<: *voip, id: voip 911 under, e911: x}
      - {<<: *voip, id: voip 911 at, users: 30000, complete_loss: "no", e911: x}
      - {<<: *voip, id: voip 988 under, e988: x}
      - {<<: *voip, id: voip 988 at, users: 30000, complete_loss: "no", e988: x}
      - {<<: *voip, id: voip office, special_office: x}
      - {<<: *voip, id: voip airport, airport: x}
    findings:
      - {rule: *rule, id: wireless at, values: {paragraph: 4.9(e)}}
      - {rule: *rule, id: msc, values: {trigger: a mobile switching center}}
      - {rule: *rule, id: wireless oc3s at}
      - {rule: *rule, id: wireless router}
      - {rule: *rule, id: sites at, values: {user_minutes: 900000}}
      - {rule: *rule, id: sites over}
      - {rule: *rule, id: sites with no average, outcome: undetermined}
      - {rule: *rule, id: satellite at,
         values: {paragraph: 4.9(c), trigger: "900,000 user-minutes"}}
      - {rule: *rule, id: transponder, values: {trigger: a satellite failure}}
      - {rule: *rule, id: satellite router}
      - {rule: *rule, id: voip at, values: {paragraph: 4.9(g)}}
      - {rule: *rule, id: voip 911 at, values: {trigger: a 911 facility}}
      - {rule: *rule, id: voip 988 at, values: {trigger: a 988 facility}}
      - {rule: *rule, id: voip office}
      - {rule: *rule, id: voip airport}

  - name: Submarine cable, and maintenance that overruns
    each_row: {provider_type: submarine, start: 2025-06-02 09:00, submarine_part: terminals}
    rows:
      - {id: cable under, duration_minutes: 29}
      - {id: cable at, duration_minutes: 30}
      - {id: cable over, duration_minutes: 31}
      - {id: pair under, duration_minutes: 239, submarine_part: fibre pair}
      - {id: pair at, duration_minutes: 240, submarine_part: fibre pair}
      - {id: pair over, duration_minutes: 241, submarine_part: fiber pair}
      - {id: either under, duration_minutes: 29, submarine_part: null}
      - {id: either between, duration_minutes: 239, submarine_part: null}
      - {id: either at, duration_minutes: 240, submarine_part: null}
      - {id: as announced, duration_minutes: 600, announced_minutes: 600}
      - {id: overrun under, duration_minutes: 629, announced_minutes: 600}
      - {id: overrun at, duration_minutes: 630, announced_minutes: 600, planned: x}
      - {id: planned with no length, duration_minutes: 630, planned: x}
    findings:
      - {rule: *rule, id: cable at,
         values: {paragraph: "4.15", trigger: 30 minutes between terminals}}
      - {rule: *rule, id: cable over}
      - {rule: *rule, id: pair at, values: {trigger: 240 minutes on a fiber pair}}
      - {rule: *rule, id: pair over}
      - {rule: *rule, id: either between, outcome: undetermined}
      - {rule: *rule, id: either at}
      - {rule: *rule, id: overrun at,
         values: {trigger: 30 minutes between terminals past the announced time}}
      - {rule: *rule, id: planned with no length, outcome: undetermined}

  - name: What is not known is undetermined, unless the rest decides it
    each_row: {provider_type: wireline, start: 2025-12-31 20:00, end: 2025-12-31 21:00, users: 10}
    rows:
      - {id: no users, users: null}
      - {id: unknown users, users: Unknown}
      - {id: unknown users but short, users: Unknown, end: 2025-12-31 20:29}
      - {id: unknown users but an office, users: Unknown, special_office: x}
      - {id: unknown flag, special_office: Unknown}
      - {id: unknown circuits, ds3s: Unknown}
      - {id: enough known circuits, ds3s: Unknown, oc3s: 12}
      - {id: no end, end: null, users: 900000}
      - {id: no end and nobody affected, end: null, users: 0}
      - {id: open and under so far, end: null, ongoing: x, users: 3749}
      - {id: open and at already, end: null, ongoing: x, users: 3750}
      - {id: open and short so far, start: 2025-12-31 23:31, end: null, ongoing: x, users: 900000}
      - {id: marked open but ended, ongoing: x}
      - {id: no type, provider_type: null}
      - {id: no type and large, provider_type: null, users: 900000}
      - {id: no type but short, provider_type: null, users: 900000, end: 2025-12-31 20:29}
      - {id: no type but every trigger, provider_type: null, end: 2026-01-01 00:00,
         selective_router: x, blocked_calls: 90000}
      - {id: misspelt type, provider_type: wirelin}
      - {id: voip with no word on the loss, provider_type: voip, users: 900000}
      - {id: dirs, users: 900000, reported_in_dirs: x}
      - {id: dirs but small, reported_in_dirs: x}
      - {id: dirs unknown, users: 900000, reported_in_dirs: Unknown}
    problems: 1
    findings:
      - {rule: *rule, id: no users, outcome: undetermined}
      - {rule: *rule, id: unknown users, outcome: undetermined}
      - {rule: *rule, id: unknown users but an office}
      - {rule: *rule, id: unknown flag, outcome: undetermined}
      - {rule: *rule, id: unknown circuits, outcome: undetermined}
      - {rule: *rule, id: enough known circuits}
      - {rule: *rule, id: no end, outcome: undetermined}
      - {rule: *rule, id: open and under so far, outcome: undetermined}
      - {rule: *rule, id: open and at already, values: {user_minutes: 900000}}
      - {rule: *rule, id: open and short so far, outcome: undetermined}
      - {rule: *rule, id: no type, outcome: undetermined, values: {notification_due: null}}
      - {rule: *rule, id: no type and large, outcome: undetermined}
      - {rule: *rule, id: no type but every trigger, values: {paragraph: Part 4}}
      - {rule: *rule, id: misspelt type, outcome: undetermined}
      - {rule: *rule, id: voip with no word on the loss, outcome: undetermined}
      - {rule: fcc-dirs, id: dirs}
      - {rule: *rule, id: dirs unknown, outcome: undetermined}

  - name: A simplex event is clear for under four days, and never fails as an OC3 outage
    each_row: {provider_type: wireline, start: 2025-06-02 09:00, oc3s: 48, simplex: x, users: null}
    rows:
      - {id: under, duration_minutes: 5759}
      - {id: at, duration_minutes: 5760}
      - {id: over, duration_minutes: 5761}
      - {id: tandem under, duration_minutes: 5759, provider_type: tandem}
      - {id: perhaps simplex, duration_minutes: 60, users: 0, simplex: Unknown}
      - {id: not simplex, duration_minutes: 60, simplex: "no"}
      - {id: but users were cut off, duration_minutes: 60, users: 15000}
    findings:
      - {rule: *rule, id: at, outcome: undetermined}
      - {rule: *rule, id: over, outcome: undetermined}
      - {rule: *rule, id: perhaps simplex, outcome: undetermined}
      - {rule: *rule, id: not simplex}
      - {rule: *rule, id: but users were cut off, values: {trigger: "900,000 user-minutes"}}

  - name: The DIRS waiver does not reach satellite or submarine providers
    each_row: {start: 2025-06-02 09:00, duration_minutes: 240, users: 50000, complete_loss: x,
               no_load_data: x, reported_in_dirs: x}
    rows:
      - {id: cable, provider_type: cable}
      - {id: wireless, provider_type: wireless}
      - {id: voip, provider_type: voip}
      - {id: tandem, provider_type: tandem}
      - {id: ss7, provider_type: ss7}
      - {id: satellite, provider_type: satellite}
      - {id: submarine, provider_type: submarine}
    findings:
      - {rule: fcc-dirs, id: cable}
      - {rule: fcc-dirs, id: wireless}
      - {rule: fcc-dirs, id: voip}
      - {rule: fcc-dirs, id: tandem}
      - {rule: *rule, id: ss7, outcome: undetermined}
      - {rule: *rule, id: satellite}
      - {rule: *rule, id: submarine}

  - name: A trigger holds only on the days on which it was in force
    each_row: {duration_minutes: 30, users: 10}
    rows:
      - &office {id: office eve, provider_type: wireless, special_office: x,
                 start: 2023-03-16 23:59}
      - {<<: *office, id: office struck, start: 2023-03-17 00:00}
      - {<<: *office, id: office a day on, start: 2023-03-18 00:00}
      - {<<: *office, id: office undated, start: null}
      - {<<: *office, id: satellite eve, provider_type: satellite}
      - {<<: *office, id: satellite struck, provider_type: satellite, start: 2023-03-17 00:00}
      - &e988 {id: 988 eve, provider_type: voip, e988: x, users: 30000, complete_loss: "no",
               start: 2025-04-14 23:59}
      - {<<: *e988, id: 988 first minute, start: 2025-04-15 00:00}
      - {<<: *e988, id: 988 a day on, start: 2025-04-16 00:00}
      - &cable {id: cable eve, provider_type: submarine, submarine_part: terminals,
                start: 2021-10-27 23:59}
      - {<<: *cable, id: cable first minute, start: 2021-10-28 00:00}
      - {<<: *cable, id: cable a day on, start: 2021-10-29 00:00}
    findings:
      - {rule: *rule, id: office eve, values: {trigger: a special office}}
      - {rule: *rule, id: office undated, outcome: undetermined}
      - {rule: *rule, id: satellite eve}
      - {rule: *rule, id: 988 first minute}
      - {rule: *rule, id: 988 a day on}
      - {rule: *rule, id: cable first minute}
      - {rule: *rule, id: cable a day on}

  - name: One setting gives the provider type, and one threshold the editions up to 2015
    config:
      data: {outages: {defaults: {provider_type: cable}}}
      thresholds: {fcc_oc3_minutes: 450}
    each_row: {start: 2014-06-02 09:00, users: 0, ds3s: 1}
    rows:
      - {id: under, duration_minutes: 1349}
      - {id: at, duration_minutes: 1350}
    findings:
      - {rule: *rule, id: at, values: {paragraph: 4.9(a)}}
