"""The workbench's window, as notebook widgets."""
