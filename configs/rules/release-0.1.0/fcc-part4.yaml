# fcc-part4 with the verdicts of release 0.1.0, some of which the text does not support.
extends: [../fcc-part4.yaml]

notices:
  Verdicts of release 0.1.0, fcc-part4: These rules repeat an earlier reading, not the text in force.

thresholds:
  fcc_special_offices_struck: 9999-01-01
  fcc_988_from: 1900-01-01
  fcc_submarine_maybe_240_from: 1900-01-01
  fcc_submarine_240_from: 1900-01-01

definitions:
  fcc_as_ss7: >-
    stp_isolated or case when fcc_messages_stand_in then fcc_by_messages
                         when not is_blank('blocked_calls') then fcc_by_calls end
  fcc_submarine_in_force: "true"
  fcc_waived_by_dirs: reported_in_dirs
  fcc_voip_allowed: >-
    case fcc_by_911 when true then fcc_voip_911_minutes when false then 60 * fcc_voip_hours end
  fcc_submarine_known_at: coalesce(found_reportable, outage_known_at)
  fcc_large: fcc_lasted and fcc_by_users
  fcc_owes_911: fcc_lasted and fcc_by_911 and (covered_911_provider or fcc_psap_binds_all)
  fcc_owes_follow_up: fcc_owes_911 and covered_911_provider
