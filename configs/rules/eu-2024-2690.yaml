# European Union: significant incidents of DNS, TLD, cloud, data centre, CDN and managed services,
# under Implementing Regulation (EU) 2024/2690. It does not cover telecom networks.
#
#   extends: [telrel:rules/eu-2024-2690]
#   data:
#     outages:
#       path: incidents.xlsx
#       defaults: {service: cloud, eu_users: 400000, annual_turnover: 80000000}    # or columns
extends: [outage-log.yaml, parts/nis2-clocks.yaml]

notices:
  EU, Implementing Regulation 2024/2690: >-
    The rule follows articles 3 to 10, with the deadlines of the NIS2 directive. Check it against
    the text in force: this screens outages and is not legal advice. Compromised data, intrusion and
    harm to people count only where the log marks an incident significant. Left out: articles 11 to
    14, and intermediate reports on request.

thresholds:                       # each must be exceeded
  eu_loss_euros: 500000
  eu_loss_percent: 5
  eu_recurring_months: 6          # except this one, which is "within"
  eu_unavailable_minutes: 30
  eu_limited_minutes: 60
  eu_response_seconds: 10
  eu_share_percent: 5
  eu_share_users: 1000000

definitions:
  # Article 3
  eu_significant: >-
    not planned and eu_service is distinct from 'other' and (eu_alone or eu_recurring)
  eu_alone: eu_by_loss or eu_by_service or significant
  eu_by_loss: direct_loss > eu_loss_euros or direct_loss > 0 and direct_loss > eu_turnover_share
  eu_turnover_share: round(annual_turnover * eu_loss_percent / 100, 6)

  # Article 4. The finding is on each incident that adds a loss once the total is over.
  eu_recurring: direct_loss > 0 and (eu_recurs or eu_may_recur and null)
  eu_recurs: >-
    eu_cause is not null and eu_cause_loss > direct_loss
    and (eu_cause_loss > eu_loss_euros or eu_cause_loss > eu_turnover_share)
  eu_cause: lower(trim(cause))
  eu_minor_loss: case when eu_alone or planned or eu_service = 'other' then 0 else direct_loss end
  eu_cause_loss: >-
    round(sum(eu_minor_loss) over (partition by eu_cause order by start
      range between to_months(eu_recurring_months::integer) preceding and current row), 6)
  # Where a loss or its cause is unknown, only a small enough total of all causes clears it.
  eu_may_recur: >-
    bool_or(eu_minor_loss is null or eu_minor_loss > 0 and eu_cause is null) over (order by start
      range between to_months(eu_recurring_months::integer) preceding and current row)
    and eu_most_loss > direct_loss
    and (eu_most_loss > eu_loss_euros or eu_most_loss > eu_turnover_share)
  eu_most_loss: >-
    sum(coalesce(eu_minor_loss, eu_loss_euros)) over (order by start
      range between to_months(eu_recurring_months::integer) preceding and current row)

  # Articles 5 to 10. A log with no complete_loss column is taken as complete losses.
  eu_by_service: >-
    outage_may_grow or case eu_service
      when 'dns'         then eu_down and eu_over_half_hour or eu_over_hour and eu_slow
      when 'tld'         then eu_down                       or eu_over_hour and eu_slow
      when 'cloud'       then eu_down and eu_over_half_hour or eu_over_hour and eu_many
      when 'data_centre' then eu_down                       or eu_over_hour
      when 'cdn'         then eu_down and eu_over_half_hour or eu_over_hour and eu_many
      when 'managed'     then eu_down and eu_over_half_hour or eu_over_hour and eu_many
      else (eu_down or eu_over_hour) and null
    end
  eu_down: complete_loss or not has_column('complete_loss')
  eu_over_half_hour: round(outage_minutes, 6) > eu_unavailable_minutes
  eu_over_hour: round(outage_minutes, 6) > eu_limited_minutes
  eu_slow: mean_response_seconds > eu_response_seconds
  eu_many: >-
    users > eu_share_users or users > 0 and users > round(eu_users * eu_share_percent / 100, 6)
    or outage_more_users

  # `service` is read as plain text, as other steps may group by it. A strange word is unknown.
  eu_service_word: regexp_replace(lower(trim(service)), '[ _-]+', ' ', 'g')
  eu_service: >-
    case when eu_service_word in ('dns', 'tld', 'cloud', 'cdn', 'managed') then eu_service_word
         when eu_service_word in ('data centre', 'data center') then 'data_centre'
         when eu_service_word in ('other', 'voice', 'mobile', 'fixed', 'broadband', 'internet')
           then 'other' end

rules:
  eu-2690-significant:
    title: Significant incident of a digital service (EU)
    citation: Implementing Regulation (EU) 2024/2690, articles 3 to 10
    data: outages
    severity: warn
    from: 2024-11-07
    at: start
    when: eu_significant
    deadlines:
      early_warning:
        title: NIS2 early warning
        citation: Directive (EU) 2022/2555, article 23(4)(a)
        due: nis2_warning_due
        done: notification_filed
      notification:
        title: NIS2 notification
        citation: Directive (EU) 2022/2555, article 23(4)(b)
        due: nis2_notification_due
        done: initial_filed
      progress:
        title: NIS2 progress report
        citation: Directive (EU) 2022/2555, article 23(4)(e)
        when: nis2_runs_on
        due: nis2_month_ends
        done: progress_filed
      final:
        title: NIS2 final report
        citation: Directive (EU) 2022/2555, article 23(4)(d) and (e)
        waits: nis2_final_waits
        due: nis2_final_due
        done: final_filed
    values:
      article: >-
        case when eu_by_service
               then case eu_service when 'dns' then '5' when 'tld' then '6' when 'cloud' then '7'
                      when 'data_centre' then '8' when 'cdn' then '9' when 'managed' then '10' end
             when eu_by_loss then '3(1)(a)' when significant then '3' when eu_recurring then '4' end
      account: >-
        concat_ws(' ',
          case when eu_significant and start is not null
                 then 'significant under article ' || article || '.'
               when eu_service is null then 'the log names no service that this pack knows.'
               when start is null or outage_minutes is null or outage_open then outage_lacks
               when eu_by_service is null and eu_service in ('dns', 'tld')
                 then 'the log does not give mean_response_seconds or complete_loss.'
               when eu_by_service is null then 'the log does not give the share of users affected.'
               else 'the log does not give a loss, its cause, the turnover, or a yes or no cell.'
          end,
          case when eu_by_service and not has_column('complete_loss')
               then 'It is taken as a complete loss.' end,
          outage_open_note, nullif(deadlines.account, '') || '.', outage_clock_note)
    message: "{id}: {account}"
    show: [start, service, duration_minutes]

data:
  outages:
    declare:
      service:
        type: text
        description: One of dns, tld, cloud, data_centre, cdn, managed and other.
      eu_users:
        type: number
        description: All users of the service in the Union.
        minimum: 1
      mean_response_seconds:
        type: number
        description: The mean time to answer a DNS request during the incident.
        minimum: 0
      direct_loss:
        type: number
        description: The direct financial loss that it caused or could cause, in euros.
        aliases: [direct financial loss]
        minimum: 0
        blank: 0
      annual_turnover:
        type: number
        description: The operator's turnover in the financial year before, in euros.
        minimum: 0
