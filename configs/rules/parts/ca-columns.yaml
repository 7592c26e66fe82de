# The columns that ca-crtc reads, beside those of outage-log.yaml.

data:
  outages:
    declare:
      relay_service:
        type: flag
        description: Whether a TTY or IP relay service was affected.
        aliases: [relay services, message relay]
      isolated_community:
        type: flag
        description: Whether a remote, isolated or rural community was cut off.
        aliases: [community isolated, community isolation]
      public_alerting:
        type: flag
        description: Whether the wireless public alerting service itself failed.
        aliases: [wireless public alerting]
      alert_operator_notified:
        type: time
        description: When the operator of the national alert system was told.
        aliases: [naad notified]
        not_before: start
      material_portion:
        type: flag
        description: Whether a material portion of the carrier's subscribers was affected.
      sole_carrier:
        type: flag
        description: Whether it affected an area that no other carrier serves.
      critical_infrastructure:
        type: flag
        description: Whether critical infrastructure was affected.
      major_transport:
        type: flag
        description: Whether major transport facilities were affected.
