# What each filing of ca-crtc must hold, for its worksheet, by the decision's own letters.
# "" is left to be filled by hand.

definitions:
  # A log seldom names the primary services, so only the others can be filled in.
  ca_services: >-
    case when ca_primary is false then nullif(concat_ws(', ',
      case when e911 then '9-1-1' end,
      case when public_alerting then 'wireless public alerting' end,
      case when relay_service then 'TTY or IP relay' end, case when e988 then '9-8-8' end), '') end

rules:
  ca-filing-missed:
    deadlines:
      alerting:
        items: &public
          (a) Provider: report.operator
          (b) Services affected: ca_services
          (c) Service areas affected: outage_area
          (d) Start: outage_onset
          (e) Expected restoration: coalesce(outage_restored, expected_end)
          (f) Criteria met: ca_trigger
          (g) Communications with end-users, with a link: ""
      notification:
        items: &notification
          <<: *public
          (h) Primary and secondary contacts: filing_contact
          (i) Description and impact: description
          (j) Networks affected: ""
          (k) Other providers affected: ""
          (l) End-users affected: users
          (m) Causes, if known: cause
          (n) Steps taken to restore service: ""
          (o) Factors that prevent repair: ""
      final:
        items: &report
          (a) Description: description
          (b) Start: outage_onset
          (c) Root cause, if known: cause
          (d) Networks affected: ""
          (e) Services affected: ca_services
          (f) Other providers affected: ""
          (g) Service areas affected: outage_area
          (h) Community isolated, and whether it is Indigenous: >-
            case when has_column('isolated_community') and not isolated_community then 'None' end
          (i) End-users affected: users
          (j) Steps taken to restore service: ""
          (k) Impact on end-users, and on emergency and specialized services: ""
          (l) Measures taken or planned, with timelines: ""
          (m) Lessons learned: ""

  # The decision says that (f) and (o) are new. It does not list what an interim report held,
  # so its own list stands in.
  ca-interim:
    deadlines:
      notification:
        items: {<<: *notification, (f) Criteria met: null, (o) Factors that prevent repair: null}
      final:
        items: *report
