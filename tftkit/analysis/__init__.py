"""From measured curves to a judged fit. Start reading at `extraction`."""
