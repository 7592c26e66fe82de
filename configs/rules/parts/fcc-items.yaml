# What each filing of fcc-part4 must hold, for its worksheet. "" is left to be filled by hand.

definitions:
  fcc_services: >-
    nullif(concat_ws(', ', nullif(provider_type, 'covered_only'),
                     case when e911 or selective_router then '911' end,
                     case when e988 then '988' end), '')

rules:
  fcc-filing-missed:
    deadlines:
      notification:
        items: &notification                  # 4.11
          Reporting entity: report.operator
          Date and time of onset: outage_onset
          Brief description of the problem: coalesce(description, cause)
          Service effects: fcc_trigger
          Geographic area affected: outage_area
          Contact name and telephone number: filing_contact
      initial:
        items: &initial                       # 4.11 asks for "all pertinent information"
          <<: *notification
          Services affected: fcc_services
          Users potentially affected: fcc_users
          Restored: outage_restored
          Duration in minutes: case when not outage_open then outage_minutes end
          Cause: cause
      final:
        items:
          <<: *initial
          Changes since the last filing: ""
          Attestation by a person who can bind the provider: ""
      submarine_notification:
        items:                                # 4.15(b)(2)(ii)
          <<: &cable
            Reporting entity: report.operator
            Name of the cable: ""
            Date and time of onset: outage_onset
            Brief description of the event: description
            Root cause, if known: cause
            Nearest cable landing station: ""
            Approximate location: outage_area
            Contact name, email and telephone number: filing_contact
          All licensees of the cable: ""
          Estimated duration in minutes: >-
            minutes_between(start, coalesce(outage_restored, expected_end))
          Related to planned maintenance: >-
            case when announced_minutes > 0 then true when has_column('planned') then planned end
      submarine_interim:
        items:                                # 4.15(b)(2)(iii)
          <<: *cable
          Repair scheduled for: expected_end
          Arrival of the repair ship: ""
      submarine_final:
        items:                                # 4.15(b)(2)(iv)
          <<: *cable
          Duration in minutes: case when not outage_open then outage_minutes end
          Restoration method: ""
          Attestation by a person who can bind the licensee: ""

  fcc-911-notice-missed:
    deadlines:
      psap_notice:
        items: &notice                        # 4.9(h)(2) and (i)(2), in their order
          Identifier of the outage: id
          Contact name, telephone number and email: filing_contact
          Provider: report.operator
          Start, with its time zone: outage_onset
          Services affected: fcc_services
          Geographic area affected: outage_area
          Expected effect on the facility: ""
          Expected restoration, with its time zone: >-
            strftime(coalesce(outage_restored, expected_end), '%Y-%m-%d %H:%M %Z')
          Best-known cause: cause
          Initial notice, update or final assessment: "'Initial notice'"
      follow_up:
        items: &follow_up
          <<: *notice
          Initial notice, update or final assessment: case when outage_open then 'Update' end
      e988_notice: {items: *notice}
      e988_follow_up: {items: *follow_up}
