"""From signals to feature rows."""
