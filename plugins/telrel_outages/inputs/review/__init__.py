"""What `outage_summary` works out: totals, rankings and the availability to users."""
