# Italy's five pairs of length and share. Article 5(2) of the decree of 12 December 2018 and article
# 6(2) of ACN determination 379907 give the same ones, under the same letters.

thresholds:                 # both figures of a pair must be exceeded
  it_a_hours: 1
  it_a_percent: 15
  it_b_hours: 2
  it_b_percent: 10
  it_c_hours: 4
  it_c_percent: 5
  it_d_hours: 6
  it_d_percent: 2
  it_e_hours: 8
  it_e_percent: 1

data:
  outages:
    declare:
      national_users:
        type: number
        description: The national users of the service that was affected.
        aliases: [total national users, utenti nazionali]
        minimum: 1

definitions:
  # Rounded, so that floating point cannot put exactly 15% over 15%.
  it_percent: case when users = 0 then 0 else round(100 * users / national_users, 10) end
  it_hours: round(outage_minutes / 60, 10)
  it_a: it_hours > it_a_hours and it_percent > it_a_percent
  it_b: it_hours > it_b_hours and it_percent > it_b_percent
  it_c: it_hours > it_c_hours and it_percent > it_c_percent
  it_d: it_hours > it_d_hours and it_percent > it_d_percent
  it_e: it_hours > it_e_hours and it_percent > it_e_percent
  it_significant: >-
    it_a or it_b or it_c or it_d or it_e
    or outage_may_grow or outage_more_users and it_hours > it_a_hours

  # The words of a finding.
  it_letter: >-
    case when it_a then '(a)' when it_b then '(b)' when it_c then '(c)'
         when it_d then '(d)' when it_e then '(e)' end
  it_lacks: >-
    'the log does not give ' || coalesce(nullif(concat_ws(', ',
      case when start is null then 'the date' end,
      case when outage_open is not false then 'the final length (it may be open)'
           when it_hours is null then 'the length' end,
      case when users is null or outage_more_users is null then 'the users affected' end,
      case when national_users is null then 'national_users' end), ''), 'a yes or no cell') || '.'
