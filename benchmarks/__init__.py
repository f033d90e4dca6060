"""Our methods timed beside their peers."""
