# The columns that fcc-part4 reads, beside those of outage-log.yaml.

data:
  outages:
    declare:
      provider_type:
        type: text
        description: The kind of provider, which picks the paragraph of Part 4.
        aliases: [type of provider, type of reporting entity, type of entity reporting]
        choices:
          cable: [cable telephony, cable telephony provider, cable provider]
          wireline: [wireline carrier, wireline provider, landline, fixed line]
          tandem: [ixc tandem, lec tandem]
          satellite: [satellite provider]
          ss7: [ss7 provider, ss7 network provider, signaling system 7]
          wireless: [wireless carrier, wireless provider, mobile, cellular]
          voip: [voip provider, interconnected voip, interconnected voip provider]
          submarine: [submarine cable, subsea cable]
          covered_only: []      # none of these, but a covered 911 or 988 service provider
      special_office:
        type: flag
        description: Whether a special office or facility, other than an airport, was affected.
        aliases: [special offices, special office affected, special facility, special facilities,
                  special facility affected, special facilities affected, other special facilities]
      airport:
        type: flag
        description: Whether an airport that counts as a special facility was affected.
        aliases: [airport affected]
      selective_router:
        type: flag
        description: Whether a selective router could not process 911 calls.
        aliases: [selective router down, selective router failure]
      failure_at_psap:
        type: flag
        description: Whether the failure was at the 911 answering point, or on its premises.
        aliases: [psap failure, failure at answering point]
      e911_rerouted:
        type: flag
        description: Whether 911 calls were rerouted for all end users.
        aliases: [911 rerouted, full reroute]
      simplex:
        type: flag
        description: Whether circuits lost only their protection, and kept working.
        aliases: [simplex event]
      blocked_calls_one_way:
        type: flag
        description: Whether a tandem's blocked calls were counted in one direction only.
        aliases: [one direction, one direction only]
      no_load_data:
        type: flag
        description: Whether no load data can be had for a tandem or SS7 outage.
      satellite_failure:
        type: flag
        description: Whether a transponder, beam, inter-satellite link, satellite or gateway failed.
      stp_isolated:
        type: flag
        description: Whether an STP pair was isolated.
        aliases: [stp pair isolated, isolated stp pair]
      msc:
        type: flag
        description: Whether a mobile switching center was out.
        aliases: [msc failed, msc outage, mobile switching center, mobile switching centre]
      macro_sites_down:
        type: number
        description: The macro sites that a wireless switch failure disabled.
        minimum: 0
        blank: 0
      users_per_site:
        type: number
        description: The wireless provider's average users a macro site.
        aliases: [average users per site]
        minimum: 0
      submarine_part:
        type: text
        description: What failed on a submarine cable.
        choices:
          terminals: [between terminals, slte, cable]
          fiber_pair: [fibre pair]
      announced_minutes:
        type: duration
        unit: minutes
        description: The shortest length announced to customers for submarine maintenance.
        aliases: [announced duration]
        minimum: 0
        blank: 0
      found_reportable:
        type: time
        description: When a submarine outage was found to be reportable.
        aliases: [determined reportable]
        not_before: start
      plan_of_work_received:
        type: time
        description: When the plan of work for a submarine repair arrived.
        aliases: [plan of work]
        not_before: start
      interim_filed:
        type: time
        description: When a submarine cable's interim report was filed.
        aliases: [interim report, interim report filed]
        not_before: start
      reported_in_dirs:
        type: flag
        description: Whether it was reported on time in DIRS, during an activation.
        aliases: [dirs, dirs reported]
      covered_911_provider:
        type: flag
        description: Whether the provider is a covered 911 service provider.
      covered_988_provider:
        type: flag
        description: Whether the provider is a covered 988 service provider.
      psap_notified:
        type: time
        description: When the 911 answering point was told.
        aliases: [psap notification, answering point notified]
        not_before: start
      psap_followed_up:
        type: time
        description: When the first follow-up went to the answering point.
        aliases: [psap follow up]
        not_before: psap_notified
      e988_notified:
        type: time
        description: When the 988 facility was told.
        aliases: [988 notified, lifeline notified]
        not_before: start
      e988_followed_up:
        type: time
        description: When the first follow-up went to the 988 facility.
        aliases: [988 followed up, 988 follow up]
        not_before: e988_notified
