"""What `outage_summary` says and draws."""
