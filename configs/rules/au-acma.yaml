# Australia: major and significant local outages, as ACMA's guidance defines them.
#
#   extends: [telrel:rules/au-acma]
#   data:
#     outages: outages.xlsx       # `users` is the services in operation that were affected
extends: [outage-log.yaml]

notices:
  ACMA, customer communications for outages: >-
    The rule follows ACMA's guidance on the Telecommunications (Customer Communications for
    Outages) Industry Standard 2024, as varied from 2025-06-30. Check it against the text in force:
    this screens outages and is not legal advice. Left out: who must be told and how often, and the
    exemption for natural disasters.

thresholds:
  au_major_minutes: 60          # must be exceeded; the others need only be reached
  au_major_services: 100000
  au_regional_services: 1000
  au_regional_hours: 6
  au_remote_services: 250
  au_remote_hours: 3
  au_local_from: 2025-06-30     # before this day, only major outages counted

data:
  outages:
    declare:
      whole_state:
        type: flag
        description: Whether all services in a state or territory were affected.
        aliases: [statewide, whole state or territory, whole territory]
      remoteness:
        type: text
        description: The kind of area that the affected services are in.
        aliases: [remoteness area]
        choices:
          city: [metro, metropolitan, major city, major cities, major cities of australia]
          regional: [inner regional, outer regional, inner regional australia,
                     outer regional australia]
          remote: [very remote, remote australia, very remote australia]
      regional_services:
        type: number
        description: The regional services affected, for an outage that spans kinds of area.
        minimum: 0
        blank: 0
      remote_services:
        type: number
        description: The remote services affected, for an outage that spans kinds of area.
        minimum: 0
        blank: 0
      expected_minutes:
        type: duration
        unit: minutes
        description: How long it was expected to last. Without it, from start to expected_end.
        aliases: [expected duration, estimated duration]
        minimum: 0

definitions:
  au_notifiable: not planned and (au_major or au_regional or au_remote or outage_may_grow)

  # An outage counts if it lasted long enough, or was expected to.
  au_minutes: round(outage_minutes, 6)
  au_expected_minutes: >-
    case when not is_blank('expected_minutes') then round(expected_minutes, 6)
         when not is_blank('expected_end') then minutes_between(start, expected_end) else 0 end

  au_major: >-
    (au_minutes > au_major_minutes or au_expected_minutes > au_major_minutes)
    and (users >= au_major_services or whole_state or outage_more_users)
  au_counted_by_area: not (is_blank('regional_services') and is_blank('remote_services'))
  au_regional: >-
    start >= au_local_from::timestamptz
    and (au_minutes >= 60 * au_regional_hours or au_expected_minutes >= 60 * au_regional_hours)
    and case when au_counted_by_area then regional_services >= au_regional_services
             else remoteness = 'regional' and users >= au_regional_services end
  au_remote: >-
    start >= au_local_from::timestamptz
    and (au_minutes >= 60 * au_remote_hours or au_expected_minutes >= 60 * au_remote_hours)
    and case when au_counted_by_area then remote_services >= au_remote_services
             else remoteness = 'remote' and users >= au_remote_services end

rules:
  au-outage:
    title: Major or significant local outage (Australia)
    citation: Telecommunications (Customer Communications for Outages) Industry Standard 2024
    data: outages
    severity: warn
    from: 2024-12-31
    at: start
    when: au_notifiable
    values:
      kind: >-
        case when au_major then 'major'
             when au_regional or au_remote then
               case when au_major is null then 'major or ' else '' end || 'significant local' end
      trigger: >-
        case when au_major and whole_state then 'a whole state or territory'
             when au_major then 'the number of services'
             when au_regional then 'regional services' when au_remote then 'remote services' end
      minutes: au_minutes
      account: >-
        case when au_notifiable and start is not null
             then 'a ' || kind || ' outage, for ' || trigger || '.'
                  || case when au_expected_minutes > coalesce(au_minutes, 0)
                          then ' Its expected length counts.' else '' end
             else 'the log does not give ' || coalesce(nullif(concat_ws(', ',
               case when start is null then 'the date' end,
               case when outage_open then 'the final length (it is still open)'
                    when au_minutes is null then 'the length'
                    when au_expected_minutes is null then 'the expected length' end,
               case when users is null or outage_more_users is null
                         or regional_services is null or remote_services is null
                    then 'the services affected' end,
               case when remoteness is null and not au_counted_by_area
                         and (au_regional or au_remote) is null then 'remoteness' end
             ), ''), 'a yes or no cell') || '.' end
    message: "{id}: {account}"
    show: [start, minutes, users]
    labels: {users: Services}
