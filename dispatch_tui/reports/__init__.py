"""What the record shows: response times, compliance, activity and timelines."""
