"""Small working versions of released names that the kit no longer uses. Each imports only when it is asked for."""
