# Canada: major service outages under Telecom Decision CRTC 2025-225, and the rule before it.
#
#   extends: [telrel:rules/ca-crtc]
#   data:
#     outages: outages.xlsx       # `users` is the end-users of primary services who were affected
#
# Every verdict is decided in this file. The comments name the decision's headings.
extends: [outage-log.yaml, parts/ca-columns.yaml, parts/ca-wording.yaml, parts/ca-items.yaml]

notices:
  CRTC, Telecom Decision 2025-225: >-
    The rules follow the decision of 4 September 2025, and its account of the interim rule. Check
    them against the text in force: this screens outages and is not legal advice. Left out: notices
    to 9-1-1 answering points, whose start the decision deferred, and updates during an outage.

thresholds:
  ca_minutes: 30
  ca_user_minutes: 600000
  ca_notice_hours: 2
  ca_alerting_minutes: 30
  ca_report_days: 30
  ca_interim_subscribers: 100000    # this and the next must be exceeded
  ca_interim_minutes: 60
  ca_interim_report_days: 14

rules:
  ca-major:
    title: Major service outage (Canada)
    citation: Telecom Decision CRTC 2025-225
    data: outages
    severity: warn
    from: 2025-11-04
    at: start
    when: ca_major

  ca-filing-missed:
    title: CRTC filing late or overdue, where the log has filing times
    citation: Telecom Decision CRTC 2025-225
    data: outages
    severity: fail
    from: 2025-11-04
    at: start
    when: ca_major
    findings: missed
    deadlines:
      alerting:
        title: Notice to the alert system's operator
        when: public_alerting
        due: add_minutes(outage_known_at, ca_alerting_minutes)
        done: alert_operator_notified
      notification:
        title: CRTC notification
        citation: Telecom Decision CRTC 2025-225, paragraph 122
        when: ca_owes_notice
        due: ca_notice_due
        done: notification_filed
      final:
        title: CRTC post-outage report
        waits: outage_open
        due: ca_report_due
        done: final_filed

  ca-interim:
    title: Major service outage under the interim rule for carriers (Canada)
    citation: Telecom Notice of Consultation CRTC 2023-39
    data: outages
    severity: warn
    from: 2023-03-08
    until: 2025-11-03
    at: start
    when: >-
      ca_interim_by_users or sole_carrier or isolated_community or critical_infrastructure
      or major_transport or e911 or outage_may_grow
    deadlines:
      notification:
        title: CRTC notification
        due: ca_notice_due
        done: notification_filed
      final:
        title: CRTC post-outage report
        due: add_minutes(start, 1440 * ca_interim_report_days)
        done: final_filed

definitions:
  ca_major: ca_primary or ca_emergency or ca_specialized or outage_may_grow
  ca_lasted: outage_minutes >= ca_minutes

  # A) Primary services. A log with no complete_loss column is taken as complete losses.
  ca_primary: ca_by_users or ca_by_isolation
  ca_lost: ca_lasted and (complete_loss or not has_column('complete_loss'))
  ca_user_minutes_lost: round(users * outage_minutes, 6)
  ca_by_users: >-
    ca_lost and (users > 0 and ca_user_minutes_lost >= ca_user_minutes or outage_more_users)
  ca_by_isolation: ca_lost and isolated_community
  # B) Emergency services, at any length
  ca_emergency: e911 or public_alerting
  # C) Specialized services
  ca_specialized: ca_lasted and (e988 or relay_service)

  # The Commission is not told of an emergency service's outage of under 30 minutes.
  ca_owes_notice: ca_lasted or outage_may_grow
  ca_notice_due: add_minutes(outage_known_at, 60 * ca_notice_hours)
  ca_report_due: add_minutes(outage_restored, 1440 * ca_report_days)

  ca_interim_by_users: >-
    round(outage_minutes, 6) > ca_interim_minutes
    and (users > ca_interim_subscribers or material_portion or outage_more_users)
