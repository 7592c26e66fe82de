"""What `availability` says and draws."""
